"""What one search works on: a sequence, its cost, and room for the values of its moves."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pymoo_nipfsp.kernels.vectors import BYTES, aligned_zeros

INSERT, SWAP = 0, 1
"""The kinds of move: the job at position `a` goes to `b`, or trades places with the job there."""

NEVER = 2**63 - 1
"""The value of a move that does not exist."""

LENGTH, MOVES, MOVE_LIMIT, RANDOM = range(4)
CURRENT, BEST, FLOOR = range(3)


class Workspace(NamedTuple):
    """One thread's state. Costs are in ticks, or in floats for a problem that is not compiled.

    Attributes:
        shop: The tables that evaluate moves: a kind's `Shop`, or an object with its functions.
        sequence: All jobs. The first LENGTH are scheduled and the rest wait to be inserted.
        best: The best whole sequence seen.
        values: Per partner position, what the last scan found.
        candidates: Room for a list of positions.
        order: Room for a list of jobs.
        cost: The CURRENT cost, the BEST, and the FLOOR that no sequence can go below.
        counters: LENGTH, the MOVES evaluated so far, their MOVE_LIMIT, and the RANDOM state.
        stop: One flag, which another thread sets to end the search.
    """

    shop: Any
    sequence: NDArray[np.int64]
    best: NDArray[np.int64]
    values: NDArray
    candidates: NDArray[np.int64]
    order: NDArray[np.int64]
    cost: NDArray
    counters: NDArray[np.int64]
    stop: NDArray[np.int64]


def padded(jobs: int) -> int:
    """A length that leaves room for a whole vector of any width past the last job."""
    return (jobs // BYTES + 2) * BYTES


def narrowest_type(bound: float) -> type[np.signedinteger]:
    """The smallest of the 16, 32 and 64-bit integers that holds -bound..bound."""
    return np.int16 if bound < 2**15 else np.int32 if bound < 2**31 else np.int64


def build_workspace(shop: Any, jobs: int, cost_type: DTypeLike = np.int64) -> Workspace:
    """Allocate a workspace that has no move limit."""
    work = Workspace(
        shop=shop,
        sequence=aligned_zeros((jobs,), np.int64),
        best=aligned_zeros((jobs,), np.int64),
        values=aligned_zeros((padded(jobs),), cost_type),
        candidates=aligned_zeros((jobs,), np.int64),
        order=aligned_zeros((jobs,), np.int64),
        cost=aligned_zeros((3,), cost_type),
        counters=aligned_zeros((4,), np.int64),
        stop=np.zeros(1, dtype=np.int64),
    )
    work.counters[MOVE_LIMIT] = NEVER
    return work
