"""Processing times: a column's numbers in their unit, for the order's quantity, with set-ups."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.table.columns import Column, columns_found
from pymoo_nipfsp.io.table.contents.duration_columns import AmountReader, Amounts
from pymoo_nipfsp.io.table.cures import ask_unit, read_as
from pymoo_nipfsp.io.table.headers.quantities import MULTIPLES, metric_ratio
from pymoo_nipfsp.io.table.headers.units import Basis, measure_of
from pymoo_nipfsp.io.table.table import Table
from pymoo_nipfsp.model import SECONDS_PER_UNIT, InputError

_STEPS_PER_UNIT = 3_600_000
_TRAILING_UNIT = re.compile(r"(?<=[0-9]) ?[^\W\d]+[2²]?\.?$")


class Times:
    """Reads all columns of times into `amounts`. `notes` says what they were multiplied by."""

    def __init__(self, table: Table, reader: AmountReader) -> None:
        self.table, self.reader = table, reader
        self._scaled: dict[Column, list[str]] = {}
        self._goods_asked = set[str]()
        self.amounts = {column: self._read(column) for column in (*table.times, *table.set_ups)}
        self.notes = [
            f"Times for the quantity in {quantity.label}: {listed(dict.fromkeys(labels))}"
            for quantity, labels in self._scaled.items()
        ]

    def in_unit(self, unit: str | None) -> NDArray:
        """Rows x `table.times`, with NaN where a row has no time."""
        times = {column: amounts.in_unit(unit) for column, amounts in self.amounts.items()}
        for column, machine in self.table.set_ups.items():
            added = np.nan_to_num(times[machine]) + times[column]
            times[machine] = np.where(times[column] > 0, added, times[machine])
        matrix = np.column_stack([times[column] for column in self.table.times])
        if not (self.notes or self.table.set_ups):
            return matrix
        # Products and sums leave noise in the last digits, which would make the values inexact.
        neat = np.rint(matrix * _STEPS_PER_UNIT) / _STEPS_PER_UNIT
        return np.where(np.isclose(neat, matrix, rtol=1e-12, atol=0), neat, matrix)

    def _read(self, column: Column) -> Amounts:
        table, header = self.table, column.header
        amounts = self.reader.read(column, "time")
        for rows, unit, basis in self._measures(column):
            seconds = SECONDS_PER_UNIT.get(unit or table.unit or "", 0)
            amounts.seconds[rows & (amounts.seconds == 0)] = seconds
            # A set-up is once per order, whatever the row's unit says of its run.
            is_run = column in table.times
            basis = header.basis or (basis or self._general_basis(column) if is_run else None)
            if basis and (quantity := self._quantity(column, basis)):
                rows = rows & ~np.isnan(amounts.values)
                pieces = self._counts(quantity, rows)
                pieces = pieces * basis.times_per_count(quantity.label, header.known)
                if base := table.roles.get("base quantity"):
                    pieces /= self._counts(base, rows, is_divisor=True)
                if basis.kind == "rate":
                    amounts.values[rows] = pieces / self._given(amounts, rows, is_divisor=True)
                else:
                    amounts.values[rows] *= pieces
                self._scaled.setdefault(quantity, []).append(column.label)
        return amounts

    def _measures(self, column: Column) -> Iterator[tuple[NDArray, str | None, Basis | None]]:
        """The rows that have each unit, in the nearest column of units: first to the right."""
        table = self.table

        def distance(units: Column) -> tuple[bool, bool, int]:
            is_others = units.header.says("set_up") and not column.header.says("set_up")
            return is_others, units.index < column.index, abs(units.index - column.index)

        units = min(table.units, key=distance, default=None)
        if units is None:
            yield np.ones(len(table.rows), dtype=bool), None, None
            return
        cells = np.array(units.cells(table.rows), dtype=object)
        table.used.add(units)
        for cell in dict.fromkeys(cells):
            unit, basis = measure_of(str(cell), units.header.known)
            if cell != "" and not unit:
                place = table.place(cells.tolist().index(cell), units)
                raise InputError(
                    f"{place}: {quoted(cell)} is no unit of time: use s, min, h, d or w"
                )
            yield cells == cell, unit, basis

    def _general_basis(self, column: Column) -> Basis | None:
        """What the title or the user says of all times, unless this column's unit sets it apart."""
        table = self.table
        if table.options.per_piece or "base quantity" in table.roles:
            return Basis("piece")
        if table.basis and table.unit and column.header.unit not in (None, table.unit):
            add_notice(
                f"{quoted(column.label)} has another unit than the title, so it is read as the "
                "time of the whole order; if it is per piece too, give --per-piece"
            )
            return None
        return table.basis

    def _quantity(self, column: Column, basis: Basis) -> Column | None:
        """The column that counts the goods that the time is for, or else the order's quantity."""
        table, name = self.table, quoted(column.label)
        counts = [one for one in table.columns if one.header.counts(basis) and one.holds_amounts]
        counts = [one for one in counts if one not in table.times]
        quantity = counts[0] if len(counts) == 1 else table.roles.get("quantity")
        if basis.kind == "order" and len(counts) != 1:
            return None
        if quantity is None and basis.kind == "cycle":
            add_notice(
                f"no quantity was found, so {name} is read as the time of the whole order; "
                "if it is per piece, give --quantity-column"
            )
        elif quantity is None:
            raise InputError(
                f"{name} depends on the quantity, but no single column of quantities was "
                f"recognised; {columns_found(table.columns)}: name it with --quantity-column"
            )
        elif quantity not in counts and basis.goods not in self._goods_asked:
            self._doubt_goods(quantity, column, basis)
        return quantity

    def _doubt_goods(self, quantity: Column, column: Column, basis: Basis) -> None:
        """A notice if the quantity may count something else than the time is given for."""
        options, known = self.table.options, column.header.known
        is_general = known["pieces", *MULTIPLES] >= {*known.split(basis.goods)}
        if is_named := "quantity" in options.columns:
            is_plain = "quantity" in quantity.header.roles and not quantity.header.has_other_unit
            is_clear = is_general or is_plain or "quantity" in options.from_line
        else:
            is_clear = is_general and "quantity" in quantity.header.roles
        if is_clear or metric_ratio(quantity.label, basis.goods, known):
            return
        self._goods_asked.add(basis.goods)
        thousands = f"if it counts thousands of them, give {read_as(quantity, 'Qty (x1000)')}"
        several = ask_unit(column, f"{column.header.unit or 'min'}/12 pcs")
        add_notice(
            f"{quoted(quantity.label)} is taken to count the {quoted(basis.goods or 'pieces')}; "
            + (thousands if is_named else "if another column does, give --quantity-column")
            + f"; for a time per several pieces, {several}" * (basis.kind != "rate")
        )

    def _counts(self, column: Column, rows: NDArray, is_divisor: bool = False) -> NDArray:
        table = self.table
        cells = [
            _TRAILING_UNIT.sub("", one) if isinstance(one, str) else one
            for one in column.cells(table.rows)
        ]
        if table.operations and "" in cells:  # As the job's name, it may stand on one row only.
            source = table.job_rows(cells, column)
            cells = [cells[source[job]] for job in table.operations.job_of]
        table.used.add(column)
        return self._given(self.reader.read(column, "quantity", cells), rows, is_divisor)

    def _given(self, amounts: Amounts, rows: NDArray, is_divisor: bool) -> NDArray:
        lacking = rows & (np.isnan(amounts.values) | ((amounts.values == 0) & is_divisor))
        if lacking.any():
            place = self.table.place(int(lacking.argmax()), amounts.column)
            raise InputError(f"{place}: the time depends on this cell: give a number above 0")
        return amounts.values[rows]
