"""The exact costs of many sequences, or of whole neighbourhoods."""

from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.moves import copy_jobs, exact_cost, refresh, restart, scan
from pymoo_nipfsp.kernels.workspace import CURRENT, INSERT, Workspace


def evaluate(work: Workspace, sequences: NDArray, costs: NDArray) -> None:
    """Write the cost of each row of `sequences`."""
    for row in range(len(sequences)):
        restart(work, sequences[row])
        costs[row] = work.cost[CURRENT]


@inlined
def _tabulate(work: Workspace, kind: int, a: int, costs: NDArray) -> None:
    scan(work, kind, a)
    for b in range(len(costs)):
        costs[b] = work.cost[CURRENT] if b == a else exact_cost(work, kind, a, b)


def tabulate_moves(work: Workspace, scans: NDArray, costs: NDArray) -> None:
    """For each (kind, position) row of `scans`, write the cost of the move to every position."""
    restart(work, work.sequence)
    for row in range(len(scans)):
        _tabulate(work, scans[row, 0], scans[row, 1], costs[row])


def tabulate_arrangements(work: Workspace, orders: NDArray, costs: NDArray) -> None:
    """Step through the lexicographic orders of all jobs but the last, one per row.

    Each row of `costs` has the last job inserted at every position of that row of `orders`.
    The workspace is left on the order that comes next.
    """
    last = len(work.sequence) - 1
    restart(work, work.sequence)
    for row in range(len(orders)):
        copy_jobs(work.sequence, orders[row])
        _tabulate(work, INSERT, last, costs[row])
        refresh(work, _next_arrangement(work.sequence, last), last)


@inlined
def _next_arrangement(sequence: NDArray, count: int) -> int:
    """Advance the first `count` jobs, if they can, and return the first position changed."""
    pivot = count - 2
    while pivot >= 0 and sequence[pivot] > sequence[pivot + 1]:
        pivot -= 1
    if pivot < 0:
        return 0
    larger = count - 1
    while sequence[larger] < sequence[pivot]:
        larger -= 1
    sequence[pivot], sequence[larger] = sequence[larger], sequence[pivot]
    for offset in range((count - 1 - pivot) // 2):
        left, right = pivot + 1 + offset, count - 1 - offset
        sequence[left], sequence[right] = sequence[right], sequence[left]
    return pivot
