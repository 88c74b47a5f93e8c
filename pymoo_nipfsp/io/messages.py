"""The wording that the readers' errors and warnings share."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pymoo_nipfsp.model import InputError, InputWarning
from pymoo_nipfsp.model.text import printable

_LONGEST_QUOTE = 60


def quoted(value: object) -> str:
    """Show a cell or a name in quotes, shortened and safe for a terminal."""
    text = str(value)
    return f"'{printable(text[:_LONGEST_QUOTE])}{'...' if len(text) > _LONGEST_QUOTE else ''}'"


def listed(items: Iterable[str], most: int = 12, separator: str = ", ") -> str:
    """Join the first few items, and count the others."""
    items = list(items)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return separator.join(items[:most]) + rest


@contextmanager
def about(source: str) -> Iterator[list[str]]:
    """Name `source` in any error, and on success warn of the assumptions put in the list."""
    assumptions: list[str] = []
    try:
        yield assumptions
    except InputError as error:
        raise InputError(printable(f"{source}: {error}")) from None
    for assumption in dict.fromkeys(assumptions):
        warnings.warn(printable(f"{source}: {assumption}"), InputWarning, _level_of_caller())


def _level_of_caller() -> int:
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals["__name__"].startswith(("contextlib", __package__)):
        level, frame = level + 1, frame.f_back
    return level
