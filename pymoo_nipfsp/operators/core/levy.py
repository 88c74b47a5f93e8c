"""The lengths of Lévy flights."""

import math

import numpy as np
from numpy.typing import NDArray


def levy_lengths(
    count: int, exponent: float, scale: float, longest: int, random_state: np.random.Generator
) -> NDArray[np.int64]:
    """Whole lengths from 1 to `longest`: 1 + ⌊scale · |s|⌋ for a Lévy step s.

    The step is u / |v|^(1/exponent) with normal u and v (Mantegna, 1994), so most lengths are
    short and a few are very long.
    """
    deviation = (
        math.gamma(1 + exponent)
        * math.sin(math.pi * exponent / 2)
        / (math.gamma((1 + exponent) / 2) * exponent * 2 ** ((exponent - 1) / 2))
    ) ** (1 / exponent)
    u, v = np.abs(random_state.standard_normal((2, count)))
    with np.errstate(divide="ignore", over="ignore"):
        steps = deviation * u / v ** (1 / exponent)
    return np.fmin(1 + scale * steps, longest).astype(np.int64)
