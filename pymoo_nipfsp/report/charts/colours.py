"""A colour of its own for each job."""

from colorsys import hls_to_rgb

import numpy as np
from matplotlib.colors import to_rgba_array
from numpy.typing import NDArray

# No strong red, which stands for lateness.
_FEW = (
    *("#3f76b0", "#f2a03d", "#5aa65a", "#9673b9", "#63bfc4", "#ecd15b"),
    *("#9c6f55", "#ee9fbf", "#a9c9ec", "#b4d788", "#2c6e68", "#b9b3ad"),
    *("#f6cb9a", "#cdb8e2", "#8f9a3c", "#b2558a", "#34467c", "#b8e2d8", "#c9733a", "#6c7680"),
)
_GOLDEN_TURN = (5**0.5 - 1) / 2


def job_colours(jobs: int) -> NDArray[np.float64]:
    """One RGBA row per job. It depends on the job's index, so two plans can be compared."""
    if jobs <= len(_FEW):
        return to_rgba_array(_FEW[:jobs])
    job = np.arange(jobs)
    hues = 0.06 + 0.84 * ((0.6 + job * _GOLDEN_TURN) % 1)
    lightnesses = np.take((0.48, 0.8, 0.65), job % 3)
    saturations = 0.3 + 0.22 * (job * 2**0.5 % 1)
    return to_rgba_array(list(map(hls_to_rgb, hues, lightnesses, saturations)))


def text_colour(background: NDArray[np.float64]) -> str:
    """Black or white, whichever is easier to read on `background`."""
    return "black" if background[:3] @ (0.299, 0.587, 0.114) > 0.5 else "white"
