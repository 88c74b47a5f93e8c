"""The previews of the sheets of an Excel 97-2003 workbook, which calamine loads all at once.

The workbook is a stream of records, each a kind, a size and data. [MS-XLS] describes them.
"""

import io
from collections.abc import Callable, Iterator
from functools import partial
from itertools import dropwhile, takewhile
from struct import Struct, pack, unpack_from

from olefile import OleFileIO

from pymoo_nipfsp.io.grids.preview import Preview
from pymoo_nipfsp.io.grids.survey import Survey
from pymoo_nipfsp.io.grids.xls_strings import characters, shared_strings

_BEGIN, _END, _PASSWORD, _SHEET, _STRINGS, _CONTINUE = 0x809, 0x0A, 0x2F, 0x85, 0xFC, 0x3C
_NUMBER, _SHORT, _SHORTS, _TEXT, _SHARED_TEXT = 0x203, 0x27E, 0xBD, 0x204, 0xFD
_FORMULA, _FORMULA_TEXT = 0x06, 0x207
_CELLS = frozenset((_NUMBER, _SHORT, _SHORTS, _TEXT, _SHARED_TEXT, _FORMULA))
_HEAD = Struct("<4H")  # The kind and size, and in a cell its row and column.

_Row = dict[int, int]  # Where each record is in the stream, by its first column.
_Cell = tuple[int, bytes]  # A kind of record, and the value in it.


def preview_xls(content: bytes) -> Iterator[Preview]:
    with OleFileIO(io.BytesIO(content)) as file:
        stream = file.openstream("Workbook").read() + bytes(_HEAD.size)
    records = list(takewhile(lambda record: record[0] != _END, _records(stream, 0)))
    if any(kind == _PASSWORD for kind, _ in records):
        return
    strings = dropwhile(lambda record: record[0] != _STRINGS, records)
    blocks = takewhile(lambda record: record[0] in (_STRINGS, _CONTINUE), strings)
    text = partial(_text, shared_strings(data for _, data in blocks), [])
    cells, finder = partial(_cells, stream), partial(_finder, stream)
    for kind, data in records:
        if kind == _SHEET and not data[5]:  # Else a chart or macros.
            start, hiding, _, length = unpack_from("<I3B", data)
            name = characters(data[7:], length)
            yield Preview(name, not hiding & 3, _rows(stream, start), cells, finder, text)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while (head := _HEAD.unpack_from(stream, at))[0]:
        yield head[0], stream[at + 4 : (at := at + 4 + head[1])]


def _rows(stream: bytes, at: int) -> Iterator[tuple[int, _Row]]:
    survey, head, current, row = Survey(), _HEAD.unpack_from, 0, _Row()
    at += 4 + head(stream, at)[1]
    while True:
        kind, size, number, column = head(stream, at)
        if kind in _CELLS and number == current:
            row[column] = at
        elif kind in _CELLS or kind in (_END, _BEGIN, 0):
            if row:
                last = max(row)
                survey.reach(current + 1, last + len(_values(stream, row[last])))
                yield current + 1, row
            if kind not in _CELLS or number < current:
                return
            current, row = number, {column: at}
        at += 4 + size


def _values(stream: bytes, at: int) -> list[_Cell]:
    """The cells in the record at this place."""
    kind, data = next(records := _records(stream, at))
    if kind == _SHORTS:
        return [(_SHORT, data[start : start + 4]) for start in range(6, len(data) - 2, 6)]
    if kind != _FORMULA:
        return [(kind, data[6:])]
    if data[12:14] != b"\xff\xff":
        return [(_NUMBER, data[6:14])]
    following = takewhile(lambda record: record[0] not in _CELLS, records)
    return [(_TEXT, next((text for kind, text in following if kind == _FORMULA_TEXT), bytes(3)))]


def _cells(stream: bytes, row: _Row) -> dict[int, _Cell]:
    return {
        column: cell
        for first, at in row.items()
        for column, cell in enumerate(_values(stream, at), start=first)
    }


def _finder(stream: bytes, column: int) -> Callable[[_Row], _Cell]:
    def find(row: _Row) -> _Cell:
        first = next((one for one in range(column, -1, -1) if one in row), None)
        cells = [] if first is None else _values(stream, row[first])[column - first :]
        return cells[0] if cells else (_TEXT, bytes(3))

    return find


def _text(unread: Iterator[str], strings: list[str], cell: _Cell) -> str:
    kind, data = cell
    whole = int.from_bytes(data[:4], "little", signed=True)
    if kind == _SHARED_TEXT:
        while whole >= len(strings) and (string := next(unread, None)) is not None:
            strings.append(string)
        return strings[whole].strip()
    if kind == _TEXT:
        return characters(data[2:], whole & 0xFFFF).strip()
    if kind == _NUMBER:
        return f"{unpack_from('<d', data)[0]:.15g}"
    # An integer or the upper half of a double, which may count hundredths.
    number = whole >> 2 if whole & 2 else unpack_from("<d", pack("<4xi", whole & ~3))[0]
    return f"{number / 100 if whole & 1 else number:.15g}"
