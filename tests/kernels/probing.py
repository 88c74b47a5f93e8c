"""A window on one scan, for the tests that hold it against a plain evaluator."""

from numpy.typing import NDArray

from pymoo_nipfsp.kernels.moves import best_move, exact_cost, refresh, scan, take
from pymoo_nipfsp.kernels.workspace import CURRENT, LENGTH, Workspace


def probe(
    work: Workspace, length: int, move: tuple[int, int, int], kind: int, a: int, exact: NDArray
) -> int:
    """Take `move`, then price every move from `a` into `exact` and return the best partner.

    A move from a position to itself stands for a new length, and new jobs from there on.
    """
    if move[1] == move[2]:
        work.counters[LENGTH] = length
        refresh(work, move[1], length - 1)
    else:
        take(work, move[0], move[1], move[2])
    best = best_move(work, kind, a)
    scan(work, kind, a)
    for b in range(length):
        exact[b] = work.cost[CURRENT] if b == a else exact_cost(work, kind, a, b)
    return best
