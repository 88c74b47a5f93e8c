"""Tables as LaTeX that needs no package and compiles whatever the names hold."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby

from pymoo_nipfsp.model.text import printable
from pymoo_nipfsp.study.report.document import Best, Cell, Column, Table

_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the line break of a table's row, these two would be read as its options.
    "[": "{[}",
    "*": "{*}",
}
_LETTERS = "ßæÆœŒøØłŁ"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ROWS_PER_PAGE = 40
_LONGEST_UNWRAPPED = 40


def latex_table(table: Table) -> str:
    """One tabular, or one per page: TeX cannot break a tabular, and limits its height."""
    columns = table.columns
    spans = [
        rf"\multicolumn{{{len(list(spanned))}}}{{c}}{{{latex_text(over)}}}"
        for over, spanned in groupby(columns, lambda column: column.over)
    ]
    head = [
        rf"\begin{{tabular}}{{{_alignment(table)}}}",
        r"\hline",
        *([_line(spans)] if any(column.over for column in columns) else []),
        _line(latex_text(column.title) for column in columns),
        r"\hline",
    ]
    body = [_line(map(_cell, columns, row)) for row in table.rows]
    pages = [
        "\n".join([*head, *body[first : first + _ROWS_PER_PAGE], r"\hline", r"\end{tabular}"])
        for first in range(0, len(body) or 1, _ROWS_PER_PAGE)
    ]
    return f"% {printable(table.caption)}\n" + "\n\n".join(pages) + "\n"


def latex_text(text: str) -> str:
    # TeX would join the two hyphens of an option into a dash.
    return re.sub("-(?=-)", "-{}", "".join(map(_character, printable(text))))


def _character(character: str) -> str:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    is_latin = character < "\u0180" and letter.isascii() and set(accents) <= set(_ACCENTS)
    if is_latin or character in _LETTERS:
        return _ESCAPES.get(character, character)
    # pdfLaTeX stops at other characters, so there the code stands in. LuaTeX and XeTeX take them.
    return rf"\ifdefined\Umathchar {character}\else{{[}}U+{ord(character):04X}]\fi{{}}"


def _cell(column: Column, cell: Cell) -> str:
    text = latex_text(column.show(cell))
    if isinstance(cell, int | float) and text.startswith("-"):
        text = f"$-${text[1:]}"
    return rf"\textbf{{{text}}}" if isinstance(cell, Best) else text


def _alignment(table: Table) -> str:
    """The columns of long text share 0.6 of the line, and wrap."""
    wraps = [
        any(
            isinstance(row[index], str) and len(str(row[index])) > _LONGEST_UNWRAPPED
            for row in table.rows
        )
        for index in range(len(table.columns))
    ]
    return "".join(
        rf"p{{{0.6 / sum(wraps):.2f}\linewidth}}" if wrapped else "l" if is_text else "r"
        for wrapped, is_text in zip(wraps, table.text_columns(), strict=True)
    )


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
