"""Checks of a table's length and of its rows' widths."""

from collections.abc import Iterable, Sequence

from pymoo_nipfsp.io.grids.grid import Grid, Row
from pymoo_nipfsp.io.limits import MAX_JOBS, PastLimit, check_size
from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.table.body import mentions_summary
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.table.layout import Layout
from pymoo_nipfsp.io.table.long import name_key
from pymoo_nipfsp.io.values.cells import Cell, is_value, text_of
from pymoo_nipfsp.model import InputError

# Totals, notes and the blank rows of a form.
_SPARE_ROWS = 20_000


def check_length(layout: Layout, roles: dict[str, Column], times: list[Column]) -> None:
    """Refuse too many jobs or machines without keeping a row."""
    grid = layout.grid
    if grid.most_rows <= MAX_JOBS + layout.skipped:
        return
    keys: dict[str, int] = {role: roles[role].index for role in ("job", "machine") if role in roles}
    signs = [one.index for one in (*times[:2], roles.get("due")) if one]
    if grid.skim:
        rows = grid.skim(list(keys.values()), signs)
        _count((row for row in rows if row.number > layout.header_row.number), grid, keys, signs)
    _count(layout.body(), grid, keys, signs)


def _count(rows: Iterable[Row], grid: Grid, keys: dict[str, int], signs: list[int]) -> None:
    """A row counts if one of the columns `signs` has a value, and its name is not a total's."""
    seen = {role: set[Cell]() for role in ("job", "machine")}
    names = {role: set[str]() for role in seen}
    columns = {"job": None, **keys}.items()
    for count, row in enumerate(rows, start=1):
        for role, column in columns:
            cell = count if column is None else row.at(column)
            if cell not in seen[role]:
                seen[role].add(cell)
                name = text_of(cell)
                if (
                    name
                    and any(is_value(row.at(at)) for at in signs)
                    and not mentions_summary(name)
                ):
                    names[role].add(name_key(name) if "machine" in keys else name)
                    check_size(len(names["job"]), len(names["machine"]))
        if count > min(len(seen["job"]), MAX_JOBS) * (len(seen["machine"]) + 1) + _SPARE_ROWS:
            raise PastLimit(
                f"by {grid.place(row)}, over {_SPARE_ROWS:,} rows repeat a job or hold "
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
