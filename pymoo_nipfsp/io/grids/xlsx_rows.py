"""The rows and cells of an Excel sheet, searched as bytes: a parser is several times slower.

Tags may have a prefix, and a row or cell without a reference follows the one before it.
"""

import re
from collections.abc import Iterator
from functools import cache
from zipfile import ZipFile

from pymoo_nipfsp.io.grids.survey import Survey
from pymoo_nipfsp.io.limits import MEGABYTE

_ROOT = re.compile(rb"<(\w+:)?worksheet\b")
_REFERENCE = re.compile(rb""" r=["']([A-Z]{1,7})([0-9]{1,10})["']""")
_ROW_NUMBER = re.compile(rb"""[^>]* r=["']([0-9]{1,10})""")
_FONT = re.compile(rb"rPr>.{0,2000}?rPr>", re.DOTALL)


@cache
def column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


class SheetXml:
    """One sheet. The XML of a cell begins with its attributes."""

    def __init__(self, archive: ZipFile, part: str) -> None:
        self._archive, self._part = archive, part
        with archive.open(part) as file:
            root = _ROOT.search(file.read(4096))
        prefix = (root and root[1]) or b""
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
        rest, skipped, has_ended = b"", 1, b""
        with self._archive.open(self._part) as file:
            # No row is so long, and the bound keeps a damaged sheet from filling the memory.
            while not has_ended and len(rest) < 8 * MEGABYTE and (block := file.read(MEGABYTE)):
                text, has_ended, _ = (rest + block).partition(self._rows_end)
                *rows, rest = (text + self._row if has_ended else text).split(self._row)
                # The <color> and <charset> of inline text begin as a cell does. Few other rows
                # have the l of "inlineStr", and one letter is far quicker to find than a word.
                yield from (_FONT.sub(b">", xml) if b"l" in xml else xml for xml in rows[skipped:])
                skipped = 0 if rows else skipped

    def cells(self, xml: bytes) -> dict[int, bytes]:
        cells, column = {}, -1
        for cell in xml.split(self._cell)[1:]:
            known = _REFERENCE.search(cell, 0, cell.find(b">"))
            column = column_index(known[1]) if known else column + 1
            if self._to_last_value(cell):
                cells[column] = cell
        return cells
