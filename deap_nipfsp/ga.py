"""The genetic algorithm baseline, made of DEAP's own parts."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from deap import algorithms, base, tools
from pymoo.core.population import Population

from deap_nipfsp.individuals import Individual
from pymoo_nipfsp.algorithms.core.base import SequenceAlgorithm
from pymoo_nipfsp.model import InputError
from pymoo_nipfsp.operators.core.engine import draw_seeds
from pymoo_nipfsp.operators.core.parameters import Tunable, between, whole
from pymoo_nipfsp.operators.core.populations import best_first, merits, population_of

_GLOBAL_RANDOM = threading.Lock()


class DeapGA(SequenceAlgorithm):
    """DEAP's `eaSimple` (Fortin et al., 2012) with elitism, as a pymoo algorithm.

    Each generation is one of `eaSimple`, with `selTournament`, `cxPartialyMatched` and
    `mutShuffleIndexes`. Then the best parents replace the worst offspring. The probabilities and
    the tournament are those of DEAP's travelling salesman example. A mutation makes two swaps on
    average whatever the number of jobs, as in its n-queens example. One first individual is
    NEH's, as in `HEDA_CS`.

    Args:
        pop_size: The size of the population; by default that of pymoo's GA.
        cxpb: The probability that two parents are crossed.
        mutpb: The probability that an offspring is mutated.
        indpb: The probability that a mutation swaps a given position; 2 / jobs by default.
        tournsize: How many individuals compete for each parent's place.
        n_elite: How many of the best parents survive.
        sampling: The first population, or a warm start.
        **kwargs: Passed to pymoo's `Algorithm`.
    """

    takes_repair = True
    pop_size = Tunable(20, 200)
    cxpb = Tunable(0.3, 1.0)
    mutpb = Tunable(0.05, 1.0)
    indpb = Tunable(0.005, 0.2)
    tournsize = Tunable(2, 7)
    n_elite = Tunable(0, 5)

    def __init__(
        self,
        pop_size: int = 100,
        cxpb: float = 0.7,
        mutpb: float = 0.2,
        indpb: float | None = None,
        tournsize: int = 3,
        n_elite: int = 1,
        sampling: Any = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(whole("pop_size", pop_size, lowest=2), sampling, **kwargs)
        self.cxpb = between("cxpb", cxpb, 0, 1)
        self.mutpb = between("mutpb", mutpb, 0, 1)
        self.indpb = None if indpb is None else between("indpb", indpb, 0, 1)
        self.tournsize = whole("tournsize", tournsize)
        self.n_elite = whole("n_elite", n_elite, lowest=0)
        if n_elite >= pop_size:
            raise InputError(f"n_elite ({n_elite}) must be less than pop_size ({pop_size})")

    def _initialize_advance(self, infills: Population, **kwargs: Any) -> None:
        self.pop = best_first(self.problem, infills)[: self.pop_size]

    def _infill(self) -> Population:
        parents = [_Member(each.X.tolist()) for each in self.pop]
        for row, merit in enumerate(merits(self.problem, self.pop).tolist()):
            parents[row].row, parents[row].fitness.values = row, (merit,)
        with _seeded(*draw_seeds(self.random_state, 1)):
            offspring, _ = algorithms.eaSimple(
                parents, self._toolbox(), self.cxpb, self.mutpb, ngen=1, verbose=False
            )
        self._unchanged = [each.row for each in offspring if each.fitness.valid]
        return population_of([each for each in offspring if not each.fitness.valid])

    def _advance(self, infills: Population | None = None, **kwargs: Any) -> None:
        offspring = best_first(self.problem, Population.merge(self.pop[self._unchanged], infills))
        survivors = self.pop[: self.n_elite], offspring[: self.pop_size - self.n_elite]
        self.pop = best_first(self.problem, Population.merge(*survivors))

    def _toolbox(self) -> base.Toolbox:
        indpb = 2 / self.problem.n_var if self.indpb is None else self.indpb
        toolbox = base.Toolbox()
        toolbox.register("clone", _Member.clone)
        toolbox.register("select", tools.selTournament, tournsize=self.tournsize)
        toolbox.register("mate", tools.cxPartialyMatched)
        toolbox.register("mutate", tools.mutShuffleIndexes, indpb=indpb)
        # DEAP's loop evaluates nothing: the changed offspring go to pymoo, or to whoever asks.
        toolbox.register("evaluate", self.problem.evaluate)
        toolbox.register("map", lambda *_: ())
        return toolbox


class _Member(Individual):
    """Knows its row in the pymoo population, and so do its clones."""

    row: int

    def clone(self) -> "_Member":
        """What DEAP's default `deepcopy` gives, only faster."""
        twin = _Member(self)
        twin.row, twin.fitness.wvalues = self.row, self.fitness.wvalues
        return twin


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """DEAP draws from the global `random`, so borrow that and hand it back as it was."""
    with _GLOBAL_RANDOM:
        state = random.getstate()
        random.seed(seed)
        try:
            yield
        finally:
            random.setstate(state)
