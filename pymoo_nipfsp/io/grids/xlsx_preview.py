"""The previews of an Excel workbook's sheets."""

import re
from collections.abc import Iterator
from html import unescape
from zipfile import ZipFile

from pymoo_nipfsp.io.grids.preview import Preview, pieces
from pymoo_nipfsp.io.grids.survey import Survey
from pymoo_nipfsp.io.grids.xlsx_parts import member, sheet_parts
from pymoo_nipfsp.io.grids.xlsx_rows import SheetXml, tag_prefix

_MARKUP = re.compile(rb"^[^>]*>|<(?:\w+:)?f[^<]*|<[^>]*>")
_IS_SHARED = re.compile(rb"""[^>]* t=["']s["']""")


def preview_xlsx(archive: ZipFile) -> Iterator[Preview]:
    text = _Texts(archive)
    for name, (part, is_visible) in sheet_parts(archive).items():
        if "chartsheets" not in part:
            sheet = SheetXml(archive, part)
            yield Preview(name, is_visible, sheet.rows(Survey()), sheet.cells, sheet.finder, text)


class _Texts:
    """Reads cells, and of the shared strings only as many as they need."""

    def __init__(self, archive: ZipFile) -> None:
        self.unread: Iterator[bytes] = iter(())
        self.strings: list[bytes] = []
        if part := member(archive, "xl/sharedStrings.xml"):
            self.unread = pieces(archive.open(part), b"</%ssi>" % tag_prefix(archive, part))

    def __call__(self, cell: bytes) -> str:
        text = _MARKUP.sub(b"", cell).strip()
        if text.isdigit() and _IS_SHARED.match(cell):
            index = int(text)
            while index >= len(self.strings) and (string := next(self.unread, None)):
                self.strings.append(string)
            text = _MARKUP.sub(b"", self.strings[index]) if index < len(self.strings) else b""
        return unescape(text.decode(errors="replace")).strip()
