"""The sequences that one phase anneals side by side, and how they compete."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.budget import Stage
from pymoo_nipfsp.operators.core.engine import Engine
from pymoo_nipfsp.operators.core.populations import merits
from pymoo_nipfsp.operators.core.scalarisation import Scalarisation, scalarisations_along
from pymoo_nipfsp.operators.core.temperatures import Temperatures
from pymoo_nipfsp.operators.sampling import random_sequences

_SWEEPS_PER_REPLICA = 1500
_TURNOVER = 15
"""How many copies a phase makes, per replica."""
_NARROWING = 16
"""How many times fewer replicas a race has at its end than at its start."""


class Aim(NamedTuple):
    """What a replica minimises, and at which temperatures."""

    scalarisation: Scalarisation | None
    temperatures: Temperatures


def _how_many(sweeps: float, fewest: int, most: int) -> int:
    """A power of two, so that the replicas divide evenly among threads."""
    return 2 ** int(np.log2(np.clip(sweeps / _SWEEPS_PER_REPLICA, fewest, most)))


class Race:
    """Replicas with one objective. The worst give way to copies of the best, or drop out."""

    def __init__(self, algorithm: Any, sweeps: float, threads: int, polishes: bool) -> None:
        best, random_state = algorithm._elite[0].X, algorithm.random_state
        engine = Engine(algorithm.problem, algorithm)
        self._aim = Aim(None, Temperatures.around(engine, best, sweeps, random_state))
        self._first_size = _how_many(sweeps, 2, 512)
        self._multiple = max(2, threads)
        self._copies_owed = 0.0
        # Fresh starts find other valleys, but only a long phase can afford to climb down again.
        if self._first_size > 4 and not polishes:
            self.sequences = random_sequences(self._size_at(0), len(best), random_state)
        else:
            self.sequences = np.tile(best, (self._size_at(0), 1))

    def aim(self, row: int) -> Aim:
        return self._aim

    def select(self, algorithm: Any, found: NDArray, costs: NDArray, stage: Stage) -> None:
        """Rank the replicas by the lowest cost that each reached in this stage."""
        size = self._size_at(stage.end)
        ranking = np.argsort(costs, kind="stable")
        self._copies_owed += _TURNOVER * (stage.end - stage.begin) * size
        copies = min(int(self._copies_owed), size // 2)
        self._copies_owed %= 1
        self.sequences = self.sequences[[*ranking[:copies], *ranking[: size - copies]]]

    def _size_at(self, share: float) -> int:
        size = self._first_size * _NARROWING**-share
        return self._multiple * max(1, round(size / self._multiple))


class Spread:
    """Replicas along a front, each with its own weighted sum of the objectives."""

    def __init__(self, algorithm: Any, sweeps: float, threads: int) -> None:
        problem, elite, random_state = algorithm.problem, algorithm._elite, algorithm.random_state
        count = threads * -(-_how_many(sweeps, 4, 32) // threads)
        self._aims, starts = [], []
        for scalarisation in scalarisations_along(problem, elite, count, random_state):
            start = elite[merits(problem, elite, scalarisation.factors).argmin()].X
            engine = Engine(problem, algorithm, scalarisation)
            self._aims.append(
                Aim(scalarisation, Temperatures.around(engine, start, sweeps / 4, random_state))
            )
            starts.append(start)
        self.sequences = np.array(starts)

    def aim(self, row: int) -> Aim:
        return self._aims[row]

    def select(self, algorithm: Any, found: NDArray, costs: NDArray, stage: Stage) -> None:
        """Now and then a replica copies a random other one that is better by its own sum."""
        random_state, count = algorithm.random_state, len(found)
        challenged = random_state.random(count) < 2 * _TURNOVER * (stage.end - stage.begin)
        rivals, before = random_state.integers(count, size=count), self.sequences.copy()
        for row in np.flatnonzero(challenged):
            engine = Engine(algorithm.problem, algorithm, self._aims[row].scalarisation)
            if engine.costs(found[[rivals[row]]])[0] < costs[row]:
                self.sequences[row] = before[rivals[row]]
