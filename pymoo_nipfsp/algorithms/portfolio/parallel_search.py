"""Runs one search loop per sequence, on the solver's threads."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.phase import Context
from pymoo_nipfsp.kernels.workspace import BEST
from pymoo_nipfsp.operators.core.engine import Engine, draw_seeds
from pymoo_nipfsp.operators.core.scalarisation import Scalarisation


class Outcome(NamedTuple):
    """Per sequence, where its search `ended`, the best it `found` and its cost; and all `moves`."""

    ended: NDArray
    found: NDArray
    costs: NDArray
    moves: int

    @property
    def best_first(self) -> NDArray:
        return self.found[np.argsort(self.costs, kind="stable")]


def search_in_parallel(
    context: Context,
    loop: Callable[..., None],
    sequences: NDArray,
    moves: int,
    task: Callable[[int], tuple[Scalarisation | None, tuple]],
) -> Outcome:
    """Run `loop` for `moves` moves from each row. `task` gives a row's objective and arguments."""
    count, counter = len(sequences), context.engine(None)
    goals, arguments = zip(*map(task, range(count)), strict=True)
    seeds = draw_seeds(context.random_state, count)
    ended, found = np.empty_like(sequences), np.empty_like(sequences)
    costs, made = np.empty(count, counter.work.cost.dtype), [0] * count

    def run(row: int, engine: Engine) -> bool:
        made[row] = engine.run_uncounted(loop, sequences[row], seeds[row], moves, *arguments[row])
        ended[row], found[row] = engine.work.sequence, engine.work.best
        costs[row] = engine.work.cost[BEST]
        return True

    context.in_parallel(goals, run)
    counter.count(sum(made))
    return Outcome(ended, found, costs, sum(made))
