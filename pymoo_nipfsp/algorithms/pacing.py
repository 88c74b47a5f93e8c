"""Divides a termination's budget, known or not, into rounds of cooling and those into stages."""

import time
from math import inf
from typing import Any, NamedTuple

from pymoo_nipfsp.algorithms.limits import limits_of
from pymoo_nipfsp.problem import is_compiled

_FIRST_ROUND_SWEEPS = 300
_FIRST_ROUND_SHARE = 0.02
_GROWTH = 10
_STAGES = 100
_STAGES_IF_OPEN_ENDED = 20
_LONGEST_STAGE_SECONDS = 0.5


def default_seconds(problem: Any) -> float:
    """Jobs x machines x 5 ms, kept between 1 and 60 s."""
    machines = getattr(getattr(problem, "instance", None), "n_machines", problem.n_var)
    return min(max(problem.n_var * machines * 0.005, 1.0), 60.0)


def is_timed(algorithm: Any) -> bool:
    """Whether time is the only budget, so that no run can be repeated exactly anyway."""
    limits = limits_of(algorithm.termination)
    return limits.seconds < inf and limits.generations == limits.evaluations == inf


class Stage(NamedTuple):
    """One generation: it takes its round from share `begin` to share `end` in `moves` moves."""

    begin: float
    end: float
    moves: int


class Pace:
    """Plans in moves. The clock matters only under a time limit, which it converts at `rate`.

    A short first round gives a good answer early. Each round is ten times as long as the one
    before, and the last takes all that is left. If the end cannot be foreseen, rounds double and
    have 20 generations each, so that a test for stagnation always sees a whole one.
    """

    def __init__(self, problem: Any) -> None:
        jobs, self.is_compiled = problem.n_var, is_compiled(problem)
        # A thousand generations of this size take about as long as the default time limit.
        self.generation = int(2e5 * default_seconds(problem)) if self.is_compiled else 10 * jobs
        self.planned = _FIRST_ROUND_SWEEPS * jobs**2 if self.is_compiled else 200 * jobs
        self.round = 0.0
        self.share = 1.0
        self.rounds = 0
        self.is_last = False
        self.rate = 2e7 if self.is_compiled else 1e3
        # A stage must last far longer than the Python around it, and a front needs more of that.
        self.shortest_stage = 0.003 if problem.n_obj == 1 else 0.03
        self._measured = (0.0, 0.0)

    @property
    def round_is_over(self) -> bool:
        return self.share >= 1

    def begin_round(self, algorithm: Any) -> float:
        """Start the next round, and return about how many moves it has."""
        left, foreseeable = self._moves_left(algorithm), limits_of(algorithm.termination).certain
        if self.rounds == 0 and foreseeable:
            self.planned = min(self.planned, left * _FIRST_ROUND_SHARE)
        if not is_timed(algorithm):
            self.planned = max(self.planned, min(self.generation, left))
        self.is_last = left < (15 if foreseeable else 2) * self.planned
        self.round = left if self.is_last else self.planned
        self.planned *= _GROWTH if foreseeable else 2
        self.rounds, self.share = self.rounds + 1, 0.0
        return self.round

    def next_stage(self, algorithm: Any) -> Stage:
        """The next generation's part of the round."""
        limits, left = limits_of(algorithm.termination), self._moves_left(algorithm)
        rest = left if self.is_last else min((1 - self.share) * self.round, left)
        if limits.certain and limits.generations < inf:
            moves = float(self.generation)
        else:
            moves = self.round / (_STAGES if limits.certain else _STAGES_IF_OPEN_ENDED)
            if is_timed(algorithm):
                moves = max(moves, self.rate * self.shortest_stage)
                moves = min(moves, self.rate * _LONGEST_STAGE_SECONDS)
            else:
                moves = min(max(moves, self.generation / 10), 16.0 * self.generation)
        begin = self.share
        self.share = 1.0 if moves >= rest * 0.999 else begin + (1 - begin) * moves / rest
        return Stage(begin, self.share, int(max(min(moves, left), 1)))

    def record(self, moves: int, seconds: float) -> None:
        """Learn the speed from a stage. Older stages fade."""
        self._measured = (0.8 * self._measured[0] + moves, 0.8 * self._measured[1] + seconds)
        if moves > 0:
            self.rate = self._measured[0] / max(self._measured[1], 1e-6)

    def _moves_left(self, algorithm: Any) -> float:
        limits = limits_of(algorithm.termination)
        generations = limits.generations - algorithm.n_iter + 1
        seconds = algorithm.start_time + limits.seconds - time.time()
        by_generations = generations * self.generation * (1 if limits.certain else 16)
        by_evaluations = limits.evaluations - algorithm.evaluator.n_eval
        return max(min(by_generations, by_evaluations, seconds * self.rate), 1.0)
