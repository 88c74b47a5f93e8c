"""A lower bound for any instance, from a few sorts per machine. It needs no compiling."""

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.model import Instance, Schedule
from pymoo_nipfsp.model.objectives import Objective


def first_value(schedule: Schedule) -> int:
    """The first objective's value in multiples of its unit, as bounds are."""
    return schedule.objectives[0].in_ticks(schedule.instance.ticks, schedule._completion_ticks)


def root_bound(instance: Instance, objective: Objective) -> int:
    """A value, in multiples of the objective's unit, that no sequence falls below."""
    ticks, terms = instance.ticks, objective.terms
    if terms is None or not objective.is_regular:
        return 0
    alone = objective.in_ticks(ticks, ticks.release + ticks.times.sum(axis=1))
    if terms.earliness or terms.late_jobs:
        return alone
    # A convex cost is least if the k-th completion meets the k-th due date.
    by_date = np.lexsort((ticks.due, ~ticks.has_due))
    completions = np.empty_like(ticks.due)
    completions[by_date] = _earliest_completions(instance)
    lightest = ticks._replace(weights=np.full_like(ticks.weights, ticks.weights.min()))
    return max(alone, objective.in_ticks(lightest, completions))


def _earliest_completions(instance: Instance) -> NDArray[np.int64]:
    """For each k, a time before which no k jobs are complete."""
    ticks = instance.ticks
    ends = ticks.release + np.cumsum(ticks.times.T, axis=0)
    completions = np.sort(ends[-1])
    anchor, anchor_start = None, 0
    for machine, times in enumerate(ticks.times.T):
        arrivals = ends[machine] - times
        start = arrivals.min()
        if instance.no_idle[machine] and anchor is not None:
            between = arrivals - ends[anchor]
            start = max(start, anchor_start + _least_lag(ticks.times[:, anchor], between, times))
        if instance.no_idle[machine] or anchor is None:
            anchor, anchor_start = machine, start
        rest = (ends[-1] - ends[machine]).min()
        completions = np.maximum(completions, start + np.cumsum(np.sort(times)) + rest)
    return completions


def _least_lag(first: NDArray, between: NDArray, second: NDArray) -> int:
    """How long after one machine a later no-idle one starts at least, by Johnson's rule."""
    need, gain = first + between, first - second
    order = np.argsort(np.where(gain < 0, need - need.max() - 1, (need - gain).max() - need + gain))
    return int((np.cumsum(gain[order]) - gain[order] + need[order]).max())
