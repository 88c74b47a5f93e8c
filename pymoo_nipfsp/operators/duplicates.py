"""Duplicate elimination in linear time."""

import numpy as np
from numpy.typing import NDArray
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.population import Population


class PermutationDuplicateElimination(DuplicateElimination):
    """Finds equal sequences by hashing, where pymoo's default measures all pairwise distances."""

    def _do(self, pop: Population, other: Population | None, is_duplicate: NDArray) -> NDArray:
        seen = set() if other is None else set(_keys(other))
        for index, key in enumerate(_keys(pop)):
            is_duplicate[index] |= key in seen
            if other is None:
                seen.add(key)
        return is_duplicate


def _keys(population: Population) -> list[bytes]:
    return [np.asarray(each.X, dtype=np.int64).tobytes() for each in population]
