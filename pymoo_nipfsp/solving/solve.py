"""`solve`: any pymoo algorithm under the command line's limits, with a trace and Ctrl-C."""

import copy
import secrets
import threading
from collections.abc import Callable
from math import inf
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pymoo_nipfsp.algorithms.registry import DEFAULT_ALGORITHM, get_algorithm
from pymoo_nipfsp.model import InputError, Instance, Schedule, as_sequences
from pymoo_nipfsp.model.text import format_number
from pymoo_nipfsp.solving.run import Reason, Run
from pymoo_nipfsp.solving.warm_start import warm_start

Progress = Callable[[float, tuple[float, ...]], None]


def solve(
    problem: Any,
    algorithm: Any = None,
    *,
    time: float | None = None,
    generations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    start: ArrayLike | None = None,
    on_progress: Progress | None = None,
    on_compile: Callable[[], None] | None = None,
) -> Run:
    """Search for a good schedule. Ctrl-C ends the search and returns the best so far.

    Args:
        problem: An `NIPFSP`, or an `Instance` to minimise its total tardiness.
        algorithm: A name, or a pymoo algorithm, which is copied. By default the strongest.
        time: A limit in seconds, which compiling does not count against.
        generations: A limit in generations. With neither limit, the algorithm's own holds.
        seed: By default one is drawn, and reported in the result.
        threads: How many threads an algorithm that has them uses; by default every core.
        start: One or more sequences to start from.
        on_progress: Called after each generation with the share done and the best values.
        on_compile: Called once if kernels must be compiled first.
    """
    from pymoo_nipfsp.kernels.compiling import announcing
    from pymoo_nipfsp.operators.core.parameters import whole
    from pymoo_nipfsp.problem import NIPFSP

    problem = NIPFSP(problem) if isinstance(problem, Instance) else problem
    algorithm = DEFAULT_ALGORITHM if algorithm is None else algorithm
    if isinstance(algorithm, str):
        name, algorithm = algorithm, get_algorithm(algorithm)
    else:
        name, algorithm = type(algorithm).__name__, copy.deepcopy(algorithm)
    if seed is None:
        seed = secrets.randbelow(10**6) if algorithm.seed is None else algorithm.seed
    settings: dict[str, Any] = {"seed": whole("the seed", seed, lowest=0)}
    if time is not None or generations is not None:
        settings["termination"] = _termination(time, generations)
    if threads is not None and whole("threads", threads) and hasattr(algorithm, "threads"):
        algorithm.threads = threads
    if start is not None:
        warm_start(algorithm, name, as_sequences(start, problem.n_var))
    with announcing(on_compile or (lambda: None)):
        algorithm.setup(problem, **settings)
        _compile_borrowed_operators(algorithm)

    search = _Search(algorithm, on_progress)
    search.run()
    result = algorithm.result()
    if result.X is None:
        raise InputError(f"{name} found no feasible sequence: give it more time")
    found = {each.values: each for each in map(problem.schedule, np.atleast_2d(result.X))}
    schedules = [found[values] for values in sorted(found)]
    reason, explanation = _ending(search, schedules[0])
    return Run(
        schedules=schedules,
        algorithm=name,
        seed=settings["seed"],
        runtime=search.trace[-1][0],
        generations=search.trace[-1][1],
        evaluations=int(algorithm.evaluator.n_eval),
        optimal=reason == "optimal",
        reason=reason,
        explanation=explanation,
        trace=search.trace,
    )


def _termination(time: float | None, generations: int | None) -> Any:
    from pymoo.termination import get_termination
    from pymoo.termination.collection import TerminationCollection

    from pymoo_nipfsp.operators.core.parameters import between, whole

    limits = []
    if time is not None:
        limits.append(get_termination("time", between("the time limit", time, 0, inf, False)))
    if generations is not None:
        limits.append(get_termination("n_gen", whole("generations", generations)))
    return TerminationCollection(*limits)


def _compile_borrowed_operators(algorithm: Any) -> None:
    """pymoo's own algorithms would compile this package's kernels with the clock running."""
    from pymoo_nipfsp.operators.core.engine import compile_operators

    holders = [getattr(algorithm, name, None) for name in ("initialization", "mating")]
    parts = [part for holder in holders for part in getattr(holder, "__dict__", {}).values()]
    compile_operators(algorithm.problem, parts)


class _Search:
    """Steps the algorithm in a thread of its own, since a kernel cannot hear Ctrl-C."""

    def __init__(self, algorithm: Any, on_progress: Progress | None) -> None:
        self.algorithm, self.on_progress = algorithm, on_progress
        self.trace: list[tuple[float, int, float]] = []
        self.interrupted = False
        self._failure: BaseException | None = None
        self._finished = threading.Event()

    def run(self) -> None:
        threading.Thread(target=self._step_through, daemon=True).start()
        try:
            self._wait()
        except KeyboardInterrupt:
            self._stop()
            self._wait()
        except BaseException:
            self._stop()
            raise
        if self._failure is not None:
            raise self._failure

    def _stop(self) -> None:
        self.interrupted = True
        if hasattr(self.algorithm, "_alarm"):
            self.algorithm._alarm.ring(for_good=True)

    def _wait(self) -> None:
        while not self._finished.wait(0.1):
            pass

    def _step_through(self) -> None:
        algorithm, started = self.algorithm, perf_counter()
        try:
            while True:
                algorithm.next()
                best = tuple(np.min([each.F for each in algorithm.opt], axis=0).tolist())
                point = (perf_counter() - started, algorithm.n_iter - 1, best[0])
                done = self.interrupted or not algorithm.has_next()
                if done or not self.trace or best[0] < self.trace[-1][2]:
                    self.trace.append(point)
                if self.on_progress is not None:
                    self.on_progress(min(algorithm.termination.perc, 1.0), best)
                if done:
                    break
        except BaseException as failure:
            self._failure = failure
        finally:
            self._finished.set()


def _ending(search: _Search, best: Schedule) -> tuple[Reason, str]:
    from pymoo_nipfsp.algorithms.core.limits import limits_of
    from pymoo_nipfsp.problem import is_compiled

    algorithm = search.algorithm
    if not any(best.values) and is_compiled(algorithm.problem):
        none_late = best.instance.due_dates is not None and not best.late_jobs
        if none_late and all("tard" in each.name for each in best.objectives):
            return "optimal", "no job is late, so the schedule is optimal"
        return "optimal", "nothing costs less than 0, so the schedule is optimal"
    if getattr(algorithm, "optimal", False):
        result = "the schedule is optimal" if len(best.objectives) == 1 else "the front is optimal"
        return "optimal", f"every sequence was tried, so {result}"
    if search.interrupted:
        return "interrupted", "it was interrupted"
    limits, (seconds, generation, _) = limits_of(algorithm.termination), search.trace[-1]
    if generation >= limits.generations:
        return "generations", f"the limit of {generation} generations was reached"
    if seconds >= limits.seconds:
        return "time", f"the time limit of {format_number(limits.seconds)} s was reached"
    return "finished", "the algorithm came to its own end"
