"""The rows and cells of an Excel sheet, searched as bytes: a parser is several times slower.

Tags may have a prefix, and a row or cell without a reference follows the one before it.
"""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from zipfile import ZipFile

from pymoo_nipfsp.io.grids.grid import column_letters
from pymoo_nipfsp.io.grids.preview import pieces
from pymoo_nipfsp.io.grids.survey import Survey
from pymoo_nipfsp.io.grids.xlsx_parts import column_index

_ROOT = re.compile(rb"<(\w+:)?(?:worksheet|sst)\b")
_REFERENCE = re.compile(rb""" r=["']([A-Z]{1,7})([0-9]{1,10})["']""")
_ROW_NUMBER = re.compile(rb"""[^>]* r=["']([0-9]{1,10})""")
_FONT = re.compile(rb"rPr>.{0,2000}?rPr>", re.DOTALL)


def tag_prefix(archive: ZipFile, part: str) -> bytes:
    with archive.open(part) as file:
        root = _ROOT.search(file.read(4096))
    return (root and root[1]) or b""


class SheetXml:
    """One sheet. The XML of a cell begins with its attributes."""

    def __init__(self, archive: ZipFile, part: str) -> None:
        self._archive, self._part = archive, part
        prefix = tag_prefix(archive, part)
        self._row, self._rows_end = b"<%srow" % prefix, b"</%ssheetData>" % prefix
        self._cell = b"<%sc" % prefix
        self._to_last_value = re.compile(rb".*<%s[vif]" % prefix, re.DOTALL).match

    def rows(self, survey: Survey) -> Iterator[tuple[int, bytes]]:
        """The number and XML of each row that holds anything. `survey` follows their extent."""
        number = 0
        for xml in self._row_texts():
            end = last.end() if (last := self._to_last_value(xml)) else 0
            if known := _REFERENCE.match(xml, xml.rfind(b" r=", 0, end)):
                number, width, start = int(known[2]), column_index(known[1]) + 1, known.end()
            else:
                stated = _ROW_NUMBER.match(xml)
                number, width, start = int(stated[1]) if stated else number + 1, 0, 0
            if last:
                survey.reach(number, width + xml.count(self._cell, start, end))
                yield number, xml

    def _row_texts(self) -> Iterator[bytes]:
        with self._archive.open(self._part) as file:
            for xml in islice(pieces(file, self._row, self._rows_end), 1, None):
                # The <color> and <charset> of inline text begin as a cell does. Few other rows
                # have the l of "inlineStr", and one letter is far quicker to find than a word.
                yield _FONT.sub(b">", xml) if b"l" in xml else xml

    def cells(self, xml: bytes) -> dict[int, bytes]:
        cells, column = {}, -1
        for cell in xml.split(self._cell)[1:]:
            known = _REFERENCE.search(cell, 0, cell.find(b">"))
            column = column_index(known[1]) if known else column + 1
            if self._to_last_value(cell):
                cells[column] = cell
        return cells

    def finder(self, column: int) -> Callable[[bytes], bytes]:
        """Finds a column's cell in a row, without the reference that would make each one unique."""
        # With the letters first, the search skips the other cells several times sooner.
        letters = column_letters(column).encode()
        named = re.compile(rb"""%s(?<= r=["']%s)[0-9]++["']""" % (letters, letters)).search

        def find(xml: bytes) -> bytes:
            if found := named(xml):
                start, end = xml.rfind(b"<", 0, found.start()), xml.find(self._cell, found.end())
                return xml[start : found.start()] + xml[found.end() : end if end > 0 else None]
            start, first = 0, 0
            for known in _REFERENCE.finditer(xml):
                if (at := column_index(known[1])) > column:
                    break
                start, first = xml.rfind(b"<", 0, known.start()), at
            place = column - first + 1
            cell = b"".join(xml[start:].split(self._cell, place + 1)[place : place + 1])
            return b"" if _REFERENCE.search(cell) else cell

        return find
