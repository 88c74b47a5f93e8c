"""Where in a grid the header is: under titles, over two rows, or down the first column."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from pymoo_nipfsp.io.grids.grid import Grid, Row
from pymoo_nipfsp.io.limits import MAX_COLUMNS, check_size
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table.headers import Header, parse_header, unit_of
from pymoo_nipfsp.io.table.vocabulary import OTHER_UNITS
from pymoo_nipfsp.io.values.cells import is_placeholder, is_value, text_of

_ROWS_SEARCHED = 60
_COLUMNS_JUDGED = 40
_ROWS_BELOW = 4
_STATED_UNIT = re.compile(
    r"\b(?:(?:times?|durations?) (?:are )?(?:in |[(\[](?:in )?)|units?(?: of time)?:? +)([a-z]+)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """A grid with its headers, the number of rows before its body, and the unit in its title."""

    grid: Grid
    headers: list[Header]
    header_row: Row
    skipped: int
    unit: str | None

    def body(self) -> Iterator[Row]:
        """The rows under the header, without the header's repeats on later pages."""
        titles = _titles(self.header_row)
        at = min(titles)
        for row in islice(self.grid.rows(), self.skipped, None):
            if str(row.at(at)).casefold() != titles[at] or _titles(row) != titles:
                yield row

    def names(self, role: str) -> bool:
        return any(header.rank(role) is not None for header in self.headers)


def find_layout(grid: Grid, options: Options) -> Layout | None:
    """Return the layout of the table in the grid, or None if there is no header."""
    layout = _find(grid, options)
    if layout and options.rows != "jobs" and (options.rows or _lies_on_its_side(layout, options)):
        return _find(_turned(layout), options)
    return layout


def _find(grid: Grid, options: Options) -> Layout | None:
    rows = list(islice(grid.rows(), _ROWS_SEARCHED))
    filled = [[at for at, cell in enumerate(row.cells) if cell != ""] for row in rows]
    values = [
        {at for at in columns[:_COLUMNS_JUDGED] if is_value(row.cells[at])}
        for row, columns in zip(rows, filled, strict=True)
    ]
    asked = {str(name).casefold() for name in (options.job_column, options.due_column) if name}

    def score(at: int) -> int:
        """Names that stand over values count, and names that are known count more."""
        texts = {
            column: text_of(rows[at].cells[column])
            for column in filled[at][:_COLUMNS_JUDGED] + filled[at][-3:]
            if isinstance(cell := rows[at].cells[column], str)
            and not (is_value(cell) or is_placeholder(cell))
        }
        if len(filled[at]) < 2 or _is_units(rows[at]):
            return 0
        below = set().union(*values[at + 1 : at + 1 + _ROWS_BELOW])
        over_values = {text for column, text in texts.items() if column in below}
        headers = [parse_header(text) for text in set(texts.values())]
        named = sum(bool(one.roles) or one.title.casefold() in asked for one in headers)
        return len(over_values) + 2 * named + (1 if named and not values[at] else 0)

    scores = [score(at) for at in range(len(rows))]
    if not any(scores):
        return None
    first = last = scores.index(max(scores))
    if last + 1 < len(rows) and not values[last + 1] and _completes(rows[last + 1], rows[last]):
        last += 1
    elif first and not values[first - 1] and _groups(rows[first - 1], rows[first], filled[first]):
        first -= 1
    headers = _headers(rows[first] if first < last else Row(0, []), rows[last])
    header_row = rows[last]
    if last + 1 < len(rows) and not values[last + 1] and _is_units(rows[last + 1]):
        last += 1
        headers = [_with_unit(one, text_of(rows[last].at(at))) for at, one in enumerate(headers)]
    headers = [_with_measure(one, grid.measures.get(at, "")) for at, one in enumerate(headers)]
    return Layout(grid, headers, header_row, last + 1, stated_unit(rows[:first]))


def stated_unit(remarks: Iterable[Row]) -> str | None:
    """The unit in a title or a footnote such as "All times in minutes" or "Unit: h"."""
    text = " ".join(str(cell)[:200] for row in remarks for cell in row.cells[:_COLUMNS_JUDGED])
    return next(filter(None, map(unit_of, _STATED_UNIT.findall(text))), None)


def _titles(row: Row) -> dict[int, str]:
    return {at: str(cell).casefold() for at, cell in enumerate(row.cells) if cell != ""}


