"""The one place that decides which kind of shop an instance is.

A kind is a folder with these names:

    Shop        a NamedTuple of its tables, with a field `costs`
    suits       whether it computes an instance's timetables exactly
    build       its `Shop` for an instance and a `Costs`
    update      the cost after some positions have changed
    scan        a lower bound on the cost after each move of one job
    exact_cost  the cost after one of those moves
"""

from collections.abc import Sequence
from types import ModuleType

from pymoo_nipfsp.kernels import mixed, no_idle
from pymoo_nipfsp.kernels.costs import build_costs
from pymoo_nipfsp.kernels.workspace import FLOOR, NEVER, Workspace, build_workspace
from pymoo_nipfsp.model import Instance

KINDS = (no_idle, mixed)
"""The fastest first."""


def kind_of(instance: Instance) -> ModuleType:
    """The fastest kind that suits `instance`."""
    return next(kind for kind in KINDS if kind.suits(instance))


def workspace_for(instance: Instance, weighted_sum: Sequence[tuple[str, int]]) -> Workspace:
    """A workspace that minimises a sum of (objective, factor) pairs."""
    costs = build_costs(instance.ticks, weighted_sum)
    work = build_workspace(kind_of(instance).build(instance, costs), instance.n_jobs)
    work.cost[FLOOR] = -costs.offset if len(weighted_sum) == 1 else -NEVER
    return work
