"""The survey of one sheet of an Excel workbook."""

import posixpath
import re
from functools import cache
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from pymoo_nipfsp.io.grids.survey import NO_RESULT, ROWS_JUDGED, Survey
from pymoo_nipfsp.io.limits import MEGABYTE

_FILLED = re.compile(rb""" r=["']([A-Z]{1,7})([0-9]{1,10})["'][^<>/]*>\s*<[^/]""")
# An error, a formula, a hidden row, a prefix to the tags, or a cell that may lack its reference.
_SIGNS = rb"""t=["']e|<f|hidden=["'][1t]|:c\b|<c\b(?! r=)"""
_BUILT_IN_FORMATS = {"22": "d h:m", "9": "0%", "10": "0%"}
_BUILT_IN_FORMATS |= dict.fromkeys(("5", "6", "7", "8", "42", "44"), "$0")


def survey_xlsx(archive: ZipFile, sheet: str) -> Survey:
    """Survey the sheet of this name, and stop as soon as it is past the limits."""
    walk, part = _Walk(_number_formats(archive)), _part_of(archive, sheet)
    signs = re.compile(b"|".join([_SIGNS, *(f's="{style}"'.encode() for style in walk.timed)]))
    tail, has_signs = b"", False
    # A search of the bytes is far quicker than the walk, and spares most sheets most of it.
    with archive.open(part) as file:
        while block := file.read(MEGABYTE):
            if filled := _FILLED.findall(tail + block):
                letters, rows = map(set, zip(*filled, strict=True))
                walk.survey.reach(max(map(int, rows)), max(map(_column_number, letters)))
            tail, has_signs = block[-4096:], has_signs or bool(signs.search(tail + block))
    with archive.open(part) as file:
        while (block := file.read(MEGABYTE // 16)) and (has_signs or walk.row <= ROWS_JUDGED):
            walk.parser.Parse(block)
    # XlsxWriter, and so pandas and Polars, save 0 for each formula and ask for it to be computed.
    asks = _tree(archive, "xl/workbook.xml").find("{*}calcPr[@fullCalcOnLoad='1']") is not None
    if asks and set(walk.results.values()) == {"0"}:
        walk.survey.errors.update(dict.fromkeys(walk.results, NO_RESULT))
    return walk.survey


class _Walk:
    """A row or a cell without a reference follows the one before it."""

    def __init__(self, formats: dict[str, str]) -> None:
        self.timed = {style for style, code in formats.items() if re.search("(?i)d.*h+:m", code)}
        self.measures = {style: _measure(code) for style, code in formats.items()}
        self.survey, self.results = Survey(), dict[tuple[int, int], str]()
        self.row = self.column = 0
        self.cell, self.parts, self.text = dict[str, str](), dict[str, str](), ""
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.enter, self.leave
        self.parser.CharacterDataHandler = self.read

    def read(self, text: str) -> None:
        self.text = (self.text + text)[:100]

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        tag, self.text = tag.rpartition(":")[2], ""
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            if attributes.get("hidden") in ("1", "true"):
                self.survey.hidden.add(self.row)
        elif tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789").encode()
            self.column = _column_number(letters) or self.column + 1
            self.cell, self.parts = attributes, {}

    def leave(self, tag: str) -> None:
        if (tag := tag.rpartition(":")[2]) in ("v", "f", "is"):
            self.parts[tag] = self.text
        elif tag == "c" and self.parts:
            self._inspect((self.row - 1, self.column - 1), self.parts.get("v", ""))

    def _inspect(self, place: tuple[int, int], value: str) -> None:
        survey, kind, style = self.survey, self.cell.get("t", "n"), self.cell.get("s", "0")
        if self.row > survey.rows or self.column > survey.columns:
            survey.reach(self.row, self.column)
        if value and "f" in self.parts:
            self.results[place] = value
        if kind == "e":
            survey.errors[place] = value or "#ERROR"
        elif not value and kind != "str" and "f" in self.parts:
            survey.errors[place] = NO_RESULT
        elif style in self.timed and re.fullmatch(r"[0-9]+(\.0*)?", value):
            survey.midnights.add(place)
        if value and kind == "n" and self.row <= ROWS_JUDGED:
            survey.measures[place[1]][self.measures.get(style, "")] += 1


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:7])))


def _number_formats(archive: ZipFile) -> dict[str, str]:
    """The number format of each style, where it is one that matters."""
    if not _member(archive, "xl/styles.xml"):
        return {}
    styles = _tree(archive, "xl/styles.xml")
    codes = _BUILT_IN_FORMATS | {
        entry.get("numFmtId", ""): entry.get("formatCode", "")[:100]
        for entry in styles.iterfind(".//{*}numFmt")
    }
    entries = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(at): codes.get(entry.get("numFmtId", ""), "") for at, entry in entries}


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
