"""The cuckoo step of HEDA_CS."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.core.operator import Operator
from pymoo.core.population import Population

from pymoo_nipfsp.operators.core.engine import Compilable
from pymoo_nipfsp.operators.core.levy import levy_lengths
from pymoo_nipfsp.operators.core.parameters import between
from pymoo_nipfsp.operators.core.populations import evaluated, merits, sequences_of
from pymoo_nipfsp.operators.crossover import PMX, pmx


def hatch(
    problem: Any,
    nests: Population,
    eggs: Population,
    beats: Callable[[float, float], bool],
    random_state: np.random.Generator,
) -> Population:
    """The nests after each egg has taken over a random one, if its merit `beats` the tenant's."""
    everyone = Population.merge(nests, eggs)
    merit, tenants = merits(problem, everyone), np.arange(len(nests))
    for egg, nest in enumerate(random_state.integers(len(nests), size=len(eggs)), len(nests)):
        if beats(merit[egg], merit[tenants[nest]]):
            tenants[nest] = egg
    return everyone[tenants]


class CuckooStep(Operator, Compilable):
    """A Lévy flight by PMX (Sun and Gu, 2017, section 3.3), on an evaluated population.

    The nests pair up at random. Each pair lays one egg: the first nest with a segment of the
    second, whose length follows a Lévy distribution. The egg takes over a random nest if it is
    better.

    Args:
        exponent: The tail of the segments' lengths; lower makes long ones more frequent.
        scale: A unit Lévy step as a share of the sequence's length.
    """

    def __init__(self, exponent: float = 1.5, scale: float = 0.1) -> None:
        super().__init__()
        self.exponent = between("exponent", exponent, 0, 2, closed=False)
        self.scale = between("scale", scale, 0, np.inf, closed=False)

    def lay(self, nests: NDArray, random_state: np.random.Generator) -> NDArray[np.int64]:
        """One egg for every two rows of `nests`."""
        count, jobs = len(nests) // 2, nests.shape[1]
        parents = nests[random_state.permutation(len(nests))]
        lengths = levy_lengths(count, self.exponent, self.scale * jobs, jobs, random_state)
        starts = random_state.integers(jobs - lengths + 1)
        cuts = np.column_stack([starts, starts + lengths])
        return pmx(parents[:count], parents[count : 2 * count], cuts, jobs)

    def _do(
        self, problem: Any, nests: Population, *_: Any, random_state: Any, **kwargs: Any
    ) -> Population:
        if len(nests) < 2:
            return nests
        laid = self.lay(sequences_of(nests), random_state)
        eggs = evaluated(problem, laid, kwargs.get("algorithm"))
        return hatch(problem, nests, eggs, operator.lt, random_state)

    def _compile(self, problem: Any) -> None:
        PMX()._compile(problem)
