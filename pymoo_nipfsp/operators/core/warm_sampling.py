"""A warm start for pymoo's own algorithms, which take an array as their whole population."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.core.sampling import Sampling
from pymoo.operators.sampling.rnd import FloatRandomSampling

from pymoo_nipfsp.operators.core.engine import Compilable, compile_operators
from pymoo_nipfsp.operators.core.populations import best_first, evaluated, sequences_of
from pymoo_nipfsp.operators.sampling import random_sequences


class WarmSampling(Sampling, Compilable):
    """The given sequences and as many of `filler`'s as are missing, or the best of too many."""

    def __init__(self, sequences: NDArray, filler: Any) -> None:
        super().__init__()
        self.sequences = sequences
        # pymoo's default draws real numbers, and an array is a start that this one replaces.
        draws_sequences = callable(filler) and not isinstance(filler, FloatRandomSampling)
        self.filler = filler if draws_sequences else None

    def _do(
        self, problem: Any, n_samples: int, *_: Any, random_state: Any = None, **kwargs: Any
    ) -> NDArray:
        missing = n_samples - len(self.sequences)
        if missing < 0:
            given = evaluated(problem, self.sequences, kwargs.get("algorithm"))
            return sequences_of(best_first(problem, given)[:n_samples])
        if self.filler is None or missing == 0:
            rest = random_sequences(missing, problem.n_var, random_state)
        else:
            rest = sequences_of(self.filler(problem, missing, random_state=random_state, **kwargs))
        return np.vstack([self.sequences, rest])

    def _compile(self, problem: Any) -> None:
        compile_operators(problem, [self.filler])
