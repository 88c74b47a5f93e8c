"""The previews of an Excel workbook's sheets."""

import re
from collections.abc import Callable, Iterator
from html import unescape
from zipfile import ZipFile

from pymoo_nipfsp.io.grids.grid import column_letters
from pymoo_nipfsp.io.grids.preview import Preview, pieces
from pymoo_nipfsp.io.grids.survey import Survey
from pymoo_nipfsp.io.grids.xlsx_parts import column_index, member, sheet_parts
from pymoo_nipfsp.io.limits import MAX_SHEET_CELLS, MAX_SHEET_ROWS

_LAST_FILLED = re.compile(rb'.*<c r="([A-Z]{1,3})([0-9]{1,10})"[^<>/]*+><[^/]', re.DOTALL)
_AFTER_LETTERS = rb'[0-9]++"([^<>/]*+>(?:[^<]*+<(?!/c>))*+[^<]*+)'
_CELL = re.compile(rb'<c r="([A-Z]{1,3})' + _AFTER_LETTERS)
_MARKUP = re.compile(rb"^[^>]*>|<f[^<]*|<[^>]*>")


def preview_xlsx(archive: ZipFile) -> Iterator[Preview]:
    text = _Texts(archive)
    for name, (part, is_visible) in sheet_parts(archive).items():
        if "chartsheets" not in part:
            yield Preview(name, is_visible, _rows(archive, part), _cells, _finder, text)


def _rows(archive: ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    survey, widths, last_row = Survey(), set[bytes](), MAX_SHEET_ROWS
    with archive.open(part) as file:
        for xml in pieces(file, b"</row>"):
            last = _LAST_FILLED.match(xml)
            if not last:
                continue
            number = int(last[2])
            if number > last_row or last[1] not in widths:
                survey.reach(number, column_index(last[1]) + 1)
                widths.add(last[1])
                last_row = min(MAX_SHEET_ROWS, MAX_SHEET_CELLS // survey.columns)
            yield number, xml


def _cells(xml: bytes) -> dict[int, bytes]:
    return {column_index(letters): cell for letters, cell in _CELL.findall(xml)}


def _finder(column: int) -> Callable[[bytes], bytes]:
    opening = b'<c r="' + column_letters(column).encode()
    search = re.compile(opening + _AFTER_LETTERS).search

    def find(xml: bytes) -> bytes:
        # In a long row, `find` gets there several times sooner than the pattern.
        found = search(xml, max(xml.find(opening), 0)) if column > 20 else search(xml)
        return found[1] if found else b""

    return find


class _Texts:
    """Reads cells, and of the shared strings only as many as they need."""

    def __init__(self, archive: ZipFile) -> None:
        part = member(archive, "xl/sharedStrings.xml")
        self.unread = pieces(archive.open(part), b"</si>") if part else iter(())
        self.strings: list[bytes] = []

    def __call__(self, cell: bytes) -> str:
        text = _MARKUP.sub(b"", cell)
        if b't="s"' in cell.partition(b">")[0] and text.isdigit():
            index = int(text)
            while index >= len(self.strings) and (string := next(self.unread, None)):
                self.strings.append(string)
            text = _MARKUP.sub(b"", self.strings[index]) if index < len(self.strings) else b""
        return unescape(text.decode(errors="replace")).strip()
