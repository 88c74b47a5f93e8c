"""An instance as versioned JSON, in and out.

Version 2 adds what a real line has. An instance without any of it is written as version 1.
"""

import math
import re
from dataclasses import asdict
from typing import Any

import numpy as np

from pymoo_nipfsp.io.files import PathLike, check_writable
from pymoo_nipfsp.io.json_text import check_format, parse_json, write_json
from pymoo_nipfsp.io.limits import MAX_JOBS, MAX_MACHINES, MEGABYTE, check_size
from pymoo_nipfsp.io.messages import quoted, within
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.values.dates import parse_start
from pymoo_nipfsp.model import Calendar, Changeover, InputError, Instance, Running

_FORMAT, _VERSION = "nipfsp-instance", 2
_NUMBER, _NOTHING = (int, float), type(None)
_KEYS: dict[str, tuple[type, ...]] = {
    "format": (str,),
    "version": _NUMBER,
    "name": (str,),
    "unit": (str, _NOTHING),
    "start": (str, _NOTHING),
    "machines": (list,),
    "no_idle": (list, str),
    "waiting": (list,),
    "first": (list,),
    "calendars": (dict,),
    "changeovers": (dict,),
    "running": (dict,),
    "properties": (dict,),
    "jobs": (list,),
}
_CALENDAR_KEYS: dict[str, tuple[type, ...]] = {"hours": (list, str), "closed": (list, str)}
_CHANGEOVER_KEYS: dict[str, tuple[type, ...]] = {
    "classes": (list,),
    "default": _NUMBER,
    "pairs": (list,),
    "matrix": (list,),
}
_RUNNING_KEYS: dict[str, tuple[type, ...]] = {
    "now": _NUMBER,
    "fixed": (list,),
    "begun": (list,),
    "at_work": (list,),
    "set_up_for": (dict,),
}
_JOB_KEYS: dict[str, tuple[type, ...]] = {
    "name": (str, int),
    "times": (list,),
    "due": (*_NUMBER, _NOTHING),
    "weight": _NUMBER,
    "release": _NUMBER,
}
_WORDS = {str: "text in quotes", int: "a number", list: "a list", dict: "an object"}


def write_instance(instance: Instance, path: PathLike) -> None:
    """Write the instance as JSON that `read` takes. The file is replaced in one step."""
    check_writable(path, [".json"])
    columns: dict[str, Any] = {
        "name": instance.job_names,
        "times": instance.processing_times.tolist(),
    }
    for job, machine in np.argwhere(~instance.visits):
        columns["times"][job][machine] = None
    per_job = {
        "due": instance.due_dates,
        "weight": instance.weights,
        "release": instance.release_dates,
    }
    for key, values in per_job.items():
        if values is not None:
            columns[key] = [None if value == math.inf else value for value in values.tolist()]
    machines = instance.machine_names
    document = {
        "format": _FORMAT,
        "version": _VERSION if instance.has_line_features or instance.properties else 1,
        "name": instance.name,
        "unit": instance.unit,
        "start": instance.start.isoformat() if instance.start else None,
        "machines": machines,
        "no_idle": [
            name for name, chosen in zip(machines, instance.no_idle, strict=True) if chosen
        ],
        **_line_as_json(instance),
        "jobs": [
            dict(zip(columns, job, strict=True)) for job in zip(*columns.values(), strict=True)
        ],
    }
    write_json(document, path, spread=("calendars", "changeovers", "running", "properties", "jobs"))


def _line_as_json(instance: Instance) -> dict[str, Any]:
    machines = instance.machine_names
    entries = {
        "waiting": [machines[machine] for machine in np.flatnonzero(instance.waiting)],
        "first": [instance.job_names[job] for job in instance.first],
        "calendars": {
            name: {"hours": calendar.hours, "closed": calendar.closed}
            for name, calendar in zip(machines, instance.calendars, strict=True)
            if calendar
        },
        "changeovers": {
            name: _changeover_as_json(changeover)
            for name, changeover in zip(machines, instance.changeovers, strict=True)
            if changeover
        },
        "running": instance.running and asdict(instance.running),
        "properties": instance.properties,
    }
    return {key: entry for key, entry in entries.items() if entry}


def _changeover_as_json(changeover: Changeover) -> dict[str, Any]:
    times = changeover.times
    if not isinstance(times, dict):
        return {"classes": changeover.classes, "matrix": times.tolist()}
    # The keys of a JSON object could not tell the class 1 from the class "1".
    pairs = [(source, to, time) for source, row in times.items() for to, time in row.items()]
    return {"classes": changeover.classes, "default": changeover.default, "pairs": pairs}


