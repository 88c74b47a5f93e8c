"""A machine's clock and changeovers, for one time or for a vector of them.

A clock is a table with a row per closed span: when it OPENS again, the reading at which it STOPS,
and the time LOST before it. The last row never comes. Times only grow along a sequence, so each
conversion goes on from the span that the last one reached, whatever the unit or the horizon.
"""

from typing import Any

from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.general.primitives import anywhere, entry, item
from pymoo_nipfsp.kernels.vectors import where

OPENS, STOPS, LOST = range(3)
ROW = 3


@inlined
def reading(clock: NDArray, span: int, moment: Any) -> tuple[Any, int]:
    """What the clock shows at `moment`, and the first span that is not over for every element."""
    while not anywhere(moment < item(clock, ROW * span + OPENS)):
        span += 1
    at = ROW * span
    shown = min(moment - item(clock, at + LOST), item(clock, at + STOPS))
    while anywhere(moment > item(clock, at + OPENS)):
        at += ROW
        shown = max(shown, min(moment - item(clock, at + LOST), item(clock, at + STOPS)))
    return shown, span


@inlined
def earliest(clock: NDArray, span: int, shown: Any) -> tuple[Any, int]:
    """The first moment at which the clock shows this, and the span to go on from."""
    while not anywhere(shown <= item(clock, ROW * span + STOPS)):
        span += 1
    at = ROW * span
    moment = shown + item(clock, at + LOST)
    while anywhere(shown > item(clock, at + STOPS)):
        moment = where(
            shown > item(clock, at + STOPS), shown + item(clock, at + ROW + LOST), moment
        )
        at += ROW
    return moment, span


@inlined
def changeover(matrix: NDArray, other: int, source: Any, to: Any) -> Any:
    """The time between two classes. All from `other` on share the matrix's last row and column."""
    time = entry(matrix, other + 1, min(source, other), min(to, other))
    return where((source == to) & (to >= other), 0, time)
