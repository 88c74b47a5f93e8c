"""Runs the kernels' search loops on a pymoo problem: compiled if it can be, in Python if not."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numba import typeof
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.costs import build_costs
from pymoo_nipfsp.kernels.workspace import (
    FLOOR,
    MOVE_LIMIT,
    MOVES,
    NEVER,
    RANDOM,
    SWAP,
    Workspace,
    build_workspace,
)
from pymoo_nipfsp.model.ticks import COST_LIMIT
from pymoo_nipfsp.operators.populations import evaluated, merits
from pymoo_nipfsp.problem import NIPFSP, is_compiled

_NEVER_STOP = np.zeros(1, dtype=np.int64)


def stop_flag(algorithm: Any) -> NDArray[np.int64]:
    """The flag that this package's algorithms raise when their time is up."""
    alarm = getattr(algorithm, "_alarm", None)
    return _NEVER_STOP if alarm is None else alarm.flag


class Compilable:
    """An operator with kernels, which an algorithm compiles before its clock starts."""

    def _compile(self, problem: Any) -> None:
        raise NotImplementedError


def compile_operators(problem: Any, candidates: Iterable[Any]) -> None:
    """Compile the problem's evaluation, and the kernels of those candidates that have any."""
    if isinstance(problem, NIPFSP):
        problem._values(np.arange(problem.instance.n_jobs))
    for candidate in candidates:
        if isinstance(candidate, Compilable):
            candidate._compile(problem)


class Engine:
    """A problem as the search loops see it. It belongs to the thread that made it.

    Args:
        problem: Any pymoo problem over permutations.
        algorithm: The running algorithm, whose evaluator counts and whose limits hold.
        factors: For several objectives, the weight of each in the sum that is minimised.
    """

    def __init__(self, problem: Any, algorithm: Any = None, factors: NDArray | None = None) -> None:
        self.algorithm = algorithm
        self.is_compiled = is_compiled(problem)
        if factors is None and problem.n_obj > 1:
            factors = np.eye(problem.n_obj)[0]
        if not self.is_compiled:
            shop = _EvaluatedShop(problem, algorithm, factors)
            work = build_workspace(shop, problem.n_var, np.float64)
            work.cost[FLOOR] = -np.inf
        elif factors is None:
            work = problem._workspace(0)
        else:
            work = _blended(problem, factors)
        self.work = work._replace(stop=stop_flag(algorithm))

    def run(
        self, loop: Callable[..., None], sequence: NDArray, seed: int, *arguments: Any
    ) -> NDArray[np.int64]:
        """Run `loop` from a valid `sequence`, count its moves, and return the best it found."""
        remaining = getattr(self.algorithm, "_evaluations_left", lambda: NEVER)()
        self.count(self.run_uncounted(loop, sequence, seed, remaining, *arguments))
        return self.work.best.copy()

    def run_uncounted(
        self, loop: Callable[..., None], sequence: NDArray, seed: int, limit: int, *arguments: Any
    ) -> int:
        """Run `loop` for about `limit` moves at most, and return how many it priced."""
        work = self.work
        work.sequence[:] = sequence
        work.counters[MOVES], work.counters[MOVE_LIMIT], work.counters[RANDOM] = 0, limit, seed
        (compiled(loop) if self.is_compiled else loop)(work, *arguments)
        return int(work.counters[MOVES])

    def compile(self, loop: Callable[..., None], *arguments: Any) -> None:
        """Compile `loop` for such arguments, or load it from the cache, without running it."""
        if self.is_compiled:
            compiled(loop).compile(tuple(map(typeof, (self.work, *arguments))))

    def count(self, moves: int) -> None:
        """Add compiled moves to `n_eval`. Other problems' moves went through the evaluator."""
        if self.is_compiled and self.algorithm is not None:
            self.algorithm.evaluator.n_eval += moves


def draw_seeds(random_state: np.random.Generator, count: int) -> list[int]:
    """Seeds for the kernels' own random numbers."""
    return random_state.integers(NEVER, size=count).tolist()


def _blended(problem: Any, factors: NDArray) -> Workspace:
    """A workspace for the weighted sum, with whole factors as fine as 64 bits allow."""
    ticks = problem.instance.ticks
    per_tick = factors * [float(objective.unit(ticks)) for objective in problem.objectives]
    room = COST_LIMIT / 2 / ((ticks.reach + 1) * (ticks.weights.sum(dtype=float) + 1))
    whole = np.floor(per_tick / per_tick.sum() * min(room, 2.0**30))
    whole[per_tick.argmax()] = max(whole.max(), 1)
    blend = [(each.name, int(n)) for each, n in zip(problem.objectives, whole, strict=True)]
    work = problem._workspace(0)
    shop = work.shop._replace(costs=build_costs(ticks, blend))
    return work._replace(shop=shop, cost=np.array([0, 0, -NEVER]))


class _EvaluatedShop:
    """Prices moves by the problem's own evaluation. Waiting jobs stand at the sequence's end."""

    def __init__(self, problem: Any, algorithm: Any, factors: NDArray | None) -> None:
        self.problem, self.algorithm, self.factors = problem, algorithm, factors

    def _costs(self, sequences: Any) -> NDArray:
        population = evaluated(self.problem, sequences, self.algorithm)
        return merits(self.problem, population, self.factors)

    def update(self, sequence: NDArray, *_: int) -> float:
        return self._costs([sequence])[0]

    def scan(self, sequence: NDArray, length: int, kind: int, a: int, values: NDArray) -> None:
        partners = [b for b in range(length) if b != a]
        neighbours = [sequence.tolist() for _ in partners]
        for b, neighbour in zip(partners, neighbours, strict=True):
            if kind == SWAP:
                neighbour[a], neighbour[b] = neighbour[b], neighbour[a]
            else:
                neighbour.insert(b, neighbour.pop(a))
        values[:] = np.inf
        if partners:
            values[partners] = self._costs(neighbours)

    def price(self, length: int, kind: int, a: int, b: int, bound: float) -> float:
        return bound
