"""The shop as the beam search sees it: floats, in a unit that makes all shops look alike."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels import no_idle
from pymoo_nipfsp.kernels.costs import DUE, EARLY, LATE, Costs
from pymoo_nipfsp.kernels.no_idle.lanes import lane_tables
from pymoo_nipfsp.kernels.shops import kind_of
from pymoo_nipfsp.model import Instance
from pymoo_nipfsp.model.ticks import Ticks

_BLUR_PER_SPREAD = 3


def suits_beams(instance: Instance, costs: Costs) -> bool:
    """Whether the lanes describe the shop, and the cost is convex and never falls with time."""
    slopes = costs.table[:, [LATE, EARLY]]
    rises = slopes.min() >= 0 and (slopes.any() or costs.span > 0)
    return bool(kind_of(instance) is no_idle and costs.convex_sum and rises)


class ScaledInstance(NamedTuple):
    """Times count in standard deviations of a lane's gains; see `kernels.lanes`.

    Attributes:
        times: By job and lane.
        gains: By job and lane.
        last_times: Each job's time on the last machine.
        due: Each job's due date after the last machine's start in a good sequence.
        late: The slope of each job's cost after its due date.
        early: The slope before it.
        span: The factor of the makespan.
        spread: How much the jobs' times differ. It is 1 if a job's times are unrelated.
        has_releases: Whether the first lane stands for release dates.
    """

    times: NDArray
    gains: NDArray
    last_times: NDArray
    due: NDArray
    late: NDArray
    early: NDArray
    span: float
    spread: float
    has_releases: bool

    @classmethod
    def around(cls, ticks: Ticks, costs: Costs, sequence: NDArray) -> Self:
        """The scaled in which the last machine starts as it does in `sequence`."""
        times, gains = lane_tables(ticks)
        start = (np.cumsum(gains[sequence], axis=0) + (times - gains)[sequence]).max(axis=0).sum()
        spread = np.sqrt(2 * ticks.times.var(axis=0).mean()) or 1
        # Floats cannot tell finer differences apart.
        spread = max(spread, ticks.times.max() / 1000)
        variances = np.diff(ticks.times, axis=1).var(axis=0)
        unit = max(np.sqrt(variances.mean()), spread / 30) if len(variances) else spread
        last_times, blur = ticks.times[:, -1] / unit, _BLUR_PER_SPREAD * spread / unit
        # Moving a due date that lies outside the schedule only adds a constant.
        due = ((costs.table[:, DUE] - start) / unit).clip(-blur, last_times.sum() + blur)
        late, early = costs.table[:, LATE].astype(float), costs.table[:, EARLY].astype(float)
        return cls(
            times=times / unit,
            gains=gains / unit,
            last_times=last_times,
            due=np.where(late > early, due, 0),
            late=late,
            early=early,
            span=float(costs.span),
            spread=float(spread / unit),
            has_releases=bool(ticks.release.any()),
        )

    @property
    def blur(self) -> float:
        """How uncertain a completion time is when only the position is known."""
        return _BLUR_PER_SPREAD * self.spread

    def resembles(self, other: Self) -> bool:
        """Whether the due dates are so close that the same multipliers serve both."""
        return np.abs(self.due - other.due).max() <= self.spread / 2 + self.last_times.sum() / 100
