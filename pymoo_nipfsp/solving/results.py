"""The schedules that a finished algorithm has found."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.core.base import may_pause
from pymoo_nipfsp.algorithms.core.pareto_archive import undominated
from pymoo_nipfsp.model import InputError, Schedule
from pymoo_nipfsp.problem import is_compiled


def best_schedules(algorithm: Any, name: str, starts: NDArray | None) -> list[Schedule]:
    """The best schedule or the front, by the least pause and then in order of the objectives."""
    problem, result = algorithm.problem, algorithm.result()
    sequences = [] if result.X is None else list(np.atleast_2d(result.X))
    if may_pause(problem) and not algorithm.opt[0].feas:
        # To pymoo a pause is infeasible, and the objective decides nothing among such plans.
        sequences += [*algorithm.opt.get("X"), *algorithm.pop.get("X")]
    if not sequences:
        raise InputError(f"{name} found no feasible sequence: give it more time")
    # A subclass's own objective or constraints may have reasons to prefer another sequence.
    is_comparable = is_compiled(problem) or may_pause(problem)
    if is_comparable and starts is not None:
        sequences = [*starts, *sequences]
    schedules = [problem.schedule(each) for each in sequences]
    least_pause = min(each.pause for each in schedules)
    found = {each.values: each for each in schedules if each.pause == least_pause}
    values = sorted(found)
    if is_comparable:
        values = [values[index] for index in sorted(undominated(np.array(values)))]
    return [found[each] for each in values]
