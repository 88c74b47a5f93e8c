"""A large sheet without loading it: its first rows, and a pass over the others that keeps none.

Loading millions of cells takes many seconds, which a refusal must not. The XML is searched as bytes
in the spelling that spreadsheets use. A sheet in any other spelling shows no rows here, and is
checked when it is loaded.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from typing import IO

from pymoo_nipfsp.io.grids.grid import PATIENCE, Grid, Row, sparse_row
from pymoo_nipfsp.io.grids.survey import Survey
from pymoo_nipfsp.io.limits import MAX_SHEET_ROWS, MEGABYTE

_HEAD_ROWS = 70  # The header is in the first 60.
_HEAD_CELLS = 5_000
_BATCH = 50


@dataclass
class Preview:
    """One sheet, whose rows can be gone through once.

    Attributes:
        rows: The number and the XML of each row. It raises where the sheet passes its limits.
        cells: The XML of the cells in a row, by column.
        finder: For a column, a function that finds the XML of its cell in a row.
        text: What a cell's XML says.
    """

    name: str
    is_visible: bool
    rows: Iterator[tuple[int, bytes]]
    cells: Callable[[bytes], dict[int, bytes]]
    finder: Callable[[int], Callable[[bytes], bytes]]
    text: Callable[[bytes], str]

    def grid(self) -> Grid:
        """The first rows, with a `skim` of the whole sheet."""
        first, head, size = [], [], 0
        for number, xml in islice(self.rows, _HEAD_ROWS):
            first.append((number, xml))
            if cells := self.cells(xml):
                Survey().reach(number, max(cells) + 1)
                head.append(sparse_row(number, {at: self.text(cells[at]) for at in cells}))
            if (size := size + len(cells)) > _HEAD_CELLS:
                break
        skim = partial(self._skim, chain(first, self.rows))
        return Grid(Grid.of(head).rows, MAX_SHEET_ROWS, skim=skim)

    def _skim(
        self, rows: Iterator[tuple[int, bytes]], keys: Sequence[int], others: Sequence[int]
    ) -> Iterator[Row]:
        finders = {column: self.finder(column) for column in others}
        watched = [(column, self.finder(column), dict[bytes, int]()) for column in keys]
        while batch := list(islice(rows, _BATCH)):
            fresh: dict[int, dict[int, str]] = {} if keys else {at: {} for at in range(len(batch))}
            for column, find, seen in watched:
                for at, cell in enumerate(map(find, map(itemgetter(1), batch))):
                    if cell not in seen:
                        seen[cell] = batch[at][0]
                        fresh.setdefault(at, {})[column] = self.text(cell)
            for at, cells in fresh.items():
                for column, find in finders.items():
                    if value := self.text(find(batch[at][1])):
                        cells[column] = value
                        break
                yield sparse_row(batch[at][0], cells)
            since = batch[-1][0] - PATIENCE
            watched = [one for one in watched if next(reversed(one[2].values())) > since]


def pieces(file: IO[bytes], end: bytes) -> Iterator[bytes]:
    """What stands before each `end` in the file. It stops at a piece that no row can be."""
    rest = b""
    while len(rest) < 8 * MEGABYTE and (block := file.read(MEGABYTE // 4)):
        *whole, rest = (rest + block).split(end)
        yield from whole
