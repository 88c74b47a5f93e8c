"""The default solver."""

from typing import Any

import numpy as np
from pymoo.core.population import Population

from pymoo_nipfsp.algorithms.core.exhaustive import is_small
from pymoo_nipfsp.algorithms.iterated_greedy import compile_iterated_greedy
from pymoo_nipfsp.algorithms.population_annealing import POLISHING_SHARE, PopulationAnnealing
from pymoo_nipfsp.algorithms.portfolio.annealing_phase import Cooling
from pymoo_nipfsp.algorithms.portfolio.beam_phase import Volley, compile_beams
from pymoo_nipfsp.algorithms.portfolio.beams.scaled_instance import suits_beams
from pymoo_nipfsp.algorithms.portfolio.budget import Phase
from pymoo_nipfsp.algorithms.portfolio.greedy_phase import Rebuilding
from pymoo_nipfsp.operators.core.scalarisation import scalarisations_along
from pymoo_nipfsp.problem import is_compiled

_SHARES_BY_RANK = [0.55, 0.22, 0.08]
_SHARES_WITHOUT_BEAMS = [0.73, 0.12]
_FEW_JOBS = 64
_SHARES_IF_FEW_JOBS = [0.33, 0.15, 0.37]
"""With few jobs time is plentiful, and a short round's winner is mostly lucky."""
_FEWEST_SWEEPS_TO_ANNEAL = 60
"""With fewer, always taking a job's best move gets further."""
_POLISHING_GAIN = 0.003
_BLENDS_PER_ROUND = 8


class BeamPortfolio(PopulationAnnealing):
    """Beam search, population annealing and iterated greedy in turn: the default solver.

    The beams build sequences from both ends inwards, guided by the prices of a relaxed problem.
    They win on most shops; each of the other two wins on some. Whichever did best gets most of
    the next round, and a cold annealing ends each round by polishing the best sequence.

    Beams need a shop in which no machine may pause, and an objective made of total tardiness,
    total completion time and makespan. Arguments and limits are those of `PopulationAnnealing`.
    """

    def _setup(self, problem: Any, **kwargs: Any) -> None:
        super()._setup(problem, **kwargs)
        uses_kernels = is_compiled(problem) and not is_small(problem)
        self._has_chains = uses_kernels and problem.n_obj == 1
        self._has_beams = uses_kernels and all(
            suits_beams(problem.instance, engine.work.shop.costs) for engine in self._engines()
        )

    def _compile(self) -> None:
        super()._compile()
        if self._has_beams:
            compile_beams()
        if self._has_chains:
            compile_iterated_greedy(self.problem)

    def _initialize_advance(self, infills: Population | None = None, **kwargs: Any) -> None:
        self._volley = Volley(self.problem) if self._has_beams else None
        self._race, self._chains = Cooling(), Rebuilding(self._elite[0].X)

    def _plan_round(self, sweeps: float) -> list[tuple[Phase, float]]:
        if self._has_chains and sweeps < _FEWEST_SWEEPS_TO_ANNEAL:
            return [(phase, 1) for phase in (self._volley, Rebuilding()) if phase]
        if self._has_chains:
            return [*self._share_among_rivals(), (Cooling(polishes=True), POLISHING_SHARE)]
        volleys: list[tuple[Phase, float]] = []
        if self._has_beams:
            scalarisations = scalarisations_along(
                self.problem, self._elite, _BLENDS_PER_ROUND, self.random_state
            )
            volleys = [
                (Volley(self.problem, scalarisation), 1 / len(scalarisations))
                for scalarisation in scalarisations
            ]
        return volleys + super()._plan_round(sweeps)

    def _share_among_rivals(self) -> list[tuple[Phase, float]]:
        if self._volley is None:
            return list(zip((self._race, self._chains), _SHARES_WITHOUT_BEAMS, strict=True))
        rivals: list[Phase] = [self._volley, self._race, self._chains]
        if self.problem.n_var <= _FEW_JOBS:
            return list(zip(rivals, _SHARES_IF_FEW_JOBS, strict=True))
        # Beams rank first until they have run, and their sequences are not yet polished.
        beams = self._volley.best * (1 - _POLISHING_GAIN) if self._volley.best < np.inf else 0
        ranks = np.argsort([beams, self._race.best, self._chains.best], kind="stable").argsort()
        return [(rival, _SHARES_BY_RANK[rank]) for rival, rank in zip(rivals, ranks, strict=True)]
