"""The timetable that a sequence of jobs gives."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pymoo_nipfsp.model.instance import Instance
from pymoo_nipfsp.model.objectives import parse_objectives
from pymoo_nipfsp.model.sequences import as_sequence
from pymoo_nipfsp.model.text import format_names, format_number


class Schedule:
    """Every operation of `sequence`, as early as the shop's rules allow.

    All arrays are indexed by job, not by position, and are in the instance's time unit.

    Args:
        instance: The shop.
        sequence: A 0-based permutation of the jobs.
        objective: What `value` and `values` measure. By default total tardiness, or makespan
            where there are no due dates.

    Attributes:
        start: When each job starts on each machine (jobs x machines).
        end: When it ends there.
        completion: When each job leaves the last machine.
        tardiness: How long after its due date that is, or 0.
        earliness: How long before its due date that is, or 0.
    """

    def __init__(
        self,
        instance: Instance,
        sequence: ArrayLike,
        objective: str | Iterable[str] | None = None,
    ) -> None:
        if objective is None:
            objective = "makespan" if instance.due_dates is None else "total-tardiness"
        self.instance = instance
        self.objectives = parse_objectives(objective, instance)
        self.sequence = as_sequence(sequence, instance.n_jobs)

        ticks = instance.ticks
        end = _earliest_ends(instance, self.sequence)
        self._completion_ticks = end[:, -1].copy()
        lateness = np.where(ticks.has_due, end[:, -1] - ticks.due, 0)
        self.start = ticks.to_time(end - ticks.times)
        self.end = ticks.to_time(end)
        self.completion = self.end[:, -1]
        self.tardiness = ticks.to_time(np.maximum(lateness, 0))
        self.earliness = ticks.to_time(np.maximum(-lateness, 0))

    def evaluate(self, objective: str) -> int | float:
        """The exact value of any one objective: an `int` if it is whole."""
        (chosen,) = parse_objectives([objective], self.instance)
        ticks = self.instance.ticks
        value: Fraction = chosen.in_ticks(ticks, self._completion_ticks) * chosen.unit(ticks)
        return int(value) if value.denominator == 1 else float(value)

    @property
    def values(self) -> tuple[int | float, ...]:
        """The value of each of the schedule's objectives."""
        return tuple(self.evaluate(objective.name) for objective in self.objectives)

    @property
    def value(self) -> int | float:
        """The value of the first objective."""
        return self.evaluate(self.objectives[0].name)

    @property
    def total_tardiness(self) -> int | float:
        """The sum of the jobs' tardiness, weighted if the instance has weights."""
        return self.evaluate("total-tardiness")

    @property
    def makespan(self) -> int | float:
        """When the last job leaves the last machine."""
        return self.evaluate("makespan")

    @property
    def job_names(self) -> list[str]:
        """The jobs' names in the order of work."""
        return [self.instance.job_names[job] for job in self.sequence]

    @property
    def late_jobs(self) -> list[int]:
        """The indices of the late jobs in the order of work."""
        return [job for job in self.sequence.tolist() if self.tardiness[job] > 0]

    def summary(self) -> str:
        """A few lines for a person: the values, how many jobs are late, and the sequence."""
        instance = self.instance
        rows = {
            objective.label(instance).capitalize(): format_number(value)
            for objective, value in zip(self.objectives, self.values, strict=True)
        }
        rows["Makespan"] = format_number(self.makespan)
        if instance.due_dates is not None:
            rows["Late jobs"] = f"{len(self.late_jobs)} of {instance.n_jobs}"
        rows["Sequence"] = format_names(self.job_names)
        width = max(map(len, rows))
        return "\n".join(f"{label:<{width}}  {text}" for label, text in rows.items())

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        label = self.objectives[0].label(self.instance)
        return f"<Schedule of {self.instance.n_jobs} jobs: {label} {format_number(self.value)}>"


def _earliest_ends(instance: Instance, sequence: NDArray[np.int64]) -> NDArray[np.int64]:
    times = instance.ticks.times[sequence]
    end = np.empty_like(times)
    ready = instance.ticks.release[sequence]
    for machine, must_not_pause in enumerate(instance.no_idle):
        worked = np.cumsum(times[:, machine])
        # How long the machine must have stood still before each job, for that job to be there.
        waited = ready - (worked - times[:, machine])
        ready = worked + (waited.max() if must_not_pause else np.maximum.accumulate(waited))
        end[sequence, machine] = ready
    return end
