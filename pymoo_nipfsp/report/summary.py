"""The text that answers a planner's questions about a schedule or a search."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pymoo_nipfsp.io.messages import listed
from pymoo_nipfsp.io.sequence_text import format_sequence
from pymoo_nipfsp.model import Instance, Objective, Schedule
from pymoo_nipfsp.model.text import printable
from pymoo_nipfsp.report.summary_tables import (
    front_table,
    late_jobs_table,
    machines_table,
    moment,
    objective_value,
)

if TYPE_CHECKING:
    from pymoo_nipfsp.solving import Run


def summarize(result: "Schedule | Run") -> str:
    """Return the summary that `nipfsp` prints, for a schedule or for what `solve` returns.

    It says how much better the schedule is than the jobs' given order, which jobs are late, when
    each machine starts and stops, and why the search ended. A benchmark instance gets no tables,
    and a trade-off gets the list of its plans.
    """
    if isinstance(result, Schedule):
        return paragraphs(describe_instance(result.instance), *describe_schedule(result))
    schedule = result.schedule
    body = describe_schedule(schedule)
    if len(schedule.objectives) > 1:
        body = [front_table(result.schedules)]
    return paragraphs(describe_instance(schedule.instance), *body, describe_search(result))


def paragraphs(*blocks: Iterable[str]) -> str:
    """Join blocks of lines, with an empty line between those that have any."""
    return "\n\n".join(filter(None, map("\n".join, blocks)))


def describe_instance(instance: Instance) -> list[str]:
    """The size of the instance, and what was understood of its source."""
    size = f"{_count(instance.n_jobs, 'job')} on {_count(instance.n_machines, 'machine')}"
    lines = [f"{instance.name}: {size}" if instance.name else size, *instance.notes]
    if not instance.no_idle.all():
        names = [instance.machine_names[machine] for machine in np.flatnonzero(instance.no_idle)]
        lines.append(f"Must not pause: {listed(names) or 'no machine'}")
    if instance.release_dates is not None and (waiting := np.count_nonzero(instance.release_dates)):
        last = moment(instance, instance.release_dates.max())
        lines.append(f"Released after the start: {_count(waiting, 'job')}, the last at {last}")
    return [printable(line) for line in lines]


def describe_schedule(schedule: Schedule) -> list[list[str]]:
    """Blocks of lines: the values and the sequence, then the tables for a real plant."""
    instance = schedule.instance
    given = Schedule(instance, np.arange(instance.n_jobs))
    rows = {
        objective.label(instance).capitalize(): _compared(schedule, given, objective)
        for objective in schedule.objectives
    }
    rows.setdefault("Makespan", objective_value(schedule, "makespan"))
    if instance.due_dates is not None:
        rows["Late jobs"] = f"{len(schedule.late_jobs)} of {instance.n_jobs}"
    rows["Sequence"] = format_sequence(schedule)
    width = max(map(len, rows))
    facts = [f"{label:<{width}}  {text}" for label, text in rows.items()]
    if _is_benchmark(instance):
        return [facts]
    return [facts, late_jobs_table(schedule), machines_table(schedule)]


def describe_search(run: "Run") -> list[str]:
    """What ran, with which seed, and why it ended."""
    effort = f"{run.runtime:.2f} s, {_count(run.generations, 'generation')}"
    lines = [f"Search: {run.algorithm}, seed {run.seed}, {effort}", f"Ended: {run.explanation}"]
    return [printable(line) for line in lines]


def _compared(schedule: Schedule, given: Schedule, objective: Objective) -> str:
    text = objective_value(schedule, objective.name)
    if np.array_equal(schedule.sequence, given.sequence):
        return f"{text}, in the file's own order"
    value, before = schedule.evaluate(objective.name), given.evaluate(objective.name)
    if value == before:
        return f"{text}, the same as in the file's own order"
    change = "better" if value < before else "worse"
    if before:
        percent = 100 * abs(value - before) / before
        # Rounding must claim neither that nothing changed nor that nothing is left.
        percent = min(percent, 99.9) if 0 < value < before else percent
        change = f"{percent:.1f}% {change}" if percent >= 0.05 else f"slightly {change}"
    return f"{text}, {change} than the file's own order ({objective_value(given, objective.name)})"


def _is_benchmark(instance: Instance) -> bool:
    """Whether nothing ties the instance to a real plant: no names, no unit and no route."""
    return (
        instance.unit is None
        and all(name == str(job + 1) for job, name in enumerate(instance.job_names))
        and all(name == f"M{index + 1}" for index, name in enumerate(instance.machine_names))
        and not any(note.startswith("Route") for note in instance.notes)
    )


def _count(number: int | np.integer, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
