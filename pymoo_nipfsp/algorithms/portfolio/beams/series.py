"""A series of beams, each wider than the last, which one thread works on at a time."""

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.beam import Beam, children_of, widest
from pymoo_nipfsp.algorithms.portfolio.beams.guide import GuideParameters, GuideTables
from pymoo_nipfsp.kernels.workspace import MOVE_LIMIT, MOVES, NEVER, Workspace

_GROWTH = 1.2
_FIRST_BEAM_SHARE = 0.02
_SMALLEST_BEAM = 100_000
"""With fewer moves than this, setting a beam up takes longer than running it."""
_TEMPER_NOISE = np.array([0.18, 0.45, 0.45])


class BeamSeries:
    """Many beams of varied parameters do better than one that is as wide as all of them together.

    Attributes:
        moves: How many moves the latest `advance` made.
        finalists: The sequences that it finished, each with its beam's parameters.
    """

    def __init__(self, seed: int) -> None:
        self.moves = 0
        self.finalists: list[tuple[GuideParameters, NDArray]] = []
        self._random_state = np.random.default_rng(seed)
        self._width = 0.0
        self._beam: Beam | None = None

    def advance(
        self,
        tables: GuideTables,
        parameters: GuideParameters,
        quota: int,
        rest: float,
        work: Workspace,
    ) -> bool:
        """Make up to `quota` moves, and tell whether they were all used.

        The last beam should end after `rest` moves. New beams vary `parameters`.
        """
        counters, self.finalists = work.counters, []
        counters[MOVES], counters[MOVE_LIMIT] = 0, quota
        while counters[MOVES] < counters[MOVE_LIMIT] and not work.stop[0]:
            left = rest - counters[MOVES]
            beam = self._beam = self._beam or self._next_beam(tables, parameters, left)
            if beam is None:
                break
            # A beam that is behind time narrows.
            beam.advance(max(1, int(left / children_of(beam.waiting))), work)
            if not beam.waiting:
                self.finalists += [(beam.parameters, each) for each in beam.finalists()]
                self._beam = None
        self.moves = int(counters[MOVES])
        return self.moves >= quota

    def _next_beam(
        self, tables: GuideTables, parameters: GuideParameters, rest: float
    ) -> Beam | None:
        jobs, lanes = tables.scaled.times.shape
        fits, least = rest / children_of(jobs), max(1, _SMALLEST_BEAM / children_of(jobs))
        if self._width and fits < least:
            return None
        width = max(_GROWTH * self._width, _FIRST_BEAM_SHARE * fits, least)
        self._width = np.clip(fits if fits < 2 * width else width, 1, widest(jobs, lanes))
        varied = GuideParameters(
            *(parameters * np.exp(self._random_state.normal(size=3) * _TEMPER_NOISE))
        )
        return Beam(tables, varied, int(self._width), int(self._random_state.integers(NEVER)))
