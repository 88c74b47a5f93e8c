"""Moves in a shop where only some machines must not pause (Pan and Ruiz, 2014).

A machine that must not pause hides everything upstream behind one number, its start. So the line
falls into *segments*, ordinary flow shops from one such machine to the next, each in its own
clock. The machine that ends a segment also opens the next one, and so is two *stages*. It starts
at the segment's makespan less its own work, and the last segment gives the completion times.

A scan gives each vector element one partner position. It starts from the heads of the unchanged
jobs in front, steps through the changed positions, and closes each segment with the tails of the
unchanged jobs behind (Taillard, 1990).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.costs import DUE, EARLY, LATE, STEP, Costs, job_cost
from pymoo_nipfsp.kernels.vectors import (
    BYTES,
    WIDE,
    aligned_zeros,
    copies,
    counting,
    load,
    load_wide,
    store,
    where,
)
from pymoo_nipfsp.kernels.workspace import NEVER, SWAP, narrowest_type, padded
from pymoo_nipfsp.model.ticks import Ticks

RELEASE = 0
"""The stage that holds the release dates. The machines' stages follow it."""


class Stages(NamedTuple):
    """The tables of a shop with machines that may idle.

    Attributes:
        jobs: The time of each job at each stage.
        opens: Whether each stage opens a segment. One more flag closes the last.
        final: The first stage of the last segment.
        placed: The times by stage and position.
        heads: By position and stage, when the jobs before that position are done.
        tails: By position and stage, the longest path from there to the segment's end.
        front: Per stage, when each candidate's jobs so far are done.
        ends: Per position, when each candidate's job there leaves the last segment.
        sums: Per candidate, the last segment's start and the makespan.
        doubled: The work of all stages that open a segment after the first.
        costs: The objective.
    """

    jobs: NDArray
    opens: NDArray[np.bool_]
    final: int
    placed: NDArray
    heads: NDArray
    tails: NDArray
    front: NDArray
    ends: NDArray
    sums: NDArray
    doubled: NDArray[np.int64]
    costs: Costs


def build_stages(ticks: Ticks, no_idle: NDArray[np.bool_], costs: Costs) -> Stages:
    """Lay out the segments in the narrowest integer type that holds every completion time."""
    dtype = narrowest_type(ticks.horizon)
    width = BYTES // np.dtype(dtype).itemsize
    columns, opens = [ticks.release], [False]
    for machine, must_not_pause in enumerate(no_idle):
        for again in range(1 + bool(must_not_pause)):
            columns.append(ticks.times[:, machine])
            opens.append(bool(again))
    count, stages = len(ticks.times), len(columns)
    return Stages(
        jobs=np.ascontiguousarray(np.column_stack(columns), dtype=dtype),
        opens=np.array([*opens, True]),
        final=int(np.flatnonzero(opens).max(initial=1)),
        placed=aligned_zeros((stages, padded(count) + width), dtype),
        heads=aligned_zeros((count + 1, stages), dtype),
        tails=aligned_zeros((count + 1, stages), dtype),
        front=aligned_zeros((stages, width), dtype),
        ends=aligned_zeros((count + 1, width), dtype),
        sums=aligned_zeros((2, width), dtype),
        doubled=aligned_zeros((1,), np.int64),
        costs=costs,
    )


def update(shop: Stages, sequence: NDArray, length: int, first: int, last: int, step: int) -> int:
    """Catch up with new jobs at `first..last`, and return the cost."""
    jobs, opens, heads, tails = shop.jobs, shop.opens, shop.heads, shop.tails
    stages = jobs.shape[1]
    for position in range(first, length):
        job = sequence[position]
        done = shop.placed[RELEASE, position] = jobs[job, RELEASE]
        for stage in range(1, stages):
            shop.placed[stage, position] = jobs[job, stage]
            done = max(where(opens[stage], 0, done), heads[position, stage]) + jobs[job, stage]
            heads[position + 1, stage] = done
    for stage in range(stages):
        tails[length, stage] = 0
    for position in range(last, -1, -1):
        job, path = sequence[position], 0
        for stage in range(stages - 1, 0, -1):
            path = max(where(opens[stage + 1], 0, path), tails[position + 1, stage])
            path += jobs[job, stage]
            tails[position, stage] = path
        tails[position, RELEASE] = max(jobs[job, RELEASE] + path, tails[position + 1, RELEASE])

    start = shop.doubled[0] = 0
    for stage in range(1, stages):
        if opens[stage]:
            start += heads[length, stage - 1] - heads[length, stage]
            shop.doubled[0] += heads[length, stage]
    table, total, tardiness = shop.costs.table, 0, 0
    for position in range(length):
        job = sequence[position]
        lateness = start + heads[position + 1, stages - 1] - table[job, DUE]
        total += job_cost(lateness, table[job, LATE], table[job, EARLY], table[job, STEP])
        tardiness = max(tardiness, lateness)
    makespan = start + heads[length, stages - 1]
    return total + shop.costs.peak * tardiness + shop.costs.span * makespan


