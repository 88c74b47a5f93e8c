"""Workspaces for an instance, and the cost of whole sequences."""

from collections.abc import Sequence

from numpy.typing import NDArray

from pymoo_nipfsp.kernels.costs import build_costs
from pymoo_nipfsp.kernels.lanes import build_lanes
from pymoo_nipfsp.kernels.moves import restart
from pymoo_nipfsp.kernels.stages import build_stages
from pymoo_nipfsp.kernels.workspace import CURRENT, FLOOR, NEVER, Workspace, build_workspace
from pymoo_nipfsp.model import Instance


def workspace_for(instance: Instance, blend: Sequence[tuple[str, int]]) -> Workspace:
    """A workspace that minimises a sum of (objective, factor) pairs on the fastest scan."""
    ticks = instance.ticks
    costs = build_costs(ticks, blend)
    if instance.no_idle.all():
        work = build_workspace(build_lanes(ticks, costs), instance.n_jobs)
    else:
        work = build_workspace(build_stages(ticks, instance.no_idle, costs), instance.n_jobs)
    work.cost[FLOOR] = 0 if len(blend) == 1 else -NEVER
    return work


def evaluate(work: Workspace, sequences: NDArray, costs: NDArray) -> None:
    """Write the cost of each row of `sequences`."""
    for row in range(len(sequences)):
        restart(work, sequences[row])
        costs[row] = work.cost[CURRENT]
