"""Which of a wide table's columns are machines. A wrong one is the worst misread there is."""

import re
from itertools import pairwise
from statistics import median

import numpy as np

from pymoo_nipfsp.io.messages import quoted
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.table.vocabulary import PROCESSES, TOTALS
from pymoo_nipfsp.io.values.cells import is_placeholder, rough_amount
from pymoo_nipfsp.model import InputError

_OUT_OF_SCALE = 15
_LARGE_FOR_A_TIME = 3
_ROWS_COMPARED = 20
_CURE = "if that is wrong, list the route with --machines"


def find_route(columns: list[Column], assumptions: list[str]) -> list[Column]:
    """Pick the machines, from left to right, from the columns that have no other role.

    The name decides where it can. Where it says nothing, the numbers do, with a warning.
    """
    route = [one for one in columns if _may_be_machine(one) and not _is_finish_time(one, columns)]
    reasons = dict.fromkeys(_table_beside(columns, route), "belongs to a table beside this one")
    route = [one for one in route if one not in reasons]
    for column in [one for one in route if not _is_surely_machine(one)]:
        others = [one for one in route if one is not column]
        if others and (reason := _why_no_machine(column, others)):
            reasons[column], route = reason, others
    if total := _sum_of_others(route):
        reasons[total] = "is the sum of the other times"
        route.remove(total)

    unsure = [one for one in route if not _is_surely_machine(one)]
    for column in columns:
        name = quoted(column.label)
        if column not in route:
            if reason := reasons.get(column) or _why_left_out(column, route):
                assumptions.append(f"{name} is not taken as a machine, as it {reason}; {_CURE}")
        elif column in unsure and (2 * len(unsure) < len(route) or _is_like_a_count(column, route)):
            assumptions.append(f"{name} is taken as a machine; {_CURE}")
        elif column.header.name[-1:].isalpha() and _is_out_of_scale(column, route, 100):
            assumptions.append(f"{name} is taken as a machine, with very long times; {_CURE}")
    return route


def _may_be_machine(column: Column) -> bool:
    kind = column.header.kind
    if kind == "machine":
        # With text among its times it stays a machine, so that the text is reported.
        is_pending = bool(column.sample) and all(map(is_placeholder, column.sample))
        return bool(column.amounts) or is_pending
    if kind == "doubtful" and column.header.rank("duration") is None:
        return column.holds_amounts and _looks_like_times(column)
    return kind == "unknown" and column.holds_amounts


def _is_finish_time(column: Column, columns: list[Column]) -> bool:
    """Next to a start, a finish is the end of an earlier plan and no finishing station."""
    before = columns[max(columns.index(column) - 1, 0)]
    return "finish" in column.header.words and "start" in before.header.words


def _table_beside(columns: list[Column], route: list[Column]) -> list[Column]:
    """The columns past a gap that have labels of their own and end before the jobs do."""
    if not route:
        return []
    rows = route[0].first_rows[:_ROWS_COMPARED]
    for before, labels in pairwise(columns):
        if labels.index > max(before.index + 1, route[0].index) and labels.holds_text:
            beside = [one for one in route if one.index > labels.index]
            unlabelled = [row for row in rows if row.at(labels.index) == ""]
            is_shorter = all(cell == "" for one in beside for cell in one.cells(unlabelled))
            if unlabelled and is_shorter:
                return [one for one in beside if one.amounts]
    return []


def _is_like_a_count(column: Column, route: list[Column]) -> bool:
    """Whether it has large whole numbers, where every other column has fractions."""
    others = [one for one in route if one is not column]
    if _looks_like_times(column) or not all(map(_looks_like_times, others)):
        return False
    return len(others) > 1 and _is_out_of_scale(column, route, _LARGE_FOR_A_TIME)


def _is_equipment(plural: str) -> bool:
    return plural.endswith("ers") or not PROCESSES.isdisjoint((plural[:-1], plural[:-2]))


