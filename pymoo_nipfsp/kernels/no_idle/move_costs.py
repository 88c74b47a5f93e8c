"""The cost of moves in a shop without pauses: a lower bound for all, the exact value on demand.

A job's cost is convex in its completion time, so it is at least the job's current slope times
its new lateness. Running sums of the slopes give that for all shifted jobs in O(1), and the one
or two moved jobs are evaluated exactly. Eight moves are bounded at a time.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined, kernel
from pymoo_nipfsp.kernels.costs import DUE, EARLY, LATE, STEP, job_cost, sloped_cost
from pymoo_nipfsp.kernels.no_idle.lanes import (
    COLUMNS,
    Lanes,
    lag_insertions,
    lag_swaps,
    update_needs,
)
from pymoo_nipfsp.kernels.reductions import max_of, min_of, row_sums, running_sum, sum_of
from pymoo_nipfsp.kernels.vectors import WIDE, copies, counting, load, store, where
from pymoo_nipfsp.kernels.workspace import NEVER, SWAP

# Rows of `Lanes.columns`, after the four of the cost table. DELAY is how much later the last
# machine starts after the move to a position, and TANGENT is slope times lateness.
LAST_TIME, COMPLETION, SLOPE, SLOPE_SUM, TANGENT, DELAY = range(4, 10)
# Entries of `Lanes.totals`. No job's slope changes while its completion moves by at most MARGIN.
START, ALL_SLOPES, ALL_TANGENTS, MARGIN = range(4)


@inlined
def _row(field: int, position: int) -> int:
    """The fields of eight positions lie together, so that one pointer walks through them all."""
    return (position >> 3) * COLUMNS + field


@inlined
def _cell(field: int, position: int) -> np.uintp:
    return np.uintp(_row(field, position) * WIDE + (position & 7))


def update(shop: Lanes, sequence: NDArray, length: int, first: int, last: int, step: int) -> int:
    """Catch up with new jobs at `first, first + step, ..., last`, and return the cost."""
    columns, costs = shop.columns, shop.costs
    position = first
    while position <= last:
        job = np.uintp(sequence[np.uintp(position)])
        for field in range(STEP + 1):
            columns[_cell(field, position)] = costs.table[job, field]
        columns[_cell(LAST_TIME, position)] = shop.last_times[job]
        position += step
    start = update_needs(shop, sequence, length, first, last)

    completion, margin = copies(columns, start), copies(columns, NEVER)
    slope_sum = tangents = copies(columns, 0)
    for at in range(0, length, WIDE):
        scheduled = counting(columns) < length - at
        late = where(scheduled, load(columns, _row(LATE, at)), 0)
        early = where(scheduled, load(columns, _row(EARLY, at)), 0)
        completion = running_sum(load(columns, _row(LAST_TIME, at)), completion)
        lateness = completion - load(columns, _row(DUE, at))
        slope = where(lateness > 0, late, early)
        slope_sum = running_sum(slope, slope_sum)
        store(columns, _row(COMPLETION, at), completion)
        store(columns, _row(SLOPE, at), slope)
        store(columns, _row(SLOPE_SUM, at), slope_sum)
        store(columns, _row(TANGENT, at), slope * lateness)
        tangents += slope * lateness
        margin = where(late > early, min(margin, max(lateness, 0 - lateness)), margin)

    cost = sum_of(tangents) + costs.span * columns[_cell(COMPLETION, length - 1)]
    shop.totals[START] = start
    shop.totals[ALL_SLOPES] = columns[_cell(SLOPE_SUM, length - 1)] + costs.span
    shop.totals[ALL_TANGENTS] = cost
    shop.totals[MARGIN] = min_of(margin)
    return cost if costs.convex_sum else cost + _steps_and_peak(shop, length)


@inlined
def _steps_and_peak(shop: Lanes, length: int) -> int:
    """Return the rest of the cost, and give the latest job the slope of the peak."""
    columns, peak = shop.columns, shop.costs.peak
    steps = latest = tardiness = 0
    for position in range(length):
        lateness = columns[_cell(COMPLETION, position)] - columns[_cell(DUE, position)]
        steps += where(lateness > 0, columns[_cell(STEP, position)], 0)
        if lateness > tardiness:
            latest, tardiness = position, lateness
    if peak > 0 and tardiness > 0:
        columns[_cell(SLOPE, latest)] += peak
        columns[_cell(TANGENT, latest)] += peak * tardiness
        for position in range(latest, length):
            columns[_cell(SLOPE_SUM, position)] += peak
        shop.totals[ALL_SLOPES] += peak
        shop.totals[ALL_TANGENTS] += peak * tardiness
    shop.totals[MARGIN] = -1
    return steps + peak * tardiness


def scan(shop: Lanes, sequence: NDArray, length: int, kind: int, a: int, values: NDArray) -> None:
    """Write a lower bound on the cost after the move from `a` to each position."""
    if kind == SWAP:
        lag_swaps(shop, sequence, length, a)
    else:
        lag_insertions(shop, sequence, length, a)

    columns = shop.columns
    start = copies(columns, shop.totals[START])
    due, late, early = columns[_cell(DUE, a)], columns[_cell(LATE, a)], columns[_cell(EARLY, a)]
    own_time, own_completion = columns[_cell(LAST_TIME, a)], columns[_cell(COMPLETION, a)]
    own_slope, slope_to_a = columns[_cell(SLOPE, a)], columns[_cell(SLOPE_SUM, a)]
    other_slopes = shop.totals[ALL_SLOPES] - own_slope
    other_tangents = shop.totals[ALL_TANGENTS] - columns[_cell(TANGENT, a)]
    for at in range(0, length, WIDE):
        delay = row_sums(shop.lags, at, start)
        store(columns, _row(DELAY, at), delay)
        later = counting(columns) > a - at
        longer = load(columns, _row(LAST_TIME, at)) - own_time
        slope, slope_to_b = load(columns, _row(SLOPE, at)), load(columns, _row(SLOPE_SUM, at))
        completion = load(columns, _row(COMPLETION, at)) + delay - where(later, 0, longer)
        bound = sloped_cost(completion - due, late, early) + other_tangents
        if kind == SWAP:
            between = slope_to_b - slope_to_a + where(later, 0 - slope, own_slope)
            completion = delay + own_completion + where(later, longer, 0)
            bound += delay * (other_slopes - slope) + longer * between
            bound += _sloped_costs(columns, at, completion) - load(columns, _row(TANGENT, at))
        else:
            between = slope_to_a - slope_to_b + where(later, 0, slope - own_slope)
            bound += delay * other_slopes + between * own_time
        store(values, (at,), where(counting(columns) < length - at, bound, NEVER))
    values[a] = NEVER


@inlined
def _sloped_costs(columns: NDArray, at: int, completion: Any) -> Any:
    lateness = completion - load(columns, _row(DUE, at))
    return sloped_cost(lateness, load(columns, _row(LATE, at)), load(columns, _row(EARLY, at)))


def exact_cost(shop: Lanes, length: int, kind: int, a: int, b: int, bound: int) -> int:
    """The exact cost after a move of the last scan, whose bound is `bound`."""
    columns = shop.columns
    shift = columns[_cell(LAST_TIME, a)] - where(kind == SWAP, columns[_cell(LAST_TIME, b)], 0)
    if abs(columns[_cell(DELAY, b)]) + abs(shift) <= shop.totals[MARGIN]:
        return bound
    return _sum_over_jobs(columns, shop.costs.span, shop.costs.peak, length, kind, a, b, shift)


@kernel
def _sum_over_jobs(
    columns: NDArray, span: int, peak: int, length: int, kind: int, a: int, b: int, shift: int
) -> int:
    """Evaluate a move job by job. Jobs that `a` passes on its way forward finish `shift` later."""
    delay, longer = (
        columns[_cell(DELAY, b)],
        columns[_cell(LAST_TIME, b)] - columns[_cell(LAST_TIME, a)],
    )
    shift = -shift if b > a else shift
    own = columns[_cell(COMPLETION, b)] - where(b > a, 0, longer)
    partner = b if kind == SWAP else -1
    partners = columns[_cell(COMPLETION, a)] + where(b > a, longer, 0)
    first, last = min(a, b), max(a, b)
    total = tardiness = copies(columns, 0)
    for at in range(0, length, WIDE):
        position = counting(columns) + at
        completion = load(columns, _row(COMPLETION, at))
        completion += where((position >= first) & (position <= last), shift, 0)
        completion = where(position == a, own, where(position == partner, partners, completion))
        lateness = where(position < length, completion + delay - load(columns, _row(DUE, at)), 0)
        late, early = load(columns, _row(LATE, at)), load(columns, _row(EARLY, at))
        total += job_cost(lateness, late, early, load(columns, _row(STEP, at)))
        tardiness = max(tardiness, lateness)
    makespan = columns[_cell(COMPLETION, length - 1)] + delay
    return sum_of(total) + peak * max_of(tardiness) + span * makespan
