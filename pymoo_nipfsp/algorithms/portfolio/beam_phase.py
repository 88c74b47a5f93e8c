"""The part of a round in which threads run ever wider beams, and learn the best temper."""

from collections.abc import Iterator
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.beam import Beam, children_of
from pymoo_nipfsp.algorithms.portfolio.beams.guide import Chart, Temper
from pymoo_nipfsp.algorithms.portfolio.beams.relaxation import STRETCHES, relax
from pymoo_nipfsp.algorithms.portfolio.beams.scaled_instance import Outline
from pymoo_nipfsp.algorithms.portfolio.beams.series import Track
from pymoo_nipfsp.algorithms.portfolio.budget import Stage, is_timed
from pymoo_nipfsp.kernels.workspace import NEVER
from pymoo_nipfsp.operators.core.engine import Engine, draw_seeds
from pymoo_nipfsp.operators.core.populations import merits
from pymoo_nipfsp.operators.core.scalarisation import Scalarisation

_TRACKS_IF_REPEATABLE = 4
_PRICING_SHARE = 0.25
_FEWEST_ITERATIONS = 20
_TEMPER_LEARNING = 0.5


def compile_beams() -> None:
    """Compile the kernels, or load them from the cache, by searching a shop of one job."""
    table, row, stop = np.ones((1, 1)), np.ones(1), np.zeros(1, dtype=np.int64)
    outline = Outline(table, table, row, row, row, row, 1.0, 1.0, False)
    Beam(Chart(outline, relax(outline, 1, stop)), Temper.usual(1, 1), 1, 0).advance(1, 1, stop)


class Volley:
    """Beam searches for one objective, or one scalarisation of objectives.

    Attributes:
        best: The lowest cost that any of its beams has reached.
    """

    def __init__(self, problem: Any, scalarisation: Scalarisation | None = None) -> None:
        jobs, machines = problem.n_var, problem.instance.n_machines
        self.best, self.stages = inf, 12 if scalarisation is None else 3
        self._jobs, self._scalarisation, self._temper = (
            jobs,
            scalarisation,
            Temper.usual(jobs, machines),
        )
        # Budgets count annealing moves. These are the rough prices of other work in such moves.
        self._per_child = (16 + machines) / (20 + machines / 4)
        self._per_iteration_alone = 15_000 + jobs * STRETCHES * (1 + machines / 40)
        self._chart: Chart | None = None
        self._iterations = 0

    def begin(self, algorithm: Any, moves: float) -> bool:
        """Get ready for a phase of so many moves, and tell whether they are enough for a beam."""
        count = algorithm._thread_count() if is_timed(algorithm) else _TRACKS_IF_REPEATABLE
        self._tracks = [Track(seed) for seed in draw_seeds(algorithm.random_state, count)]
        # Against the clock, pricing on one thread uses up the time of all.
        self._per_iteration = self._per_iteration_alone * (count if is_timed(algorithm) else 1)
        pricing = 0 if self._chart else max(self._affordable(moves), _FEWEST_ITERATIONS)
        narrowest = count * children_of(self._jobs) * self._per_child
        return moves >= 1.2 * (pricing * self._per_iteration + narrowest)

    def advance(self, algorithm: Any, stage: Stage) -> tuple[NDArray, float]:
        """Run one stage. Return the finished beams' sequences, best first, and the work done."""
        engine, tracks = Engine(algorithm.problem, algorithm, self._scalarisation), self._tracks
        chart, pricing = self._prices(engine, stage.rest)
        share = 1 / self._per_child / len(tracks)
        quota = NEVER if stage.end >= 1 else int(stage.moves * share) + 1
        for track in tracks:
            track.allow(quota)

        def work(rows: Iterator[int]) -> None:
            track = None
            for track in map(tracks.__getitem__, rows):
                track.advance(chart, self._temper, (stage.rest - pricing) * share, engine.work.stop)
            # Against the clock, no core waits for a slower one.
            if track and track.moves >= quota and is_timed(algorithm):
                for other in tracks:
                    other.cut_short()

        algorithm._share(len(tracks), work)
        moves = sum(track.moves for track in tracks)
        engine.count(moves)
        return self._harvest(engine), pricing + moves * self._per_child

    def _affordable(self, moves: float) -> int:
        """How many iterations of pricing are worth their part of so many moves."""
        return int(min(_PRICING_SHARE * moves / self._per_iteration, 70 + self._jobs / 4, 200))

    def _prices(self, engine: Engine, rest: float) -> tuple[Chart, float]:
        """The chart, renewed if it is rough or out of date, and the work that this took."""
        problem, elite = engine.algorithm.problem, engine.algorithm._elite
        iterations = self._affordable(rest)
        if self._chart and 2 * iterations < self._iterations:
            return self._chart, 0
        factors = None if self._scalarisation is None else self._scalarisation.factors
        best = elite[merits(problem, elite, factors).argmin()].X
        outline = Outline.around(problem.instance.ticks, engine.work.shop.costs, best)
        is_precise = iterations < 2 * self._iterations
        if self._chart and is_precise and outline.resembles(self._chart.outline):
            return self._chart, 0
        self._iterations = max(iterations, _FEWEST_ITERATIONS)
        self._chart = Chart(outline, relax(outline, self._iterations, engine.work.stop))
        return self._chart, self._iterations * self._per_iteration

    def _harvest(self, engine: Engine) -> NDArray:
        """The finished beams' sequences. The temper moves towards one that sets a record."""
        finalists = [each for track in self._tracks for each in track.finalists]
        if not finalists:
            return np.empty((0, self._jobs), dtype=np.int64)
        tempers, sequences = map(np.array, zip(*finalists, strict=True))
        costs = engine.costs(sequences)
        if costs.min() < self.best:
            change = (tempers[costs.argmin()] / self._temper) ** _TEMPER_LEARNING
            self.best, self._temper = costs.min(), Temper(*self._temper * change)
        return sequences[np.argsort(costs, kind="stable")]
