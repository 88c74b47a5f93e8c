"""pymoo's own genetic algorithm as a baseline."""

from typing import Any

from numpy.typing import NDArray
from pymoo.algorithms.soo.nonconvex.ga import GA, comp_by_cv_and_fitness
from pymoo.core.population import Population
from pymoo.core.repair import NoRepair
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.operators.selection.tournament import TournamentSelection

from pymoo_nipfsp.algorithms.core.base import SequenceAlgorithm
from pymoo_nipfsp.operators.core.engine import compile_operators
from pymoo_nipfsp.operators.core.parameters import Tunable, whole


class PymooGA(SequenceAlgorithm, GA):
    """pymoo's `GA` (Blank and Deb, 2020) with its stock operators for permutations.

    It has random first sequences, binary tournaments, `OrderCrossover`, `InversionMutation`,
    duplicate elimination, and survival of the best of parents and offspring, all with pymoo's
    defaults. For the same seed it visits the same sequences as `GA` set up in that way.

    Args:
        pop_size: The size of the population, and the number of offspring per generation.
        sampling: The first population, or a warm start.
        **kwargs: Passed to pymoo's `GA`.
    """

    takes_repair = True
    pop_size = Tunable(20, 200)
    n_offsprings = Tunable(20, 200)

    def __init__(self, pop_size: int = 100, sampling: Any = None, **kwargs: Any) -> None:
        stock = {
            "selection": TournamentSelection(_tournament),
            "crossover": OrderCrossover(),
            "mutation": InversionMutation(),
            "n_offsprings": whole("pop_size", pop_size),
            "output": None,
        }
        super().__init__(pop_size, sampling, **stock | kwargs)
        # GA would put its own in place of the one given.
        self.termination = kwargs.get("termination")

    def _default_sampling(self) -> Any:
        return PermutationRandomSampling()

    def _repair(self, population: Population) -> Population:
        return population  # GA's own initialization and mating have repaired it.

    def _setup(self, problem: Any, **kwargs: Any) -> None:
        if "repair" in kwargs:
            self.initialization.repair = self.mating.repair = self.repair or NoRepair()

    def _compile(self) -> None:
        super()._compile()
        compile_operators(self.problem, vars(self.mating).values())

    def _initialize_infill(self) -> Population:
        self.initialization.sampling = super()._initialize_infill()
        return GA._initialize_infill(self)


def _tournament(*arguments: Any, **kwargs: Any) -> NDArray:
    """pymoo's comparison under a name that `pickle` can find."""
    return comp_by_cv_and_fitness(*arguments, **kwargs)