def _states_unit(column: Column) -> bool:
    texts = (str(cell) for cell in column.sample if rough_amount(cell) is not None)
    return bool(column.header.unit) or any(":" in text or text[-1].isalpha() for text in texts)


def _looks_like_times(column: Column) -> bool:
    return _states_unit(column) or any(amount % 1 for amount in column.amounts)


def _is_surely_machine(column: Column) -> bool:
    return column.header.kind == "machine" or _states_unit(column)


def _is_inside(column: Column, route: list[Column]) -> bool:
    return bool(route) and route[0].index < column.index < route[-1].index


def _is_out_of_scale(column: Column, route: list[Column], factor: int) -> bool:
    if len(route) < 2 or not column.amounts or column.header.unit:
        return False
    own = median(column.amounts)
    others = [one for one in route if one is not column]
    scales = (median([amount for amount in one.amounts if amount] or [np.inf]) for one in others)
    return all(own > factor * scale for scale in scales)


def _why_left_out(column: Column, route: list[Column]) -> str | None:
    """Why a column that a planner might have meant as a machine is none."""
    kind = column.header.kind
    if kind == "machine" and not column.sample:
        return "is empty"
    if not column.amounts or column.header.rank("duration") is not None:
        return None
    if not column.header.title:
        return "has no header" if route and column.index > route[0].index else None
    if kind == "unknown":
        return "holds more text than numbers"
    words = column.header.words
    is_result = bool(words) and words[0] in TOTALS
    has_times = any(amount % 1 for amount in column.amounts) or (
        _states_unit(column) and not PROCESSES.isdisjoint(words)
    )
    if kind != "attribute" or (_is_inside(column, route) and has_times and not is_result):
        return "is not named like one"
    return None


def _why_no_machine(column: Column, others: list[Column]) -> str | None:
    """What speaks against a column whose name says nothing."""
    amounts, is_inside = column.amounts, _is_inside(column, others)
    counted = amounts[:-1] if len(amounts) > 4 else amounts  # The last may be a total.
    if len(counted) >= (5 if is_inside else 3) and set(np.diff(counted)) in ({1}, {10}):
        return "counts the rows"
    if len(others) < 2:
        return None
    if _is_out_of_scale(column, others, _OUT_OF_SCALE):
        if is_inside:
            raise InputError(
                f"the numbers in {quoted(column.label)} are far larger than the other times, so "
                "it may or may not be a machine: list the route with --machines"
            )
        return "is far larger than the times"
    if not is_inside and all(map(_states_unit, others)):
        return "states no unit of time, which the others do"
    is_apart = min(abs(column.index - one.index) for one in others) > 1
    is_block = others[-1].index - others[0].index == len(others) - 1
    if is_apart and is_block and all(map(_is_surely_machine, others)):
        return "stands apart from the others"
    # In another language most names are unknown, and one more says nothing.
    if not is_inside and all(map(_is_surely_machine, others)):
        word = column.header.words[-1]
        is_plural = re.fullmatch(r".{2,}[^isu]s", word) and not _is_equipment(word)
        if _is_like_a_count(column, others) or (is_plural and not _looks_like_times(column)):
            return "looks like a count"
    return None


def _sum_of_others(route: list[Column]) -> Column | None:
    """The column that is the sum of the others in every row, whatever it is called."""
    if len(route) < 3:
        return None
    rows = route[0].first_rows[:_ROWS_COMPARED]
    times = np.array([[rough_amount(cell) or 0 for cell in one.cells(rows)] for one in route])
    for column, own in zip(route, times, strict=True):
        is_named = column.header.kind == "machine" and column.header.rank("duration") is None
        is_sum = np.allclose(2 * own, times.sum(axis=0), rtol=0.002)
        if is_sum and len(set(own)) >= (5 if is_named else 3) and times.any(axis=1).sum() > 2:
            return column
    return None
