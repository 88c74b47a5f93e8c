"""A copy of a long workbook with only the first cells of its rows, in which to count the jobs.

Loading millions of cells takes many seconds, which a refusal must not.
"""

import io
from zipfile import ZipFile

from pymoo_nipfsp.io.limits import MAX_JOBS, MAX_UNPACKED_BYTES, MEGABYTE

_WORTHWHILE_BYTES = 6 * MEGABYTE
_WHOLE_ROWS = 270  # The header is in the first 60, and columns are judged by 200 more.
_CELLS_KEPT = 8
_EXCEL = b"<sheetData", b"</row>", b"</c>"
_OPEN_DOCUMENT = b"<table:table ", b"</table:table-row>", b"</table:table-cell>"


def narrowed(content: bytes) -> bytes | None:
    """Return the copy, or None if it would save little or has too few rows to pass the limit."""
    with ZipFile(io.BytesIO(content)) as archive, ZipFile(out := io.BytesIO(), "w") as copy:
        size = sum(member.file_size for member in archive.infolist())
        if not _WORTHWHILE_BYTES < size <= MAX_UNPACKED_BYTES:
            return None
        most_rows = 0
        for name in archive.namelist():
            if name.endswith((".xml", ".rels", "mimetype")):
                part, rows = _narrowed_part(archive, name)
                copy.writestr(name, part)
                most_rows = max(most_rows, rows)
    return out.getvalue() if most_rows > MAX_JOBS and 2 * out.tell() < size else None


def _narrowed_part(archive: ZipFile, name: str) -> tuple[bytes, int]:
    sheet_start, row_end, cell_end = _OPEN_DOCUMENT if name == "content.xml" else _EXCEL
    kept, rest, in_sheet = list[bytes](), list[bytes](), 0
    with archive.open(name) as file:
        while block := file.read(MEGABYTE):
            if row_end not in block:
                rest.append(block)
                continue
            *rows, last = b"".join([*rest, block]).split(row_end)
            rest = [last]
            for row in rows:
                cells = row.split(cell_end, _CELLS_KEPT)
                in_sheet = 0 if sheet_start in cells[0] else in_sheet + 1
                is_whole = in_sheet < _WHOLE_ROWS or len(cells) <= _CELLS_KEPT
                kept.append(row if is_whole else cell_end.join([*cells[:-1], b""]))
    return row_end.join([*kept, b"".join(rest)]), len(kept)
