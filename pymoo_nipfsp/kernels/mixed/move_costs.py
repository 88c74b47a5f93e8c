"""The exact cost of every move in a shop where only some machines must not pause."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.costs import DUE, EARLY, LATE, STEP, job_cost
from pymoo_nipfsp.kernels.mixed.stages import (
    FRONT,
    Stages,
    schedule_batch,
    update_heads,
    update_tails,
)
from pymoo_nipfsp.kernels.reductions import max_of, sum_of
from pymoo_nipfsp.kernels.vectors import WIDE, copies, counting, load, load_wide, store, where
from pymoo_nipfsp.kernels.workspace import NEVER, SWAP


def update(shop: Stages, sequence: NDArray, length: int, first: int, last: int, step: int) -> int:
    """Catch up with new jobs at `first, first + step, ..., last`, and return the cost."""
    columns, stages = shop.columns, len(shop.front)
    for position in range(first, last + 1, max(step, 1)):
        place, job = np.uintp(position), np.uintp(sequence[position])
        for stage in range(stages):
            shop.placed[stage, place] = shop.jobs[job, stage]
        for field in range(STEP + 1):
            columns[field, place] = shop.costs.table[job, field]
    update_heads(shop, length, first)
    update_tails(shop, length, last)

    start = -_work_counted_twice(shop, length)
    for stage in range(1, stages):
        if shop.opens[stage]:
            start += shop.heads[stage - 1, FRONT + length - 1]
    total = tardiness = copies(columns, 0)
    for at in range(0, length, WIDE):
        completion = load_wide(shop.heads, (stages - 1, FRONT + at)) + start
        lateness = where(counting(columns) < length - at, completion - load(columns, (DUE, at)), 0)
        late, early = load(columns, (LATE, at)), load(columns, (EARLY, at))
        total += job_cost(lateness, late, early, load(columns, (STEP, at)))
        tardiness = max(tardiness, lateness)
    makespan = start + shop.heads[stages - 1, FRONT + length - 1]
    return sum_of(total) + shop.costs.peak * max_of(tardiness) + shop.costs.span * makespan


def scan(shop: Stages, sequence: NDArray, length: int, kind: int, a: int, values: NDArray) -> None:
    """Write the exact cost after the move from `a` to each position."""
    width, twice = shop.front.shape[1], _work_counted_twice(shop, length)
    for batch in range(0, length, width):
        schedule_batch(shop, length, kind, a, batch)
        for at in range(batch, min(batch + width, length), WIDE):
            start, last = copies(values, -twice), len(shop.spans) - 1
            for segment in range(last):
                start += load_wide(shop.spans, (segment, at - batch))
            cost = (start + load_wide(shop.spans, (last, at - batch))) * shop.costs.span
            if shop.costs.per_job:
                cost += _sum_over_jobs(shop, length, kind, a, at, at - batch, start)
            store(values, (at,), where(counting(values) < length - at, cost, NEVER))
    values[a] = NEVER


def exact_cost(shop: Stages, length: int, kind: int, a: int, b: int, bound: int) -> int:
    """The exact cost after a move of the last scan, which its bound already is."""
    return bound


@inlined
def _work_counted_twice(shop: Stages, length: int) -> int:
    """The work of the machines that are part of two segments."""
    work = 0
    for stage in range(1, len(shop.front)):
        if shop.opens[stage]:
            work += shop.worked[stage, FRONT + length - 1]
    return work


@inlined
def _sum_over_jobs(
    shop: Stages, length: int, kind: int, a: int, at: int, element: int, start: Any
) -> Any:
    """The jobs' costs after the moves to `at..at+7`, whose `ends` begin at `element`."""
    ends, columns = shop.ends, shop.columns
    b = counting(columns) + at
    total = moved = tardiness = copies(columns, 0)
    for position in range(at, min(at + WIDE, length)):
        moved = where(b == position, load_wide(ends, (position, element)), moved)
    for position in range(length):
        end = load_wide(ends, (position, element))
        if position == a:
            end = moved
        elif kind == SWAP:
            end = where(b == position, load_wide(ends, (a, element)), end)
        elif position > a:
            end = where(b >= position, load_wide(ends, (position - 1, element)), end)
        else:
            end = where(b <= position, load_wide(ends, (position + 1, element)), end)
        lateness = start + end - columns[DUE, position]
        late, early = columns[LATE, position], columns[EARLY, position]
        total += job_cost(lateness, late, early, columns[STEP, position])
        tardiness = max(tardiness, lateness)
    return total + tardiness * shop.costs.peak
