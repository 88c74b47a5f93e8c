"""`read`: one door for every format, which is told by content and never by file name."""

import os
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from pymoo_nipfsp.io.benchmarks import taillard
from pymoo_nipfsp.io.benchmarks.reader import (
    is_bare_matrix,
    is_benchmark,
    read_bare_matrix,
    read_benchmark,
)
from pymoo_nipfsp.io.decoding import decode
from pymoo_nipfsp.io.json_instance import read_json_instance
from pymoo_nipfsp.io.json_text import is_json
from pymoo_nipfsp.io.messages import about
from pymoo_nipfsp.io.options import START_NEEDS_UNIT, Options
from pymoo_nipfsp.io.sources import is_frame, is_workbook, label_of, load
from pymoo_nipfsp.io.values.dates import parse_start
from pymoo_nipfsp.io.values.durations import unit_named
from pymoo_nipfsp.model import InputError, Instance, parse_objectives

_ONLY_FOR_TABLES = (
    "sheet",
    "job_column",
    "due_column",
    "weight_column",
    "release_column",
    "machines",
)


def read(
    source: Any,
    *,
    tightness: float | None = None,
    objective: str | Iterable[str] = "total-tardiness",
    index: int | None = None,
    rows: str | None = None,
    use_weights: bool = True,
    no_idle: str | Iterable[str | int | bool] | None = None,
    sheet: str | int | None = None,
    job_column: str | None = None,
    due_column: str | None = None,
    weight_column: str | None = None,
    release_column: str | None = None,
    machines: str | Sequence[str] | None = None,
    start: str | date | None = None,
    unit: str | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance from a benchmark file, a planner's table, a workbook or JSON.

    docs/formats.md describes every format. What was understood is in the instance's `notes`.

    Args:
        source: A path, "-" for standard input, "ta001" to "ta120", an open file, or a pandas or
            Polars table.
        tightness: Makes each job due at this multiple of its total processing time.
        objective: Only tells whether due dates are needed.
        index: Which instance of a file that holds several, from 1.
        rows: Whether the rows are "jobs" or "machines", where the file does not show it.
        use_weights: Whether the file's weights count.
        no_idle: The machines that must not pause: "all", "none", or their names.
        sheet: A workbook's sheet, by name or by number from 1.
        job_column: The header over the jobs' names.
        due_column: The header over the due dates.
        weight_column: The header over the weights.
        release_column: The header over the release dates.
        machines: The machines in the order of the route, as a list or separated by commas.
        start: When time 0 is. Calendar dates need it.
        unit: The unit of the results and of numbers that state none: s, min, h, d or w.
        day_first: Whether 01/02/2027 is in February, where no other date shows it.
        decimal: The decimal mark, "." or ",", where no other number shows it.
        encoding: The encoding of text that is not UTF-8 and has no byte-order mark.

    Raises:
        InputError: The source cannot be read, or can be read in more than one way.

    Warns:
        InputWarning: Once for each assumption that was made.
    """
    needs_due_dates = any(chosen.needs_due_dates for chosen in parse_objectives(objective))
    label = label_of(source)
    with about(label) as assumptions:
        options = Options(
            needs_due_dates=needs_due_dates and tightness is None,
            replaces_due_dates=tightness is not None,
            use_weights=use_weights,
            index=index,
            rows=rows,
            sheet=sheet,
            job_column=job_column,
            due_column=due_column,
            weight_column=weight_column,
            release_column=release_column,
            machines=machines,
            start=None if start is None else parse_start(start, day_first),
            unit=None if unit is None else unit_named(unit),
            day_first=day_first,
            decimal=decimal,
        )
        instance = _read_any(source, Path(label).stem, options, encoding, assumptions)
        if not use_weights and instance.weights is not None:
            instance = instance.replace(weights=None)
        if no_idle is not None:
            instance = instance.replace(no_idle=no_idle)
        if options.needs_due_dates and instance.due_dates is None:
            assumptions.append("there are no due dates, so tightness 1 is used (see --tightness)")
            tightness = 1
        return instance if tightness is None else instance.with_tightness(tightness)


def _read_any(
    source: Any, name: str, options: Options, encoding: str | None, assumptions: list[str]
) -> Instance:
    is_name = isinstance(source, str) and not os.path.isfile(source)  # noqa: PTH113 (never raises)
    if is_name and (built_in := taillard.built_in(source)):
        options.refuse(_ONLY_FOR_TABLES, "a built-in instance")
        options.refuse_index()
        return _on_calendar(built_in, options, assumptions)
    if is_frame(source):
        return _read_table(source, name, options, assumptions)
    content = load(source)
    if is_workbook(content):
        return _read_table(content, name, options, assumptions)
    text = decode(content, encoding, assumptions)
    if is_json(text):
        options.refuse(_ONLY_FOR_TABLES, "JSON")
        options.refuse_index()
        return _on_calendar(read_json_instance(text, options, name), options, assumptions)
    if is_benchmark(text):
        options.refuse(_ONLY_FOR_TABLES, "a benchmark file")
        return _on_calendar(read_benchmark(text, options, name), options, assumptions)
    if is_bare_matrix(text):
        options.refuse(_ONLY_FOR_TABLES, "a matrix without a header")
        options.refuse_index()
        matrix = read_bare_matrix(text, options, name, assumptions)
        return _on_calendar(matrix, options, assumptions)
    return _read_table(text, name, options, assumptions)


def _read_table(content: Any, name: str, options: Options, assumptions: list[str]) -> Instance:
    # Imported here so that a benchmark file does not wait for them.
    from pymoo_nipfsp.io.grids.delimited import delimited_grid
    from pymoo_nipfsp.io.grids.frames import frame_grid
    from pymoo_nipfsp.io.table.reader import read_grid, read_workbook

    options.refuse_index()
    if isinstance(content, bytes):
        return read_workbook(content, options, name, assumptions)
    options.refuse(["sheet"], "a table that is no workbook")
    grid = delimited_grid(content) if isinstance(content, str) else frame_grid(content)
    return read_grid(grid, options, name, assumptions)


def _on_calendar(instance: Instance, options: Options, assumptions: list[str]) -> Instance:
    """Give the user's start and unit to an instance whose times are plain numbers."""
    if options.start is None and options.unit is None:
        return instance
    if instance.unit and options.unit not in (None, instance.unit):
        raise InputError(f"the times are in {instance.unit}, not {options.unit}: leave out --unit")
    if not (unit := instance.unit or options.unit):
        raise InputError(START_NEEDS_UNIT)
    if instance.start and options.start not in (None, instance.start):
        assumptions.append(f"--start replaces {instance.start}, and all dates move along with it")
    return instance.replace(start=options.start or instance.start, unit=unit)
