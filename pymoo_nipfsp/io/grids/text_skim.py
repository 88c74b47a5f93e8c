"""Counting names in millions of lines: a pattern passes over all lines that repeat a name."""

import re
from collections.abc import Iterator, Sequence

from pymoo_nipfsp.io.grids.grid import PATIENCE, Row, sparse_row


def skim_text(
    text: str, separator: str, keys: Sequence[int], others: Sequence[int]
) -> Iterator[Row]:
    """See `Grid.skim`."""
    gap, cell, rest = _patterns(separator, '"' in text)
    for key in keys:
        before = _repeated(cell + gap, key)
        # Rows without the key match too, so that no match begins inside a quoted cell.
        runs = re.compile(
            rf"(?:\n++|\A)(?:({before}({cell}){rest})(?:\n{before}\2(?={gap}|\n){rest})*+"
            rf"|{cell}{rest})"
        )
        finders = {at: re.compile(f"{_repeated(cell + gap, at)}({cell})") for at in others}
        seen: set[str | None] = {None}
        idle, number, position = 0, 1, 0
        for run in runs.finditer(text):
            line, name = run.groups()
            idle = idle + 1 if name in seen else 0
            if idle > PATIENCE:
                break
            if not idle:
                seen.add(name)
                number, position = number + text.count("\n", position, run.start(1)), run.start(1)
                cells = {key: _bare(name)}
                for at, finder in finders.items():
                    if (found := finder.match(line)) and (value := _bare(found[1])):
                        cells[at] = value
                        break
                yield sparse_row(number, cells)


def _patterns(separator: str, has_quotes: bool) -> tuple[str, str, str]:
    """The patterns of what parts two cells, of a cell, and of the rest of a row after a cell."""
    if separator in (" ", "  "):
        cell = r' *+(?: *+"[^"\n]*+")*+\S*+' if has_quotes else r" *+\S*+"
        if separator == " ":
            return "[ \t]", cell, ".*+"
        return "(?:  |\t)", rf"{cell}(?: \S++)*+", ".*+"
    gap = re.escape(separator)
    if not has_quotes:
        return gap, rf"[^{gap}\n]*+", ".*+"
    # Only at the start of a cell does a quote open a text, which may hold line breaks.
    cell = rf' *+(?:"[^"]*+")*+[^{gap}\n]*+'
    return gap, cell, rf'(?:[^"\n]*+(?!")|(?:{gap}{cell})*+)'


def _repeated(pattern: str, times: int) -> str:
    return f"(?:{pattern}){{{times}}}+" if times > 8 else pattern * times


def _bare(cell: str) -> str:
    return cell.strip().strip('"')
