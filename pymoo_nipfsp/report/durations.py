"""Lengths of time as a person would say them."""

from pymoo_nipfsp.model import SECONDS_PER_UNIT, Instance, Objective, Schedule
from pymoo_nipfsp.model.text import format_number

# Below these, a length stays in its own unit. Planners count hours by the hundred.
_LONGEST_PLAIN = {"s": 120, "min": 120, "h": 1000}
_NEXT_SMALLER = {"d": "h", "h": "min", "min": "s"}


def readable_unit(instance: Instance, length: float) -> tuple[str, int]:
    """The unit to tell `length` in, and how many of the instance's units make one of it."""
    own = instance.unit or ""
    if own in _LONGEST_PLAIN and abs(length) >= _LONGEST_PLAIN[own]:
        for unit in _NEXT_SMALLER:
            size = SECONDS_PER_UNIT[unit] // SECONDS_PER_UNIT[own]
            if abs(length) >= 2 * size:
                return unit, size
    return own, 1


def long_duration(instance: Instance, length: float) -> str:
    """A rounded length of time: "32.5 h" as it is, but 384171 minutes as "266 d 19 h"."""
    unit, size = readable_unit(instance, length)
    if size == 1:
        return f"{format_number(round(length, 2) or length)} {unit}".strip()
    smaller = _NEXT_SMALLER[unit]
    parts = SECONDS_PER_UNIT[unit] // SECONDS_PER_UNIT[smaller]
    whole, rest = divmod(round(abs(length) * parts / size), parts)
    text = f"{whole} {unit} {rest} {smaller}" if rest else f"{whole} {unit}"
    return f"-{text}" if length < 0 else text


def objective_text(schedule: Schedule, objective: Objective) -> str:
    """The rounded value of an objective, as a length of time unless it counts jobs."""
    value = schedule.evaluate(objective.name)
    if objective.is_time:
        return long_duration(schedule.instance, value)
    return format_number(round(value, 2) or value)
