"""The survey of one sheet of an Excel workbook."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from xml.etree import ElementTree
from zipfile import ZipFile

from pymoo_nipfsp.io.grids.survey import NO_RESULT, Survey
from pymoo_nipfsp.io.limits import MEGABYTE

# Patterns instead of a parser: several times faster, which a prompt refusal needs.
_FILLED = re.compile(rb""" r=["']([A-Z]{1,7})([0-9]{1,10})["'][^<>/]*>\s*<[^/]""")
_CELL = re.compile(rb"<(?:\w+:)?c( [^<>/]*)>(.{0,20000}?)</(?:\w+:)?c>", re.DOTALL)
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^<>]*)?>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_BUILT_IN_DATE_AND_TIME = "22"

_Results = dict[tuple[int, int], bytes]


def survey_xlsx(archive: ZipFile, sheet: str) -> Survey:
    """Survey the sheet of this name, and stop as soon as it is past the limits."""
    survey = Survey()
    timed = _styles_with_date_and_time(archive)
    signs = [b't="e"', b"t='e'", b"<f", b":f", *(b's="%s"' % style for style in timed)]
    for chunk in _chunks(archive, _part_of(archive, sheet)):
        if filled := _FILLED.findall(chunk):
            letters, rows = map(set, zip(*filled, strict=True))
            survey.reach(max(map(int, rows)), max(map(_column, letters)) + 1)
    results: _Results = {}
    for chunk in _chunks(archive, _part_of(archive, sheet)):
        if any(sign in chunk for sign in signs):
            for attributes, body in _CELL.findall(chunk):
                _inspect(dict(_ATTRIBUTE.findall(attributes)), body, timed, survey, results)
    # XlsxWriter, and so pandas and Polars, save 0 for each formula and ask for it to be computed.
    asks = _tree(archive, "xl/workbook.xml").find("{*}calcPr[@fullCalcOnLoad='1']") is not None
    if asks and set(results.values()) == {b"0"}:
        survey.errors.update(dict.fromkeys(results, NO_RESULT))
    return survey


def _inspect(
    attributes: dict[bytes, bytes],
    body: bytes,
    timed: set[bytes],
    survey: Survey,
    results: _Results,
) -> None:
    reference = re.fullmatch(rb"([A-Z]{1,3})([0-9]{1,7})", attributes.get(b"r", b""))
    if not reference:
        return
    place = int(reference[2]) - 1, _column(reference[1])
    value = _VALUE.search(body)
    if value and _FORMULA.search(body):
        results[place] = value[1]
    if attributes.get(b"t") == b"e":
        survey.errors[place] = value[1].decode(errors="replace") if value else "#ERROR"
    elif not value and attributes.get(b"t") != b"str" and _FORMULA.search(body):
        survey.errors[place] = NO_RESULT
    elif value and attributes.get(b"s") in timed and re.fullmatch(rb"[0-9]+(\.0*)?", value[1]):
        survey.midnights.add(place)


def _chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """Pieces of the part that end between rows."""
    rest = b""
    with archive.open(part) as file:
        while block := file.read(MEGABYTE):
            whole, end, rest = (rest + block).rpartition(b"row>")
            if len(rest) > 4 * MEGABYTE:
                whole, rest = whole + end + rest, b""
            yield whole
    yield rest


@cache
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _part_of(archive: ZipFile, sheet: str) -> str:
    entries = _tree(archive, "xl/workbook.xml").iterfind(".//{*}sheet")
    entry = next(entry for entry in entries if entry.get("name") == sheet)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    links = _tree(archive, "xl/_rels/workbook.xml.rels")
    target = next(other.attrib["Target"] for other in links if other.get("Id") == link)
    return _member(archive, posixpath.normpath(posixpath.join("/xl", target))[1:]) or target


def _styles_with_date_and_time(archive: ZipFile) -> set[bytes]:
    if not _member(archive, "xl/styles.xml"):
        return set()
    styles = _tree(archive, "xl/styles.xml")
    formats = {_BUILT_IN_DATE_AND_TIME} | {
        entry.get("numFmtId")
        for entry in styles.iterfind(".//{*}numFmt")
        if re.search(r"d.*h+:m", entry.get("formatCode", "")[:100], re.IGNORECASE)
    }
    entries = styles.iterfind("{*}cellXfs/{*}xf")
    return {b"%d" % at for at, entry in enumerate(entries) if entry.get("numFmtId") in formats}


def _tree(archive: ZipFile, part: str) -> ElementTree.Element:
    return ElementTree.fromstring(archive.read(_member(archive, part) or part))


def _member(archive: ZipFile, part: str) -> str | None:
    spellings = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    return spellings.get(part.lower())
