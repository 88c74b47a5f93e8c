"""How long runs will take on this machine."""

from collections.abc import Sequence
from dataclasses import replace

from pymoo_nipfsp.study.design.budget import Budget
from pymoo_nipfsp.study.design.task import Task
from pymoo_nipfsp.study.storage.records import Record

_TRIAL_SECONDS = 0.15
_TRIAL_GENERATIONS = 6


def estimate_seconds(tasks: Sequence[Task]) -> float:
    """The time on one worker. A generation budget takes a short trial per algorithm and size."""
    known: dict[tuple[str, tuple[int, int]], float] = {}
    total = 0.0
    for task in tasks:
        kind = task.contender.label, task.case.size
        if kind not in known:
            known[kind] = _seconds(task)
        total += known[kind]
    return total


def duration_text(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def _seconds(task: Task) -> float:
    generations, limit = task.budget.generations, task.budget.seconds(task.case.instance)
    if generations is None:
        return limit or 0.0
    trial = replace(task, budget=Budget(generations, _TRIAL_SECONDS)).run()
    fewest = min(generations, _TRIAL_GENERATIONS)
    if isinstance(trial, Record) and trial.trace and trial.trace[-1][1] < fewest:
        trial = replace(task, budget=Budget(fewest, limit)).run()
    if not isinstance(trial, Record):
        return 0.0
    seconds = extrapolated(trial, generations)
    return min(seconds, limit or seconds)


def extrapolated(trial: Record, generations: int) -> float:
    """The first generation holds the starting heuristic, so only the later ones set the pace."""
    if not trial.trace or trial.trace[-1][1] == trial.trace[0][1]:
        return trial.seconds
    (start, first, _), (end, last, _) = trial.trace[0], trial.trace[-1]
    return start + (end - start) * (generations - first) / (last - first)
