"""What the open jobs cost at least, given that they all have to pass one machine.

Two bounds complement each other:

- Matching. The k-th job ends no sooner than the k shortest would, and a convex cost is least if
  the k-th end meets the k-th due date. Weights are cut into *layers*: each holds the jobs of at
  least some weight, and counts them as equals. A layer's tardiness is also at least its peak
  in order of due dates, by Jackson's rule.
- Smith's rule. A job's tardiness is at least its lateness, and the weighted lateness of any set
  of jobs is least in order of time per weight. This is exact if every job is late.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.costs import DUE, LATE, STEP, Costs
from pymoo_nipfsp.kernels.vectors import WIDE, where

_MOST_LAYERS = 4
_BY_TIME, _TIME, _BY_DUE, _DUE_TIME, _DUE, _BY_RATIO, _RATIO_TIME, _RATIO_DUE, _WEIGHT = range(9)
OPEN, LAYERS, COUNTED_WEIGHT, COUNTED_TIME, SHARE, _ENDS = range(6)
EARLIEST = -(2**62)
"""The peak lateness of no jobs."""


class Queue(NamedTuple):
    """The `jobs` that pass a machine, and their `times` and `due` dates on it."""

    jobs: NDArray[np.int64]
    times: NDArray[np.int64]
    due: NDArray[np.int64]


class Machines(NamedTuple):
    """Queues in the three orders that the bounds need.

    Attributes:
        orders: By machine and rank, the job of that rank in each order, and its numbers.
        sizes: How many jobs each queue has.
        layers: What each layer adds to the cost of a tick of tardiness, and of being late.
        jobs: Rows by job. LAYERS is how many layers hold it; OPEN the same, or 0 if it is placed.
    """

    orders: NDArray[np.int64]
    sizes: NDArray[np.int64]
    layers: NDArray[np.int64]
    jobs: NDArray[np.int64]


def build_machines(queues: Sequence[Queue], costs: Costs) -> Machines:
    weights = costs.table[:, LATE] + costs.table[:, STEP]
    levels = np.unique(weights)
    if len(levels) > _MOST_LAYERS:
        levels = np.unique(np.sort(weights)[np.arange(_MOST_LAYERS) * len(weights) // _MOST_LAYERS])
    heights = [costs.table[weights >= level][:, [LATE, STEP]].min(axis=0) for level in levels]
    per_job = np.zeros((_ENDS + 1, len(weights) + WIDE), dtype=np.int64)
    per_job[LAYERS, :-WIDE] = np.searchsorted(levels, weights, side="right")

    orders = np.zeros((len(queues), len(weights), _WEIGHT + 1), dtype=np.int64)
    for table, (jobs, times, due) in zip(orders, queues, strict=True):
        slopes = costs.table[jobs, LATE]
        # Two different ratios of 63-bit numbers differ within 126 binary places.
        pairs = zip(times.tolist(), slopes.tolist(), strict=True)
        ratios = [(time << 126) // slope if slope else 1 << 190 for time, slope in pairs]
        by_ratio = np.array(sorted(range(len(jobs)), key=ratios.__getitem__), dtype=np.int64)
        table[: len(jobs)] = np.hstack(
            [
                np.column_stack([jobs, times])[np.argsort(times, kind="stable")],
                np.column_stack([jobs, times, due])[np.argsort(due, kind="stable")],
                np.column_stack([jobs, times, due, slopes])[by_ratio],
            ]
        )
    sizes = np.array([len(queue.jobs) for queue in queues], dtype=np.int64)
    return Machines(orders, sizes, np.diff(heights, axis=0, prepend=0), per_job)


@inlined
def matching_bound(machines: Machines, machine: int, start: int) -> tuple[int, int, int]:
    """The open jobs' least cost, what each tick of delay adds, and their least peak lateness."""
    orders, jobs = machines.orders, machines.jobs
    cost, slope, peak = 0, 0, EARLIEST
    # The loops multiply by 0 or 1 where a branch would be mispredicted.
    for layer in range(len(machines.layers)):
        count, end = 0, start
        for rank in range(machines.sizes[machine]):
            is_member = jobs[OPEN, np.uintp(orders[machine, rank, _BY_TIME])] > layer
            end += is_member * orders[machine, rank, _TIME]
            jobs[_ENDS, np.uintp(count)] = end
            count += is_member
        count, tardiness, late, on_time, worst, end = 0, 0, 0, 0, EARLIEST, start
        for rank in range(machines.sizes[machine]):
            is_member = jobs[OPEN, np.uintp(orders[machine, rank, _BY_DUE])] > layer
            due = orders[machine, rank, _DUE]
            lateness = is_member * (jobs[_ENDS, np.uintp(count)] - due)
            tardiness, late = tardiness + max(lateness, 0), late + (lateness > 0)
            end += is_member * orders[machine, rank, _DUE_TIME]
            worst = max(worst, where(is_member, end - due, EARLIEST))
            count += is_member
            if machines.layers[layer, 1]:
                on_time += is_member & (jobs[_ENDS, np.uintp(on_time)] <= due)
        cost += machines.layers[layer, 0] * max(tardiness, worst)
        cost += machines.layers[layer, 1] * max(count - on_time, int(worst > 0))
        slope += machines.layers[layer, 0] * (late if tardiness >= worst else 1)
        peak = max(peak, worst)
    return cost, slope, peak


@inlined
def smith_bound(machines: Machines, machine: int, start: int, weight: int) -> tuple[int, int]:
    """The weighted lateness of those open jobs that seem to raise it, and their weight.

    `weight` is that of all open jobs. Without job j the bound is lower by its SHARE plus its
    COUNTED_TIME times the weight returned.
    """
    orders, jobs = machines.orders, machines.jobs
    cost, counted_weight, end, end_of_all = 0, 0, start, start
    for rank in range(machines.sizes[machine]):
        job = np.uintp(orders[machine, rank, _BY_RATIO])
        is_open, due = jobs[OPEN, job] > 0, orders[machine, rank, _RATIO_DUE]
        time = is_open * orders[machine, rank, _RATIO_TIME]
        own = is_open * orders[machine, rank, _WEIGHT]
        end_of_all += time
        weight -= own
        counts = own * (end_of_all - due) + time * weight > 0
        time, own = counts * time, counts * own
        end += time
        counted_weight += own
        cost += own * (end - due)
        jobs[COUNTED_WEIGHT, job], jobs[COUNTED_TIME, job] = own, time
        jobs[SHARE, job] = own * (end - due) - time * counted_weight
    return cost, counted_weight


@inlined
def cost_of(costs: Costs, job: np.uintp, completion: int) -> tuple[int, int]:
    """A job's cost and its lateness."""
    lateness = completion - costs.table[job, DUE]
    return (lateness > 0) * (costs.table[job, LATE] * lateness + costs.table[job, STEP]), lateness
