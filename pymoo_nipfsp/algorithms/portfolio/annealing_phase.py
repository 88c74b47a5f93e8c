"""The part of a round in which replicas are annealed side by side."""

from math import inf
from typing import Any

from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.budget import Stage, is_timed
from pymoo_nipfsp.algorithms.portfolio.parallel_search import search_side_by_side
from pymoo_nipfsp.algorithms.portfolio.replicas import Race, Spread
from pymoo_nipfsp.kernels.searches.annealing import anneal
from pymoo_nipfsp.operators.core.scalarisation import Scalarisation


class Cooling:
    """One whole cooling. If it `polishes`, it starts cold and from the best sequences so far.

    Attributes:
        best: The lowest cost of the latest stage.
    """

    def __init__(self, polishes: bool = False) -> None:
        self.best, self.stages = inf, 6 if polishes else 40
        self._polishes = polishes

    def begin(self, algorithm: Any, moves: float) -> bool:
        """Set up as many replicas as the moves can cool. Any number of moves will do."""
        sweeps = moves / algorithm.problem.n_var**2
        threads = algorithm._thread_count() if is_timed(algorithm) else 1
        self._replicas: Race | Spread
        if algorithm.problem.n_obj == 1:
            self._replicas = Race(algorithm, sweeps, threads, self._polishes)
        else:
            self._replicas = Spread(algorithm, sweeps, threads)
        return True

    def advance(self, algorithm: Any, stage: Stage) -> tuple[NDArray, float]:
        """Anneal every replica for one stage. Return each one's best, and the moves made."""
        replicas = self._replicas
        moves = -(-stage.moves // len(replicas.sequences))
        scans = moves / (algorithm.problem.n_var - 1)

        def task(row: int) -> tuple[Scalarisation | None, tuple]:
            scalarisation, temperatures = replicas.aim(row)
            temperatures = temperatures.for_polishing() if self._polishes else temperatures
            return scalarisation, temperatures.settings(stage.begin, stage.end, scans)

        outcome = search_side_by_side(algorithm, anneal, replicas.sequences, moves, task)
        self.best, replicas.sequences = outcome.costs.min(), outcome.ended
        replicas.select(algorithm, outcome.found, outcome.costs, stage)
        return outcome.best_first, outcome.moves
