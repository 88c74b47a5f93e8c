"""Dates that do not look like dates: serial numbers, 20270313, and times of day on their own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from pymoo_nipfsp.io.grids.grid import Row
from pymoo_nipfsp.io.messages import quoted
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.values.cells import DASHES, Cell, is_date, rough_amount
from pymoo_nipfsp.io.values.dates import split_date, split_time
from pymoo_nipfsp.model import InputError

_NO_DATE = {"", *DASHES, "none", "never", "inf", "∞"}
_DAY_ZERO = datetime(1899, 12, 30)
_SERIALS_2020_TO_2039 = (43_831, 51_136)
_DAYS_BEFORE, _DAYS_AFTER = 800, 1500


@dataclass
class DateSpelling:
    """Rewrites such cells as dates. `horizon` is as in `MomentReader`."""

    start: datetime | None
    horizon: float
    assumptions: list[str]

    def cells(self, column: Column, clocks: Column | None, rows: Sequence[Row]) -> list[Cell]:
        """The column's cells, joined with those of the column of `clocks` if there is one."""
        cells = ["" if str(cell).lower() in _NO_DATE else cell for cell in column.cells(rows)]
        if clocks:
            return list(map(_joined, cells, clocks.cells(rows)))
        if column.header.unit:
            return cells
        distinct = set(cells) - {""}
        self._refuse_days_and_months(column, distinct)
        dates = self._times_of_day(column, distinct) or self._numbers(column, distinct)
        return [dates.get(cell, cell) for cell in cells]

    def _refuse_days_and_months(self, column: Column, cells: set[Cell]) -> None:
        """13.03 and 02.04 are numbers, but in the weeks after the start they are likelier dates."""
        if self.start is None or not cells:
            return
        months = "|".join(
            f"{(self.start.month + ahead - 1) % 12 + 1:02}" for ahead in (-1, 0, 1, 2)
        )
        if all(re.fullmatch(rf"([0-2]?[0-9]|3[01])\.({months})", str(cell)) for cell in cells):
            raise InputError(
                f"the values in {quoted(column.label)}, such as {min(map(str, cells))}, may be "
                "numbers or days and months: add the year to dates, or put the unit of numbers "
                "in the header, as in 'Due (h)'"
            )

    def _times_of_day(self, column: Column, cells: set[Cell]) -> dict[Cell, Cell]:
        """Under a start at 06:00, a column of 14:00 and 17:30 means the clock on the wall."""
        start, dates = self.start, dict[Cell, Cell]()
        for cell in cells:
            rest, clock, _ = split_time(str(cell).lower()[:40])
            if start is None or rest or clock is None or isinstance(cell, timedelta):
                return {}
            dates[cell] = f"{start.date()} {cell}"
        if start and start.time() != time() and dates:
            self.assumptions.append(
                f"the times in {quoted(column.label)} are read as times of day on {start.date()}; "
                "for hours after the start, put (h) in the header"
            )
        return dates

    def _numbers(self, column: Column, cells: set[Cell]) -> dict[Cell, Cell]:
        others = [cell for cell in cells if not is_date(cell)]
        numbers = {cell: number for cell in others if (number := _plain_number(cell))}
        if not numbers or len(numbers) < len(others):
            return {}
        start, low, high = self.start, min(numbers.values()), max(numbers.values())
        is_no_amount = low > 4 * self.horizon or len(others) < len(cells)
        if not start and not is_no_amount:
            return {}
        digits = {cell: f"{number:.0f}" for cell, number in numbers.items()}
        if all((parts := split_date(one)) and parts.month <= 12 for one in digits.values()):
            return {cell: f"{one[:4]}-{one[4:6]}-{one[6:]}" for cell, one in digits.items()}

        if dates := self._run_together(column, digits, is_no_amount):
            return dates

        first, last = _SERIALS_2020_TO_2039
        if start:
            today = (start.replace(tzinfo=None) - _DAY_ZERO).days
            first, last = max(today - _DAYS_BEFORE, 10_000), min(today + _DAYS_AFTER, 1_000_000)
        if not first <= low <= high <= min(last, low + _DAYS_AFTER):
            return {}
        if not start or not is_no_amount:
            cure = "format them as dates" if start else "give --start and --unit"
            raise InputError(
                f"the numbers in {quoted(column.label)}, such as {low:g}, may be a spreadsheet's "
                f"serial dates ({_from_serial(low)}): if so, {cure}; if not, put their unit in "
                "the header, as in 'Due (min)'"
            )
        self.assumptions.append(
            f"the numbers in {quoted(column.label)} are read as a spreadsheet's serial dates: "
            f"{low:g} is {_from_serial(low)}"
        )
        return {cell: _from_serial(number) for cell, number in numbers.items()}

    def _run_together(
        self, column: Column, digits: dict[Cell, str], is_no_amount: bool
    ) -> dict[Cell, Cell]:
        """270312 and 12032027, also where a spreadsheet has dropped a leading zero."""
        length = max(map(len, digits.values()))
        is_padded = any(isinstance(cell, str) and cell.startswith("0") for cell in digits)
        if length not in (6, 7, 8) and not is_padded:
            return {}
        padded = {cell: one.zfill(length + length % 2) for cell, one in digits.items()}
        dates = {cell: f"{one[:2]}-{one[2:4]}-{one[4:]}" for cell, one in padded.items()}
        if not all(map(self._may_be_near, dates.values())):
            return {}
        if not (self.start and is_no_amount):
            cure = "write them as 2027-03-12" if self.start else "give --start and --unit"
            raise InputError(
                f"the numbers in {quoted(column.label)}, such as {min(padded.values())}, may be "
                f"dates: if so, {cure}; if not, put their unit in the header, as in 'Due (s)'"
            )
        return dict(dates)

    def _may_be_near(self, text: str) -> bool:
        """Whether some reading of the text is a date in the years around the start."""
        parts = split_date(text)
        if parts is None or parts.year is None:
            return False
        years = range(self.start.year - 2, self.start.year + 5) if self.start else range(2020, 2040)
        readings = ((parts, True), (parts, False), (parts.with_year_first(), True))
        moments = (one.moment(day_first, _DAY_ZERO) for one, day_first in readings)
        return any(moment and moment.year in years for moment in moments)


def _joined(day: Cell, clock: Cell) -> Cell:
    if day == "" or clock == "":
        return day
    return f"{day.date() if isinstance(day, datetime) else day} {clock}"


def _plain_number(cell: Cell) -> float | None:
    is_plain = isinstance(cell, int | float) or (str(cell)[-1].isdecimal() and ":" not in str(cell))
    return rough_amount(cell) if is_plain else None


def _from_serial(number: float) -> date:
    moment = _DAY_ZERO + timedelta(minutes=round(number * 1440))
    return moment.date() if number.is_integer() else moment
