"""From a table's cells to an instance."""

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.options import START_NEEDS_UNIT, Options
from pymoo_nipfsp.io.table.date_columns import MomentReader
from pymoo_nipfsp.io.table.duration_columns import AmountReader, Amounts, settle_unit
from pymoo_nipfsp.io.table.headers import unit_of
from pymoo_nipfsp.io.table.layout import Layout
from pymoo_nipfsp.io.table.table import Table
from pymoo_nipfsp.io.values.cells import is_date
from pymoo_nipfsp.model import SECONDS_PER_UNIT, InputError, Instance

# What an empty cell counts as, and how the warning puts it.
_EMPTY = {
    "due": (np.inf, "no due date, so never late"),
    "weight": (1, "no weight, so 1"),
    "release": (0, None),
}
_FAR_BEYOND_WORK = 100


def table_instance(layout: Layout, options: Options, name: str, assumptions: list[str]) -> Instance:
    """Read the table's values, and note what was understood."""
    table = Table(layout, options)
    table.load(assumptions)
    if options.replaces_due_dates:
        table.roles.pop("due", None)
    due = table.roles.get("due")
    if due and not (options.needs_due_dates or options.start) and any(map(is_date, due.sample)):
        assumptions.append(f"the dates in {quoted(due.label)} are left out, as there is no --start")
        del table.roles["due"]
    if not options.use_weights:
        table.roles.pop("weight", None)
    columns = {role: column for role, column in table.roles.items() if role in _EMPTY}
    reader = AmountReader(
        table.rows,
        [*table.times, *columns.values()],
        table.place,
        options.decimal,
        table.grid.separator,
        assumptions,
    )
    times = [reader.read(column, "time") for column in table.times]
    _add_units(times, table)
    horizon = sum(float(np.nansum(amounts.values)) for amounts in times)
    dates = {role: column for role, column in columns.items() if role != "weight"}
    per_row, dated = MomentReader(reader, options, horizon).read(dates, table.roles)
    undated = [amounts for role, amounts in per_row.items() if role not in dated]
    unit = settle_unit(options.unit, times, undated, assumptions)
    if options.start and unit is None:
        raise InputError(START_NEEDS_UNIT)
    if "weight" in columns:
        per_row["weight"] = reader.read(columns["weight"], "weight")

    matrix = _filled_times(
        table, np.column_stack([one.in_unit(unit) for one in times]), assumptions
    )
    if len(matrix) > 1 and (unused := np.flatnonzero(~matrix.any(axis=0))).size:
        assumptions.append(
            f"every time on {listed(quoted(table.machines[at]) for at in unused)} is 0, and a "
            "machine that must not pause then holds all jobs until the last arrives; if it is "
            "not used, leave it out with --machines"
        )
    per_job = {
        role: _per_job(
            table, role, amounts.in_unit(None if role == "weight" else unit), assumptions
        )
        for role, amounts in per_row.items()
    }
    if "due" in per_job and "due" not in dated:
        far = _FAR_BEYOND_WORK * matrix.sum() + per_job.get("release", matrix).max()
        if far < per_job["due"].min() < np.inf:
            assumptions.append(
                f"every value in {quoted(columns['due'].label)} lies far beyond the end of all "
                "work: check that they are in the unit of the times"
            )
    for column in (amounts.column for amounts in undated if amounts.has_bare_numbers):
        if unit not in (None, "d") and "day" in column.header.words:
            assumptions.append(
                f"the numbers in {quoted(column.label)} are read in {unit}; "
                "if they count days, put (d) in the header"
            )
    if "weight" in per_job and not options.weight_column and np.median(per_job["weight"]) > 100:
        assumptions.append(
            f"{quoted(columns['weight'].label)} is taken as what each job's lateness counts for; "
            "if it is a mass, use --no-weights"
        )
    titles = {"weight": "Weights", "release": "Release dates"}
    return Instance(
        matrix,
        per_job.get("due"),
        weights=per_job.get("weight"),
        release_dates=per_job.get("release"),
        job_names=table.jobs,
        machine_names=table.machines,
        name=name,
        start=options.start,
        unit=unit,
        notes=table.notes()
        + [
            f"{title}: column {columns[role].label}"
            for role, title in titles.items()
            if role in columns
        ],
    )


def _add_units(times: list[Amounts], table: Table) -> None:
    """Give times that state no unit the one in their row's unit column, or else the table's."""
    cells = table.roles["unit"].cells(table.rows) if "unit" in table.roles else [""]
    for at, cell in enumerate(cells):
        if cell != "" and not unit_of(str(cell)):
            place = table.place(at, table.roles["unit"])
            raise InputError(f"{place}: {quoted(cell)} is no unit of time: use s, min, h, d or w")
    seconds = [SECONDS_PER_UNIT.get(unit_of(str(cell)) or table.unit or "", 0) for cell in cells]
    for amounts in times:
        amounts.seconds = np.where(amounts.seconds, amounts.seconds, seconds)


def _filled_times(table: Table, times: NDArray, assumptions: list[str]) -> NDArray:
    if (empty := np.argwhere(np.isnan(times))).size:
        places = (table.place(at, table.times[column]) for at, column in empty)
        assumptions.append(f"an empty time counts as 0: {listed(places, 12, '; ', len(empty))}")
    times = np.nan_to_num(times)
    if table.operations:
        return table.operations.times(times[:, 0], table.route, assumptions)
    return times


def _per_job(table: Table, role: str, values: NDArray, assumptions: list[str]) -> NDArray:
    column, first_rows = table.roles[role], np.arange(len(values))
    if table.operations:
        values = table.operations.per_job(values, column)
        first_rows = np.unique(table.operations.job_of, return_index=True)[1]
    default, meaning = _EMPTY[role]
    if meaning and (empty := first_rows[np.isnan(values)]).size:
        places = (table.place(at, column) for at in empty)
        assumptions.append(f"{meaning}: {listed(places, 12, '; ', len(empty))}")
    return np.where(np.isnan(values), default, values)