def read_json_instance(text: str, options: Options, name: str) -> Instance:
    # Counted in the text, before the parser sets memory aside.
    check_size(jobs=max(text.count('"times":'), text.count("{") // 4))
    if first := re.search(r'"times"\s*:\s*\[[^]"]*\]', text[:MEGABYTE]):
        check_size(machines=first[0].count(",") + 1)
    if text.count(",") > MAX_JOBS * (MAX_MACHINES + 10):
        check_size(machines=MAX_MACHINES + 1)
    document = parse_json(text)
    if isinstance(document, dict):
        check_format(document, _FORMAT, _VERSION)
    _check_keys(document, _KEYS, required=("version", "jobs"))
    jobs = document["jobs"]
    if not jobs:
        raise InputError('"jobs" is empty: add the jobs')
    may_skip = document["version"] >= 2
    cell_types = {*_NUMBER, _NOTHING} if may_skip else set(_NUMBER)
    for number, job in enumerate(jobs, start=1):
        with within(f"job number {number}"):
            _check_keys(job, _JOB_KEYS, required=("times",))
            machines = len(document.get("machines", jobs[0]["times"]))
            check_size(len(jobs), machines)
            if len(job["times"]) != machines or not set(map(type, job["times"])) <= cell_types:
                raise InputError(f'"times" must hold {machines} numbers, one for each machine')
    for key in ("machines", "no_idle", "waiting", "first"):
        if not all(isinstance(item, str) for item in document.get(key, ())):
            raise InputError(f'"{key}" must hold names, in quotes')

    def per_job(key: str, default: float) -> list[float] | None:
        values = [default if job.get(key) is None else job[key] for job in jobs]
        return values if any(key in job for job in jobs) else None

    if options.needs_due_dates and per_job("due", math.inf) is None:
        raise InputError('no job has a due date: give each a "due", or set them with --tightness')
    start = document.get("start")
    times = [job["times"] for job in jobs]
    return Instance(
        times,
        per_job("due", math.inf),
        weights=per_job("weight", 1),
        release_dates=per_job("release", 0),
        job_names=[job.get("name", number) for number, job in enumerate(jobs, start=1)],
        machine_names=document.get("machines"),
        no_idle=document.get("no_idle", "all"),
        name=document.get("name", name),
        start=None if start is None else parse_start(start, None, called='"start"'),
        unit=document.get("unit"),
        visits=[[time is not None for time in row] for row in times] if may_skip else None,
        **_line_from_json(document),
    )


def _line_from_json(document: dict[str, Any]) -> dict[str, Any]:
    taken_as_given = document.keys() & {"waiting", "first", "properties"}
    line = {key: document[key] for key in taken_as_given}
    if not all(isinstance(column, list) for column in line.get("properties", {}).values()):
        raise InputError('"properties" must hold a list under each name, with a value per job')
    for key, build in ("calendars", _calendar_from_json), ("changeovers", _changeover_from_json):
        line[key] = {}
        for machine, entry in document.get(key, {}).items():
            with within(f'"{key}" of machine {quoted(machine)}'):
                line[key][machine] = build(entry)
    if "running" in document:
        with within('"running"'):
            _check_keys(document["running"], _RUNNING_KEYS, required=("now",))
            line["running"] = Running(**document["running"])
    return line


def _calendar_from_json(entry: Any) -> Calendar:
    _check_keys(entry, _CALENDAR_KEYS, required=())
    return Calendar(**entry)


def _changeover_from_json(entry: Any) -> Changeover:
    _check_keys(entry, _CHANGEOVER_KEYS, required=("classes",))
    if "matrix" in entry and entry.keys() & {"pairs", "default"}:
        raise InputError('give either a "matrix", or "pairs" and a "default"')
    times: dict[Any, dict[Any, float]] = {}
    try:
        for source, to, time in entry.get("pairs", ()):
            times.setdefault(source, {})[to] = time
    except (TypeError, ValueError):
        raise InputError('each of the "pairs" must be a list: from, to and the time') from None
    return Changeover(entry["classes"], entry.get("matrix", times), entry.get("default", 0))


def _check_keys(given: Any, known: dict[str, tuple[type, ...]], required: tuple[str, ...]) -> None:
    """A misspelt key is refused, because its value would otherwise be lost in silence."""
    if not isinstance(given, dict):
        raise InputError(f"give an object with the keys {', '.join(known)}")
    for key, value in given.items():
        if key not in known:
            raise InputError(f"unknown key {quoted(key)}: use {', '.join(known)}")
        if type(value) not in known[key]:
            raise InputError(f'"{key}" is {quoted(value)}: give {_WORDS[known[key][0]]}')
    for key in required:
        if key not in given:
            raise InputError(
                f'"{key}" is missing: add it' + (f", as {_VERSION}" if key == "version" else "")
            )
