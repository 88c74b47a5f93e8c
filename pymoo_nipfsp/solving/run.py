"""The outcome of one search."""

from dataclasses import dataclass, field
from typing import Literal

from pymoo_nipfsp.model import Schedule

Reason = Literal["time", "generations", "optimal", "interrupted", "finished"]


@dataclass(frozen=True)
class Run:
    """What `solve` found, and how.

    Attributes:
        schedules: The best schedule, or the front in order of the first objective, evaluated
            anew by the plain model.
        algorithm: The algorithm's name.
        seed: The seed, given or drawn.
        runtime: Seconds of search, without compiling.
        generations: How many generations ran.
        evaluations: Whole sequences evaluated plus moves priced.
        optimal: Whether no better schedule exists, by proof.
        reason: Why the search ended.
        explanation: The same for a person.
        trace: (seconds, generation, best value of the first objective) at each improvement and
            at the end.
    """

    schedules: list[Schedule]
    algorithm: str
    seed: int
    runtime: float
    generations: int
    evaluations: int
    optimal: bool
    reason: Reason
    explanation: str
    trace: list[tuple[float, int, float]] = field(repr=False)

    @property
    def schedule(self) -> Schedule:
        """The best schedule, or the front's best by the first objective."""
        return self.schedules[0]
