"""What speaks against the route that was read: more machines, fewer, or another order of them."""

import re
from itertools import combinations

from pymoo_nipfsp.io.benchmarks.layouts import JOB_SHOP
from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.table.columns import Column, name_key
from pymoo_nipfsp.io.table.cures import ask_step
from pymoo_nipfsp.io.table.headers.classes import is_process
from pymoo_nipfsp.io.table.table import Table
from pymoo_nipfsp.io.values.cells import rough_amount
from pymoo_nipfsp.model import InputError


def notice_set_ups(table: Table) -> None:
    """Columns such as "Press cleaning" beside Press, and s1 beside p1."""
    for column in (one for one in table.columns if one.holds_amounts and one not in table.set_ups):
        own, is_machine = {*column.header.stem}, column in table.times
        rests = ("".join(own - {*one.header.stem}) for one in table.times if _is_in(one, own))
        is_time = is_machine or (column.states_unit and column.header.names_machine)
        if is_time and any(len(rest) > 1 and rest.isalpha() for rest in rests):
            add_notice(
                f"{quoted(column.label)} is {'taken as a machine' if is_machine else 'not counted'}"
                f"; if it is a set-up, {ask_step(column, 'setup', table.times)}"
            )
    pairs = {one.header.stem_as_written.rpartition(" ")[::2] for one in table.times}
    steps, parts = ({pair[side] for pair in pairs} for side in (0, 1))
    are_words = len(parts) > 1 and all(len(part) > 1 and part.isalpha() for part in parts)
    if are_words and len(steps) > 1 and len(pairs) == len(steps) * len(parts):
        add_notice(
            f"each of {listed(map(quoted, sorted(parts)))} is taken as a machine at every step; "
            "give each set-up a --header 'COLUMN=STEP setup', and each time that was already "
            "spent a --header 'COLUMN=STEP actual'"
        )
    series = [one.header.words for one in table.times if re.fullmatch(r"\w_?\d+", one.header.name)]
    if 2 < 2 * len({words[-1] for words in series}) == len(series):
        add_notice(
            f"all of {listed(table.machines)} are taken as machines; if half of them are set-ups, "
            "give each a --header 'COLUMN=STEP setup'; if half name machines, give each pair "
            "--header 'COLUMN=Machine 1' and --header 'COLUMN=Time 1', with its own number"
        )


def _is_in(machine: Column, words: set[str]) -> bool:
    return set() < {*machine.header.stem} < words


def refuse_steps_per_machine(table: Table) -> None:
    """Columns such as "Saw seq" and "Drill seq", unless all jobs have them in the route's order."""
    unused = [one for one in table.columns if one not in table.used and one.header.says("step")]
    stems = filter(None, ("".join(one.header.stem) for one in table.times))
    steps = [one for stem in stems for one in unused if stem in one.header.cores("step", "step")]
    for row in table.rows if steps else ():
        numbers = [number for one in steps if (number := rough_amount(row.at(one.index)))]
        if numbers != sorted(numbers):
            raise InputError(
                f"{table.grid.place(row)}: {listed(quoted(one.label) for one in steps)} give "
                "another order than the columns' own: put those in the order of work; a job shop "
                "cannot be planned"
            )


def as_choice_of_machine(column: Column, table: Table) -> str | None:
    """The notice for an unused column that may say which of several machines a job takes."""
    name, values = quoted(column.label), {*map(name_key, column.sample)}
    if table.operations and (column.holds_text or column.header.rank("machine") == 0):
        cells, count = column.cells(table.rows), len(table.operations.machines)
        pairs = {*zip(cells, table.operations.machine_of, strict=True)}
        is_finer = "" not in cells and len({*cells}) == len(pairs) <= min(3 * count, len(cells) / 2)
        if len(pairs) > count and (is_finer or column.header.rank("machine") == 0):
            return (
                f"if {name} says which of several machines is taken, give --machine-column {name}"
            )
    if table.operations or not column.header.title or not 1 < len(values) < len(column.sample):
        return None
    if column.holds_text and len(table.times) == 1 and "duration" in table.times[0].header.roles:
        return f"all is planned on one machine; if {name} names several, give --machine-column"
    if not _may_name_machines(column, values, table.times):
        return None
    return (
        f"{name} is not used; if it says which of several machines an order takes, "
        f"{ask_step(column, 'machine', table.times)}"
    )


def _may_name_machines(column: Column, values: set[str], route: list[Column]) -> bool:
    header, is_inside = column.header, route[0].index < column.index < route[-1].index
    names = header.step_names | header.cores("before_name", "after_name")
    if "" in header.step_names or any("".join(one.header.stem) in names - {""} for one in route):
        return True
    if len(header.words) == 2 and header.says("after_name"):  # As "Jet no" and "Filler used" are.
        is_fact = header.words[0] in header.known["attributes", "steps_or_figures"]
        if not is_fact and (is_inside or is_process(header.words[0], header.known)):
            return True
    are_numbered = all(one.startswith(name_key(header.name)) for one in values)
    return column.holds_text and (is_inside or are_numbered or header.says("machine"))


def as_routes(column: Column, table: Table) -> str | None:
    """The notice for cells such as Mill-Saw or 3-1-2. Those of a job shop are refused."""
    names = [name_key(machine) for machine in table.machines]
    numbers, routes = [*map(str, range(1, len(names) + 1))], []
    word = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, names))})(?!\w)|\w+")
    for words in map(word.findall, map(name_key, column.sample)):
        known = numbers if len(names) > 2 and sorted(words) == sorted(numbers) else names
        routes += [[*map(known.index, words)]] if {*words} <= {*known} else []
    pairs = {pair for route in routes for pair in combinations(route, 2) if pair[0] != pair[1]}
    if 2 * len(routes) <= len(column.sample) or all(one < other for one, other in pairs):
        return None
    if any(pair[::-1] in pairs for pair in pairs):
        raise InputError(f"by {quoted(column.label)}, {JOB_SHOP}")
    return f"{quoted(column.label)} gives another route; to use it, list it with --machines"
