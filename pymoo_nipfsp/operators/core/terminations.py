"""pymoo's default termination, made fit for searches whose moves count as evaluations."""

from math import inf
from typing import Any

from pymoo.termination.default import DefaultTermination

_DEFAULT_CAP = 100_000


def lift_default_cap(termination: Any) -> None:
    """Let a default termination go on past 100,000 evaluations, which one descent can use up.

    Its tolerances and its limit of generations remain, and so does any other number.
    """
    if isinstance(termination, DefaultTermination):
        if termination.max_evals.n_max_evals == _DEFAULT_CAP:
            termination.max_evals.n_max_evals = inf
        return
    for part in getattr(termination, "terminations", getattr(termination, "criteria", ())):
        lift_default_cap(part)
