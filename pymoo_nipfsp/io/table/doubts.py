"""What could make the plan another, though the table was read: each with the way to use it."""

import re
from itertools import combinations

import numpy as np

from pymoo_nipfsp.io.benchmarks.layouts import JOB_SHOP
from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.table.columns import Column, name_key
from pymoo_nipfsp.io.table.status import CLOSED, state_of
from pymoo_nipfsp.io.table.table import Table
from pymoo_nipfsp.io.values.cells import is_date, rough_amount, text_of
from pymoo_nipfsp.model import SECONDS_PER_UNIT, InputError, Instance

_FAR_BEYOND_WORK = 100
_LITTLE_WORK = 5
_HEAVY = 100
_COMPACT_DATE = re.compile(r"20[0-9]{2}[01][0-9][0-3][0-9]")


def notice_columns(table: Table) -> None:
    """What the headers leave open, and what an unused column may mean."""
    for column in (one for one in table.columns if one.holds_amounts and one not in table.set_ups):
        if _extends_a_name(column, table.times):
            fate = "taken as a machine" if column in table.times else "not counted"
            add_notice(
                f"{quoted(column.label)} is {fate}; if it is a set-up, add 'setup' to its name"
            )
    series = [one.header.words for one in table.times if re.fullmatch(r"\w_?\d+", one.header.name)]
    if 2 < 2 * len({words[-1] for words in series}) == len(series):
        add_notice(
            f"all of {listed(table.machines)} are taken as machines; if half of them are set-ups, "
            "write 'M1 setup' beside 'M1'; if half name machines, 'Machine 1' beside 'Time 1'"
        )
    _refuse_steps_per_machine(table)
    # One word in brackets after the names of all machines, or after a long table's duration.
    endings = {
        one.label.partition("(")[2].rstrip(")") * (not one.states_unit) for one in table.times
    }
    if len(endings) == 1 and len(table.machines) > 1 and (unit := endings.pop()).isalpha():
        add_notice(f"{quoted(unit)} is no known unit: write one such as min, min/pc or pcs/h")
    unused = (one for one in table.columns if one.sample and one not in table.used)
    for meaning in filter(None, (_meaning(one, table) for one in unused)):
        add_notice(meaning)


def _refuse_steps_per_machine(table: Table) -> None:
    """Columns such as "Saw seq" and "Drill seq", unless all jobs have them in the route's order."""
    steps = [
        column
        for stem in filter(None, ("".join(one.header.stem) for one in table.times))
        for column in table.columns
        if column not in table.used and stem in column.header.cores("step", "step")
        if column.header.says("step")
    ]
    for row in table.rows if steps else ():
        if (own := [*filter(None, (rough_amount(row.at(one.index)) for one in steps))]) != sorted(
            own
        ):
            raise InputError(
                f"{table.grid.place(row)}: {listed(quoted(one.label) for one in steps)} give "
                "another order than the columns' own: put those in the order of work; a job shop "
                "cannot be planned"
            )


def _extends_a_name(column: Column, machines: list[Column]) -> bool:
    """Whether this is a time such as "Press cleaning" beside Press, and not Press 2."""
    own = column.header.stem
    if column in machines or (column.states_unit and column.header.names_machine):
        for other in (one for one in machines if one.header.stem):
            rest = "".join(word for word in own if word not in other.header.stem)
            if {*other.header.stem} <= {*own} and len(rest) > 1 and rest.isalpha():
                return True
    return False


def _meaning(column: Column, table: Table) -> str | None:
    header, name, times = column.header, quoted(column.label), table.times[0]
    dates = [one for one in column.sample if is_date(one) or _COMPACT_DATE.fullmatch(text_of(one))]
    if header.roles & {"job", "status"} or column is table.roles.get("due"):
        return None
    if 2 * len(dates) > len(column.sample):
        return (
            f"the dates in {name} are not used; if an order cannot start before its date, "
            f"give --release-column {name}"
        )
    if column.holds_text and any(state_of(cell, column) in CLOSED for cell in column.sample):
        return (
            f"{name} is not used; if it says which orders are done or cancelled, "
            f"give --status-column {name}"
        )
    has_figures = any(re.match("[0.,]*[1-9]", text_of(cell)) for cell in column.sample)
    if has_figures and header.says("done", "divisors") and not header.is_about_time:
        return f"{name} is not used; if it changes the work that is left, work it into the times"
    is_unweighted = table.options.use_weights and "weight" not in table.roles
    if header.is_called("maybe_weight") and is_unweighted and not header.has_other_unit:
        return f"{name} is taken as a mass; if it weighs lateness, give --weight-column {name}"
    if (
        table.operations
        and column.holds_amounts
        and header.is_about_time
        and not header.says("actual")
    ):
        return (
            f"the times are those in {quoted(times.label)}, without {name}; "
            f"to use that instead, give --duration-column {name}; to add it, call it Setup"
        )
    return _as_choice_of_machine(column, table) or _as_routes(column, table)


