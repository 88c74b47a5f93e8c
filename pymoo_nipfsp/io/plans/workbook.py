"""A plan as a formatted workbook: the jobs, the machines and a summary."""

import io
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

from pymoo_nipfsp.io.plans.columns import Value, job_columns, machine_columns
from pymoo_nipfsp.model import Schedule

_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "valign": "vcenter"}
_LATE = {"font_color": "#9C0006", "bg_color": "#FDE3E1"}
_WIDEST = 45


def workbook_bytes(schedule: Schedule) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        late = (schedule.tardiness[schedule.sequence] > 0).tolist()
        _add_sheet(book, "Plan", job_columns(schedule), late).freeze_panes(1, 2)
        _add_sheet(book, "Machines", machine_columns(schedule)).freeze_panes(1, 1)
        facts = _summary(schedule)
        _add_sheet(book, "Summary", [("what", list(facts)), ("value", list(facts.values()))])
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
    facts["Start"] = instance.start and instance.start.replace(tzinfo=None)
    return {what: value for what, value in facts.items() if value is not None}


def _add_sheet(
    book: Any, name: str, columns: list[tuple[str, list[Value]]], late: list[bool] | None = None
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
        is_text = isinstance(values[0], str)
        header = book.add_format(_HEADER | {"align": "left" if is_text else "right"})
        sheet.write_string(0, column, title, header)
        for row, value in enumerate(values, start=1):
            style = styles[int if value is None else type(value), bool(late and late[row - 1])]
            if isinstance(value, str):
                _write_text(sheet, row, column, value, style)
            else:
                sheet.write(row, column, value, style)
        shown = (round(one, 3) if isinstance(one, float) else one for one in (title, *values))
        sheet.set_column(column, column, min(max(len(str(one)) for one in shown) + 2, _WIDEST))
    sheet.set_row(0, 22)
    sheet.ignore_errors({"number_stored_as_text": "A1:B1048576"})
    sheet.set_landscape()
    sheet.repeat_rows(0)
    if len(columns) <= 20:
        sheet.fit_to_pages(1, 0)
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = text.encode(errors="backslashreplace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a string into the XML as it is.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