def scan(shop: Stages, sequence: NDArray, length: int, kind: int, a: int, values: NDArray) -> None:
    """Write the exact cost after the move from `a` to each position."""
    stages, width = shop.front.shape
    for batch in range(0, length, width):
        first, last = min(a, batch), min(max(a, batch + width - 1), length - 1)
        for stage in range(stages):
            store(shop.front, (stage, 0), shop.heads[first, stage])
        for position in range(first, length if shop.costs.per_job else last + 1):
            _advance(shop, kind, a, batch, position, 1 if position <= last else shop.final)
            if position == last:
                _close_segments(shop, last + 1)
        if shop.costs.per_job:
            for position in range(first):
                store(shop.ends, (position, 0), shop.heads[position + 1, stages - 1])
        for at in range(batch, min(batch + width, length), WIDE):
            cost = _price_eight(shop, sequence, length, kind, a, at, at - batch)
            store(values, (at,), where(counting(values) < length - at, cost, NEVER))
    values[a] = NEVER


def price(shop: Stages, length: int, kind: int, a: int, b: int, bound: int) -> int:
    """The exact cost after a move of the last scan, which its bound already is."""
    return bound


@inlined
def _advance(shop: Stages, kind: int, a: int, batch: int, position: int, from_stage: int) -> None:
    """Schedule the job that each candidate has at `position`."""
    placed, front = shop.placed, shop.front
    stages, width = front.shape
    # Where that job comes from, if the moved job lands before or after `position`.
    if_before = position - 1 if kind != SWAP and 0 < position <= a else position
    if_after = position + 1 if kind != SWAP and position >= a else position
    own = position - batch
    if kind == SWAP and position == a:
        done = load(placed, (RELEASE, batch))
        for stage in range(from_stage, stages):
            done = _operate(shop, stage, done, load(placed, (stage, batch)))
    elif 0 <= own < width:
        done = _times(placed, RELEASE, own, if_before, a, if_after)
        for stage in range(from_stage, stages):
            done = _operate(shop, stage, done, _times(placed, stage, own, if_before, a, if_after))
    else:
        source = if_after if own < 0 else if_before
        done = copies(placed, placed[RELEASE, source])
        for stage in range(from_stage, stages):
            done = _operate(shop, stage, done, copies(placed, placed[stage, source]))
    store(shop.ends, (position, 0), done)


@inlined
def _times(placed: NDArray, stage: int, own: int, before: int, moved: int, after: int) -> Any:
    element = counting(placed)
    others = where(element < own, placed[stage, before], copies(placed, placed[stage, after]))
    return where(element == own, placed[stage, moved], others)


@inlined
def _operate(shop: Stages, stage: int, arrival: Any, time: Any) -> Any:
    done = load(shop.front, (stage, 0))
    if not shop.opens[stage]:
        done = max(done, arrival)
    store(shop.front, (stage, 0), done + time)
    return done + time


@inlined
def _close_segments(shop: Stages, unchanged: int) -> None:
    """Join the fronts to the tails from position `unchanged` on, and fill `sums`."""
    start = copies(shop.front, -shop.doubled[0])
    longest = copies(shop.front, shop.tails[unchanged, RELEASE])
    for stage in range(1, shop.front.shape[0]):
        if shop.opens[stage]:
            start, longest = start + longest, copies(shop.front, 0)
        longest = max(longest, load(shop.front, (stage, 0)) + shop.tails[unchanged, stage])
    store(shop.sums, (0, 0), start)
    store(shop.sums, (1, 0), start + longest)


@inlined
def _price_eight(
    shop: Stages, sequence: NDArray, length: int, kind: int, a: int, at: int, element: int
) -> Any:
    """The costs after the moves to `at..at+7`, whose results start at vector element `element`."""
    ends, table = shop.ends, shop.costs.table
    total = load_wide(shop.sums, (1, element)) * shop.costs.span
    if not shop.costs.per_job:
        return total
    start, b = load_wide(shop.sums, (0, element)), counting(table) + at
    moved = tardiness = copies(table, 0)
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
        job = sequence[position]
        lateness = start + end - table[job, DUE]
        total += job_cost(lateness, table[job, LATE], table[job, EARLY], table[job, STEP])
        tardiness = max(tardiness, lateness)
    return total + tardiness * shop.costs.peak
