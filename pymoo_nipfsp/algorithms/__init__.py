"""The algorithms, one per file, with their look-up by name and a way to run any of them."""

from pymoo_nipfsp.algorithms.registry import algorithm_names, get_algorithm
from pymoo_nipfsp.algorithms.run import Run
from pymoo_nipfsp.algorithms.solving import solve

__all__ = ["Run", "algorithm_names", "get_algorithm", "solve"]
