"""Rows of cells that remember where they came from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pymoo_nipfsp.io.values.cells import Cell

# A skim gives up on a key that has repeated itself so often in a row.
PATIENCE = 50_000


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """A table before its header is known.

    Attributes:
        rows: Yields the rows that are not blank, anew at each call. Text cells are stripped.
        most_rows: A bound on their number.
        row_word: What a message calls a row.
        separator: What stood between the cells, if they come from text.
        measures: By column, the unit or currency that a workbook's number format shows.
        skim: A far quicker pass for counting names, which may miss some. It takes key columns and
            other columns. Of each row in which a key is new it yields that cell, and the first of
            the others that is filled.
    """

    rows: Callable[[], Iterator[Row]]
    most_rows: int
    row_word: str = "row"
    separator: str = ""
    measures: Mapping[int, str] = field(default_factory=dict)
    skim: Callable[[Sequence[int], Sequence[int]], Iterator[Row]] | None = None

    @classmethod
    def of(cls, rows: Sequence[Row], row_word: str = "row", separator: str = "") -> "Grid":
        filled = [row for row in rows if row.cells.count("") < len(row.cells)]
        return cls(filled.__iter__, len(filled), row_word, separator)

    def place(self, row: Row) -> str:
        return f"{self.row_word} {row.number}"


def sparse_row(number: int, cells: Mapping[int, Cell]) -> Row:
    """A row with these cells by column, and nothing in the others."""
    filled: list[Cell] = [""] * (max(cells, default=-1) + 1)
    for column, cell in cells.items():
        filled[column] = cell
    return Row(number, filled)


def column_letters(index: int) -> str:
    """A spreadsheet's name for a 0-based column."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
