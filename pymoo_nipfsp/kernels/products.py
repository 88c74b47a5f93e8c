"""A matrix product. NumPy's would start threads of its own, whatever the user allows."""

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.vectors import FLOATS, copies, load, store


def product(left: NDArray, right: NDArray[np.float32]) -> NDArray[np.float32]:
    """`left @ right` in 32-bit floats, where `right` comes from `whole_vectors`."""
    result = np.empty((len(left), right.shape[1]), dtype=np.float32)
    compiled(_multiply)(np.ascontiguousarray(left, dtype=np.float32), right, result)
    return result


def _multiply(left: NDArray, right: NDArray, result: NDArray) -> None:
    for column in range(0, right.shape[1], FLOATS):
        # Two rows at a time hide the latency of adding.
        for row in range(0, len(left), 2):
            other = min(row + 1, len(left) - 1)
            first = second = copies(right, 0)
            for inner in range(len(right)):
                factors = load(right, (inner, column))
                first += factors * left[row, inner]
                second += factors * left[other, inner]
            store(result, (row, column), first)
            store(result, (other, column), second)
