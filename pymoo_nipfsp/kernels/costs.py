"""Every objective, and every weighted sum of objectives, as one table of slopes.

A job whose lateness (completion minus due date) is x costs

    late * x + step   if x > 0          early * x   otherwise

and the schedule adds `span` times its makespan and `peak` times the largest tardiness.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.vectors import where
from pymoo_nipfsp.model.ticks import Ticks

DUE, LATE, EARLY, STEP = range(4)

# What each objective adds, per unit of weight, to the LATE, EARLY and STEP of a job.
_SLOPES = {
    "total-tardiness": (1, 0, 0),
    "total-earliness": (0, -1, 0),
    "earliness-tardiness": (1, -1, 0),
    "tardy-jobs": (0, 0, 1),
}


class Costs(NamedTuple):
    """An objective as the kernels read it.

    Attributes:
        table: The DUE, LATE, EARLY and STEP of each job.
        span: The factor of the makespan.
        peak: The factor of the largest tardiness.
        per_job: Whether anything but the makespan counts.
        convex_sum: Whether there are neither steps nor a peak.
    """

    table: NDArray[np.int64]
    span: int
    peak: int
    per_job: bool
    convex_sum: bool


def build_costs(ticks: Ticks, blend: Sequence[tuple[str, int]]) -> Costs:
    """Tabulate the sum of (objective, factor) pairs.

    One objective with factor 1 comes out exactly, in its own ticks. A blend of completion time
    and due dates comes out less a constant.
    """
    factors = {name: int(factor) for name, factor in blend if factor}
    table = np.zeros((len(ticks.due), 4), dtype=np.int64)
    for name, factor in factors.items():
        if name in _SLOPES:
            table[:, LATE:] += factor * np.outer(ticks.weights * ticks.has_due, _SLOPES[name])
    table[:, [LATE, EARLY]] += factors.get("total-completion-time", 0) * ticks.weights[:, None]
    if factors.keys() - {"makespan", "total-completion-time"}:
        table[:, DUE] = np.where(ticks.has_due, ticks.due, int(ticks.horizon * 1.001) + 1)
    peak = factors.get("max-tardiness", 0)
    return Costs(
        table,
        span=factors.get("makespan", 0),
        peak=peak,
        per_job=bool(peak or table[:, LATE:].any()),
        convex_sum=not (peak or table[:, STEP].any()),
    )


@inlined
def sloped_cost(lateness: Any, late: Any, early: Any) -> Any:
    """The convex part of a job's cost, for scalars or vectors."""
    return lateness * where(lateness > 0, late, early)


@inlined
def job_cost(lateness: Any, late: Any, early: Any, step: Any) -> Any:
    """A job's whole cost, for scalars or vectors."""
    return sloped_cost(lateness, late, early) + where(lateness > 0, step, 0)
