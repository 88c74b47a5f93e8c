"""The previews of an OpenDocument workbook's sheets, which follow each other in one stream."""

import re
from collections.abc import Callable, Iterator
from html import unescape
from itertools import groupby
from operator import itemgetter
from zipfile import ZipFile

from pymoo_nipfsp.io.grids.preview import Preview, pieces
from pymoo_nipfsp.io.grids.survey import Survey
from pymoo_nipfsp.io.limits import MAX_COLUMNS, MAX_SHEET_ROWS

_CELL, _COVERED = b"<table:table-cell", b"<table:covered-table-cell"
_FILLED = b"office:value-type="
_REPEATS = b'table:number-columns-repeated="'
_ROW_REPEATS = re.compile(rb'\s*<[^>]*number-rows-repeated="([0-9]{1,9})"')
_SHEET = re.compile(rb"<table:table ([^>]*)>")
_ATTRIBUTE = re.compile(rb'([\w-]+)="([^"]*)"')
_HIDING_STYLE = re.compile(rb'style:name="([^"]*)"[^>]*>\s*<style:table-properties[^>]*display="f')
_VALUE = re.compile(rb'office:(?:string-|date-|time-)?value="([^"]*)"')
_MARKUP = re.compile(rb"^[^>]*>|<[^>]*>?")


def preview_ods(archive: ZipFile) -> Iterator[Preview]:
    for (name, is_visible), rows in groupby(_rows(archive), itemgetter(0)):
        yield Preview(name, is_visible, _numbered(map(itemgetter(1), rows)), _cells, _finder, _text)


def _rows(archive: ZipFile) -> Iterator[tuple[tuple[str, bool], bytes]]:
    """Each row with the name of its sheet, and whether that is visible."""
    sheet, hiding = ("", False), set[bytes]()
    with archive.open("content.xml") as file:
        for xml in pieces(file, b"</table:table-row>"):
            if not xml.startswith(b"<table:table-row") and (tags := _SHEET.findall(xml)):
                hiding.update(_HIDING_STYLE.findall(xml))
                attributes = dict(_ATTRIBUTE.findall(tags[-1]))
                name = unescape(attributes.get(b"name", b"").decode(errors="replace"))
                sheet = name, attributes.get(b"style-name") not in hiding
                xml = xml[xml.rfind(b"<table:table-row") :]
            yield sheet, xml


def _numbered(rows: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
    number = 0
    for xml in rows:
        repeats = _ROW_REPEATS.match(xml)
        number += int(repeats[1]) if repeats else 1
        if _FILLED in xml:
            if number > MAX_SHEET_ROWS:
                Survey().reach(number, max(_cells(xml)) + 1)
            yield number, xml


def _repeats(xml: bytes) -> int:
    """The number at the start of what follows the attribute."""
    return int(xml[: xml.index(b'"')])


def _cells(xml: bytes) -> dict[int, bytes]:
    cells, column = dict[int, bytes](), 0
    for cell in xml.replace(_COVERED, _CELL).split(_CELL)[1:]:
        repeats = _repeats(cell.partition(_REPEATS)[2] or b'1"')
        if _FILLED in cell:
            cells |= dict.fromkeys(range(column, column + min(repeats, MAX_COLUMNS + 1)), cell)
        column += repeats
        if cells and column > MAX_COLUMNS:
            break
    return cells


def _finder(column: int) -> Callable[[bytes], bytes]:
    def find(xml: bytes) -> bytes:
        cells, at = xml.split(_CELL, column + 2), column + 1
        if len(cells) > column + 2:
            xml = xml[: -len(cells[-1])]
        if _COVERED in xml:
            return find(xml.replace(_COVERED, _CELL))
        if _REPEATS in xml:
            before, *repeated = xml.split(_REPEATS)
            tags = before.count(_CELL)
            for after in repeated:
                if tags >= at:
                    break
                at = max(at - _repeats(after) + 1, tags)
                tags += after.count(_CELL)
        return cells[at] if at < len(cells) else b""

    return find


def _text(cell: bytes) -> str:
    value = _VALUE.search(cell)
    return unescape(
        (value[1] if value else _MARKUP.sub(b"", cell)).decode(errors="replace")
    ).strip()