def _as_choice_of_machine(column: Column, table: Table) -> str | None:
    header, name, values = column.header, quoted(column.label), {*map(name_key, column.sample)}
    if table.operations and header.rank("machine") == 0:
        pairs = {*zip(column.cells(table.rows), table.operations.machine_of, strict=True)}
        if len(pairs) > len(table.operations.machines):
            return f"if {name} says which of several machines is taken, give it as --machine-column"
    if table.operations or not header.title or not 1 < len(values) < len(column.sample):
        return None
    if column.holds_text and len(table.times) == 1 and "duration" in table.times[0].header.roles:
        return f"all is planned on one machine; if {name} names several, give --machine-column"
    cores = header.cores("machine before_name", "machine after_name")
    is_named = "" in header.step_names or any(
        "".join(one.header.stem) in cores for one in table.times
    )
    is_inside = table.times[0].index < column.index < table.times[-1].index
    if column.holds_text:
        is_numbered = all(one.startswith(name_key(header.name)) for one in values)
        is_named |= is_inside or is_numbered or header.says("machine")
    elif is_inside and len(header.words) == 2 and header.says("after_name"):  # As "Jet no" is.
        is_named |= header.words[0] not in header.known["attributes", "steps_or_figures"]
    step = next((one for one in table.times if one.index > column.index), table.times[-1])
    advice = f"name that column after its step, as in {quoted(f'{step.header.name} machine')}"
    doubt = f"{name} is not used; if it says which of several machines an order takes, {advice}"
    return doubt if is_named else None


def _as_routes(column: Column, table: Table) -> str | None:
    """Cells such as Mill-Saw-Lathe or 3-1-2. Those that contradict each other are refused."""
    names = [name_key(machine) for machine in table.machines]
    numbers, routes = [*map(str, range(1, len(names) + 1))], []
    for cell in map(name_key, column.sample):
        words = re.findall(rf"(?<!\w)(?:{'|'.join(map(re.escape, names))})(?!\w)|\w+", cell)
        known = numbers if len(names) > 2 and sorted(words) == sorted(numbers) else names
        routes += [[*map(known.index, words)]] if {*words} <= {*known} else []
    pairs = {pair for route in routes for pair in combinations(route, 2)}
    if 2 * len(routes) <= len(column.sample) or all(one <= other for one, other in pairs):
        return None
    if any(pair[::-1] in pairs for pair in pairs):
        raise InputError(f"by {quoted(column.label)}, {JOB_SHOP}")
    return f"{quoted(column.label)} gives another route; to use it, list it with --machines"


def _seconds(column: Column) -> float:
    return column.typical * SECONDS_PER_UNIT[column.header.unit or "min"]


def notice_numbers(table: Table, instance: Instance, is_dated: bool) -> None:
    """What the sizes of the numbers speak against."""
    times, roles, options = instance.processing_times, table.roles, table.options
    due = np.array([]) if instance.due_dates is None else instance.due_dates
    due = due[np.isfinite(due)]
    zeros = np.flatnonzero(((times == 0) & instance.visits).any(axis=0))
    if len(times) > 1 and zeros.size and "machines" not in options.from_line:
        add_notice(
            f"a job with time 0 on {listed(quoted(table.machines[at]) for at in zeros)} still "
            "waits for its turn there; to let it skip the machine, empty the cell"
        )
    released = times if instance.release_dates is None else instance.release_dates
    if due.size and not is_dated and due.min() > _FAR_BEYOND_WORK * times.sum() + released.max():
        add_notice(
            f"every value in {quoted(roles['due'].label)} lies far beyond the end of all "
            "work: check that they are in the unit of the times"
        )
    quantity = roles.get("quantity")
    if quantity and quantity not in table.used and not all(one.header.basis for one in table.times):
        # Times per piece fit the due dates better once they are multiplied. Routings mostly
        # hold such times, and a run that is shorter than its set-up is one.
        load = times.sum(axis=0).max() * max(quantity.typical**0.5, _LITTLE_WORK)
        is_named = "quantity" in options.columns.keys() - options.from_line
        is_short = any(_seconds(run) < _seconds(one) for one, run in table.set_ups.items())
        is_routing = table.layout.key is not None or is_short
        if is_named or is_routing or (due.size and load < np.median(due)):
            add_notice(
                f"the times are read as those of whole orders, without {quoted(quantity.label)}; "
                "if they are per piece, give --per-piece, or put (min/pc) or the like in headers"
            )
    is_heavy = instance.weights is not None and np.median(instance.weights) > _HEAVY
    if is_heavy and "weight" not in options.columns:
        add_notice(
            f"{quoted(roles['weight'].label)} is taken as what each job's lateness counts for; "
            "if it is a mass, use --no-weights"
        )
