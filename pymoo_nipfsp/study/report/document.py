"""The parts of a report, and how they read in Markdown, in CSV and on a terminal."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pymoo_nipfsp.model.text import format_number, printable
from pymoo_nipfsp.study.storage.rows import csv_line

Cell = str | int | float | None

_LONGEST_INLINE = 40


class Best(float):
    """A number that no rival in its table beats. It is printed in bold."""


def mark_best(rivals: Iterable[float], best: Callable[..., float] = min) -> list[float]:
    """The numbers again, with each that ties for the best as a `Best`."""
    # Equal means that were summed in another order must tie.
    numbers = [round(float(number), 10) for number in rivals]
    return [Best(one) if len(numbers) > 1 and one == best(numbers) else one for one in numbers]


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

    def markdown(self, cell: Cell) -> str:
        text = markdown_text(self.show(cell))
        return f"**{text}**" if isinstance(cell, Best) else text


@dataclass(frozen=True)
class Table:
    """Saved as tables/`name`.csv and .tex. One that is long or not `inline` is only linked to."""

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
        if not self.inline or len(self.rows) > _LONGEST_INLINE:
            return caption
        lines = [
            [markdown_text(column.full_title) for column in self.columns],
            ["---" if is_text else "---:" for is_text in self.text_columns()],
            *(list(map(Column.markdown, self.columns, row)) for row in self.rows),
        ]
        return caption + "\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines)

    def plain(self) -> str:
        """In aligned columns, for a terminal."""
        lines = [[column.full_title for column in self.columns]]
        lines += [list(map(Column.show, self.columns, row)) for row in self.rows]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        pads = [str.ljust if is_text else str.rjust for is_text in self.text_columns()]
        return "\n".join(
            "  ".join(
                pad(cell, width) for pad, cell, width in zip(pads, line, widths, strict=True)
            ).rstrip()
            for line in lines
        )

    def text_columns(self) -> list[bool]:
        return [
            all(isinstance(row[index], str) for row in self.rows)
            for index in range(len(self.columns))
        ]


@dataclass(frozen=True)
class Chart:
    """Saved as figures/`name`.png and .pdf. It is drawn only then, to keep one in memory."""

    name: str
    caption: str
    draw: Callable[[], Axes | Figure]

    def markdown(self) -> str:
        caption, stem = markdown_text(self.caption), f"figures/{self.name}"
        return f"{caption} ([PDF]({stem}.pdf))\n\n![{caption}]({stem}.png)"


class Caution(str):
    """A paragraph that limits what the figures mean. The command prints it too."""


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
