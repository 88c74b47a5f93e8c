"""The NEH baseline."""

from typing import Any

from pymoo.core.population import Population

from pymoo_nipfsp.algorithms.core.base import SequenceAlgorithm
from pymoo_nipfsp.algorithms.core.validation import first_sequences
from pymoo_nipfsp.operators import NEHSampling
from pymoo_nipfsp.operators.core.populations import population_of


class NEH(SequenceAlgorithm):
    """The constructive heuristic of Nawaz, Enscore and Ham (1983); see `NEHSampling`.

    It has no parameters, and ends after one generation whatever the termination.

    Args:
        sampling: Sequences to compare with NEH's. The best of them all is the result.
        **kwargs: Passed to pymoo's `Algorithm`.
    """

    takes_repair = True

    def __init__(self, sampling: Any = None, **kwargs: Any) -> None:
        super().__init__(1, sampling, **kwargs)

    def _initialize_infill(self) -> Population:
        rivals = first_sequences(self, self.sampling, [], 1)
        return population_of([*first_sequences(self, None, NEHSampling(), 1), *rivals])

    def _initialize_advance(self, infills: Population | None = None, **kwargs: Any) -> None:
        self.termination.terminate()
