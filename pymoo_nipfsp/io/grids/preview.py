"""A large sheet without loading it: its first rows, and a pass over the others that keeps none.

Loading millions of cells takes many seconds, which a refusal must not. Each format has its own
way to step over the cells that are not needed.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from typing import IO, Generic, TypeVar

from pymoo_nipfsp.io.grids.grid import PATIENCE, Grid, Row, sparse_row
from pymoo_nipfsp.io.grids.survey import Survey
from pymoo_nipfsp.io.limits import MAX_SHEET_ROWS, MEGABYTE

_HEAD_ROWS = 70  # The header is in the first 60.
_HEAD_CELLS = 5_000
_BATCH = 50

RawRow = TypeVar("RawRow")
RawCell = TypeVar("RawCell", bound=Hashable)


@dataclass
class Preview(Generic[RawRow, RawCell]):
    """One sheet, whose rows can be gone through once.

    Attributes:
        rows: Each row's number, and the row as stored. It raises where the sheet passes its limits.
        cells: The stored cells of a row, by column.
        finder: For a column, a function that finds its stored cell in a row.
        text: What a stored cell says.
    """

    name: str
    is_visible: bool
    rows: Iterator[tuple[int, RawRow]]
    cells: Callable[[RawRow], dict[int, RawCell]]
    finder: Callable[[int], Callable[[RawRow], RawCell]]
    text: Callable[[RawCell], str]

    def grid(self) -> Grid:
        """The first rows, with a `skim` of the whole sheet."""
        first, head, size = [], [], 0
        for number, row in islice(self.rows, _HEAD_ROWS):
            first.append((number, row))
            if cells := self.cells(row):
                Survey().reach(number, max(cells) + 1)
                head.append(sparse_row(number, {at: self.text(cells[at]) for at in cells}))
            if (size := size + len(cells)) > _HEAD_CELLS:
                break
        skim = partial(self._skim, chain(first, self.rows))
        return Grid(Grid.of(head).rows, MAX_SHEET_ROWS, skim=skim)

    def _skim(
        self, rows: Iterator[tuple[int, RawRow]], keys: Sequence[int], others: Sequence[int]
    ) -> Iterator[Row]:
        finders = {column: self.finder(column) for column in others}
        watched = [(column, self.finder(column), dict[RawCell, int]()) for column in keys]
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


def pieces(file: IO[bytes], mark: bytes, end: bytes = b"") -> Iterator[bytes]:
    """What stands before each `mark`, and last before `end`. It stops at a piece no row can be."""
    rest = b""
    while len(rest) < 8 * MEGABYTE and (block := file.read(MEGABYTE // 4)):
        text, has_ended = rest + block, b""
        if end:
            text, has_ended, _ = text.partition(end)
        *whole, rest = text.split(mark)
        yield from whole
        if has_ended:
            yield rest
            return
