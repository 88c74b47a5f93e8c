"""Completion times in a shop where only some machines must not pause (Pan and Ruiz, 2014).

A machine that must not pause hides everything upstream behind one number, its start. So the line
falls into *segments*, ordinary flow shops from one such machine to the next, each on its own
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
from pymoo_nipfsp.kernels.costs import Costs
from pymoo_nipfsp.kernels.reductions import running_max, running_max_backwards, running_sum
from pymoo_nipfsp.kernels.vectors import BYTES, aligned_zeros, copies, counting, load, store, where
from pymoo_nipfsp.kernels.workspace import SWAP, narrowest_type, padded
from pymoo_nipfsp.model import Instance
from pymoo_nipfsp.model.ticks import Ticks

RELEASE = 0
"""The stage that holds the release dates. The machines' stages follow it."""

FRONT = BYTES
"""The zeros in front of position 0 in `worked` and `heads`."""


class Stages(NamedTuple):
    """The tables of a shop with machines that may idle.

    Attributes:
        jobs: The time of each job at each stage.
        opens: Whether each stage opens a segment. One more flag closes the last.
        final: The first stage of the last segment.
        placed: The times by stage and position.
        worked: Their running sums.
        heads: By stage and position, when the job there is done, on the segment's clock.
        tails: By stage and position, the longest path from there to the segment's end.
        front: Per stage, when each candidate's jobs so far are done.
        ends: Per position, when each candidate's job there leaves the last segment.
        spans: Per segment, each candidate's makespan.
        costs: The objective.
        columns: Its table by position.
    """

    jobs: NDArray
    opens: NDArray[np.bool_]
    final: int
    placed: NDArray
    worked: NDArray
    heads: NDArray
    tails: NDArray
    front: NDArray
    ends: NDArray
    spans: NDArray
    costs: Costs
    columns: NDArray[np.int64]


def stage_bound(ticks: Ticks) -> int:
    """A bound on any segment's makespan: a path leaves each job once and each machine once."""
    times = ticks.times
    path = int(ticks.release.max() + times.max(axis=1).sum() + times.max(axis=0).sum())
    return max(path, padded(len(times)))


def build(instance: Instance, costs: Costs) -> Stages:
    """Lay out the segments in the narrowest integer type that `stage_bound` allows."""
    ticks = instance.ticks
    dtype = narrowest_type(stage_bound(ticks))
    width = BYTES // np.dtype(dtype).itemsize
    times, opens = [ticks.release], [False]
    for machine, must_not_pause in enumerate(instance.no_idle):
        for again in range(1 + bool(must_not_pause)):
            times.append(ticks.times[:, machine])
            opens.append(bool(again))
    count, stages = len(ticks.times), len(times)
    # The odd length keeps the stages' rows from falling into the same cache sets.
    by_position = stages, FRONT + padded(count) + width
    return Stages(
        jobs=np.ascontiguousarray(np.column_stack(times), dtype=dtype),
        opens=np.array([*opens, True]),
        final=int(np.flatnonzero(opens).max(initial=1)),
        placed=aligned_zeros(by_position, dtype),
        worked=aligned_zeros(by_position, dtype),
        heads=aligned_zeros(by_position, dtype),
        tails=aligned_zeros(by_position, dtype),
        front=aligned_zeros((stages, width), dtype),
        ends=aligned_zeros((count + 1, width), dtype),
        spans=aligned_zeros((sum(opens) + 1, width), dtype),
        costs=costs,
        columns=aligned_zeros((costs.table.shape[1], padded(count)), np.int64),
    )


@inlined
def update_heads(shop: Stages, length: int, first: int) -> None:
    """Recompute `worked` and `heads` from position `first` on, a vector of positions at a time."""
    stages, width = shop.front.shape
    for at in range(first - first % width, length, width):
        scheduled = counting(shop.front) < length - at
        done = load(shop.placed, (RELEASE, at))
        for stage in range(1, stages):
            time = where(scheduled, load(shop.placed, (stage, at)), 0)
            worked = load(shop.worked, (stage, FRONT + at - width))
            waited = load(shop.heads, (stage, FRONT + at - width)) - worked
            worked = running_sum(time, worked)
            arrival = where(shop.opens[stage], 0, done)
            done = worked + running_max(arrival - (worked - time), waited)
            store(shop.worked, (stage, FRONT + at), worked)
            store(shop.heads, (stage, FRONT + at), done)


