"""The columns that the plan does not use: the orders' properties, and what they might mean."""

import re
from collections.abc import Iterator
from typing import Any

from pymoo_nipfsp.io.languages.vocabulary import words_of
from pymoo_nipfsp.io.messages import quoted
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.table.status import CLOSED, state_of
from pymoo_nipfsp.io.table.table import Table
from pymoo_nipfsp.io.values.cells import Cell, is_date, text_of


def properties(table: Table) -> dict[str, list[Any]]:
    """By header, each job's value. A column that differs between a job's operations has none."""
    needed = {name.casefold() for name in table.options.properties}
    used, found = table.used - {table.roles.get(role) for role in ("quantity", "status")}, {}
    for column in table.columns:
        is_needed = not needed.isdisjoint((column.label.casefold(), column.header.name.casefold()))
        if is_needed or (column not in used and column.header.title and column.sample):
            cells: list[Cell] | None = column.cells(table.rows)
            if table.operations and cells:
                cells = table.operations.per_job(cells, column, is_needed)
            if cells:
                found[column.label] = list(map(_plain, cells))
    return found


def _plain(cell: Cell) -> Any:
    text = text_of(cell)
    if re.fullmatch(r"-?(0|[1-9][0-9]{0,14})", text):
        return int(text)
    return cell if isinstance(cell, float) else text or None


def doubts(table: Table) -> Iterator[str]:
    """What an unused column would change if it were what it may be, and how to use it."""
    stems = {column.header.stem: column for column in table.times}
    for column in table.columns:
        header, name = column.header, quoted(column.label)
        if column in table.used or not column.sample or header.roles & {"job", "status"}:
            continue
        dates = [
            is_date(one) or re.fullmatch(r"20\d\d[01]\d[0-3]\d", text_of(one))
            for one in column.sample
        ]
        around = header.known["before_name", "after_name", "machine"]
        step = tuple(word for word in header.words if word not in around)
        if 2 * sum(map(bool, dates)) > len(dates):
            if not ("due" in header.roles and table.options.replaces_due_dates):
                yield (
                    f"the dates in {name} are not used; if an order cannot start before its date, "
                    f"give --release-column {name}"
                )
        elif column.holds_text and any(state_of(cell, column) in CLOSED for cell in column.sample):
            yield (
                f"{name} is not used, so all orders are planned; if it says which are done or "
                f"cancelled, give --status-column {name}"
            )
        elif header.is_called("maybe_weight") and not header.has_other_unit:
            if table.options.use_weights and "weight" not in table.roles:
                yield f"{name} is taken as a mass; if it is a weight, give --weight-column {name}"
        elif table.operations and column.holds_amounts and header.is_about_time:
            if not header.says("actual"):
                yield (
                    f"the times are those in {quoted(table.times[0].label)}, without {name}; "
                    f"if that is the right column, give --duration-column {name}"
                )
        elif step in stems and _names_several(column) and not table.operations:
            yield (
                f"{quoted(stems[step].label)} is planned as one machine; if {name} says which of "
                "several an order takes, give each its own column, empty for the others' orders"
            )


def _names_several(column: Column) -> bool:
    return column.repeats and len({words_of(text_of(cell)) for cell in column.sample}) > 1
