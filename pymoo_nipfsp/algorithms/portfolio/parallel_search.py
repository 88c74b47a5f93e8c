"""Runs one search loop per sequence on an algorithm's threads."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.budget import is_timed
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


def search_side_by_side(
    algorithm: Any,
    loop: Callable[..., None],
    sequences: NDArray,
    moves: int,
    task: Callable[[int], tuple[Scalarisation | None, tuple]],
) -> Outcome:
    """Run `loop` for `moves` moves from each row, with the aim and arguments of its `task`."""
    problem, count, is_against_clock = algorithm.problem, len(sequences), is_timed(algorithm)
    seeds = draw_seeds(algorithm.random_state, count)
    ended, found = np.empty_like(sequences), np.empty_like(sequences)
    costs, evaluated = np.empty(count), [0] * count
    running: list[Engine] = []

    def work(rows: Iterator[int]) -> None:
        engine, row = Engine(problem, algorithm), None
        running.append(engine)
        for row in rows:
            scalarisation, arguments = task(row)
            engine = engine if scalarisation is None else Engine(problem, algorithm, scalarisation)
            evaluated[row] = engine.run_uncounted(
                loop, sequences[row], seeds[row], moves, *arguments
            )
            ended[row], found[row] = engine.work.sequence, engine.work.best
            costs[row] = engine.work.cost[BEST]
        # Against the clock, no core waits for a slower one.
        if row is not None and is_against_clock:
            for other in running:
                other.cut_short()

    algorithm._share(count, work)
    Engine(problem, algorithm).count(sum(evaluated))
    return Outcome(ended, found, costs, sum(evaluated))
