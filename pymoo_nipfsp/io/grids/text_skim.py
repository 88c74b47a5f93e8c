"""Counting names in millions of lines: a pattern passes over all lines that repeat a name."""

import re
from collections.abc import Iterator, Sequence

from pymoo_nipfsp.io.grids.grid import PATIENCE, Row, sparse_row


def skim_text(
    text: str, separator: str, keys: Sequence[int], others: Sequence[int]
) -> Iterator[Row]:
    """See `Grid.skim`. It stops at a cell with a line break, where lines are no longer rows."""
    gap, cell = _patterns(separator, '"' in text)
    for key in keys:
        before = _repeated(cell + gap, key)
        runs = re.compile(rf"\n({before}({cell}).*+)(?:\n{before}\2(?:{gap}.*+|(?=\n)))*+")
        finders = {at: re.compile(f"{_repeated(cell + gap, at)}({cell})") for at in others}
        seen, idle, number, position = set[str](), 0, 1, 0
        for run in runs.finditer(text):
            line, name = run.groups()
            idle = idle + 1 if name in seen else 0
            if idle > PATIENCE or line.count('"') % 2:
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


def _patterns(separator: str, has_quotes: bool) -> tuple[str, str]:
    """The patterns of what parts two cells, and of a cell."""
    quoted = r'(?: *+"[^"\n]*+")*+' if has_quotes else ""
    if separator == " ":
        return "[ \t]", rf" *+{quoted}\S*+"
    if separator == "  ":
        return "(?:  |\t)", rf" *+{quoted}\S*+(?: \S++)*+"
    return re.escape(separator), rf"{quoted}[^{re.escape(separator)}\n]*+"


def _repeated(pattern: str, times: int) -> str:
    return f"(?:{pattern}){{{times}}}+" if times > 8 else pattern * times


def _bare(cell: str) -> str:
    return cell.strip().strip('"')
