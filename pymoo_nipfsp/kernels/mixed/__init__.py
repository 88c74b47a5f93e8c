"""The shop in which some machines, or all, may idle."""

from pymoo_nipfsp.kernels.mixed.move_costs import exact_cost, scan, update
from pymoo_nipfsp.kernels.mixed.stages import Stages as Shop
from pymoo_nipfsp.kernels.mixed.stages import build
from pymoo_nipfsp.model import Instance

__all__ = ["Shop", "build", "exact_cost", "scan", "suits", "update"]


def suits(instance: Instance) -> bool:
    """Whether it is a plain flow shop."""
    return not instance.has_line_features
