"""Reading the sequence back from a plan, also after someone has edited it."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.decoding import decode
from pymoo_nipfsp.io.grids.delimited import delimited_grid
from pymoo_nipfsp.io.grids.grid import Grid, Row
from pymoo_nipfsp.io.json_text import check_format, is_json, parse_json
from pymoo_nipfsp.io.messages import about, listed, quoted
from pymoo_nipfsp.io.plans.names import JobFinder
from pymoo_nipfsp.io.plans.writer import FORMAT, VERSION
from pymoo_nipfsp.io.sources import is_workbook, label_of, load
from pymoo_nipfsp.io.table.body import is_summary_label
from pymoo_nipfsp.io.table.headers import parse_header
from pymoo_nipfsp.io.values.cells import Cell, rough_amount, text_of
from pymoo_nipfsp.model import InputError, Instance

_Entries = list[tuple[str, Cell]]
_ROWS_SEARCHED = 20
_SPARE_ROWS = 1_000


def read_plan(path: Any, instance: Instance) -> NDArray[np.int64]:
    """Return the 0-based sequence of a plan for `instance`. The plan's times are not used.

    The order of the rows counts, or in JSON that of "sequence". If the rows stand as they were
    written and only their positions were renumbered, the new positions count.
    """
    with about(label_of(path)) as assumptions:
        content = load(path)
        if isinstance(content, bytes) and is_workbook(content):
            entries = _from_grid(_plan_sheet(content), instance, assumptions)
            return _sequence(entries, instance, is_escaped=False)
        text = decode(content, None, assumptions)
        if is_json(text):
            return _sequence(_from_json(parse_json(text)), instance, is_escaped=False)
        entries = _from_grid(_plan_text(text, instance), instance, assumptions)
        return _sequence(entries, instance, is_escaped=True)


def _from_json(document: Any) -> _Entries:
    if isinstance(document, dict):
        check_format(document, FORMAT, VERSION)
        document = document.get("sequence")
    if not isinstance(document, list) or not all(type(name) in (str, int) for name in document):
        raise InputError('give the names of the jobs as a list under "sequence"')
    return [(f'item {number} of "sequence"', name) for number, name in enumerate(document, start=1)]


def _plan_sheet(content: bytes) -> Grid:
    from pymoo_nipfsp.io.grids.workbook import Workbook

    book = Workbook(content)
    named = [name for name in book.names if name.casefold() == "plan"]
    grids = {name: book.grid(name) for name in named or book.visible}
    plans = [name for name, grid in grids.items() if _header(grid)] or list(grids)
    if len(plans) != 1:
        raise InputError("it is unclear which sheet holds the plan: call that one Plan")
    return grids[plans[0]]


def _plan_text(text: str, instance: Instance) -> Grid:
    """Split at the separator that shows a job column. Without one, each line is a name."""
    for separators in (",", ";", "\t", "|"):
        grid = delimited_grid(text, (separators,))
        try:
            header = _header(grid)
        except InputError:
            continue
        if header and (len(header[0].cells) > 1 or separators == "|"):
            return grid
    lines = text.strip().split("\n")
    if len(lines) == 1 and instance.n_jobs > 1:
        cells = next(delimited_grid(text, (",",)).rows(), Row(1, [])).cells
        return Grid.of([Row(1, [cell]) for cell in cells], "line")
    return delimited_grid(text, ("\t",))


def _header(grid: Grid) -> tuple[Row, int, int] | None:
    """The header row, how many rows end with it, and its job column."""
    found = [
        (rank, len(row.cells) - row.cells.count("") == 1, count, column, row)
        for count, row in enumerate(islice(grid.rows(), _ROWS_SEARCHED), start=1)
        for column, cell in enumerate(row.cells[:_ROWS_SEARCHED])
        if (rank := parse_header(text_of(cell)).rank("job")) is not None
    ]
    if not found:
        return None
    *_, count, column, row = min(found, key=lambda one: one[:4])
    return row, count, column


def _from_grid(grid: Grid, instance: Instance, assumptions: list[str]) -> _Entries:
    rows = list(islice(grid.rows(), instance.n_jobs + _SPARE_ROWS))
    header = _header(grid)
    is_list = all(len(row.cells) - row.cells.count("") == 1 for row in rows)
    if is_list and (header is None or len(rows) == instance.n_jobs):
        return [(grid.place(row), next(cell for cell in row.cells if cell != "")) for row in rows]
    if header is None:
        raise InputError("no column is called job: give the column of the jobs' names that header")
    header_row, skipped, column = header
    rows = [row for row in rows[skipped:] if row.at(column) != ""]
    titles = [parse_header(text_of(cell)).name.casefold() for cell in header_row.cells]
    positions, ends = (
        [rough_amount(row.at(titles.index(title))) for row in rows] if title in titles else []
        for title in ("position", "completion")
    )
    if positions and None not in positions and not _ascends(positions):
        order = np.argsort(np.array(positions), kind="stable")
        if ends and _ascends(ends) and not _ascends([ends[at] for at in order]):
            if len(set(positions)) < len(positions):
                twice = next(one for one in positions if positions.count(one) > 1)
                raise InputError(
                    f"two jobs have position {twice:g}: give each its own, or move the rows"
                )
            assumptions.append(
                "the positions were renumbered, so they count, not the order of rows"
            )
            rows = [rows[at] for at in order]
        else:
            assumptions.append("the order of the rows counts, and not the numbers under 'position'")
    return [(grid.place(row), row.at(column)) for row in rows]


def _ascends(values: Sequence[float | None]) -> bool:
    return None not in values and bool((np.diff(np.array(values)) >= 0).all())


def _sequence(entries: _Entries, instance: Instance, is_escaped: bool) -> NDArray[np.int64]:
    find, places = JobFinder(instance.job_names, is_escaped), dict[int, str]()
    for place, name in entries:
        job = find(name)
        if job is None and is_summary_label(text_of(name)):
            continue
        if job is None:
            raise InputError(
                f"{place}: the instance has no job {quoted(text_of(name))}: "
                "correct the name, or remove it from the plan"
            )
        if job in places:
            raise InputError(
                f"job {quoted(instance.job_names[job])} is on {places[job]} and on {place}: "
                "remove one"
            )
        places[job] = place
    if missing := [name for job, name in enumerate(instance.job_names) if job not in places]:
        raise InputError(f"the plan lacks {listed(map(quoted, missing))}: add each missing job")
    return np.array(list(places), dtype=np.int64)
