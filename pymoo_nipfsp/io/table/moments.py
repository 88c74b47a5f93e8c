"""Due dates and release dates: amounts of time after the start, or dates in the calendar."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np

from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table.amounts import AmountReader, Amounts
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.values.cells import DASHES, Cell, is_date, rough_amount
from pymoo_nipfsp.io.values.dates import DateParts, settle_day_first, split_date, split_time
from pymoo_nipfsp.model import InputError

_NO_DATE = {"", *DASHES, "none", "never", "inf", "∞"}
_DAY = timedelta(days=1)
_DAY_ZERO = datetime(1899, 12, 30)
_SERIALS = (43_831, 51_136)  # The years 2020 to 2039.
_FAR = timedelta(days=366)


@dataclass
class MomentReader:
    """Reads a table's date columns together, because any one date may settle day and month.

    Attributes:
        horizon: The sum of all times as they are written, which bounds a sensible due date.
    """

    amounts: AmountReader
    options: Options
    horizon: float

    def read(self, columns: dict[str, Column]) -> tuple[dict[str, Amounts], set[str]]:
        """Return the values by role, and the roles whose columns hold calendar dates."""
        cells = {role: self._cells(column) for role, column in columns.items()}
        written = {
            role: {at: parts for at, cell in enumerate(cells[role]) if (parts := _written(cell))}
            for role in columns
        }
        day_first = self.options.day_first
        dated = [role for role in columns if written[role] or any(map(is_date, cells[role]))]
        if day_first is None:
            day_first = settle_day_first(
                (f"{quoted(cells[role][at])} ({self.amounts.place(at, columns[role])})", parts)
                for role in columns
                for at, parts in written[role].items()
                if parts.is_open
            )
        return {
            role: self._calendar(role, column, cells[role], written[role], day_first)
            if role in dated
            else self.amounts.read(column, f"{role} date", cells[role])
            for role, column in columns.items()
        }, set(dated)

    def _cells(self, column: Column) -> list[Cell]:
        """The cells, with dates in place of the numbers and times of day that stand for dates."""
        cells = [
            "" if str(cell).lower() in _NO_DATE else cell
            for cell in column.cells(self.amounts.rows)
        ]
        if column.header.unit:
            return cells
        cells = self._times_of_day(column, cells)
        numbers = {cell: _plain_number(cell) for cell in cells if cell != "" and not is_date(cell)}
        values = [number for number in numbers.values() if number is not None]
        if not values or len(values) < len(numbers):
            return cells
        start, low, high = self.options.start, min(values), max(values)
        is_beyond_work = low > 4 * self.horizon or any(map(is_date, cells))
        compact = {cell: split_date(f"{number:.0f}") for cell, number in numbers.items()}
        if all(parts and parts.month <= 12 for parts in compact.values()) and (
            start or is_beyond_work
        ):
            return [
                f"{parts.year}-{parts.month}-{parts.day}" if (parts := compact.get(cell)) else cell
                for cell in cells
            ]
        today = (start.replace(tzinfo=None) - _DAY_ZERO).days if start else 0
        first, last = (max(today - 800, 10_000), today + 1500) if start else _SERIALS
        if not (first <= low <= high <= min(last, low + 1500, 1e6) and (start or is_beyond_work)):
            return cells
        if not start or not is_beyond_work:
            cure = "format them as dates" if start else "give --start and --unit"
            raise InputError(
                f"the numbers in {quoted(column.label)}, such as {low:g}, may be a spreadsheet's "
                f"serial dates ({_from_serial(low)}): if so, {cure}; if not, put their unit in "
                "the header, as in 'Due (min)'"
            )
        self.amounts.assumptions.append(
            f"the numbers in {quoted(column.label)} are read as a spreadsheet's serial dates: "
            f"{low:g} is {_from_serial(low)}"
        )
        return [_from_serial(number) if (number := numbers.get(cell)) else cell for cell in cells]

    def _times_of_day(self, column: Column, cells: list[Cell]) -> list[Cell]:
        """Under a start at 06:00, a column of 14:00 and 17:30 means the clock on the wall."""
        start = self.options.start
        clocks: dict[Cell, datetime] = {}
        for cell in set(cells) - {""}:
            rest, clock, _ = split_time(str(cell).lower()[:40])
            if start is None or rest or clock is None or isinstance(cell, timedelta):
                return cells
            clocks[cell] = datetime.combine(start.date(), time()) + clock
        if start and start.time() != time() and clocks:
            self.amounts.assumptions.append(
                f"the times in {quoted(column.label)} are read as times of day on {start.date()}; "
                "for hours after the start, put (h) in the header"
            )
        return [clocks[cell].isoformat() if cell in clocks else cell for cell in cells]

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
            end_of_day = _DAY if role == "due" and not has_time else timedelta()
            seconds[at] = (moment.replace(tzinfo=None) - origin + end_of_day).total_seconds()

        clocks = {parts.clock for parts in written.values()}
        if role == "due" and stamps and only_days:
            warn(f"all times in {name} are 00:00, so each is read as the end of its day")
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


def _plain_number(cell: Cell) -> float | None:
    is_plain = isinstance(cell, int | float) or (str(cell)[-1].isdecimal() and ":" not in str(cell))
    return rough_amount(cell) if is_plain else None


def _from_serial(number: float) -> date:
    moment = _DAY_ZERO + timedelta(minutes=round(number * 1440))
    return moment.date() if number.is_integer() else moment
