"""Tables from text, from data frames, and from the right sheet of a workbook."""

from collections import deque
from typing import TYPE_CHECKING

from pymoo_nipfsp.io.grids.grid import Grid
from pymoo_nipfsp.io.grids.preview import Preview
from pymoo_nipfsp.io.grids.survey import SheetTooLarge
from pymoo_nipfsp.io.limits import PastLimit
from pymoo_nipfsp.io.messages import listed, quoted, within
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table.instance import table_instance
from pymoo_nipfsp.io.table.layout import Layout, find_layout
from pymoo_nipfsp.io.table.table import Table
from pymoo_nipfsp.model import InputError, Instance

if TYPE_CHECKING:
    from pymoo_nipfsp.io.grids.workbook import Workbook

_CURE = "put a row such as 'job, Mill, Kiln, due' above the jobs"


def read_grid(grid: Grid, options: Options, name: str, assumptions: list[str]) -> Instance:
    layout = find_layout(grid, options)
    if layout is None:
        other = ", or begin a benchmark file with the numbers of jobs and machines"
        raise InputError(
            f"no table with a header was found: {_CURE}{other if grid.separator else ''}"
        )
    return table_instance(layout, options, name, assumptions)


def read_workbook(content: bytes, options: Options, name: str, assumptions: list[str]) -> Instance:
    """Read the sheet that was asked for, or else the one that holds a table of jobs."""
    from pymoo_nipfsp.io.grids.workbook import Workbook

    _refuse_before_loading(content, options)
    book = Workbook(content)
    sheet, layout = _sheet_of_jobs(book, options, assumptions)
    with within(f"sheet {quoted(sheet)}"):
        instance = table_instance(layout, options, name, assumptions)
    if len(book.names) == 1:
        return instance
    return instance.replace(notes=[f"Sheet: {sheet}", *instance.notes])


def _refuse_before_loading(content: bytes, options: Options) -> None:
    """Raise if the sheet that would be read is past a limit. Only loading shows any other fault."""
    from pymoo_nipfsp.io.grids.workbook import explained, previews

    wanted = None if options.sheet is None else str(options.sheet).strip().casefold()
    sheets = []
    try:
        with explained():
            for number, sheet in enumerate(previews(content), start=1):
                names = (sheet.name.strip().casefold(), str(number))
                if sheet.is_visible if wanted is None else wanted in names:
                    sheets.append(_judged(sheet, options))
    except InputError:
        return
    most = max((likeness for likeness, _ in sheets), default=0)
    refusals = [refusal for likeness, refusal in sheets if likeness == most]
    if refusals and all(refusals):
        raise InputError(refusals[0])


def _judged(sheet: Preview, options: Options) -> tuple[int, str]:
    """How like a table of jobs the sheet is, and which limit it passes if any."""
    likeness = -1
    try:
        if layout := find_layout(sheet.grid(), options):
            likeness = _likeness(layout, options)
            Table(layout, options)
        deque(sheet.rows, maxlen=0)
    except (PastLimit, SheetTooLarge) as error:
        return likeness, f"sheet {quoted(sheet.name)}: {error}"
    except InputError:
        pass
    return likeness, ""


def _sheet_of_jobs(
    book: "Workbook", options: Options, assumptions: list[str]
) -> tuple[str, Layout]:
    sheets = book.visible if options.sheet is None else [book.name_of(options.sheet)]
    layouts: dict[str, Layout] = {}
    too_large = []
    for sheet in sheets:
        try:
            if layout := find_layout(book.grid(sheet), options):
                layouts[sheet] = layout
        except SheetTooLarge as error:
            too_large.append(f"sheet {quoted(sheet)}: {error}")
    likeness = {sheet: _likeness(layout, options) for sheet, layout in layouts.items()}
    best = [sheet for sheet in layouts if likeness[sheet] == max(likeness.values())]
    if too_large and not any(likeness.values()):
        raise InputError(too_large[0])
    if not best:
        raise InputError(f"no table was found on {listed(map(quoted, sheets))}: {_CURE}")
    if len(best) > 1:
        raise InputError(
            f"the sheets {listed(map(quoted, best))} each hold a table: choose one with --sheet"
        )
    assumptions += [f"left out {complaint}" for complaint in too_large]
    if rivals := [sheet for sheet in layouts if likeness[sheet] and sheet not in best]:
        assumptions.append(
            f"sheet {quoted(best[0])} is read, and not {listed(map(quoted, rivals))} (see --sheet)"
        )
    return best[0], layouts[best[0]]


def _likeness(layout: Layout, options: Options) -> int:
    """How many of the marks of a table of jobs the headers show."""
    titles = {header.title.casefold() for header in layout.headers}
    return (layout.names("job") or str(options.job_column).casefold() in titles) + (
        layout.names("due") or str(options.due_column).casefold() in titles
    )
