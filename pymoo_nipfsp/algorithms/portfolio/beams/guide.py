"""Turns multipliers into the tables that rank a beam's nodes."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.relaxation import Multipliers
from pymoo_nipfsp.algorithms.portfolio.beams.scaled_instance import ScaledInstance
from pymoo_nipfsp.kernels.no_idle.beam import Guide
from pymoo_nipfsp.kernels.vectors import FLOATS, whole_vectors


class GuideParameters(NamedTuple):
    """How a beam values slack. No single parameters is best for all shops.

    Attributes:
        comfort: How much slack it wants beyond a typical job's time.
        stiffness: How much it minds having less.
        foresight: For about how many positions it expects slack to last.
    """

    comfort: float
    stiffness: float
    foresight: float

    @classmethod
    def usual(cls, jobs: int, machines: int) -> Self:
        """Slack is harder to regain with more machines, or fewer jobs to choose from."""
        strain = min(machines / jobs, 1) ** 0.2
        return cls(2.3 * strain, 0.012 * strain**2, 4 / strain)


class GuideTables:
    """The tables that all beams on the same multipliers share.

    Attributes:
        jobs: The order of the jobs in the tables. It is the order in which they are likely to be
            placed, so that whole vectors of them soon need no scanning.
    """

    def __init__(self, scaled: ScaledInstance, multipliers: Multipliers) -> None:
        self.scaled, self.multipliers = scaled, multipliers
        self.jobs = jobs = np.argsort(multipliers.depths, kind="stable")
        times, gains = scaled.times[jobs], scaled.gains[jobs]
        sides = np.array([[times, gains], [times - gains, -gains]])
        self._by_job = whole_vectors(sides.swapaxes(1, 2))
        by_lane = whole_vectors(sides.swapaxes(2, 3))
        by_lane = by_lane.reshape(*by_lane.shape[:3], by_lane.shape[3] // FLOATS, FLOATS)
        self._by_block = whole_vectors(by_lane.transpose(0, 3, 2, 1, 4))
        slopes = scaled.late / multipliers.scale, scaled.early / multipliers.scale
        terms = np.array([scaled.due, *slopes, scaled.last_times, scaled.gains.sum(axis=1)])
        self._terms = whole_vectors(terms[:, jobs])
        self._prospects = whole_vectors(multipliers.prospects[:, jobs])
        seen: dict[bytes, int] = {}
        rows = np.column_stack([times, gains, terms.T[jobs]])
        self._kinds = [seen.setdefault(row.tobytes(), len(seen)) for row in rows]

    def guide(self, parameters: GuideParameters, random_state: np.random.Generator) -> Guide:
        """The tables for one beam."""
        scaled, multipliers, count = self.scaled, self.multipliers, len(self.jobs)
        level = np.arange(count)
        # After a level's job is placed, the free positions are `first` up to but not `end`.
        first, end = level // 2 + 1, count - (level + 1) // 2
        middle = (first + end) // 2
        weights, slopes = (
            self._summed(multipliers.weights),
            self._summed(multipliers.slopes[:, None])[:, 0],
        )
        reaches = np.round(parameters.foresight * np.array([0.25, 0.75, 1.25, 1.75])).astype(int)
        front = sum(weights[np.minimum(first + reach, middle)] for reach in reaches)
        back = sum(1 - weights[np.maximum(end - reach, middle)] for reach in reaches)
        paces = np.column_stack([slopes[-1] - slopes[first], slopes[end] - slopes[-1]])

        stretch = np.repeat(np.arange(len(multipliers.sizes)), multipliers.sizes)
        ahead, behind = stretch[np.minimum(first + 3, count - 1)], stretch[np.maximum(end - 4, 0)]
        comforts = np.stack(
            [multipliers.times[ahead], (multipliers.times - multipliers.gains)[behind]], axis=1
        )
        comforts += parameters.comfort * scaled.spread**0.7
        if scaled.has_releases:
            comforts[:, :, 0] = 0
        return Guide(
            by_job=self._by_job,
            by_block=self._by_block,
            terms=self._terms,
            multipliers=whole_vectors(np.stack([front, back], axis=1) / len(reaches)),
            comforts=whole_vectors(comforts),
            paces=paces.astype(np.float32),
            prospects=self._prospects,
            rings=np.minimum(stretch[(level + 1) // 2], len(self._prospects) - 1),
            keys=random_state.integers(2**40, size=(2, count))[:, self._kinds].copy(),
            stiffness=float(parameters.stiffness),
        )

    def _summed(self, by_stretch: NDArray) -> NDArray:
        """For each position and the end, the sum over the positions before it."""
        sizes = self.multipliers.sizes
        by_position = np.repeat(by_stretch / sizes[:, None], sizes, axis=0)
        return np.cumsum(np.vstack([0 * by_position[:1], by_position]), axis=0)
