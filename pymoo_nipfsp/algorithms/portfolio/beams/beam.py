"""One beam search, which can pause."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.guide import Ends, GuideParameters, GuideTables
from pymoo_nipfsp.algorithms.portfolio.beams.scaled_instance import ScaledInstance
from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.searches.beam import (
    BACK,
    BOUNDS,
    EMPTY,
    FRONT,
    LEVEL,
    NO_BOUND,
    SCORE,
    SIZE,
    WAITING,
    Guide,
    Nodes,
    extend,
)
from pymoo_nipfsp.kernels.vectors import FLOATS, aligned_zeros
from pymoo_nipfsp.kernels.workspace import MOVE_LIMIT, MOVES, Workspace, build_workspace

_BYTES_PER_BEAM = 16 * 2**20
_FINALISTS = 16


def widest(jobs: int, lanes: int) -> int:
    """The width at which a beam fills its share of memory."""
    return max(1, _BYTES_PER_BEAM // (8 * (jobs + 3 * lanes + 3 * FLOATS)))


def children_of(jobs: int) -> int:
    """How many moves it takes to place this many jobs, per unit of width."""
    return jobs * (jobs + 1) // 2


class Beam:
    """A copy holds only the steps taken, and retraces them: pymoo's history copies a lot."""

    def __init__(
        self,
        tables: GuideTables,
        parameters: GuideParameters,
        width: int,
        seed: int,
        kept: Ends = Ends(),
    ) -> None:
        self.tables, self.parameters, self.width, self.seed = tables, parameters, width, seed
        self.kept = kept
        self.waiting = len(tables.jobs) - len(kept.front) - len(kept.back)
        self._moves = 0
        self._steps: list[tuple[int, int]] = []
        self._state: tuple[Guide, Nodes] | None = None

    def advance(self, width: int, work: Workspace) -> None:
        """Go on, no wider than `width`, until `work` is stopped or has used up its moves."""
        if self._state is None:
            self._state, past = self._fresh_state(), build_workspace(None, 1)
            for past.counters[MOVE_LIMIT], past_width in self._steps:
                self._extend(past_width, past)
        width, before = min(width, self.width), work.counters[MOVES]
        self._extend(width, work)
        self._moves += int(work.counters[MOVES] - before)
        self._steps.append((self._moves, width))

    def finalists(self) -> NDArray[np.int64]:
        """The best few sequences, once no job is waiting."""
        assert self._state is not None
        nodes, jobs = self._state[1], self.tables.jobs
        rows = len(jobs) % 2 * self.width + np.arange(nodes.counters[SIZE])
        best = rows[np.argsort(nodes.sums[rows, SCORE], kind="stable")[:_FINALISTS]]
        return jobs[np.argsort(nodes.places[best, : len(jobs)], axis=1)]

    def _extend(self, width: int, work: Workspace) -> None:
        assert self._state is not None
        compiled(extend)(*self._state, width, work.counters, work.stop)
        self.waiting = len(self.tables.jobs) - int(self._state[1].counters[LEVEL])

    def _fresh_state(self) -> tuple[Guide, Nodes]:
        guide = self.tables.guide(self.parameters, self.kept, np.random.default_rng(self.seed))
        rows, slots = 2 * self.width, max(FLOATS, 1 << (2 * self.width - 1).bit_length())
        lanes = guide.by_level.shape[3]
        nodes = Nodes(
            slacks=aligned_zeros((rows, 3, lanes), np.float32),
            places=aligned_zeros((rows, guide.terms.shape[1]), np.float32),
            sums=aligned_zeros((rows, SCORE + 1), np.float32),
            keys=aligned_zeros((rows,), np.int64),
            scores=aligned_zeros((slots,), np.float32),
            children=aligned_zeros((slots, 2), np.int32),
            by_lane=aligned_zeros((2, lanes), np.float32),
            offers=aligned_zeros((FLOATS,), np.float32),
            cutoff=aligned_zeros((1,), np.float32),
            counters=aligned_zeros((4,), np.int64),
        )
        nodes.scores[:] = nodes.cutoff[:] = EMPTY
        nodes.slacks[0, :, : guide.links.shape[1]] = _root_slacks(self.tables.scaled)
        nodes.places[0, : len(self.tables.jobs)] = WAITING
        nodes.sums[0, BACK], nodes.counters[SIZE] = self.tables.scaled.last_times.sum(), 1
        return guide, nodes

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_state": None}


def _root_slacks(scaled: ScaledInstance) -> NDArray:
    """A segment takes at least as long as its busiest machine, which leaves its ends slack."""
    (first, size), is_closed = scaled.segments, ~scaled.is_open
    work = np.cumsum([0, *-scaled.gains.sum(axis=0)])
    slacks = np.zeros((3, len(size)))
    slacks[BOUNDS, :-1] = NO_BOUND
    for start in np.unique(first[is_closed]):
        end = start + size[start]
        spare = work[start : end + 1].max() - work[start : end + 1]
        slacks[FRONT, end - 1], slacks[BACK, -1 - start] = spare[-1], spare[0]
        slacks[BOUNDS, start:end] = *-spare[1:-1], 0
    return slacks
