"""What has changed since the last plan."""

from bisect import bisect
from collections.abc import Collection, Sequence
from typing import NamedTuple

from pymoo_nipfsp.io.messages import listed
from pymoo_nipfsp.model import Schedule
from pymoo_nipfsp.model.text import format_names

_MOST_NAMES = 25


class Changes(NamedTuple):
    """Jobs by name, in the order of work.

    Attributes:
        moved: The fewest jobs whose moving explains the new order, each with its old and its new
            position from 1. A job that only slides along because of others is not among them.
        joined: Those that the last plan did not have.
        left: Those that only the last plan had.
        became_late: Those that were on time in the last plan, and are late now.
        no_longer_late: The reverse.
    """

    moved: dict[str, tuple[int, int]]
    joined: list[str]
    left: list[str]
    became_late: list[str]
    no_longer_late: list[str]


def changes_since(names: Sequence[str], late: Collection[str], schedule: Schedule) -> Changes:
    """Compare `schedule` with a plan that had the jobs `names` in this order, and these `late`."""
    old = {name: position for position, name in enumerate(names, start=1)}
    new = {name: position for position, name in enumerate(schedule.job_names, start=1)}
    kept = [name for name in new if name in old]
    steady = _longest_rising([old[name] for name in kept])
    late_now = {schedule.instance.job_names[job] for job in schedule.late_jobs}
    return Changes(
        moved={name: (old[name], new[name]) for name in kept if old[name] not in steady},
        joined=[name for name in new if name not in old],
        left=[name for name in old if name not in new],
        became_late=[name for name in kept if name in late_now and name not in late],
        no_longer_late=[name for name in kept if name in late and name not in late_now],
    )


def describe_changes(changes: Changes) -> list[str]:
    """A line for each kind of change that there is."""
    lines = []
    for kind, jobs in changes._asdict().items():
        names = [format_names([job]) for job in jobs]
        if isinstance(jobs, dict):
            moves = zip(names, jobs.values(), strict=True)
            names = [f"{name} ({old} to {new})" for name, (old, new) in moves]
        if names:
            lines.append(f"{kind.replace('_', ' ').capitalize()}: {listed(names, _MOST_NAMES)}")
    return lines or ["No job has moved, joined, left or become late"]


def _longest_rising(numbers: Sequence[int]) -> set[int]:
    """A longest increasing subsequence of distinct positive numbers, by patience sorting."""
    ends, before = [0], {}
    for number in numbers:
        length = bisect(ends, number)
        before[number] = ends[length - 1]
        ends[length : length + 1] = [number]
    found, number = set(), ends[-1]
    while number:
        found.add(number)
        number = before[number]
    return found
