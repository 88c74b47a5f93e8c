"""Sets of sequences none of which beats another in every objective."""

from collections.abc import Sequence

import moocore
import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.searches.tabulation import tabulate_moves
from pymoo_nipfsp.kernels.workspace import INSERT, SWAP
from pymoo_nipfsp.operators.core.engine import Engine, stop_flag, with_move

LARGEST_FRONT = 300
_MOVES_AT_A_TIME = 50_000


def undominated(costs: NDArray) -> NDArray[np.intp]:
    """The rows that no other row dominates. Of equal rows, the first counts."""
    if costs.shape[1] == 1:
        return np.array([costs.argmin()])
    rows = np.arange(len(costs))
    if len(costs) > LARGEST_FRONT:
        # A few good rows rule out most others faster than sorting would.
        sums = costs @ (1 / (costs.max(axis=0) - costs.min(axis=0).astype(float) + 1))
        for strong in (sums.argmin(), *costs.argmin(axis=0)):
            rows = rows[_escapes(costs[rows], costs[strong]) | (rows == strong)]
    # Ranks survive moocore's conversion to floats, where 64-bit costs might not.
    ranks = np.column_stack([np.unique(each, return_inverse=True)[1] for each in costs[rows].T])
    distinct = np.unique(ranks, axis=0, return_index=True)[1]
    return np.sort(rows[distinct[moocore.is_nondominated(ranks[distinct])]])


def _escapes(costs: NDArray, rival: NDArray) -> NDArray[np.bool_]:
    """Which rows are better than `rival` in some objective."""
    return np.logical_or.reduce([column < own for column, own in zip(costs.T, rival, strict=True)])


def thinned(values: NDArray) -> NDArray[np.intp]:
    """The rows of a front to keep, by the first objective: all, or the least crowded."""
    rows = np.lexsort(values.T[::-1])
    if len(rows) > LARGEST_FRONT:
        from pymoo.operators.survival.rank_and_crowding.metrics import get_crowding_function

        surplus = len(rows) - LARGEST_FRONT
        room = get_crowding_function("pcd").do(values[rows].astype(float), n_remove=surplus)
        rows = rows[np.sort(np.argsort(-room, kind="stable")[:LARGEST_FRONT])]
    return rows


def explore_front(
    engines: Sequence[Engine],
    sequences: NDArray,
    explored: set[bytes],
    moves: float,
    random_state: np.random.Generator,
) -> NDArray[np.int64]:
    """Pareto local search (Paquete, Chiarandini and Stützle, 2004), for about `moves` moves.

    It adds the undominated neighbours of members of the front that are not yet in `explored`,
    and so finds the trade-offs that no weighted sum prefers. There is one engine per objective.
    """
    jobs = sequences.shape[1]
    costs = np.column_stack([engine.costs(sequences) for engine in engines])
    every_scan = np.array([(kind, a) for kind in (INSERT, SWAP) for a in range(jobs)])
    while True:
        kept = undominated(costs)
        sequences, costs = sequences[kept], costs[kept]
        waiting = [row for row, each in enumerate(sequences) if each.tobytes() not in explored]
        count = int(min(moves / len(engines), _MOVES_AT_A_TIME) // jobs)
        if not waiting or count < 1 or stop_flag(engines[0].algorithm)[0]:
            break
        row = waiting[random_state.integers(len(waiting))]
        explored.add(sequences[row].tobytes())
        scans = every_scan[random_state.permutation(len(every_scan))[:count]]
        table = np.empty((len(engines), len(scans), jobs), dtype=costs.dtype)
        for engine, exact in zip(engines, table, strict=True):
            engine.run(tabulate_moves, sequences[row], 0, scans, exact)
        moves -= table.size

        neighbours = table.reshape(len(engines), -1).T
        promising = np.flatnonzero(_escapes(neighbours, costs[row]))
        winners = undominated(np.vstack([costs, neighbours[promising]])) - len(costs)
        new = promising[winners[winners >= 0]]
        chosen = np.column_stack([scans[new // jobs], new % jobs]).tolist()
        moved = [with_move(sequences[row], *move) for move in chosen]
        sequences, costs = np.vstack([sequences, *moved]), np.vstack([costs, neighbours[new]])
    explored &= {each.tobytes() for each in sequences}
    return sequences[thinned(costs)]
