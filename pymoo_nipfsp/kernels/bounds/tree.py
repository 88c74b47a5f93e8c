"""Depth-first search of all nodes whose bound is at most a cutoff, which can stop and go on.

All that is left to do is a stack, and the sequence of the last node visited. Placing a job only
swaps open jobs, so that sequence still holds every ancestor's placed jobs, and nothing is undone.
Any part of the stack, with a copy of the sequence, is a task for another thread.

A node branches at the end whose children leave the least room under the cutoff. At most BATCH of
them go on the stack, the best on top, and one entry below stands for the rest. So the stack's
size is linear in the number of jobs.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.bounds import lanes, timetables
from pymoo_nipfsp.kernels.bounds.one_machine import LAYERS, OPEN
from pymoo_nipfsp.kernels.compiling import OPTIONS, inlined
from pymoo_nipfsp.kernels.vectors import WIDE, aligned_zeros
from pymoo_nipfsp.kernels.workspace import NEVER

BATCH = 16
BOUND, FRONT, BACK, END, TURN, IS_REST = range(6)
"""An entry of the stack: the child of the node FRONT, BACK at one END whose job has this TURN.
If IS_REST, it stands for that child and all that come after it."""
EITHER_END = -1
HEIGHT, CUTOFF, LOWEST, NODES, FOUND = range(5)


class Walk(NamedTuple):
    """One thread's search.

    Attributes:
        shop: The tables of the bounds: `Lanes` or `Timetables`.
        guide: A good sequence. Children with equal bounds take turns from its ends inwards.
        sequence: That of the last node visited.
        best: The best whole sequence found.
        stack: The entries still to visit.
        children: Their bounds by end and job.
        batch: The bounds and turns of the best children.
        state: The stack's HEIGHT, the CUTOFF, the LOWEST bound or cost of all that was left
            behind, how many NODES may still be visited, and the cost of what was FOUND.
    """

    shop: Any
    guide: NDArray[np.int64]
    sequence: NDArray[np.int64]
    best: NDArray[np.int64]
    stack: NDArray[np.int64]
    children: NDArray[np.int64]
    batch: NDArray[np.int64]
    state: NDArray[np.int64]


def build_walk(shop: Any, guide: NDArray[np.int64]) -> Walk:
    """A walk that shares nothing writeable with any other."""
    jobs = len(guide)
    shapes = (jobs,), (jobs,), ((BATCH + 1) * jobs + 1, 6), (2, jobs + WIDE), (BATCH + 2, 2), (5,)
    return Walk(_own(shop), guide, *(aligned_zeros(shape, np.int64) for shape in shapes))


def _own(tables: Any) -> Any:
    if isinstance(tables, tuple):
        return type(tables)(*map(_own, tables))
    if not isinstance(tables, np.ndarray) or not tables.flags.writeable:
        return tables
    own = aligned_zeros(tables.shape, tables.dtype)
    own[...] = tables
    return own


def root_entry(front: int, jobs: int) -> NDArray[np.int64]:
    """A stack that stands for all sequences with these first `front` jobs."""
    return np.array([[-NEVER, front, jobs, EITHER_END, 0, True]], dtype=np.int64)


def _expand(shop: Any, *arguments: Any) -> int:
    raise NotImplementedError("it exists only in compiled code")


@overload(_expand, jit_options=OPTIONS, strict=False)
def _(shop: Any, *arguments: Any) -> Any:
    return lanes.expand if shop.instance_class is lanes.Lanes else timetables.expand


@inlined
def visit(walk: Walk, front: int, back: int, cutoff: int) -> int:
    """Return the bound of a node of `walk.sequence`, and fill in `children` unless it is over."""
    jobs, sequence = walk.shop.machines.jobs, walk.sequence
    for position in range(len(sequence)):
        job = np.uintp(sequence[position])
        jobs[OPEN, job] = (position >= front) * (position < back) * jobs[LAYERS, job]
    return _expand(walk.shop, sequence, front, back, cutoff, walk.children)


@inlined
def _job_at(guide: NDArray, end: int, turn: int) -> int:
    return guide[np.uintp(len(guide) - 1 - turn if end else turn)]


@inlined
def _tighter_end(children: NDArray, cutoff: int) -> int:
    difference = 0
    for job in range(children.shape[1] - WIDE):
        # A sum that wraps around only makes for a worse choice.
        difference += min(children[1, job], cutoff + 1) - min(children[0, job], cutoff + 1)
    return int(difference > 0)


@inlined
def _fill_batch(walk: Walk, end: int, from_bound: int, from_turn: int) -> int:
    """List the best children within the cutoff from one on, and return how many they are."""
    batch, count = walk.batch, 0
    cutoff, lowest = walk.state[CUTOFF], walk.state[LOWEST]
    for turn in range(len(walk.guide)):
        bound = walk.children[end, np.uintp(_job_at(walk.guide, end, turn))]
        lowest = min(lowest, bound if bound > cutoff else NEVER)
        if from_bound + (turn < from_turn) <= bound <= cutoff:
            at = count
            while at > 0 and batch[at - 1, 0] > bound:
                batch[at, 0], batch[at, 1] = batch[at - 1, 0], batch[at - 1, 1]
                at -= 1
            batch[at, 0], batch[at, 1] = bound, turn
            count = min(count + 1, BATCH + 1)
    walk.state[LOWEST] = lowest
    return count


def explore(walk: Walk, stop: NDArray) -> None:
    """Work off the stack until it is empty, the NODES are used up, or `stop` is raised."""
    sequence, stack, state = walk.sequence, walk.stack, walk.state
    while state[HEIGHT] > 0 and state[NODES] > 0 and not stop[0]:
        state[HEIGHT] -= 1
        top = np.uintp(state[HEIGHT])
        bound, front, back = stack[top, BOUND], stack[top, FRONT], stack[top, BACK]
        end, turn, from_bound = stack[top, END], stack[top, TURN], bound
        if bound <= state[CUTOFF]:
            if not stack[top, IS_REST]:
                job, place, position = (
                    _job_at(walk.guide, end, turn),
                    back - 1 if end else front,
                    front,
                )
                while sequence[np.uintp(position)] != job:
                    position += 1
                sequence[position], sequence[place] = sequence[place], job
                front, back, end, from_bound = front + 1 - end, back - end, EITHER_END, -NEVER
            bound = visit(walk, front, back, state[CUTOFF])
            state[NODES] -= 1
        if bound > state[CUTOFF] or front == back:
            state[LOWEST] = min(state[LOWEST], bound)
            if bound <= state[CUTOFF]:
                state[FOUND], state[CUTOFF] = bound, bound - 1
                for position in range(len(sequence)):
                    walk.best[position] = sequence[position]
            continue
        if end == EITHER_END:
            end = _tighter_end(walk.children, state[CUTOFF])
        for index in range(_fill_batch(walk, end, from_bound, turn) - 1, -1, -1):
            top = np.uintp(state[HEIGHT])
            stack[top, BOUND], stack[top, TURN] = walk.batch[index, 0], walk.batch[index, 1]
            stack[top, FRONT], stack[top, BACK], stack[top, END] = front, back, end
            stack[top, IS_REST] = index == BATCH
            state[HEIGHT] += 1
