"""One beam search, which can pause."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.guide import Ends, GuideParameters, GuideTables
from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.searches.beam import (
    BACK,
    EMPTY,
    LEVEL,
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
_FINALISTS = 48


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
        kept: Ends,
    ) -> None:
        self.tables, self.parameters, self.width, self.seed = tables, parameters, width, seed
        self.kept, self._level = kept, 0
        self._moves = 0
        self._steps: list[tuple[int, int]] = []
        self._state: tuple[Guide, Nodes] | None = None

    @property
    def waiting(self) -> int:
        """How many jobs still need a choice."""
        return len(self.tables.jobs) - max(self._level, sum(map(len, self.kept)))

    def advance(self, width: int, work: Workspace) -> None:
        """Go on, no wider than `width`, until `work` is stopped or has used up its moves."""
        if self._state is None:
            self._state = self._fresh_state()
            self._retrace()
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

    def _retrace(self) -> None:
        if self._steps:
            past = build_workspace(None, 1)
            for past.counters[MOVE_LIMIT], width in self._steps:
                self._extend(width, past)

    def _extend(self, width: int, work: Workspace) -> None:
        assert self._state is not None
        compiled(extend)(*self._state, width, work.counters, work.stop)
        self._level = int(self._state[1].counters[LEVEL])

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
        nodes.slacks[0, :, : guide.links.shape[1]] = self.tables.root_slacks
        nodes.places[0, : len(self.tables.jobs)] = WAITING
        nodes.sums[0, BACK], nodes.counters[SIZE] = self.tables.scaled.last_times.sum(), 1
        return guide, nodes

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_state": None}
