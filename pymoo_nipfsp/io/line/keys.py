"""The keys of a line file, and the check that refuses any other and any value of a wrong kind."""

import math
from collections.abc import Mapping
from datetime import date
from functools import partial
from typing import Any

from pymoo_nipfsp.io.keys import Keys, check_keys
from pymoo_nipfsp.io.messages import quoted, within
from pymoo_nipfsp.io.options import STATES
from pymoo_nipfsp.model import Calendar, InputError

ROLES = ("job", "due", "release", "weight", "quantity", "status", "machine", "duration", "step")


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip())


def _is_time(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < math.inf


def _is_table(value: Any) -> bool:
    return isinstance(value, Mapping)


def _is_spans(value: Any) -> bool:
    spans = value if isinstance(value, list) else [value]
    return all(_is_text(one) or isinstance(one, date) for one in spans)


_FLAG = (lambda value: isinstance(value, bool), "true or false, without quotes")
_TIME = (_is_time, "a number from 0 in the file's unit, such as 1.5, without quotes")
FILE: Keys = {
    "version": (lambda value: value == 1, "version = 1 in the first line"),
    "unit": (_is_text, 'one of "s", "min", "h", "d" or "w"'),
    "per_piece": _FLAG,
    "headers": (_is_table, 'a line [headers], and under it lines such as "Oven" = "Bake machine"'),
    "statuses": (_is_table, 'a line [statuses], and under it lines such as "C" = "done"'),
    "columns": (_is_table, 'a line [columns], and under it lines such as due = "Termin"'),
    "machine": (
        lambda value: isinstance(value, list) and bool(value) and all(map(_is_table, value)),
        "a line [[machine]], with double brackets, above each machine's name",
    ),
}
COLUMNS: Keys = dict.fromkeys(ROLES, (_is_text, "the column's header, in quotes"))
HEADER = (_is_text, "what to read in its place, in quotes")
STATUS = (STATES.__contains__, '"done", "cancelled" or "open"')
MACHINE: Keys = {
    "name": (_is_text, "the machine's name as the orders have it, in quotes"),
    "no_idle": _FLAG,
    "hours": (lambda value: value != [] and _is_spans(value), 'spans like "Mon-Fri 06:00-22:00"'),
    "closed": (_is_spans, 'days or spans, such as ["2027-05-01", "2027-08-02..2027-08-13"]'),
    "wait": _FLAG,
    "changeover": (_is_table, "a line [machine.changeover], and under it its column and times"),
}
CHANGEOVER: Keys = {
    "column": (_is_text, 'the header of a property of the orders, such as column = "Colour"'),
    "default": _TIME,
    "times": (_is_table, "times from one value to another, such as { black = { white = 3.5 } }"),
}


# In TOML a key belongs to the last heading above it, whatever was meant.
_HOMES = {
    "above the first heading in brackets": FILE,
    "directly under its [[machine]]": MACHINE,
    "under [machine.changeover]": CHANGEOVER,
    "under [columns]": COLUMNS,
}
check_table = partial(check_keys, homes=_HOMES)


def check_machine(machine: Mapping[str, Any]) -> None:
    check_table(machine, MACHINE, "name")
    for key in ("no_idle", "hours", "closed", "changeover"):
        if machine.get("wait") and machine.get(key):
            raise InputError(f"a step with wait takes any job at any time: remove {key} or wait")
    for key in ("hours", "closed"):
        with within(key):
            Calendar(**{key: machine.get(key)})
    if (rule := machine.get("changeover")) is not None:
        with within("changeover"):
            check_table(rule, CHANGEOVER, "column", "times" if "times" in rule else "default")
            for source, row in rule.get("times", {}).items():
                with within(f"times from {quoted(source)}"):
                    if not _is_table(row):
                        raise InputError("name where each time leads, such as { white = 3.5 }")
                    check_keys(row, dict.fromkeys(row, _TIME))
