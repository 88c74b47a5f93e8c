"""Where things are in the archive of an Excel workbook."""

import posixpath
from functools import cache
from xml.etree import ElementTree
from zipfile import ZipFile


def sheet_parts(archive: ZipFile) -> dict[str, tuple[str, bool]]:
    """By each sheet's name, the part that holds it and whether it is visible."""
    links = tree(archive, "xl/_rels/workbook.xml.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for entry in tree(archive, "xl/workbook.xml").iterfind(".//{*}sheet"):
        link = next((value for key, value in entry.items() if key.endswith("}id")), "")
        target = targets.get(link, "")
        part = member(archive, posixpath.normpath(posixpath.join("/xl", target))[1:]) or target
        parts[entry.attrib["name"]] = part, entry.get("state", "visible") == "visible"
    return parts


def tree(archive: ZipFile, part: str) -> ElementTree.Element:
    return ElementTree.fromstring(archive.read(member(archive, part) or part))


def member(archive: ZipFile, part: str) -> str | None:
    """The part's name as this archive spells it."""
    spellings = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    return spellings.get(part.lower())


@cache
def column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
