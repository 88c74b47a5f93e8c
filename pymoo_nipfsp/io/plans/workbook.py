"""A plan as a workbook: the jobs, the machines, a summary, and each machine's work list."""

import io
import re
from datetime import date, datetime
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from pymoo_nipfsp.io.plans.columns import Value, job_columns, machine_columns, moments, work_list
from pymoo_nipfsp.io.plans.memory import TITLE, memory_columns
from pymoo_nipfsp.model import Schedule
from pymoo_nipfsp.model.text import printable

_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "valign": "vcenter"}
_LATE = {"font_color": "#9C0006", "bg_color": "#FDE3E1"}
_WIDEST = 45


def workbook_bytes(schedule: Schedule) -> bytes:
    instance, content = schedule.instance, io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        late = (schedule.tardiness[schedule.sequence] > 0).tolist()
        columns = job_columns(schedule) + memory_columns(schedule)
        # The column "finished" shows the completion as a date.
        hidden = (TITLE, "completion (") if instance.start else (TITLE,)
        _add_sheet(book, "Plan", columns, late, hidden).freeze_panes(1, 2)
        _add_sheet(book, "Machines", machine_columns(schedule)).freeze_panes(1, 1)
        facts = _summary(schedule)
        _add_sheet(book, "Summary", [("what", list(facts)), ("value", list(facts.values()))])
        for machine, name in enumerate(instance.machine_names):
            # A sheet's name has at most 31 characters, none of these, and is unique in any case.
            tab = re.sub(r"[][:*?/\\#]|^'|'$|[^\0-\uffff]", "_", printable(name)[:27])
            if tab.lower() in ("history", *map(str.lower, book.sheetnames)):
                tab = f"{tab}#{machine + 1}"
            sheet = _add_sheet(book, tab, [*work_list(schedule, machine), ("done", [])])
            sheet.hide_gridlines(0)
            sheet.freeze_panes(1, 1)
    return content.getvalue()


def _summary(schedule: Schedule) -> dict[str, Value]:
    instance = schedule.instance
    given = Schedule(instance, range(instance.n_jobs))
    facts: dict[str, Value] = {"Instance": instance.name or None, "Jobs": instance.n_jobs}
    for objective, value in zip(schedule.objectives, schedule.values, strict=True):
        label = objective.label(instance).capitalize()
        facts[label] = value
        facts[f"{label} in the file's own order"] = given.evaluate(objective.name)
    facts["Makespan"] = schedule.makespan
    facts["Late jobs"] = None if instance.due_dates is None else len(schedule.late_jobs)
    facts["Unit of time"] = instance.unit
    facts["Pause"] = schedule.pause or None
    if instance.start:
        now = instance.running.now if instance.running else np.inf
        times = moments(schedule, np.array([0, now, schedule.makespan]))
        facts |= dict(zip(("Start", "Replanned at", "End"), times, strict=True))
    return {what: value for what, value in facts.items() if value is not None}


def _add_sheet(
    book: Any,
    name: str,
    columns: list[tuple[str, list[Value]]],
    late: list[bool] | None = None,
    hidden: tuple[str, ...] = (),
) -> Any:
    sheet = book.add_worksheet(name)
    has_seconds = any(
        isinstance(one, datetime) and one.second for _, cells in columns for one in cells
    )
    dates = "yyyy-mm-dd hh:mm:ss" if has_seconds else "yyyy-mm-dd hh:mm"
    patterns = {str: "@", date: "yyyy-mm-dd", datetime: dates, float: "0.0##", int: "General"}
    styles = {
        (kind, is_late): book.add_format({"num_format": pattern} | (_LATE if is_late else {}))
        for kind, pattern in patterns.items()
        for is_late in (False, True)
    }
    for column, (title, values) in enumerate(columns):
        is_text = any(isinstance(value, str) for value in values[:1])
        header = book.add_format(_HEADER | {"align": "left" if is_text else "right"})
        _write_text(sheet, 0, column, title, header)
        for row, value in enumerate(values, start=1):
            kind = type(value) if type(value) in patterns else int
            style = styles[kind, bool(late and late[row - 1])]
            if isinstance(value, str):
                _write_text(sheet, row, column, value, style)
            else:
                sheet.write(row, column, value, style)
        shown = (round(one, 3) if isinstance(one, float) else one for one in (title, *values))
        width = min(max(len(str(one)) for one in shown) + 2, _WIDEST)
        sheet.set_column(column, column, width, None, {"hidden": title.startswith(hidden)})
    sheet.set_row(0, 22)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.set_header("&L&B&A&RPage &P of &N")
    if len(columns) <= 25:
        sheet.fit_to_pages(1, 0)
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = text.encode(errors="backslashreplace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a string into the XML as it is.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
