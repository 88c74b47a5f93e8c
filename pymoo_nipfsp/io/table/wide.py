"""A table with one row per job: the names of its jobs and machines."""

from collections import Counter
from collections.abc import Sequence

from pymoo_nipfsp.io.grids.grid import Grid, Row
from pymoo_nipfsp.io.messages import quoted
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.values.cells import text_of
from pymoo_nipfsp.model import InputError


def jobs(grid: Grid, rows: Sequence[Row], column: Column | None) -> dict[str, Row]:
    """The rows by their names, or by the numbers from 1 if no column names the jobs."""
    if column is None:
        return {str(number): row for number, row in enumerate(rows, start=1)}
    seen: dict[str, Row] = {}
    for row, name in zip(rows, map(text_of, column.cells(rows)), strict=True):
        if not name:
            raise InputError(
                f"{grid.place(row)} has times but no name in {quoted(column.label)}: "
                "name the job, or remove the row"
            )
        if seen.setdefault(name, row) is not row:
            raise InputError(
                f"job {quoted(name)} is on {grid.place(seen[name])} and on {grid.place(row)}: "
                "if there is a row per operation, give --machine-column and --duration-column; "
                "else give each job its own name, or choose another column with --job-column"
            )
    return seen


def machine_names(route: Sequence[Column], has_set_ups: bool) -> dict[Column, str]:
    """The headers without their units, and without "run" or "cycle time" where that is no name."""
    is_bare = has_set_ups or any(one.header.scales for one in route)
    is_bare |= all(one.header.says("planned") for one in route)
    return {
        one: (is_bare and one.header.stem_as_written) or one.header.name or one.label
        for one in route
    }


def distinct(names: list[str]) -> list[str]:
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        raise InputError(
            f"{uses} columns are called {quoted(name)}: give each machine its own name, "
            "or list the route with --machines"
        )
    return names