@inlined
def update_tails(shop: Stages, length: int, last: int) -> None:
    """Recompute `tails` from position `last` back."""
    stages, width = shop.front.shape
    for at in range(last - last % width, -1, -width):
        if at + width >= length:
            for stage in range(stages):
                store(shop.tails, (stage, at + width), 0)
        path = copies(shop.front, 0)
        for stage in range(stages - 1, 0, -1):
            behind = (
                load(shop.tails, (stage, at + width)) + shop.worked[stage, FRONT + at + width - 1]
            )
            onward = where(shop.opens[stage + 1], 0, path) + load(shop.worked, (stage, FRONT + at))
            path = running_max_backwards(onward, behind) - load(
                shop.worked, (stage, FRONT + at - 1)
            )
            store(shop.tails, (stage, at), path)
        path = where(counting(shop.front) < length - at, path + load(shop.placed, (RELEASE, at)), 0)
        behind = load(shop.tails, (RELEASE, at + width))
        store(shop.tails, (RELEASE, at), running_max_backwards(path, behind))


@inlined
def schedule_batch(shop: Stages, length: int, kind: int, a: int, batch: int) -> None:
    """Fill `spans`, and `ends` if needed, for the moves from `a` to a vector of positions."""
    stages, width = shop.front.shape
    first, last = min(a, batch), min(max(a, batch + width - 1), length - 1)
    for stage in range(stages):
        store(shop.front, stage, shop.heads[stage, FRONT + first - 1])
    for position in range(first, length if shop.costs.per_job else last + 1):
        _advance(shop, kind, a, batch, position, 1 if position <= last else shop.final)
        if position == last:
            _close_segments(shop, last + 1)
    if shop.costs.per_job:
        for position in range(first):
            store(shop.ends, position, shop.heads[stages - 1, FRONT + position])


@inlined
def _advance(shop: Stages, kind: int, a: int, batch: int, position: int, from_stage: int) -> None:
    """Schedule the job that each candidate has at `position`."""
    placed = shop.placed
    stages, width = shop.front.shape
    # Where that job comes from, if the moved job lands before or after `position`. Unsigned
    # indices spare numba's test for negative ones.
    before = np.uintp(position - 1 if kind != SWAP and 0 < position <= a else position)
    after = np.uintp(position + 1 if kind != SWAP and position >= a else position)
    own, moved, ahead = position - batch, np.uintp(a), range(max(from_stage, 1), stages)
    if kind == SWAP and position == a:
        done = load(placed, (RELEASE, batch))
        for stage in ahead:
            done = _operate(shop, stage, done, load(placed, (stage, batch)))
    elif 0 <= own < width:
        done = _times(placed, RELEASE, own, before, moved, after)
        for stage in ahead:
            done = _operate(shop, stage, done, _times(placed, stage, own, before, moved, after))
    else:
        source = after if own < 0 else before
        done = copies(placed, placed[RELEASE, source])
        for stage in ahead:
            done = _operate(shop, stage, done, copies(placed, placed[stage, source]))
    store(shop.ends, position, done)


@inlined
def _times(placed: NDArray, stage: int, own: int, before: Any, moved: Any, after: Any) -> Any:
    element = counting(placed)
    others = where(element < own, placed[stage, before], copies(placed, placed[stage, after]))
    return where(element == own, placed[stage, moved], others)


@inlined
def _operate(shop: Stages, stage: int, arrival: Any, time: Any) -> Any:
    done = load(shop.front, stage)
    if not shop.opens[stage]:
        done = max(done, arrival)
    store(shop.front, stage, done + time)
    return done + time


@inlined
def _close_segments(shop: Stages, unchanged: int) -> None:
    """Join the fronts to the tails from position `unchanged` on, and fill `spans`."""
    longest, segment = copies(shop.front, shop.tails[RELEASE, unchanged]), 0
    for stage in range(1, len(shop.front)):
        longest = max(longest, load(shop.front, stage) + shop.tails[stage, unchanged])
        if shop.opens[stage + 1]:
            store(shop.spans, segment, longest)
            longest, segment = copies(shop.front, 0), segment + 1
