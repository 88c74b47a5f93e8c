"""A series of beams, each wider than the last, which one thread works on at a time."""

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.beam import Beam, children_of, widest
from pymoo_nipfsp.algorithms.portfolio.beams.guide import Chart, Temper
from pymoo_nipfsp.kernels.workspace import NEVER

_GROWTH = 1.2
_FIRST_BEAM_SHARE = 0.02
_SMALLEST_BEAM = 100_000
"""With fewer moves than this, setting a beam up takes longer than running it."""
_TEMPER_NOISE = np.array([0.18, 0.45, 0.45])


class Track:
    """Many beams of varied temper do better than one that is as wide as all of them together.

    Attributes:
        moves: How many moves the latest `advance` made.
        finalists: The sequences that it finished, each with its beam's temper.
    """

    def __init__(self, seed: int) -> None:
        self.moves = 0
        self.finalists: list[tuple[Temper, NDArray]] = []
        self._random_state = np.random.default_rng(seed)
        self._width = 0.0
        self._beam: Beam | None = None
        self._quota = 0

    def allow(self, moves: int) -> None:
        """Set how many moves the next `advance` may make."""
        self._quota, self.moves, self.finalists = moves, 0, []

    def advance(self, chart: Chart, temper: Temper, rest: float, stop: NDArray) -> None:
        """Go on, so that the last beam ends after `rest` moves. New beams vary `temper`."""
        while self.moves < self._quota and not stop[0]:
            beam = self._beam = self._beam or self._next_beam(chart, temper, rest - self.moves)
            if beam is None:
                break
            # A beam that is behind time narrows.
            width = max(1, int((rest - self.moves) / children_of(beam.waiting)))
            self.moves += beam.advance(self._quota - self.moves, width, stop)
            if not beam.waiting:
                self.finalists += [(beam.temper, each) for each in beam.finalists()]
                self._beam = None

    def cut_short(self) -> None:
        """End the `advance` that is running, from any thread."""
        self._quota = 0
        if beam := self._beam:
            beam.cut_short()

    def _next_beam(self, chart: Chart, temper: Temper, rest: float) -> Beam | None:
        jobs, lanes = chart.outline.times.shape
        fits, least = rest / children_of(jobs), max(1, _SMALLEST_BEAM / children_of(jobs))
        if self._width and fits < least:
            return None
        width = max(_GROWTH * self._width, _FIRST_BEAM_SHARE * fits, least)
        self._width = np.clip(fits if fits < 2 * width else width, 1, widest(jobs, lanes))
        varied = Temper(*(temper * np.exp(self._random_state.normal(size=3) * _TEMPER_NOISE)))
        return Beam(chart, varied, int(self._width), int(self._random_state.integers(NEVER)))
