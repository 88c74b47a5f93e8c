"""Starting any pymoo algorithm from given sequences."""

from typing import Any

import numpy as np

from pymoo_nipfsp.model import InputError


def warm_start(algorithm: Any, name: str, sequences: np.ndarray) -> None:
    if hasattr(algorithm, "sampling"):
        algorithm.sampling = sequences
    elif hasattr(algorithm, "initialization"):
        algorithm.initialization.sampling = sequences
    else:
        raise InputError(f"{name} cannot start from a given sequence: choose another algorithm")
