"""The part of a round in which threads run ever wider beams, and learn the best parameters."""

from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.beam import Beam, children_of
from pymoo_nipfsp.algorithms.portfolio.beams.guide import GuideParameters, GuideTables
from pymoo_nipfsp.algorithms.portfolio.beams.relaxation import STRETCHES, relax
from pymoo_nipfsp.algorithms.portfolio.beams.scaled_instance import ScaledInstance
from pymoo_nipfsp.algorithms.portfolio.beams.series import BeamSeries
from pymoo_nipfsp.algorithms.portfolio.phase import Context, Step
from pymoo_nipfsp.kernels.workspace import NEVER, build_workspace
from pymoo_nipfsp.operators.core.engine import Engine, draw_seeds
from pymoo_nipfsp.operators.core.scalarisation import Scalarisation

_TRACKS_IF_REPEATABLE = 4
_PRICING_SHARE = 0.25
_FEWEST_ITERATIONS = 20
_TEMPER_LEARNING = 0.5


def compile_beams() -> None:
    """Compile the kernels, or load them from the cache, by searching a shop of one job."""
    table, row, work = np.ones((1, 1)), np.ones(1), build_workspace(None, 1)
    scaled = ScaledInstance(table, table, row, row, row, row, 1.0, 1.0, False)
    tables = GuideTables(scaled, relax(scaled, 1, work.stop))
    Beam(tables, GuideParameters.usual(1, 1), 1, 0).advance(1, work)


class BeamPhase:
    """Beam searches for one objective, or one scalarisation of objectives.

    Attributes:
        best: The lowest cost that any of its beams has reached.
    """

    def __init__(self, problem: Any, scalarisation: Scalarisation | None = None) -> None:
        jobs, machines = problem.n_var, problem.instance.n_machines
        self.best, self.steps = inf, 12 if scalarisation is None else 3
        self._jobs, self._scalarisation, self._parameters = (
            jobs,
            scalarisation,
            GuideParameters.usual(jobs, machines),
        )
        # Budgets count annealing moves. These are the rough costs of other work in such moves.
        self._per_child = (16 + machines) / (20 + machines / 4)
        self._per_iteration_alone = 15_000 + jobs * STRETCHES * (1 + machines / 40)
        self._tables: GuideTables | None = None
        self._iterations = 0

    def begin(self, context: Context, moves: float) -> bool:
        """Get ready for a phase of so many moves, and tell whether they are enough for a beam."""
        count = context.threads if context.is_timed else _TRACKS_IF_REPEATABLE
        self._tracks = [BeamSeries(seed) for seed in draw_seeds(context.random_state, count)]
        # Against the clock, pricing on one thread uses up the time of all.
        self._per_iteration = self._per_iteration_alone * (count if context.is_timed else 1)
        pricing = 0 if self._tables else max(self._affordable(moves), _FEWEST_ITERATIONS)
        narrowest = count * children_of(self._jobs) * self._per_child
        return moves >= 1.2 * (pricing * self._per_iteration + narrowest)

    def advance(self, context: Context, step: Step) -> tuple[NDArray, float]:
        """Run one step. Return the finished beams' sequences, best first, and the work done."""
        engine, tracks = context.engine(self._scalarisation), self._tracks
        tables, pricing = self._prices(context, engine, step.rest)
        share = 1 / self._per_child / len(tracks)
        quota = NEVER if step.end >= 1 else int(step.moves * share) + 1

        def run(row: int, engine: Engine) -> bool:
            rest = (step.rest - pricing) * share
            return tracks[row].advance(tables, self._parameters, quota, rest, engine.work)

        context.in_parallel(len(tracks), run)
        moves = sum(track.moves for track in tracks)
        engine.count(moves)
        return self._harvest(engine), pricing + moves * self._per_child

    def _affordable(self, moves: float) -> int:
        """How many iterations of pricing are worth their part of so many moves."""
        return int(min(_PRICING_SHARE * moves / self._per_iteration, 70 + self._jobs / 4, 200))

    def _prices(self, context: Context, engine: Engine, rest: float) -> tuple[GuideTables, float]:
        """The tables, renewed if it is rough or out of date, and the work that this took."""
        iterations = self._affordable(rest)
        if self._tables and 2 * iterations < self._iterations:
            return self._tables, 0
        problem, best = context.problem, context.best(self._scalarisation)
        scaled = ScaledInstance.around(problem.instance.ticks, engine.work.shop.costs, best)
        is_precise = iterations < 2 * self._iterations
        if self._tables and is_precise and scaled.resembles(self._tables.scaled):
            return self._tables, 0
        self._iterations = max(iterations, _FEWEST_ITERATIONS)
        self._tables = GuideTables(scaled, relax(scaled, self._iterations, engine.work.stop))
        return self._tables, self._iterations * self._per_iteration

    def _harvest(self, engine: Engine) -> NDArray:
        """The finished beams' sequences. The parameters moves towards one that sets a record."""
        finalists = [each for track in self._tracks for each in track.finalists]
        if not finalists:
            return np.empty((0, self._jobs), dtype=np.int64)
        tried, sequences = map(np.array, zip(*finalists, strict=True))
        costs = engine.costs(sequences)
        if costs.min() < self.best:
            change = (tried[costs.argmin()] / self._parameters) ** _TEMPER_LEARNING
            self.best, self._parameters = costs.min(), GuideParameters(*self._parameters * change)
        return sequences[np.argsort(costs, kind="stable")]
