"""Population annealing: replicas cool side by side, and the worst give way to the best."""

from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.parallel_search import Outcome, search_in_parallel
from pymoo_nipfsp.algorithms.portfolio.phase import Context, Step
from pymoo_nipfsp.kernels.searches.annealing import anneal
from pymoo_nipfsp.operators.core.scalarisation import Scalarisation, scalarisations_along
from pymoo_nipfsp.operators.core.temperatures import Temperatures
from pymoo_nipfsp.operators.sampling import random_sequences


@dataclass(frozen=True)
class AnnealingParameters:
    """The tuned constants of the replicas. `TemperatureParameters` has those of the cooling.

    Attributes:
        steps: How often the replicas are compared during a cooling.
        polishing_steps: The same for one that starts cold.
        sweeps_per_replica: Fewer give more replicas, each of which cools faster.
        most_replicas: The largest population.
        most_on_front: The same for a trade-off, where each has its own weighted sum.
        fewest_to_restart: From so many replicas on they start at random. That finds other
            basins, but only a long phase can afford to descend again.
        turnover: How many copies a phase makes, per replica. More narrows the search sooner.
        narrowing: How many times fewer replicas there are at the end than at the start.
    """

    steps: int = 40
    polishing_steps: int = 6
    sweeps_per_replica: int = 1500
    most_replicas: int = 512
    most_on_front: int = 32
    fewest_to_restart: int = 8
    turnover: int = 15
    narrowing: int = 16


TUNED = AnnealingParameters()


def _population_size(sweeps: float, fewest: int, most: int) -> int:
    """A power of two, so that the replicas divide evenly among threads."""
    return 2 ** int(np.log2(np.clip(sweeps / TUNED.sweeps_per_replica, fewest, most)))


class AnnealingPhase:
    """One whole cooling. If it `polishes`, it starts cold and from the best sequence so far.

    Attributes:
        best: The lowest cost of the latest step.
    """

    def __init__(self, polishes: bool = False) -> None:
        self.best, self.steps = inf, TUNED.polishing_steps if polishes else TUNED.steps
        self._polishes = polishes
        self._replicas: NDArray = np.empty((0, 0), dtype=np.int64)
        self._goals: list[tuple[Scalarisation | None, Temperatures]] = []

    def begin(self, context: Context, moves: float) -> bool:
        """Set up as many replicas as the moves can cool. Any number of moves will do."""
        sweeps = moves / context.problem.n_var**2
        self._populate(context, sweeps, context.threads if context.is_timed else 1)
        return True

    def advance(self, context: Context, step: Step) -> tuple[NDArray, float]:
        """Anneal every replica for one step. Return each one's best, and the moves made."""
        moves = -(-step.moves // len(self._replicas))
        scans = moves / (context.problem.n_var - 1)

        def task(row: int) -> tuple[Scalarisation | None, tuple]:
            scalarisation, temperatures = self._goals[row % len(self._goals)]
            temperatures = temperatures.for_polishing() if self._polishes else temperatures
            return scalarisation, temperatures.settings(step.begin, step.end, scans)

        outcome = search_in_parallel(context, anneal, self._replicas, moves, task)
        self.best = outcome.costs.min()
        self._replicas = outcome.ended[self._survivors(context, outcome, step)]
        return outcome.best_first, outcome.moves

    def _populate(self, context: Context, sweeps: float, threads: int) -> None:
        best, random_state = context.best(), context.random_state
        temperatures = Temperatures.around(context.engine(None), best, sweeps, random_state)
        self._goals = [(None, temperatures)]
        self._first_size = _population_size(sweeps, 2, TUNED.most_replicas)
        self._multiple, self._copies_owed = max(2, threads), 0.0
        self._replicas = np.tile(best, (self._size_at(0), 1))
        if self._first_size >= TUNED.fewest_to_restart and not self._polishes:
            self._replicas = random_sequences(len(self._replicas), len(best), random_state)

    def _survivors(self, context: Context, outcome: Outcome, step: Step) -> list[int]:
        """The replicas that go on, by the lowest cost that each reached; the best go on twice."""
        size, ranking = self._size_at(step.end), np.argsort(outcome.costs, kind="stable")
        self._copies_owed += TUNED.turnover * (step.end - step.begin) * size
        copies = min(int(self._copies_owed), size // 2)
        self._copies_owed %= 1
        return [*ranking[:copies], *ranking[: size - copies]]

    def _size_at(self, share: float) -> int:
        size = self._first_size * TUNED.narrowing**-share
        return self._multiple * max(1, round(size / self._multiple))


class FrontAnnealingPhase(AnnealingPhase):
    """The same along a front: each replica has its own weighted sum of the objectives."""

    def _populate(self, context: Context, sweeps: float, threads: int) -> None:
        random_state, starts = context.random_state, []
        count = threads * -(-_population_size(sweeps, 4, TUNED.most_on_front) // threads)
        self._goals = []
        for each in scalarisations_along(context.problem, context.elite, count, random_state):
            starts.append(context.best(each))
            heat = Temperatures.around(context.engine(each), starts[-1], sweeps / 4, random_state)
            self._goals.append((each, heat))
        self._replicas = np.array(starts)

    def _survivors(self, context: Context, outcome: Outcome, step: Step) -> list[int]:
        """Now and then a replica copies a random other one that is better by its own sum."""
        random_state, count = context.random_state, len(outcome.found)
        challenged = random_state.random(count) < 2 * TUNED.turnover * (step.end - step.begin)
        rivals, survivors = random_state.integers(count, size=count), list(range(count))
        for row in np.flatnonzero(challenged):
            engine = context.engine(self._goals[row][0])
            if engine.costs(outcome.found[[rivals[row]]])[0] < outcome.costs[row]:
                survivors[row] = rivals[row]
        return survivors
