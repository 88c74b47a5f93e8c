"""The default solver."""

from collections.abc import Iterator
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.core.population import Population

from pymoo_nipfsp.algorithms.admission import first_sequences
from pymoo_nipfsp.algorithms.base import SequenceAlgorithm
from pymoo_nipfsp.algorithms.crew import Crew, available_cores
from pymoo_nipfsp.algorithms.exhaustive import is_small, try_every_sequence
from pymoo_nipfsp.algorithms.fronts import explore_front
from pymoo_nipfsp.algorithms.pacing import Pace, Stage, default_seconds, is_timed
from pymoo_nipfsp.algorithms.replicas import Race, Spread
from pymoo_nipfsp.kernels.annealing import anneal
from pymoo_nipfsp.kernels.tabulation import price_arrangements, price_moves
from pymoo_nipfsp.kernels.workspace import BEST
from pymoo_nipfsp.operators.blend import single_objectives
from pymoo_nipfsp.operators.engine import Engine, compile_operators, draw_seeds
from pymoo_nipfsp.operators.parameters import whole
from pymoo_nipfsp.operators.populations import population_of, sequences_of
from pymoo_nipfsp.operators.sampling import by_due_date, instance_of, random_sequences
from pymoo_nipfsp.problem import is_compiled

_EXPLORING_SHARE = 0.05


class PopulationAnnealing(SequenceAlgorithm):
    """Population annealing (Hukushima and Iba, 2003) on the compiled scans: the default solver.

    Many replicas cool side by side. After each generation the worst give way to copies of the
    best, and the field narrows, so the search tries many valleys and finishes the deepest. With
    two or three objectives each replica has its own weighted sum, and a Pareto local search fills
    in the front. Temperatures, replicas and pace come from the instance and the termination.

    Without a termination it runs for jobs x machines x 5 ms, kept between 1 and 60 s. It ends at
    once if the cost reaches 0, and up to ten jobs it tries every sequence instead. With a budget
    in generations or evaluations the result depends on the seed alone.

    Args:
        threads: How many threads to use at most; by default one per available core.
        sampling: A `Sampling`, or an array or `Population` of any size as a warm start.
        **kwargs: Passed to pymoo's `Algorithm`.
    """

    takes_several_objectives = True

    def __init__(self, threads: int | None = None, sampling: Any = None, **kwargs: Any) -> None:
        super().__init__(1, sampling, **kwargs)
        self.threads = None if threads is None else whole("threads", threads)
        self._crew = Crew()
        self._explored: set[bytes] = set()

    def _default_termination(self, problem: Any) -> Any:
        return ("n_gen", 1) if is_small(problem) else ("time", default_seconds(problem))

    def _setup(self, problem: Any, **kwargs: Any) -> None:
        self._pace = Pace(problem)
        self._objectives = single_objectives(problem)

    def _compile(self) -> None:
        engine, table = Engine(self.problem), np.zeros((1, 1), dtype=np.int64)
        if is_small(self.problem):
            compile_operators(self.problem, [self.sampling])
            engine.compile(price_arrangements, table, table)
            return
        super()._compile()
        engine.compile(anneal, 1.0, 1.0, 1.0)
        if self.problem.n_obj > 1:
            engine.compile(price_moves, table, table)

    def _initialize_infill(self) -> Population:
        starts = list(first_sequences(self, self.sampling, [], 1))
        if is_small(self.problem):
            best, self.optimal = try_every_sequence(self, self._engines())
            return population_of([*best, *starts])
        plain = random_sequences(2, self.problem.n_var, self.random_state)
        if (instance := instance_of(self.problem)) is not None:
            plain[0] = by_due_date(instance)
        by_date, at_random = Engine(self.problem, self).costs(plain)
        # Where due dates alone halve the cost, NEH is slow and ends far above them.
        if not 0 <= 2 * by_date < at_random:
            starts.extend(first_sequences(self, None, self._default_sampling(), 1))
        return population_of([*starts, plain[0]])

    def _infill(self) -> Population:
        if is_small(self.problem):
            # Only a limit leaves a small problem unsolved, and then the run is over.
            best, self.optimal = try_every_sequence(self, self._engines())
            return population_of(best)
        if self._pace.round_is_over:
            sweeps = self._pace.begin_round(self) / self.problem.n_var**2
            fewest = self._thread_count() if is_timed(self) else 1
            kind = Race if self.problem.n_obj == 1 else Spread
            self._replicas = kind(self, self._elite, sweeps, fewest)
        started, stage = perf_counter(), self._pace.next_stage(self)
        found, costs, moves = self._cool(stage)
        self._replicas.select(self, found, costs, stage)
        if self.problem.n_obj == 1:
            news = found[[costs.argmin()]]
        else:
            news = self._explore(found, stage.moves * _EXPLORING_SHARE)
        self._pace.record(moves, perf_counter() - started)
        return population_of(news)

    def _advance(self, infills: Population | None = None, **kwargs: Any) -> None:
        self.pop = infills

    def _cool(self, stage: Stage) -> tuple[NDArray, NDArray, int]:
        """Anneal every replica for one stage. Return each one's best and cost, and the moves."""
        sequences, count = self._replicas.sequences, len(self._replicas.sequences)
        moves = -(-stage.moves // count)
        scans = moves / (self.problem.n_var - 1)
        seeds = draw_seeds(self.random_state, count)
        found, costs, priced = np.empty_like(sequences), np.empty(count), [0] * count
        running: list[Engine] = []

        def work(rows: Iterator[int]) -> None:
            engine, row = Engine(self.problem, self), None
            running.append(engine)
            for row in rows:
                blend, temperatures = self._replicas.aim(row)
                engine = engine if blend is None else Engine(self.problem, self, blend)
                settings = temperatures.settings(stage.begin, stage.end, scans)
                priced[row] = engine.run_uncounted(
                    anneal, sequences[row], seeds[row], moves, *settings
                )
                sequences[row], found[row] = engine.work.sequence, engine.work.best
                costs[row] = engine.work.cost[BEST]
            # Against the clock, no core waits for a slower one.
            if row is not None and is_timed(self):
                for other in running:
                    other.cut_short()

        self._crew.share(count, self._thread_count(), work)
        Engine(self.problem, self).count(sum(priced))
        return found, costs, sum(priced)

    def _thread_count(self) -> int:
        cores = available_cores() if is_compiled(self.problem) else 1
        return min(self.threads or cores, cores)

    def _explore(self, found: NDArray, moves: float) -> NDArray:
        """The sequences that join the front, from the replicas or from its neighbourhood."""
        known = sequences_of(self._elite)
        everyone = np.vstack([known, found])
        front = explore_front(self._engines(), everyone, self._explored, moves, self.random_state)
        old = {each.tobytes() for each in known}
        return np.array([each for each in front if each.tobytes() not in old] or found[:1])

    def _engines(self) -> list[Engine]:
        return [Engine(self.problem, self, blend) for blend in self._objectives]

    def _finalize(self) -> None:
        super()._finalize()
        self._crew.dismiss()
