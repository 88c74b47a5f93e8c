"""The part of a round in which threads run iterated greedy."""

from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.iterated_greedy import TEMPERATURE, cost_scale
from pymoo_nipfsp.algorithms.portfolio.budget import Stage, is_timed
from pymoo_nipfsp.algorithms.portfolio.parallel_search import search_side_by_side
from pymoo_nipfsp.kernels.searches.greedy import iterate_greedy
from pymoo_nipfsp.kernels.workspace import NEVER

_STYLES = [(7, True), (9, False)]
"""How many jobs a chain removes, and whether its descent swaps too. Each suits other shops."""
_FEWEST_SWEEPS = 30


class Rebuilding:
    """Chains of iterated greedy, which go on from round to round.

    Annealing drifts into wide valleys. These chains hop between local optima, and so also find
    the narrow ones that a small shop with few late jobs has. Without a `start` they set out from
    the best sequence so far, however short the phase.

    Attributes:
        best: The lowest cost that a chain has reached.
    """

    stages = 2

    def __init__(self, start: NDArray | None = None) -> None:
        self.best = inf
        self._starts = [] if start is None else [start]

    def begin(self, algorithm: Any, moves: float) -> bool:
        """Tell whether so many moves allow each chain a few iterations."""
        count = algorithm._thread_count() if is_timed(algorithm) else len(_STYLES)
        starts = self._starts or [algorithm._elite[0].X]
        self._chains = np.array(starts, dtype=np.int64)[np.arange(count) % len(starts)]
        return not self._starts or moves >= _FEWEST_SWEEPS * count * algorithm.problem.n_var**2

    def advance(self, algorithm: Any, stage: Stage) -> tuple[NDArray, float]:
        """Run one stage. Return each chain's best sequence, best first, and the moves made."""
        chains, moves = self._chains, -(-stage.moves // len(self._chains))
        temperature = TEMPERATURE * cost_scale(algorithm.problem)

        def task(row: int) -> tuple[None, tuple]:
            return None, (chains[row], NEVER, *_STYLES[row % len(_STYLES)], temperature)

        outcome = search_side_by_side(algorithm, iterate_greedy, chains, moves, task)
        self.best, self._starts = min(self.best, outcome.costs.min()), list(chains)
        return outcome.best_first, outcome.moves
