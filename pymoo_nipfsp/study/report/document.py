"""The parts of a report, and how they read in Markdown, CSV and LaTeX."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pymoo_nipfsp.model.text import format_number, printable
from pymoo_nipfsp.study.storage.rows import csv_line

Cell = str | int | float | None

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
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


@dataclass(frozen=True)
class Column:
    """`style` is a format for its decimals, or "" for all of them; `over` spans neighbours."""

    title: str
    style: str = ".2f"
    over: str = ""

    @property
    def full_title(self) -> str:
        return f"{self.over} {self.title}".strip()

    def show(self, cell: Cell) -> str:
        if cell is None:
            return "n/a"
        if not isinstance(cell, float):
            return str(cell)
        return format(cell, f"z{self.style}") if self.style else format_number(float(cell))


@dataclass(frozen=True)
class Table:
    """Saved as tables/`name`.csv and .tex. One that is not `inline` is only linked to."""

    name: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    inline: bool = True

    def csv(self) -> str:
        return "".join(map(csv_line, [[column.full_title for column in self.columns], *self.rows]))

    def markdown(self) -> str:
        links = f"[CSV](tables/{self.name}.csv), [LaTeX](tables/{self.name}.tex)"
        caption = f"{markdown_text(self.caption)} ({links})"
        if not self.inline:
            return caption
        lines = [
            [markdown_text(column.full_title) for column in self.columns],
            ["---" if is_text else "---:" for is_text in self._text_columns()],
            *([markdown_text(cell) for cell in row] for row in self._shown()),
        ]
        return caption + "\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines)

    def latex(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return " & ".join(cells) + r" \\"

        spans = [
            rf"\multicolumn{{{len(list(columns))}}}{{c}}{{{latex_text(over)}}}"
            for over, columns in groupby(self.columns, lambda column: column.over)
        ]
        alignment = "".join("l" if is_text else "r" for is_text in self._text_columns())
        lines = [
            f"% {printable(self.caption)}",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\hline",
            *([line(spans)] if any(column.over for column in self.columns) else []),
            line([latex_text(column.title) for column in self.columns]),
            r"\hline",
            *(line([latex_text(cell) for cell in row]) for row in self._shown()),
            r"\hline",
            r"\end{tabular}",
        ]
        return "\n".join(lines) + "\n"

    def plain(self) -> str:
        """In aligned columns, for a terminal."""
        lines = [[column.full_title for column in self.columns], *self._shown()]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        pads = [str.ljust if is_text else str.rjust for is_text in self._text_columns()]
        return "\n".join(
            "  ".join(
                pad(cell, width) for pad, cell, width in zip(pads, line, widths, strict=True)
            ).rstrip()
            for line in lines
        )

    def _shown(self) -> list[list[str]]:
        return [list(map(Column.show, self.columns, row)) for row in self.rows]

    def _text_columns(self) -> list[bool]:
        return [
            all(isinstance(row[index], str) for row in self.rows)
            for index in range(len(self.columns))
        ]


@dataclass(frozen=True)
class Chart:
    """Saved as figures/`name`.png. It is drawn only then, so that one at a time is in memory."""

    name: str
    caption: str
    draw: Callable[[], Axes | Figure]

    def markdown(self) -> str:
        caption = markdown_text(self.caption)
        return f"{caption}\n\n![{caption}](figures/{self.name}.png)"


Part = str | Table | Chart


@dataclass(frozen=True)
class Section:
    """A heading over paragraphs of plain text, tables and charts. An empty one is not shown."""

    title: str
    parts: Sequence[Part] = field(default_factory=list)

    def markdown(self, level: int) -> str:
        blocks = [markdown_text(p) if isinstance(p, str) else p.markdown() for p in self.parts]
        return "\n\n".join([f"{'#' * level} {self.title}", *blocks])


def markdown_text(text: str) -> str:
    # An underscore between letters or digits is no markup, so VFR40_20_1 stays legible.
    return re.sub(r"[\\`*\[\]<>|&$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in printable(text))
