"""Users' names on a chart: taken literally, in a font that has them, and only where they fit."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Bbox

from pymoo_nipfsp.model.text import printable


def shortened(name: str, length: int = 28) -> str:
    """`name` on one line, without its middle if it is long: order numbers differ at the end."""
    text = printable(name)
    if len(text) <= length:
        return text
    return f"{text[: length // 2]}…{text[-(length - length // 2 - 1) :]}"


def short_forms(names: Sequence[str]) -> list[list[str]]:
    """Ways to write each name: whole, on two lines, and as its first word if no other has that."""
    texts = [shortened(name).strip() for name in names]
    uses = Counter(word for text in texts for word in set(text.split(" ")))
    forms = []
    for text in texts:
        first = text.split(" ")[0]
        ways = [text, "\n".join(text.rsplit(" ", 1)), first if uses[first] == 1 else text]
        forms.append(list(dict.fromkeys(ways)))
    return forms


def literal_style(names: Iterable[str]) -> dict[str, Any]:
    """Text properties that read no formulas into `names` and add fonts for their scripts."""
    families = list(rcParams["font.family"])
    missing = {ord(character) for name in names for character in printable(name)}
    missing -= _characters(font_manager.findfont(font_manager.FontProperties()))
    for font in font_manager.fontManager.ttflist:
        if not missing:
            break
        # Matplotlib's Last Resort font claims every character and draws a box for it.
        if font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name:
            found = missing & _characters(font.fname)
            if found:
                families.append(font.name)
                missing -= found
    return {"parse_math": False, "usetex": False, "fontfamily": families}


def _characters(font_file: str) -> set[int]:
    try:
        return set(font_manager.get_font(font_file).get_charmap())
    except (OSError, RuntimeError):  # Uninstalled since Matplotlib listed it, or not scalable.
        return set()


class BarLabel(Text):
    """The first text that fits into a bar as it is drawn.

    Each group of texts is tried level and then upright, before the next group.
    """

    def __init__(
        self, bar: Bbox, groups: Sequence[Sequence[str]], sizes: Sequence[float], **style: Any
    ) -> None:
        x, y = bar.get_points().mean(axis=0)
        super().__init__(x, y, groups[0][0], ha="center", va="center", **style)
        self._bar = bar
        self._smallest = min(sizes)
        self._layouts = [
            layout
            for texts in groups
            for layout in product((0, 90) if len(texts[0]) > 1 else (0,), texts, sizes)
        ]
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        width, height = map(abs, self._bar.transformed(self.get_transform()).size)
        point = self.figure.dpi / 72
        if min(width, height) < 0.75 * self._smallest * point:
            return
        for rotation, text, size in self._layouts:
            # Measuring is slow, and no character is narrower than a quarter of its size.
            if max(map(len, text.split("\n"))) * size * point / 4 > (height if rotation else width):
                continue
            self.set_rotation(rotation)
            self.set_fontsize(size)
            self.set_text(text)
            needed = self.get_window_extent(renderer)
            if needed.width + size * point / 5 <= width and needed.height + point <= height:
                super().draw(renderer)
                return


def label_rows(
    axis: Axis, rows: Sequence[float], names: Sequence[str], *, minor: bool, **style: Any
) -> None:
    """Name evenly spaced rows, or every second, third... of them where the Axes is too small."""
    axis.set_ticks(rows, names, minor=minor, **style)
    locate = axis.set_minor_locator if minor else axis.set_major_locator
    locate(_RowLocator(rows, style["fontsize"]))


class _RowLocator(FixedLocator):
    def __init__(self, rows: Sequence[float], fontsize: float) -> None:
        super().__init__(rows)
        self._rows = rows
        self._fontsize = fontsize

    def __call__(self) -> Sequence[float]:
        if len(self._rows) < 2 or not isinstance(self.axis, Axis):
            return self._rows
        axes = self.axis.axes
        low, high = self.axis.get_view_interval()
        points_per_unit = axes.bbox.height * 72 / axes.figure.dpi / abs(high - low)
        spacing = max((self._rows[1] - self._rows[0]) * points_per_unit, 1e-6)
        return self._rows[:: int(self._fontsize / spacing) + 1]
