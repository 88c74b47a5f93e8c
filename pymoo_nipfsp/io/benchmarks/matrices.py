"""Matrices that announce no size: bare text, and the JSON of other programs."""

import re
from typing import Any

import numpy as np

from pymoo_nipfsp.io.benchmarks.layouts import refuse_machine_orders
from pymoo_nipfsp.io.benchmarks.numbers import Numbers, separator_of
from pymoo_nipfsp.io.json_text import MATRIX_EXAMPLE, parse_json
from pymoo_nipfsp.io.limits import MAX_JOBS, check_size
from pymoo_nipfsp.io.lines import Line
from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.model import InputError, Instance

_KEYS = {
    "processing_times": "(proc(ess(ing)?)?|job)?(times?|durations?)?(matrix)?|p(ij|t|times)?|data",
    "due_dates": "due(dates?|times?)?|deadlines?|d",
    "release_dates": "release(dates?|times?|s)?|r",
    "weights": "weights?|w",
    "jobs": "(n|num|nb|numberof)?jobs|n",
    "machines": "(n|num|nb|numberof)?machines|m",
    "name": "name|instance",
}


def read_bare_matrix(lines: list[Line], options: Options, name: str) -> Instance:
    """Read a matrix of times, whose size is that of its lines."""
    options.refuse_index()
    if options.rows is None:
        raise InputError(
            "there are only numbers, with no header and no size: if all of them are times, say "
            "what a row is with --rows jobs or --rows machines; else add a header such as "
            "'job, Mill, Kiln, due'"
        )
    first, separator = lines[0].text, separator_of(lines[0].text)
    width = len(first.replace(separator or " ", " ").split(maxsplit=MAX_JOBS))
    jobs, machines = (len(lines), width) if options.rows == "jobs" else (width, len(lines))
    check_size(jobs, machines)
    numbers = Numbers(lines, lines[0], separator, jobs * machines)
    numbers.refuse(numbers.values < 0, "is negative: a processing time is 0 or more")
    if (odd := np.flatnonzero(numbers.widths != width)).size:
        raise InputError(
            f"line {lines[odd[0]].number} does not have {width} numbers, as line "
            f"{lines[0].number} has: give every row a time in every column"
        )
    add_notice(f"there is no size, so all numbers are times: {jobs} x {machines}")
    times = numbers.values.reshape(len(lines), width)
    return Instance(times if options.rows == "jobs" else times.T, name=name)


def is_json_matrix(text: str) -> bool:
    is_own = re.search(r'"jobs"\s*:\s*\[\s*\{|"nipfsp-', text)
    return not is_own and re.search(r"\[\s*\[\s*[0-9]", text) is not None


def read_json_matrix(text: str, options: Options, name: str) -> Instance:
    """Read a list of rows, alone or in an object whose keys say what they hold."""
    check_size(text.count("[") - 20, (text.count(",") - 20) // MAX_JOBS - 10)
    document, found, unused = parse_json(text), dict[str, Any](), []
    entries = list((document if isinstance(document, dict) else {"p": document}).items())
    for key, value in entries:
        if isinstance(value, dict) and any(isinstance(one, list) for one in value.values()):
            entries += value.items()
            continue
        word = re.sub("[^a-z]", "", key.lower())
        role = next((role for role, names in _KEYS.items() if re.fullmatch(names, word)), None)
        is_matrix = isinstance(value, list) and bool(value) and isinstance(value[0], list)
        if is_matrix and re.search("machine|order|sequence|rout", word):
            refuse_machine_orders(Instance(value).processing_times)
        if is_matrix and role in ("jobs", "machines"):
            found["rows"], role = role, "processing_times"
        if is_matrix and role == "processing_times" and role in found:
            raise InputError("there are several matrices of times: put each in a file of its own")
        if role and role not in found and is_matrix == (role == "processing_times"):
            found[role] = value
        else:
            unused.append(quoted(key))
    if "processing_times" not in found:
        raise InputError(f"no key is known to hold the times: {MATRIX_EXAMPLE}")
    if unused:
        add_notice(f"the keys {listed(unused)} are not used")
    times = Instance(found["processing_times"]).processing_times
    names = {key: found[key] for key in ("jobs", "machines") if isinstance(found.get(key), list)}
    per_job: dict[str, Any] = {
        key: found[key] for key in ("due_dates", "release_dates", "weights") if key in found
    }
    jobs = next((len(one) for one in per_job.values() if isinstance(one, list)), found.get("jobs"))
    jobs = len(jobs) if isinstance(jobs, list) else jobs
    if not (rows := options.rows or found.get("rows")):
        if len(times) == times.shape[1] > 1:
            raise InputError(
                "the matrix is square: say what a row is, with --rows jobs or machines"
            )
        rows = "jobs" if len(times) == (jobs or max(times.shape)) else "machines"
        if not jobs:
            add_notice(f"the rows are taken as {rows}; if that is wrong, use --rows")
    times = times if rows == "jobs" else times.T
    check_size(*times.shape)
    for key, count in zip(("jobs", "machines"), times.shape, strict=True):
        if key in found and key not in names and found[key] != count:
            raise InputError(
                f"{quoted(found[key])} {key} are announced, but the matrix has {count}"
            )
    return Instance(
        times,
        job_names=names.get("jobs"),
        machine_names=names.get("machines"),
        name=str(found.get("name", name)),
        **per_job,
    )