def _is_units(row: Row) -> bool:
    filled = islice((cell for cell in row.cells if cell != ""), _COLUMNS_JUDGED)
    texts = [text_of(cell).lower() for cell in filled if not is_placeholder(cell)]
    units = [text for text in texts if unit_of(text) or OTHER_UNITS.fullmatch(text.strip("()[]"))]
    in_brackets = [text for text in texts if text[:1] in "([" and text not in units]
    is_header = any(parse_header(text).rank("job") is not None for text in texts[:2])
    return bool(units) and 2 * len(units + in_brackets) >= len(texts) and not is_header


def _completes(lower: Row, upper: Row) -> bool:
    """Whether `lower` names columns that `upper` leaves blank or only groups."""
    uses = Counter(upper.cells)
    named = [at for at, cell in enumerate(lower.cells) if cell != "" and not is_placeholder(cell)]
    gaps = [at for at in named if upper.at(at) == "" or uses[upper.at(at)] > 1]
    return len(named) > 1 and bool(gaps) and not _is_units(lower)


def _groups(upper: Row, lower: Row, named: list[int]) -> bool:
    """Whether `upper` is a row of group names, and not a title."""
    filled = [at for at, cell in enumerate(upper.cells) if cell != ""]
    return lower.number - upper.number <= 1 and (len(filled) > 1 or filled[0] > named[0])


def _headers(upper: Row, lower: Row) -> list[Header]:
    uses = Counter(map(text_of, lower.cells))
    headers, group = [], parse_header("")
    for at in range(max(len(upper.cells), len(lower.cells))):
        above, title = text_of(upper.at(at)), text_of(lower.at(at))
        group = parse_header(above) if above else group
        header = parse_header(title or above)
        if title and group.title:
            joined = parse_header(f"{group.title} {title}")
            completes_role = above and joined.roles & {"job", "due", "release"} and not header.roles
            if uses[title] > 1 or completes_role or unit_of(title):
                header = joined
            elif group.unit and (above or not header.roles & {"due", "release", "weight"}):
                header = header if header.unit else replace(header, unit=group.unit)
        headers.append(header)
    return headers


def _with_unit(header: Header, unit: str) -> Header:
    stated = parse_header(f"{header.name} ({unit.strip('()[]').lower()})")
    is_useful = header.name and (stated.unit or stated.has_other_unit)
    return replace(stated, name=header.name) if is_useful and not header.unit else header


def _with_measure(header: Header, measure: str) -> Header:
    """Add what the cells' number format shows. A weight may well be a penalty in money."""
    if measure in ("", "m") or header.unit:  # Metres or minutes.
        return header
    if unit := unit_of(measure):
        return replace(header, unit=unit) if header.rank("weight") is None else header
    is_mass = header.roles == {"weight"} and measure.lower() in ("kg", "g", "t", "lb", "lbs")
    is_other = is_mass or (OTHER_UNITS.search(measure.lower()) and not header.roles)
    return replace(header, has_other_unit=True) if is_other else header


def _lies_on_its_side(layout: Layout, options: Options) -> bool:
    """Whether the first column holds the headers: machines and a due date, a job per column."""
    if options.due_column or layout.names("due") or layout.names("duration"):
        return False
    corner = next(at for at, cell in enumerate(layout.header_row.cells) if cell != "")
    rows = list(islice(layout.body(), MAX_COLUMNS))
    labels = [
        parse_header(text_of(row.at(at))) for row in rows for at in {max(corner - 1, 0), corner}
    ]
    lists_machines = layout.headers[corner].rank("machine") == 0 and not layout.names("job")
    return lists_machines or any(label.rank("due") == 0 for label in labels)


def _turned(layout: Layout) -> Grid:
    rows = [layout.header_row, *islice(layout.body(), MAX_COLUMNS)]
    check_size(machines=len(rows) if len(rows) > MAX_COLUMNS else 0)
    width = max(len(row.cells) for row in rows)
    turned = [[row.at(at) for row in rows] for at in range(width)]
    labels = next(cells for cells in turned if cells.count("") < len(cells))
    labels[0] = "job"
    numbered = [Row(at, cells) for at, cells in enumerate(turned, start=1)]
    return Grid.of(numbered, "column", layout.grid.separator)
