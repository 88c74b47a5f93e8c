"""Tables from text, from data frames, and from the right sheets of a workbook."""

from collections import Counter
from itertools import islice, permutations, product

from pymoo_nipfsp.io.benchmarks.layouts import JOB_SHOP
from pymoo_nipfsp.io.grids.grid import Grid
from pymoo_nipfsp.io.grids.survey import SheetTooLarge
from pymoo_nipfsp.io.messages import add_notice, listed, quoted, within
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table.instance import table_instance
from pymoo_nipfsp.io.table.join import joined
from pymoo_nipfsp.io.table.layout import Layout, find_layout
from pymoo_nipfsp.io.values.cells import is_value, text_of
from pymoo_nipfsp.model import InputError, Instance

_CURE = "put a row such as 'job, Mill, Kiln, due' above the jobs"
_AS_BENCHMARK = (
    "if this is a benchmark file, begin it with a line of only the numbers of jobs and machines, "
    "and remove the words"
)
_ROWS_JUDGED = 50


def read_grid(grid: Grid, options: Options, name: str) -> Instance:
    layout = find_layout(grid, options)
    try:
        if layout is None:
            raise InputError(f"no table with a header was found: {_CURE}")
        return table_instance(layout, options, name)
    except InputError as error:
        is_spaced = layout and grid.separator.startswith(" ") and not layout.names("due", options)
        if is_spaced or (grid.separator and not layout):
            raise InputError(f"{error}; {_AS_BENCHMARK}") from None
        raise


def read_workbook(content: bytes, options: Options, name: str) -> Instance:
    """Read the sheet that was asked for, or else the one that holds a table of jobs."""
    from pymoo_nipfsp.io.grids.workbook import Workbook

    book, grids, too_large = Workbook(content), dict[str, Grid](), dict[str, str]()
    wanted = book.visible if options.sheet is None else [book.name_of(options.sheet)]
    for sheet in dict.fromkeys(wanted + book.visible):
        try:
            grids[sheet] = book.grid(sheet)
        except SheetTooLarge as error:
            too_large |= {sheet: f"sheet {quoted(sheet)}: {error}"} if sheet in wanted else {}
    for sheet in _sheets_of_machine_orders(grids):
        del grids[sheet]
    layouts = {sheet: one for sheet, grid in grids.items() if (one := find_layout(grid, options))}
    likeness = {sheet: _likeness(layouts[sheet], options) for sheet in wanted if sheet in layouts}
    if too_large and not any(likeness.values()):
        raise InputError(next(iter(too_large.values())))
    if not likeness:
        raise InputError(f"no table was found on {listed(map(quoted, wanted))}: {_CURE}")
    for complaint in too_large.values():
        add_notice(f"left out {complaint}")

    best = [sheet for sheet in likeness if likeness[sheet] == max(likeness.values())]
    choices: dict[tuple[str, ...], Layout] = {
        (orders, routings): layout
        for orders, routings in permutations(layouts, 2)
        if orders in best and (layout := joined(layouts[orders], layouts[routings], options))
    } or {(sheet,): layouts[sheet] for sheet in best}
    if len(choices) > 1:
        is_routing = len({sheets[0] for sheets in choices}) == 1
        cure = "hide or delete all routings but one" if is_routing else "choose one with --sheet"
        shown = listed(dict.fromkeys(quoted(sheets[-is_routing]) for sheets in choices))
        raise InputError(f"the sheets {shown} each hold a table: {cure}")
    ((sheets, layout),) = choices.items()
    if rivals := [quoted(one) for one in likeness if likeness[one] and one not in sheets]:
        add_notice(f"sheet {quoted(sheets[0])} is read, and not {listed(rivals)} (see --sheet)")
    for sheet in sheets:
        rows = (row for row in grids[sheet].rows() if row.number in grids[sheet].hidden)
        names = (f"row {row.number} ({quoted(text_of(row.at(0) or row.at(1)))})" for row in rows)
        if hidden := listed(names):
            add_notice(
                f"hidden or filtered rows of sheet {quoted(sheet)} are read like the others: "
                f"{hidden}; to leave one out, delete it or give it the status done"
            )
    with within(f"sheet {' joined with '.join(map(quoted, sheets))}"):
        instance = table_instance(layout, options, name)
    note = f"Sheet: {', with the routings on '.join(sheets)}"
    return instance.replace(notes=[note, *instance.notes]) if len(book.names) > 1 else instance


def _likeness(layout: Layout, options: Options) -> int:
    """How many of the marks of a table of jobs the headers show."""
    return layout.names("job", options) + layout.names("due", options)


def _sheets_of_machine_orders(grids: dict[str, Grid]) -> list[str]:
    """The sheets that list each job's machines, beside one of times. A job shop's are refused."""
    found = []
    for name, grid in grids.items():
        rows = [list(map(text_of, row.cells)) for row in islice(grid.rows(), _ROWS_JUDGED)]
        has_twin = sum(abs(other.most_rows - grid.most_rows) < 2 for other in grids.values()) > 1
        # The job's name may stand before its machines, and its due date after them.
        for first, last in product((0, 1), (None, -1)) if has_twin and rows else ():
            orders = [tuple(filter(None, row))[first:last] for row in rows]
            machines = Counter(map(frozenset, orders)).most_common(1)[0][0]
            orders = [one for one in orders if set(one) == machines and len(one) == len(machines)]
            counts = [frozenset(map(str, range(low, low + len(machines)))) for low in (0, 1)]
            are_machines = machines in counts or not any(map(is_value, machines))
            if are_machines and len(machines) > 1 and len(orders) >= max(len(rows) - 2, 2):
                if len(set(orders)) > 1:
                    raise InputError(f"sheet {quoted(name)} lists machines, and {JOB_SHOP}")
                found += [name] * (last is None)
    return list(dict.fromkeys(found))
