"""One beam search, which can pause."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.guide import Chart, Temper
from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.no_idle.beam import (
    BACK,
    EMPTY,
    FRONT,
    LEVEL,
    MOVE_LIMIT,
    MOVES,
    PAID,
    SIZE,
    WAITING,
    Guide,
    Nodes,
    extend,
)
from pymoo_nipfsp.kernels.vectors import FLOATS, aligned_zeros

_BYTES_PER_BEAM = 16 * 2**20
_FINALISTS = 8


def widest(jobs: int, lanes: int) -> int:
    """The width at which a beam fills its share of memory."""
    return max(1, _BYTES_PER_BEAM // (8 * (jobs + 2 * lanes + 3 * FLOATS)))


def children_of(jobs: int) -> int:
    """How many moves it takes to place this many jobs, per unit of width."""
    return jobs * (jobs + 1) // 2


class Beam:
    """A copy holds only the steps taken, and retraces them: pymoo's history copies a lot."""

    def __init__(self, chart: Chart, temper: Temper, width: int, seed: int) -> None:
        self.chart, self.temper, self.width, self.seed = chart, temper, width, seed
        self.waiting = len(chart.jobs)
        self._steps: list[tuple[int, int]] = []
        self._tables: tuple[Guide, Nodes] | None = None

    def advance(self, moves: int, width: int, stop: NDArray) -> int:
        """Go on for about `moves` moves, no wider than `width`. Return how many it made."""
        if self._tables is None:
            self._tables = self._fresh_tables()
            for step in self._steps:
                self._extend(*step, np.zeros_like(stop))
        width = min(width, self.width)
        made = self._extend(moves, width, stop)
        self._steps.append((made, width))
        return made

    def cut_short(self) -> None:
        """End the `advance` that is running, from any thread."""
        if self._tables is not None:
            self._tables[1].counters[MOVE_LIMIT] = 0

    def finalists(self) -> NDArray[np.int64]:
        """The best few sequences, once no job is waiting."""
        assert self._tables is not None
        nodes, jobs = self._tables[1], self.chart.jobs
        rows = len(jobs) % 2 * self.width + np.arange(nodes.counters[SIZE])
        scores = nodes.sums[rows, PAID] + nodes.slacks[rows, FRONT].sum(axis=1)
        best = rows[np.argsort(scores, kind="stable")[:_FINALISTS]]
        return jobs[np.argsort(nodes.places[best, : len(jobs)], axis=1)]

    def _extend(self, moves: int, width: int, stop: NDArray) -> int:
        assert self._tables is not None
        counters = self._tables[1].counters
        counters[MOVES], counters[MOVE_LIMIT] = 0, moves
        compiled(extend)(*self._tables, width, stop)
        self.waiting = len(self.chart.jobs) - int(counters[LEVEL])
        return int(counters[MOVES])

    def _fresh_tables(self) -> tuple[Guide, Nodes]:
        guide = self.chart.guide(self.temper, np.random.default_rng(self.seed))
        rows, slots = 2 * self.width, max(FLOATS, 1 << (2 * self.width - 1).bit_length())
        nodes = Nodes(
            slacks=aligned_zeros((rows, *guide.prices.shape[1:]), np.float32),
            places=aligned_zeros((rows, guide.terms.shape[1]), np.float32),
            sums=aligned_zeros((rows, 3), np.float32),
            keys=aligned_zeros((rows,), np.int64),
            scores=aligned_zeros((slots,), np.float32),
            children=aligned_zeros((slots, 2), np.int32),
            shortfalls=aligned_zeros(guide.prices.shape[1:], np.float32),
            offers=aligned_zeros((FLOATS,), np.float32),
            cutoff=aligned_zeros((1,), np.float32),
            counters=aligned_zeros((6,), np.int64),
        )
        nodes.scores[:] = nodes.cutoff[:] = EMPTY
        # The root: no lag is below 0, or below the lane's total gain.
        gained = self.chart.outline.gains.sum(axis=0)
        nodes.slacks[0, :, : len(gained)] = gained.clip(min=0), (-gained).clip(min=0)
        nodes.places[0, : len(self.chart.jobs)] = WAITING
        nodes.sums[0, BACK], nodes.counters[SIZE] = self.chart.outline.last_times.sum(), 1
        return guide, nodes

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_tables": None}
