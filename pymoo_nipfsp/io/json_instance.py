"""An instance as versioned JSON, in and out."""

import math
import re
from typing import Any

from pymoo_nipfsp.io.files import PathLike, check_writable
from pymoo_nipfsp.io.json_text import check_format, parse_json, write_json
from pymoo_nipfsp.io.limits import MAX_JOBS, MAX_MACHINES, MEGABYTE, check_size
from pymoo_nipfsp.io.messages import quoted, within
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.values.dates import parse_start
from pymoo_nipfsp.model import InputError, Instance

_FORMAT, _VERSION = "nipfsp-instance", 1
_NUMBER, _NOTHING = (int, float), type(None)
_KEYS: dict[str, tuple[type, ...]] = {
    "format": (str,),
    "version": _NUMBER,
    "name": (str,),
    "unit": (str, _NOTHING),
    "start": (str, _NOTHING),
    "machines": (list,),
    "no_idle": (list, str),
    "jobs": (list,),
}
_JOB_KEYS: dict[str, tuple[type, ...]] = {
    "name": (str, int),
    "times": (list,),
    "due": (*_NUMBER, _NOTHING),
    "weight": _NUMBER,
    "release": _NUMBER,
}
_WORDS = {str: "text in quotes", int: "a number", list: "a list"}


def write_instance(instance: Instance, path: PathLike) -> None:
    """Write the instance as JSON that `read` takes. The file is replaced in one step."""
    check_writable(path, [".json"])
    columns: dict[str, Any] = {
        "name": instance.job_names,
        "times": instance.processing_times.tolist(),
    }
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
        "version": _VERSION,
        "name": instance.name,
        "unit": instance.unit,
        "start": instance.start.isoformat() if instance.start else None,
        "machines": machines,
        "no_idle": [
            name for name, chosen in zip(machines, instance.no_idle, strict=True) if chosen
        ],
        "jobs": [
            dict(zip(columns, job, strict=True)) for job in zip(*columns.values(), strict=True)
        ],
    }
    write_json(document, path, spread=("jobs",))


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
    for number, job in enumerate(jobs, start=1):
        with within(f"job number {number}"):
            _check_keys(job, _JOB_KEYS, required=("times",))
            machines = len(document.get("machines", jobs[0]["times"]))
            check_size(len(jobs), machines)
            if len(job["times"]) != machines or not set(map(type, job["times"])) <= set(_NUMBER):
                raise InputError(f'"times" must hold {machines} numbers, one for each machine')
    for key in ("machines", "no_idle"):
        if not all(isinstance(item, str) for item in document.get(key, ())):
            raise InputError(f'"{key}" must hold the names of machines, in quotes')

    def per_job(key: str, default: float) -> list[float] | None:
        values = [default if job.get(key) is None else job[key] for job in jobs]
        return values if any(key in job for job in jobs) else None

    if options.needs_due_dates and per_job("due", math.inf) is None:
        raise InputError('no job has a due date: give each a "due", or set them with --tightness')
    start = document.get("start")
    return Instance(
        [job["times"] for job in jobs],
        per_job("due", math.inf),
        weights=per_job("weight", 1),
        release_dates=per_job("release", 0),
        job_names=[job.get("name", number) for number, job in enumerate(jobs, start=1)],
        machine_names=document.get("machines"),
        no_idle=document.get("no_idle", "all"),
        name=document.get("name", name),
        start=None if start is None else parse_start(start, None, called='"start"'),
        unit=document.get("unit"),
    )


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
