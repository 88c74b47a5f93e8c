"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood, 2014), one word of state."""

from typing import Any

import numpy as np
from numba.extending import overload
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import OPTIONS, compiled, inlined
from pymoo_nipfsp.kernels.workspace import RANDOM


def _splitmix(counters: NDArray[np.int64]) -> float:
    word = np.uint64(counters[RANDOM]) + np.uint64(0x9E3779B97F4A7C15)
    counters[RANDOM] = np.int64(word)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((word ^ (word >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


def uniform(counters: NDArray[np.int64]) -> float:
    """A number from [0, 1)."""
    # Compiled even for Python callers, whose integers would not wrap around.
    return compiled(_splitmix)(counters)


@overload(uniform, jit_options={"forceinline": True, **OPTIONS}, strict=False)
def _(counters: Any) -> Any:
    return _splitmix


@inlined
def below(counters: NDArray[np.int64], count: int) -> int:
    """A whole number from 0..count-1."""
    return int(uniform(counters) * count)
