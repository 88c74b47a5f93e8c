"""From a table's cells to an instance."""

from collections.abc import Iterator
from itertools import chain, compress

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.options import START_NEEDS_UNIT, Options
from pymoo_nipfsp.io.table import unused
from pymoo_nipfsp.io.table.contents.date_columns import MomentReader
from pymoo_nipfsp.io.table.contents.duration_columns import AmountReader, settle_unit
from pymoo_nipfsp.io.table.contents.times import Times
from pymoo_nipfsp.io.table.layout import Layout
from pymoo_nipfsp.io.table.table import Table
from pymoo_nipfsp.io.values.cells import is_date
from pymoo_nipfsp.model import InputError, Instance

# What an empty cell counts as, and how the warning puts it.
_EMPTY = {
    "due": (np.inf, "no due date, so never late"),
    "weight": (1, "no weight, so 1"),
    "release": (0, None),
}
_FAR_BEYOND_WORK = 100


def table_instance(layout: Layout, options: Options, name: str, assumptions: list[str]) -> Instance:
    """Read the table's values, and note what was understood."""
    table = Table(layout, options, assumptions)
    roles, due = table.roles, table.roles.get("due")
    if due and not (options.needs_due_dates or options.start) and any(map(is_date, due.sample)):
        if not options.replaces_due_dates:
            assumptions.append(
                f"the dates in {quoted(due.label)} are left out, as there is no --start"
            )
        due = None
    unwanted = {"due": options.replaces_due_dates or not due, "weight": not options.use_weights}
    columns = {role: roles[role] for role in _EMPTY if role in roles and not unwanted.get(role)}
    table.used -= {roles.get(role) for role in _EMPTY if role not in columns}
    numbers = [
        *table.times,
        *table.set_ups,
        *columns.values(),
        *filter(None, [roles.get("quantity")]),
    ]
    reader = AmountReader(
        table.rows, numbers, table.place, options.decimal, table.grid.separator, assumptions
    )
    times = Times(table, reader, assumptions)
    horizon = sum(float(np.nansum(amounts.values)) for amounts in times.amounts.values())
    dates = {role: column for role, column in columns.items() if role != "weight"}
    per_row, dated = MomentReader(reader, options, horizon).read(dates, roles)
    undated = [amounts for role, amounts in per_row.items() if role not in dated]
    unit = settle_unit(options.unit, [*times.amounts.values()], undated, assumptions)
    options.findings.unit = unit
    if options.start and unit is None:
        raise InputError(START_NEEDS_UNIT)
    if "weight" in columns:
        per_row["weight"] = reader.read(columns["weight"], "weight")

    matrix = _by_job(table, times.in_unit(unit), assumptions)
    per_job = {
        role: _per_job(
            table, role, amounts.in_unit(None if role == "weight" else unit), assumptions
        )
        for role, amounts in per_row.items()
    }
    titles = {"weight": "Weights", "release": "Release dates"}
    sources = [
        f"{titles[role]}: column {columns[role].label}" for role in titles if role in columns
    ]
    route, *ignored = table.notes()
    instance = Instance(
        matrix,
        per_job.get("due"),
        weights=per_job.get("weight"),
        release_dates=per_job.get("release"),
        job_names=table.jobs,
        machine_names=table.machines,
        visits=~np.isnan(matrix),
        properties=unused.properties(table),
        name=name,
        start=options.start,
        unit=unit,
        notes=[route, *times.notes, *ignored, *sources],
    )
    assumptions += unused.doubts(table)
    assumptions += _doubts_of_scale(table, instance, "due" in dated)
    for column in (amounts.column for amounts in undated if amounts.has_bare_numbers):
        if unit not in (None, "d") and (
            "day" in column.header.words or (times.notes and not options.unit)
        ):
            assumptions.append(
                f"the numbers in {quoted(column.label)} are read in {unit}; "
                "if they count hours or days, put (h) or (d) in the header"
            )
    return instance


def _doubts_of_scale(table: Table, instance: Instance, is_dated: bool) -> Iterator[str]:
    """What the sizes of the numbers speak against."""
    times, roles = instance.processing_times, table.roles
    due = np.array([]) if instance.due_dates is None else instance.due_dates
    due = due[np.isfinite(due)]
    idle = ~times.any(axis=0) & instance.visits.any(axis=0)
    if len(times) > 1 and idle.any():
        yield (
            f"every time on {listed(map(quoted, compress(table.machines, idle)))} is 0, and a "
            "machine that must not pause then holds all jobs until the last arrives; if it is "
            "not used, empty its cells"
        )
    released = times if instance.release_dates is None else instance.release_dates
    if due.size and not is_dated and due.min() > _FAR_BEYOND_WORK * times.sum() + released.max():
        yield (
            f"every value in {quoted(roles['due'].label)} lies far beyond the end of all "
            "work: check that they are in the unit of the times"
        )
    if (quantity := roles.get("quantity")) and quantity not in table.used:
        # Times per piece fit the due dates better once they are multiplied.
        load = times.sum(axis=0).max() * quantity.typical**0.5
        is_meant = "quantity" in table.options.columns.keys() - table.options.from_line
        is_likely = table.layout.key is not None or (due.size and load < np.median(due))
        if (is_meant or is_likely) and not all(one.header.basis for one in table.times):
            yield (
                f"the times are read as those of whole orders, without {quoted(quantity.label)}; "
                "if they are per piece, give --per-piece, or put (min/pc) or the like in headers"
            )
    is_heavy = instance.weights is not None and np.median(instance.weights) > 100
    if is_heavy and "weight" not in table.options.columns:
        yield (
            f"{quoted(roles['weight'].label)} is taken as what each job's lateness counts for; "
            "if it is a mass, use --no-weights"
        )


def _by_job(table: Table, times: NDArray, assumptions: list[str]) -> NDArray:
    """The times as jobs x machines, with NaN where a job does not visit a machine."""
    operations, closed = table.operations, np.flatnonzero(table.closed)
    empty = np.argwhere(np.isnan(times))
    missing = np.argwhere(operations.row_of < 0) if operations else []
    if (count := len(empty) + len(missing)) and "machines" not in table.options.from_line:
        places = chain(
            (table.place(at, table.times[column]) for at, column in empty),
            (f"{quoted(table.jobs[job])} on {quoted(table.machines[at])}" for job, at in missing),
        )
        shown = listed(places, 12, "; ", count)
        assumptions.append(f"no time, so the job skips the machine: {shown}")
    if not operations:
        return times
    if closed.size:
        shown = listed(map(operations.place, closed), 12, "; ", len(closed))
        assumptions.append(f"done or cancelled, so only the rest of the order is planned: {shown}")
    times[closed] = np.nan
    return np.where(operations.row_of < 0, np.nan, times[operations.row_of, 0])


def _per_job(table: Table, role: str, values: NDArray, assumptions: list[str]) -> NDArray:
    column, first_rows = table.roles[role], np.arange(len(values))
    if table.operations:
        cells = table.operations.per_job(
            np.where(np.isnan(values), "", values.astype(object)).tolist(), column, True
        )
        values = np.array([np.nan if cell == "" else cell for cell in cells or ()])
        first_rows = np.unique(table.operations.job_of, return_index=True)[1]
    default, meaning = _EMPTY[role]
    if meaning and (empty := first_rows[np.isnan(values)]).size:
        places = (table.place(at, column) for at in empty)
        assumptions.append(f"{meaning}: {listed(places, 12, '; ', len(empty))}")
    return np.where(np.isnan(values), default, values)
