"""Checks of a table's length and of its rows' widths."""

from collections.abc import Sequence

from pymoo_nipfsp.io.grids.grid import Row
from pymoo_nipfsp.io.limits import MAX_JOBS, check_size
from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.table.body import mentions_summary
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.table.layout import Layout
from pymoo_nipfsp.io.values.cells import Cell, rough_amount
from pymoo_nipfsp.model import InputError

# Totals, notes and the blank rows of a form.
_SPARE_ROWS = 20_000


def check_length(layout: Layout, roles: dict[str, Column], times: list[Column]) -> None:
    """Refuse too many jobs or machines in one pass that keeps no row."""
    if layout.grid.most_rows <= MAX_JOBS + layout.skipped:
        return
    job, machine = roles.get("job"), roles.get("machine")
    names, machines, jobs = set[Cell](), set[Cell](), set[str]()
    for count, row in enumerate(layout.body(), start=1):
        name = row.at(job.index) if job else count
        if name not in names:
            names.add(name)
            is_timed = bool(times) and rough_amount(row.at(times[0].index)) is not None
            if is_timed and name != "" and not mentions_summary(str(name)):
                jobs.add(str(name).casefold())
                check_size(len(jobs))
        if machine:
            machines.add(row.at(machine.index))
            check_size(machines=len(machines) // 3)  # Spellings of one name are merged later.
        if count > min(len(names), MAX_JOBS) * (len(machines) + 1) + _SPARE_ROWS:
            raise InputError(
                f"by {layout.grid.place(row)}, over {_SPARE_ROWS:,} rows repeat a job or hold "
                f"none: the limit is {MAX_JOBS:,} jobs, each with its own name"
            )


def check_widths(layout: Layout, rows: Sequence[Row], assumptions: list[str]) -> None:
    """In text, a separator too many or too few moves values into the wrong columns."""
    grid, width = layout.grid, len(layout.headers)
    if not grid.separator or grid.row_word != "line":
        return
    named = max(at for at, header in enumerate(layout.headers) if header.title) + 1
    is_spaced = grid.separator.startswith(" ")
    for row in rows:
        # Under a header that is padded with separators, only a longer row shows the shift.
        spills = len(row.cells) > width and any(row.cells[named:])
        if spills or (is_spaced and len(row.cells) < width):
            raise InputError(
                f"{grid.place(row)} has {len(row.cells)} cells, but the header has {width}: give "
                "each column a header and a cell, and put quotes around a name or number that "
                f"holds {quoted(grid.separator)}"
            )
    if short := [grid.place(row) for row in rows if len(row.cells) < named]:
        assumptions.append(
            f"too few cells, so the last columns are taken as empty: {listed(short)}"
        )
