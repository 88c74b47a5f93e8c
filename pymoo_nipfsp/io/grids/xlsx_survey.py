"""The survey of one sheet of an Excel workbook, searched as bytes: a parser is far slower."""

import posixpath
import re
from xml.etree import ElementTree
from zipfile import ZipFile

from pymoo_nipfsp.io.grids.survey import NO_RESULT, ROWS_JUDGED, Survey
from pymoo_nipfsp.io.grids.xlsx_rows import SheetXml, column_index
from pymoo_nipfsp.io.limits import MEGABYTE

_HIDDEN = re.compile(rb"""[^>]* hidden=["'](1|true)""")
_FILLED = re.compile(rb""" r=["']([A-Z]{1,7})([0-9]{1,10})["'][^<>/]*>\s*<[^/]""")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^<>]*)?>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_BUILT_IN_FORMATS = {"22": "d h:m", "9": "0%", "10": "0%"} | dict.fromkeys(
    ("5", "6", "7", "8", "42", "44"), "$0"
)

_Results = dict[tuple[int, int], bytes]


def survey_xlsx(archive: ZipFile, sheet: str) -> Survey:
    """Survey the sheet of this name, and stop as soon as it is past the limits."""
    survey, part, formats = Survey(), _part_of(archive, sheet), _number_formats(archive)
    timed = {style for style, code in formats.items() if re.search("d.*h+:m", code, re.IGNORECASE)}
    measures = {style: _measure(code) for style, code in formats.items()}
    signs = [b't="e"', b"t='e'", b"<f", b":f", *(b's="%s"' % style for style in timed)]
    is_special = re.compile(b"|".join(signs)).search
    _check_references(archive, part, survey)
    results: _Results = {}
    content = SheetXml(archive, part)
    for count, (number, xml) in enumerate(content.rows(survey)):
        if _HIDDEN.match(xml):
            survey.hidden.add(number)
        is_judged = count < ROWS_JUDGED and any(measures.values())
        for column, cell in content.cells(xml).items() if is_judged or is_special(xml) else ():
            tag, _, body = cell.partition(b">")
            attributes = dict(_ATTRIBUTE.findall(tag))
            _inspect((number - 1, column), attributes, body, timed, survey, results)
            if is_judged and attributes.get(b"t", b"n") == b"n" and _VALUE.search(body):
                survey.measures[column][measures.get(attributes.get(b"s", b"0"), "")] += 1
    # XlsxWriter, and so pandas and Polars, save 0 for each formula and ask for it to be computed.
    asks = _tree(archive, "xl/workbook.xml").find("{*}calcPr[@fullCalcOnLoad='1']") is not None
    if asks and set(results.values()) == {b"0"}:
        survey.errors.update(dict.fromkeys(results, NO_RESULT))
    return survey


def _inspect(
    place: tuple[int, int],
    attributes: dict[bytes, bytes],
    body: bytes,
    timed: set[bytes],
    survey: Survey,
    results: _Results,
) -> None:
    value = _VALUE.search(body)
    if value and _FORMULA.search(body):
        results[place] = value[1]
    if attributes.get(b"t") == b"e":
        survey.errors[place] = value[1].decode(errors="replace") if value else "#ERROR"
    elif not value and attributes.get(b"t") != b"str" and _FORMULA.search(body):
        survey.errors[place] = NO_RESULT
    elif value and attributes.get(b"s") in timed and re.fullmatch(rb"[0-9]+(\.0*)?", value[1]):
        survey.midnights.add(place)


def _check_references(archive: ZipFile, part: str, survey: Survey) -> None:
    """Calamine puts a cell where its reference says, even if that is far from its row."""
    tail = b""
    with archive.open(part) as file:
        while block := file.read(MEGABYTE):
            if filled := _FILLED.findall(tail + block):
                letters, rows = map(set, zip(*filled, strict=True))
                survey.reach(max(map(int, rows)), max(map(column_index, letters)) + 1)
            tail = block[-4096:]


def _number_formats(archive: ZipFile) -> dict[bytes, str]:
    """The number format of each style, where it is one that matters."""
    if not _member(archive, "xl/styles.xml"):
        return {}
    styles = _tree(archive, "xl/styles.xml")
    codes = _BUILT_IN_FORMATS | {
        entry.get("numFmtId", ""): entry.get("formatCode", "")[:100]
        for entry in styles.iterfind(".//{*}numFmt")
    }
    entries = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % at: codes.get(entry.get("numFmtId", ""), "") for at, entry in entries}


def _measure(code: str) -> str:
    """What a number format shows beside the number, such as "€", "%" or "min"."""
    code = re.sub(r"[_*].|\[(?!\$[^-])[^]]*\]", "", code.partition(";")[0])
    if "[$" in code:
        return "$"
    if "0" not in code and "#" not in code:
        return ""
    return re.sub(r'E[-+]0+|[-0#?.,()"\\]', "", code).strip()


def _part_of(archive: ZipFile, sheet: str) -> str:
    entries = _tree(archive, "xl/workbook.xml").iterfind(".//{*}sheet")
    entry = next(one for one in entries if one.get("name") == sheet)
    link = next((value for key, value in entry.items() if key.endswith("}id")), "")
    links = _tree(archive, "xl/_rels/workbook.xml.rels")
    target = next(one.get("Target", "") for one in links if one.get("Id") == link)
    return _member(archive, posixpath.normpath(posixpath.join("/xl", target))[1:]) or target


def _tree(archive: ZipFile, part: str) -> ElementTree.Element:
    return ElementTree.fromstring(archive.read(_member(archive, part) or part))


def _member(archive: ZipFile, part: str) -> str | None:
    """The part's name as this archive spells it."""
    spellings = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    return spellings.get(part.lower())
