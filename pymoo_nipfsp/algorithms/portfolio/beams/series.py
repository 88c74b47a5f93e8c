"""A series of beams, each wider than the last, which one thread works on at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.beam import Beam, children_of, widest
from pymoo_nipfsp.algorithms.portfolio.beams.guide import GuideParameters, GuideTables
from pymoo_nipfsp.kernels.workspace import MOVE_LIMIT, MOVES, NEVER, Workspace


@dataclass(frozen=True)
class SeriesParameters:
    """The tuned constants of a series of beams.

    Attributes:
        first_share: The first beam's share of the moves. Lower gives more and narrower beams.
        growth: Each beam's width relative to the one before.
        fewest_moves: With fewer, setting a beam up takes longer than running it.
        noise: The standard deviation of the logarithm of each guide parameter.
    """

    first_share: float = 0.02
    growth: float = 1.2
    fewest_moves: int = 100_000
    noise: tuple[float, ...] = GuideParameters(0.18, 0.45, 0.45, 0.5, 0.5, 0.4)


TUNED = SeriesParameters()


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
        fits, least = rest / children_of(jobs), max(1, TUNED.fewest_moves / children_of(jobs))
        if self._width and fits < least:
            return None
        width = max(TUNED.growth * self._width, TUNED.first_share * fits, least)
        self._width = np.clip(fits if fits < 2 * width else width, 1, widest(jobs, lanes))
        varied = GuideParameters(*(parameters * np.exp(self._random_state.normal(0, TUNED.noise))))
        return Beam(tables, varied, int(self._width), int(self._random_state.integers(NEVER)))
