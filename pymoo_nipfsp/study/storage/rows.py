"""The files that grow by one line per run: runs.csv, details.jsonl and failures.jsonl."""

import csv
import io
import json
import math
import os
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import TypeVar

from pymoo_nipfsp.model import InputError
from pymoo_nipfsp.study.design.cases import tightness_text
from pymoo_nipfsp.study.storage.records import Failure, Outcome, Point, Record, RunKey

RUNS, DETAILS, FAILURES = "runs.csv", "details.jsonl", "failures.jsonl"
HEADER = "instance,tightness,algorithm,seed,value,seconds,generations,evaluations,sequence"
_FORMULA_STARTS = ("=", "+", "-", "@", "'")

T = TypeVar("T")


def csv_line(cells: Iterable[object]) -> str:
    """One line of CSV, in which a spreadsheet takes no text for a formula."""
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(
        f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
        for cell in cells
    )
    return line.getvalue()


def sequence_text(sequence: Iterable[int]) -> str:
    return "-".join(str(job + 1) for job in sequence)


def parse_sequence(text: str) -> tuple[int, ...]:
    return tuple(int(job) - 1 for job in text.split("-"))


def append(folder: Path, outcome: Outcome) -> None:
    if isinstance(outcome, Failure):
        _append(folder / FAILURES, json.dumps(asdict(outcome)) + "\n")
        return
    # The row comes last: a run counts as finished once its row is whole.
    details = {"run": outcome.key, "trace": outcome.trace, "front": outcome.front}
    _append(folder / DETAILS, json.dumps(details, separators=(",", ":")) + "\n")
    cells = (
        *(outcome.instance, tightness_text(outcome.tightness), outcome.algorithm, outcome.seed),
        *(outcome.value, outcome.seconds, outcome.generations, outcome.evaluations),
        sequence_text(outcome.sequence),
    )
    _append(folder / RUNS, csv_line(cells))


def prepare(folder: Path) -> None:
    """Cut off any half-written last line, so that the next one starts on a line of its own."""
    for name in (RUNS, DETAILS, FAILURES):
        if (folder / name).exists():
            os.truncate(folder / name, len(_whole_lines(folder / name)))
    if not _whole_lines(folder / RUNS):
        _append(folder / RUNS, HEADER + "\n")


def read_records(folder: Path, jobs: Callable[[RunKey], int]) -> list[Record]:
    """The finished runs. `jobs` gives a run's number of jobs, or a KeyError for a stranger."""

    def parse(line: str) -> Record:
        record = _record(line)
        if sorted(record.sequence) != list(range(jobs(record.key))):
            raise ValueError
        return record

    details = dict(_parse_lines(folder / DETAILS, _details))
    records: dict[RunKey, Record] = {}
    for record in _parse_lines(folder / RUNS, parse, HEADER):
        trace, front = details.get(record.key, ((), ()))
        records.setdefault(record.key, replace(record, trace=trace, front=front))
    return list(records.values())


def read_failures(folder: Path) -> list[Failure]:
    """The latest failure of each run that has ever failed."""
    failures = _parse_lines(folder / FAILURES, lambda line: Failure(**json.loads(line)))
    return list({failure.key: failure for failure in failures}.values())


def _record(line: str) -> Record:
    # The sequence can be longer than the csv module's limit for a field.
    head, _, sequence = line.rpartition(",")
    (cells,) = csv.reader([head])
    instance, tightness, algorithm, seed, value, seconds, generations, evaluations = cells
    if not math.isfinite(float(value) + float(seconds)):
        raise ValueError
    return Record(
        instance.removeprefix("'"),
        float(tightness) if tightness else None,
        algorithm.removeprefix("'"),
        int(seed),
        int(value) if value.isdecimal() else float(value),
        parse_sequence(sequence),
        float(seconds),
        int(generations) if generations else None,
        int(evaluations) if evaluations else None,
    )


def _details(line: str) -> tuple[RunKey, tuple[tuple, tuple[Point, ...]]]:
    entry = json.loads(line)
    front = tuple(Point(tuple(values), tuple(sequence)) for values, sequence in entry["front"])
    return RunKey(*entry["run"]), (tuple(map(tuple, entry["trace"])), front)


def _parse_lines(path: Path, parse: Callable[[str], T], header: str | None = None) -> list[T]:
    parsed = []
    for number, raw in enumerate(_whole_lines(path).splitlines(), 1):
        line = raw.decode("utf-8-sig", errors="replace")
        if header and number == 1:
            if line != header:
                raise InputError(f"{path}, line 1: the header was changed: restore it to {header}")
        elif line.strip():
            try:
                parsed.append(parse(line))
            except (ValueError, KeyError, TypeError, csv.Error):
                raise InputError(
                    f"{path}, line {number}: this is not a run of the study: "
                    "delete the line, and the study's command does any missing run again"
                ) from None
    return parsed


def _whole_lines(path: Path) -> bytes:
    content = path.read_bytes() if path.exists() else b""
    return content[: content.rfind(b"\n") + 1]


def _append(path: Path, line: str) -> None:
    with path.open("ab") as file:
        file.write(line.encode())
        file.flush()
        os.fsync(file.fileno())
