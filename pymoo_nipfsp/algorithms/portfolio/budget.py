"""Divides a termination's budget, known or not, into rounds, their phases, and stages."""

import time
from math import inf
from operator import sub
from typing import Any, NamedTuple, Protocol

from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.core.limits import limits_of
from pymoo_nipfsp.problem import is_compiled

_FIRST_ROUND_SWEEPS = 300
_FIRST_ROUND_SHARE = 0.02
_GROWTH = 10
_HASTE_IF_OPEN_ENDED = 3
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
    """One generation: `moves` of its phase's `rest`, which take it from share `begin` to `end`."""

    begin: float
    end: float
    moves: int
    rest: float


class Phase(Protocol):
    """One kind of search within a round, and how many `stages` it should be divided into."""

    stages: int

    def begin(self, algorithm: Any, moves: float) -> bool:
        """Get ready for about so many moves, and tell whether they are enough."""

    def advance(self, algorithm: Any, stage: Stage) -> tuple[NDArray, float]:
        """Run one stage. Return the sequences found, best first, and the work done in moves."""


class Pace:
    """Plans in moves. The clock matters only under a time limit, which it converts at `rate`.

    A short first round gives a good answer early. Each round is ten times as long as the one
    before, and the last takes all that is left. If the end cannot be foreseen, rounds double and
    have about 20 generations each, so that a test for stagnation always sees a whole one.
    """

    def __init__(self, problem: Any) -> None:
        jobs, self.is_compiled = problem.n_var, is_compiled(problem)
        # A thousand generations of this size take about as long as the default time limit.
        self.generation = int(2e5 * default_seconds(problem)) if self.is_compiled else 10 * jobs
        self.planned = _FIRST_ROUND_SWEEPS * jobs**2 if self.is_compiled else 200 * jobs
        self.phase = 0.0
        self.share = 1.0
        self.rounds = 0
        self.is_last = False
        self.rate = 5e7 if self.is_compiled else 1e3
        # A stage must outlast the Python around it, and the wait for a thread that shares its core.
        self.shortest_stage = 0.01 if problem.n_obj == 1 else 0.03
        self._measured = (0.0, 0.0)
        self._unassigned = 0.0
        self._reserved = [0.0, 0.0, 0.0]

    @property
    def phase_is_over(self) -> bool:
        return self.share >= 1

    def begin_round(self, algorithm: Any) -> float:
        """Start the next round, and return about how many moves it has."""
        self._reserved = [0.0, 0.0, 0.0]
        left, foreseeable = self._moves_left(algorithm), limits_of(algorithm.termination).certain
        if self.rounds == 0 and foreseeable:
            self.planned = min(self.planned, left * _FIRST_ROUND_SHARE)
        if not is_timed(algorithm):
            self.planned = max(self.planned, min(self.generation, left))
        self.is_last = left < (15 if foreseeable else 2) * self.planned
        self._unassigned = left if self.is_last else self.planned
        self.planned *= _GROWTH if foreseeable else 2
        self.rounds += 1
        return self._unassigned

    def begin_phase(self, algorithm: Any, part: float) -> float:
        """Give a phase this `part` of what the round has left, and return about how many moves."""
        if self.is_last:
            # Later phases get their part of each limit, whatever this one's speed turns out to be.
            self._reserved = [(1 - part) * each if each < inf else 0 for each in _left(algorithm)]
        self.phase = self._moves_left(algorithm) if self.is_last else part * self._unassigned
        self._unassigned -= self.phase
        self.share = 0.0
        return self.phase

    def skip_phase(self) -> None:
        """Leave the phase's moves to the later ones."""
        self._unassigned, self.share = self._unassigned + self.phase, 1.0

    def next_stage(self, algorithm: Any, stages: int) -> Stage:
        """The next generation's part of a phase that should have about so many."""
        limits, left = limits_of(algorithm.termination), self._moves_left(algorithm)
        rest = left if self.is_last else min((1 - self.share) * self.phase, left)
        if limits.certain and limits.generations < inf:
            moves = float(self.generation)
        else:
            haste = 1 if limits.certain else _HASTE_IF_OPEN_ENDED
            moves = rest / max(round((1 - self.share) * stages / haste), 1)
            if is_timed(algorithm):
                moves = max(moves, self.rate * self.shortest_stage)
                moves = min(moves, self.rate * _LONGEST_STAGE_SECONDS, rest)
            else:
                moves = min(max(moves, self.generation / 10), 16.0 * self.generation)
        begin = self.share
        self.share = 1.0 if moves >= rest * 0.999 else begin + (1 - begin) * moves / rest
        return Stage(begin, self.share, int(max(min(moves, left), 1)), rest)

    def record(self, moves: float, seconds: float) -> None:
        """Learn the speed from a stage. Older stages fade."""
        self._measured = (0.8 * self._measured[0] + moves, 0.8 * self._measured[1] + seconds)
        if moves > 0:
            self.rate = self._measured[0] / max(self._measured[1], 1e-6)

    def _moves_left(self, algorithm: Any) -> float:
        generations, evaluations, seconds = map(sub, _left(algorithm), self._reserved)
        longest = self.generation * (1 if limits_of(algorithm.termination).certain else 16)
        return max(min(generations * longest, evaluations, seconds * self.rate), 1)


def _left(algorithm: Any) -> tuple[float, float, float]:
    """The generations, evaluations and seconds until each limit."""
    limits = limits_of(algorithm.termination)
    return (
        limits.generations - algorithm.n_iter + 1,
        limits.evaluations - algorithm.evaluator.n_eval,
        algorithm.start_time + limits.seconds - time.time(),
    )
