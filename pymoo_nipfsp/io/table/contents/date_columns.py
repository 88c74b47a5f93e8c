"""Due dates and release dates: amounts of time after the start, or dates in the calendar."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from operator import attrgetter

import numpy as np

from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.table.contents.date_spelling import DateSpelling
from pymoo_nipfsp.io.table.contents.duration_columns import AmountReader, Amounts
from pymoo_nipfsp.io.values.cells import Cell, is_date
from pymoo_nipfsp.io.values.dates import DateParts, settle_day_first, settle_year_first, split_date
from pymoo_nipfsp.model import InputError

_FAR = timedelta(days=366)


@dataclass
class MomentReader:
    """Reads a table's date columns together, because any one date may settle day and month.

    Attributes:
        horizon: The sum of all times in the unit of bare numbers, which bounds a sensible due date.
    """

    amounts: AmountReader
    options: Options
    horizon: float

    def read(
        self, columns: dict[str, Column], roles: dict[str, Column]
    ) -> tuple[dict[str, Amounts], set[str]]:
        """Return the values by role, and the roles whose columns hold calendar dates."""
        spelling = DateSpelling(self.options.start, self.horizon, self.amounts.assumptions)
        rows = self.amounts.rows
        cells = {
            role: spelling.cells(columns[role], roles.get(f"{role} time"), rows) for role in columns
        }
        written = {
            role: {at: parts for at, cell in enumerate(cells[role]) if (parts := _written(cell))}
            for role in columns
        }
        dated = [role for role in columns if written[role] or any(map(is_date, cells[role]))]
        day_first = self._settle_order(columns, cells, written)
        return {
            role: self._calendar(role, column, cells[role], written[role], day_first)
            if role in dated
            else self.amounts.read(column, f"{role} date", cells[role])
            for role, column in columns.items()
        }, set(dated)

    def _settle_order(
        self,
        columns: dict[str, Column],
        cells: dict[str, list[Cell]],
        written: dict[str, dict[int, DateParts]],
    ) -> bool:
        """Put short years in their place in `written`, and tell whether the day comes first."""

        def placed(chosen: Callable[[DateParts], bool]) -> Iterator[tuple[str, DateParts]]:
            for role, column in columns.items():
                for at, parts in written[role].items():
                    if chosen(parts):
                        yield f"{quoted(cells[role][at])} ({self.amounts.place(at, column)})", parts

        start, day_first = self.options.start, self.options.day_first
        stated = _order_in_headers(columns.values())
        year_first = stated == "y"
        if start and day_first is None and not stated:
            year_first = settle_year_first(placed(attrgetter("has_short_year")), start)
        if year_first:
            if not stated:
                example = next(placed(attrgetter("has_short_year")))[0]
                self.amounts.assumptions.append(
                    f"{example} and its like are read with the year first; if that is wrong, "
                    "give --day-first or --month-first"
                )
            for dates in written.values():
                dates.update({at: parts.with_year_first() for at, parts in dates.items()})
        if day_first is None and stated in ("d", "m"):
            day_first = stated == "d"
        return settle_day_first(placed(attrgetter("is_open"))) if day_first is None else day_first

    def _calendar(
        self,
        role: str,
        column: Column,
        cells: list[Cell],
        written: dict[int, DateParts],
        day_first: bool,
    ) -> Amounts:
        start, place, warn = self.options.start, self.amounts.place, self.amounts.assumptions.append
        name = quoted(column.label)
        if start is None:
            at = next(at for at, cell in enumerate(cells) if is_date(cell))
            raise InputError(
                f"{place(at, column)}: {quoted(cells[at])} is a calendar date: say when the work "
                "begins and what the times are in, as in --start 2027-03-12 --unit h"
            )
        # Data frames and exports store a plain date as midnight.
        stamps = [cell for cell in cells if isinstance(cell, datetime)]
        only_days = all(stamp.time() == time() for stamp in stamps)
        seconds, origin = np.full(len(cells), np.nan), start.replace(tzinfo=None)
        for at, cell in enumerate(cells):
            moment, has_time = None, False
            if at in written:
                moment, has_time = (
                    written[at].moment(day_first, start),
                    written[at].clock is not None,
                )
            elif isinstance(cell, datetime):
                moment, has_time = cell, not only_days
            elif isinstance(cell, date):
                moment = datetime.combine(cell, time())
            elif cell == "":
                continue
            if moment is None or not 1904 < moment.year < 9999:
                order = (
                    ""
                    if not (at in written and written[at].is_open)
                    else (f" with the {'day' if day_first else 'month'} first")
                )
                raise InputError(
                    f"{place(at, column)}: {quoted(cell)} is not a date{order}, as the column "
                    "needs: write it as 2027-03-12 or 2027-03-12 14:00"
                )
            if moment.tzinfo and start.tzinfo and has_time:
                moment = moment.astimezone(start.tzinfo)
            elif moment.tzinfo and has_time:
                warn(f"the time zones in {name} are left out, because --start has none")
            days = written[at].days if at in written else 1
            end_of_day = timedelta(days if role == "due" and not has_time else 0)
            seconds[at] = (moment.replace(tzinfo=None) - origin + end_of_day).total_seconds()

        clocks = {parts.clock for parts in written.values()}
        if role == "due" and stamps and only_days:
            warn(f"all times in {name} are 00:00, so each is read as the end of its day")
        elif role == "due" and stamps and date in map(type, cells):
            warn(f"the dates without a time in {name} are read as the end of their day")
        elif role == "due" and clocks == {timedelta()}:
            warn(f"all times in {name} are 00:00, the start of the day; for its end, remove them")
        if any(parts.year is None for parts in written.values()):
            warn(f"dates without a year in {name} are read as those closest to the start")
        if old := np.flatnonzero(seconds < -_FAR.total_seconds()).tolist():
            warn(
                f"over a year before --start: {listed((place(at, column) for at in old), 3, '; ')}"
            )
        if role == "release":
            seconds = np.maximum(seconds, 0)
        return Amounts(column, seconds, np.ones(len(cells), dtype=np.int64))


def _written(cell: Cell) -> DateParts | None:
    return split_date(cell) if isinstance(cell, str) and is_date(cell) else None


def _order_in_headers(columns: Iterable[Column]) -> str | None:
    """The part that comes first by a header such as "Due (dd/mm/yyyy)": d, m or y."""
    labels = " ".join(column.label.lower() for column in columns)
    pattern = re.search(r"(dd.?mm|mm.?dd).?yy|yy.?mm.?dd", labels)
    return pattern[0][0] if pattern else None
