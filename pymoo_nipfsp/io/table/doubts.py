"""What could make the plan another, though the table was read: each with the way to use it."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.languages.vocabulary import folded
from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.table.cures import MOVE_UNIT, ask_unit, read_as
from pymoo_nipfsp.io.table.headers.classes import is_process
from pymoo_nipfsp.io.table.headers.units import speaks_of_basis
from pymoo_nipfsp.io.table.route import doubts as route
from pymoo_nipfsp.io.table.status_doubts import as_status
from pymoo_nipfsp.io.table.table import Table
from pymoo_nipfsp.io.values.cells import is_date, text_of
from pymoo_nipfsp.model import SECONDS_PER_UNIT, Instance

_FAR_BEYOND_WORK = 100
_LITTLE_WORK = 5
_BEYOND_DUE = 2
_HEAVY = 100
_TAIL = re.compile(r"(?:[(\[（]|, ?)([^\W\d][^)\]）]*)")
_COMPACT_DATE = re.compile(r"20[0-9]{2}[01][0-9][0-3][0-9]")


def notice_columns(table: Table) -> None:
    """What the headers leave open, and what an unused column may mean."""
    route.notice_set_ups(table)
    route.refuse_steps_per_machine(table)
    _notice_unknown_units(table)
    _notice_unread_remark(table)
    are_machines = all(is_process(folded(job), table.times[0].header.known) for job in table.jobs)
    if are_machines and "due" not in table.roles and not table.options.rows:
        add_notice("the rows are taken as jobs; if they are machines, give --rows machines")
    unused = (one for one in table.columns if one.sample and one not in table.used)
    for meaning in filter(None, (_meaning(one, table) for one in unused)):
        add_notice(meaning)


def _notice_unknown_units(table: Table) -> None:
    """Units that stayed in the names, as in "Press (db/óra)" and "Pieces per machine hour"."""
    tails = {one: _TAIL.search(one.header.name) for one in table.times if not one.states_unit}
    words = {one: tail[1] for one, tail in tails.items() if tail}
    uses = Counter(words.values())
    odd = [one for one, word in words.items() if "/" in word or uses[word] > 1 or table.operations]
    odd += [one for one in table.times if "per" in one.header.words and not one.header.basis]
    if odd:
        add_notice(
            f"no known unit is in {listed(dict.fromkeys(quoted(one.label) for one in odd))}; "
            f"{ask_unit(odd[0], 'UNIT')}, where UNIT is like min, min/pc or pcs/h"
        )


def _notice_unread_remark(table: Table) -> None:
    remarks = [one for one in table.remarks if speaks_of_basis(one, table.times[0].header.known)]
    if remarks and not (table.basis or any(one.header.basis for one in table.times)):
        add_notice(
            f"{quoted(remarks[0])} is not used; if it says what the times are for, "
            f"{ask_unit(table.times[0], 'UNIT')}, where UNIT is like min/pc, min/100 kg or pcs/h"
        )


def _meaning(column: Column, table: Table) -> str | None:
    header, name, times = column.header, quoted(column.label), table.times[0]
    dates = [one for one in column.sample if is_date(one) or _COMPACT_DATE.fullmatch(text_of(one))]
    if header.roles & {"job", "status"} or column is table.roles.get("due"):
        return None
    if 2 * len(dates) > len(column.sample):
        has_gaps = "" in column.cells(table.rows) and "status" not in table.roles
        return (
            f"the dates in {name} are not used; if an order cannot start before its date, "
            f"give --release-column {name}; if it must be finished by then, --due-column {name}"
        ) + f"; if only orders that are done have a date, --status-column {name}" * has_gaps
    if column.holds_ratios:
        return f"{name} is not used; if it holds a machine's times or rates, {MOVE_UNIT}"
    status = as_status(column, table)
    has_figures = any(re.match("[0.,]*[1-9]", text_of(cell)) for cell in column.sample)
    if has_figures and header.says("done", "divisors") and not header.is_about_time:
        cure = "if it changes the work that is left, work it into the times"
        return f"{name} is not used; {cure}" + f"; {status}" * bool(status)
    if status:
        return f"{name} is not used; {status}"
    if header.is_called("per") and column.holds_amounts:
        cure = read_as(column, "Base quantity")
        return f"{name} is not used; if the times are given for that many pieces, give {cure}"
    if header.says("rates") and header.says_work and column.holds_amounts:
        is_timed = any({*one.header.stem} <= {*header.stem} for one in table.times)
        if not (is_timed or header.unit or header.has_other_unit):
            return f"{name} is not used; if it is a machine's rate, {ask_unit(column, 'pcs/h')}"
    is_unweighted = table.options.use_weights and "weight" not in table.roles
    if header.is_called("maybe_weight") and is_unweighted and not header.has_other_unit:
        return f"{name} is taken as a mass; if it weighs lateness, give --weight-column {name}"
    whole = [one for one in table.times if header.scales and one.header.stem == header.stem]
    if whole and not (table.operations or _is_product(whole[0], column, table)):
        return (
            f"{quoted(whole[0].label)} is taken as the time of the whole order, without {name}; "
            f"if it is the set-up, give {read_as(whole[0], f'{header.stem_as_written} setup')}"
        )
    is_time = (
        column.holds_amounts and header.is_about_time and not header.says("actual", "leading_facts")
    )
    if table.operations and is_time:
        return (
            f"the times are those in {quoted(times.label)}, without {name}; if that is the time "
            f"of the work, give --duration-column {name}; if the machine spends it once per order "
            f"besides, give {read_as(column, 'Setup')}"
        )
    if "job" not in table.roles and column is table.columns[0]:
        if not column.repeats:
            return f"the jobs are numbered from 1; if {name} names them, give --job-column {name}"
        if table.options.findings.repeats_jobs:
            return (
                f"each row is taken as a job; if it is an operation of the job in {name}, give "
                f"--job-column {name}, --machine-column and --duration-column"
            )
    return route.as_routes(column, table) or route.as_choice_of_machine(column, table)


def _seconds(column: Column) -> float:
    return column.typical * SECONDS_PER_UNIT[column.header.unit or "min"]


def _is_product(whole: Column, each: Column, table: Table) -> bool:
    """Whether a time is at least about what the time per piece and the quantity come to."""
    quantity, basis = table.roles.get("quantity"), each.header.basis
    if not (quantity and basis and each.typical):
        return True
    seconds = _seconds(each) / each.typical**2 if basis.kind == "rate" else _seconds(each)
    pieces = quantity.typical * basis.times_per_count(quantity.label, each.header.known)
    return 2 * _seconds(whole) >= seconds * pieces


def _may_need_quantity(table: Table, times: NDArray, due: NDArray) -> bool:
    """Whether the numbers may be times per piece or rates, though no header says so."""
    first = table.times[0]
    # Routings mostly hold times per piece, and a run that is shorter than its set-up is one.
    is_routing = table.layout.key is not None
    is_routing |= any(_seconds(run) < _seconds(one) for one, run in table.set_ups.items())
    is_vague = bool(table.operations) and "duration" not in first.header.roles
    is_vague |= any(one.header.says("rates") for one in table.times)
    if is_routing or is_vague or "quantity" in table.options.columns:
        return True
    if not due.size:
        return not (table.units or first.states_unit)
    load = times.sum(axis=0).max() * max(table.roles["quantity"].typical ** 0.5, _LITTLE_WORK)
    return bool(load < np.median(due) or np.median(times.sum(axis=1)) > _BEYOND_DUE * due.max())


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
    is_bare = not (table.unit or table.units or table.times[0].states_unit)
    if is_dated and is_bare and due.size and 0 < np.median(due) < np.median(times.sum(axis=1)):
        add_notice(
            f"with times in {instance.unit}, a typical job cannot be on time even alone; "
            "if the times are in another unit, give that as --unit"
        )
    quantity = roles.get("quantity")
    if quantity and quantity not in table.used and not all(one.header.basis for one in table.times):
        if "quantity" not in options.columns:  # Else `init` would write it as if it were needed.
            del options.findings.columns["quantity"]
        if _may_need_quantity(table, times, due):
            add_notice(
                f"the times are read as those of whole orders, without {quoted(quantity.label)}; "
                "if they are per piece, give --per-piece; if they are rates, "
                + ask_unit(table.times[0], "pcs/h")
            )
    is_heavy = instance.weights is not None and np.median(instance.weights) > _HEAVY
    if is_heavy and "weight" not in options.columns:
        add_notice(
            f"{quoted(roles['weight'].label)} is taken as what each job's lateness counts for; "
            "if it is a mass, use --no-weights"
        )
