"""Simulated annealing that judges all the moves of one job at a time."""

import math

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.moves import (
    exact_cost,
    halted,
    keep,
    keep_if_best,
    list_up_to,
    restart,
    scan,
    take,
)
from pymoo_nipfsp.kernels.randomness import below, uniform
from pymoo_nipfsp.kernels.workspace import CURRENT, INSERT, SWAP, Workspace

_LARGEST_ALLOWANCE = 2.0**60


def anneal(work: Workspace, temperature: float, cooling: float, swap_share: float) -> None:
    """Anneal until halted, multiplying the temperature by `cooling` after each scan.

    A step draws one threshold, the cost plus an exponential allowance, and takes a random one of
    a random job's moves that stay under it. This is Metropolis's rule with one draw for the whole
    scan, so that nearly all moves fall to their bound and no exponential is computed for any.
    """
    jobs, counters = len(work.sequence), work.counters
    restart(work, work.sequence)
    keep(work)
    while not halted(work):
        kind = SWAP if uniform(counters) < swap_share else INSERT
        a = below(counters, jobs)
        allowance = min(-temperature * math.log(1 - uniform(counters)), _LARGEST_ALLOWANCE)
        threshold = work.cost[CURRENT] + work.cost.dtype.type(allowance)
        scan(work, kind, a)
        b = _draw_under(work, kind, a, threshold)
        if b != a:
            take(work, kind, a, b)
            keep_if_best(work)
        temperature *= cooling


@inlined
def _draw_under(work: Workspace, kind: int, a: int, threshold: float) -> int:
    """A random partner whose move costs at most `threshold`, or `a` if there is none."""
    candidates = work.candidates
    for count in range(list_up_to(work.values, len(candidates), threshold, candidates), 0, -1):
        index = below(work.counters, count)
        b = candidates[index]
        if exact_cost(work, kind, a, b) <= threshold:
            return b
        candidates[index] = candidates[count - 1]
    return a
