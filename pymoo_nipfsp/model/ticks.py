"""An instance's numbers as whole multiples of a unit, so that sums and ties are exact."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.model.errors import InputError
from pymoo_nipfsp.model.line import Line

COST_LIMIT = 2**62
"""No schedule may cost this many ticks, which leaves 64-bit sums room for a cutoff on top."""

_LARGEST_WHOLE_FLOAT = 2**53
_SECONDS_PER_WEEK = 604_800
# Decimals, and clock times such as 0:20 h, which no number of decimals holds.
_DENOMINATORS = sorted(
    [10**digits for digits in range(10)] + [_SECONDS_PER_WEEK * 10**digits for digits in range(4)]
)
_FEWEST_DIGITS = 5


class Ticks(NamedTuple):
    """Times in multiples of `time_unit` and weights in multiples of `weight_unit`."""

    times: NDArray[np.int64]
    release: NDArray[np.int64]
    due: NDArray[np.int64]
    has_due: NDArray[np.bool_]
    weights: NDArray[np.int64]
    time_unit: Fraction
    weight_unit: Fraction
    line: Line

    @property
    def horizon(self) -> float:
        """A bound on every completion time, under any sequence and any no-idle machines."""
        if not self.line.is_plain:
            return self.line.horizon(self.times, self.release)
        times = self.times.astype(float)
        gains = np.maximum(times[:, :-1] - times[:, 1:], 0).sum()
        last_start = float(self.release.max()) + gains + times[:, :-1].max(axis=0).sum()
        return float(last_start + times[:, -1].sum())

    @property
    def reach(self) -> float:
        """A bound on the distance of any completion time from 0 or from a due date."""
        return self.horizon + float(np.abs(self.due).max())

    def to_time(self, ticks: NDArray[np.int64]) -> NDArray:
        """Convert to the user's time unit; whole units stay integers."""
        if self.time_unit.denominator == 1:
            return ticks * self.time_unit.numerator
        return ticks * float(self.time_unit.numerator) / self.time_unit.denominator


def to_ticks(times: NDArray, release: NDArray, due: NDArray, weights: NDArray, line: Line) -> Ticks:
    """Find the coarsest exact units. Numbers that have none are rounded as finely as fits."""
    has_due = np.isfinite(due)
    parts = [release, np.where(has_due, due, 0), times.ravel(), *line.moments()]
    moments = np.concatenate(parts, dtype=float)
    jobs = len(times)
    exact_moments, exact_weights = _exact(moments), _exact(weights.astype(float))
    may_round_moments = bool((moments % 1).any())
    may_round_weights = bool((weights % 1).any())

    for digits in range(16, _FEWEST_DIGITS - 1, -1):
        whole, time_unit = _within(moments, exact_moments, digits if may_round_moments else None)
        shares, weight_unit = _within(weights, exact_weights, digits if may_round_weights else None)
        ticks = Ticks(
            times=whole[2 * jobs : 2 * jobs + times.size].reshape(times.shape),
            release=whole[:jobs],
            due=whole[jobs : 2 * jobs],
            has_due=has_due,
            weights=shares,
            time_unit=time_unit,
            weight_unit=weight_unit,
            line=line.converted(partial(_multiples, time_unit)),
        )
        if ticks.reach * max(shares.sum(dtype=float), float(time_unit), 1) < COST_LIMIT:
            for table in (ticks.times, ticks.release, ticks.due, has_due, shares):
                table.flags.writeable = False
            return ticks
    raise InputError(
        "the times, due dates and weights are too large to add up exactly in 64 bits: "
        "give the times in a larger unit, or use smaller weights"
    )


_Scaled = tuple[NDArray[np.int64], Fraction]


def _multiples(unit: Fraction, values: NDArray) -> NDArray[np.int64]:
    return np.rint(values * float(unit.denominator) / unit.numerator).astype(np.int64)


def _exact(values: NDArray[np.float64]) -> _Scaled | None:
    largest = np.abs(values).max()
    for denominator in _DENOMINATORS:
        if largest * denominator > _LARGEST_WHOLE_FLOAT:
            break
        # A sample turns most denominators down without a pass over a large matrix.
        if _fits(values[-64:], denominator) and _fits(values, denominator):
            return _reduced(np.rint(values * denominator), Fraction(1, denominator))
    return None


def _fits(values: NDArray[np.float64], denominator: int) -> bool:
    nearest = np.rint(values * denominator) / denominator
    # Two last places forgive sums such as 0.1 + 0.2, but never a visible fraction.
    noise = np.minimum(2 * np.spacing(np.abs(values)), 1e-6)
    return bool((np.abs(nearest - values) <= noise).all())


def _within(values: NDArray, exact: _Scaled | None, digits: int | None) -> _Scaled:
    """The exact form if it needs at most `digits` digits, else the values rounded to them."""
    if exact is not None and (digits is None or np.abs(exact[0]).max() <= 10**digits):
        return exact
    exponent = int(np.ceil(np.log10(np.abs(values).max()))) - min(digits or 15, 15)
    unit = Fraction(10) ** max(exponent, -100)
    return _reduced(np.rint(values * float(1 / unit)), unit)


def _reduced(whole: NDArray[np.float64], unit: Fraction) -> _Scaled:
    integers = whole.astype(np.int64)
    divisor = int(np.gcd.reduce(integers)) or 1
    return integers // divisor, unit * divisor
