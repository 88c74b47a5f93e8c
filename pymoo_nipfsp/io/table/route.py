"""Which of a wide table's columns are machines. A wrong one is the worst misread there is."""

from statistics import median

import numpy as np

from pymoo_nipfsp.io.messages import quoted
from pymoo_nipfsp.io.table.columns import Column
from pymoo_nipfsp.io.values.cells import is_placeholder, rough_amount
from pymoo_nipfsp.model import InputError

_OUT_OF_SCALE = 15
_ROWS_COMPARED = 20
_CURE = "if that is wrong, list the route with --machines"


def find_route(columns: list[Column], assumptions: list[str]) -> list[Column]:
    """Pick the machines, from left to right, from the columns that have no other role."""
    route = []
    for column in columns:
        kind, name = column.header.kind, quoted(column.label)
        if kind in ("machine", "unknown") and _holds_times(column):
            route.append(column)
        elif kind == "machine" and not column.sample:
            assumptions.append(f"{name} is empty, so it is not taken as a machine; {_CURE}")
        elif column.amounts and (kind in ("doubtful", "unknown") or not column.header.title):
            assumptions.append(f"{name} holds numbers but is not taken as a machine; {_CURE}")

    for column in [one for one in route if not _is_surely_machine(one)]:
        others = [one for one in route if one is not column]
        if others and (reason := _why_no_machine(column, others)):
            route.remove(column)
            assumptions.append(
                f"{quoted(column.label)} {reason}, so it is not taken as a machine; {_CURE}"
            )
    route = _without_total(route, assumptions)

    unknown = [one for one in route if not _is_surely_machine(one)]
    if 2 * len(unknown) < len(route):
        assumptions += [f"{quoted(one.label)} is taken as a machine; {_CURE}" for one in unknown]
    return route


def _holds_times(column: Column) -> bool:
    """A machine with text in it stays a machine, so that the text is reported."""
    if column.holds_amounts:
        return True
    is_pending = bool(column.sample) and all(map(is_placeholder, column.sample))
    return column.header.kind == "machine" and (bool(column.amounts) or is_pending)


def _states_unit(column: Column) -> bool:
    texts = (str(cell) for cell in column.sample if rough_amount(cell) is not None)
    return bool(column.header.unit) or any(":" in text or text[-1].isalpha() for text in texts)


def _is_surely_machine(column: Column) -> bool:
    return column.header.kind == "machine" or _states_unit(column)


def _why_no_machine(column: Column, others: list[Column]) -> str | None:
    """What speaks against a column whose name says nothing."""
    amounts = column.amounts
    is_inside = others[0].index < column.index < others[-1].index
    is_whole = all(amount.is_integer() for amount in amounts) or min(amounts) >= 100
    counted = amounts[:-1] if len(amounts) > 4 else amounts  # The last may be a total.
    if len(counted) >= (5 if is_inside else 3) and set(np.diff(counted)) == {1} and is_whole:
        return "counts the rows"
    if len(others) < 2:
        return None
    scale = max(median(one.amounts or [0]) for one in others)
    if scale > 0 and median(amounts) > _OUT_OF_SCALE * scale:
        if is_inside:
            raise InputError(
                f"the numbers in {quoted(column.label)} are far larger than the other times, so "
                "it may or may not be a machine: list the route with --machines"
            )
        return "is far larger than the times"
    if not is_inside and all(map(_states_unit, others)):
        return "has no unit of time as the machines do"
    is_apart = min(abs(column.index - one.index) for one in others) > 1
    is_block = others[-1].index - others[0].index == len(others) - 1
    if is_apart and is_block and all(map(_is_surely_machine, others)):
        return "stands apart from the machines"
    return None


def _without_total(route: list[Column], assumptions: list[str]) -> list[Column]:
    """Drop a column that is the sum of the others in every row, whatever it is called."""
    if len(route) < 3:
        return route
    rows = route[0].first_rows[:_ROWS_COMPARED]
    times = np.array([[rough_amount(cell) or 0 for cell in one.cells(rows)] for one in route])
    for column, own in zip(route, times, strict=True):
        needed = 5 if column.header.kind == "machine" else 2
        is_sum = np.allclose(2 * own, times.sum(axis=0), rtol=0.002)
        if is_sum and len(set(own)) >= needed and (times.any(axis=1).sum() > 2):
            assumptions.append(
                f"{quoted(column.label)} is the sum of the other times, so it is not taken as "
                f"a machine; {_CURE}"
            )
            return [one for one in route if one is not column]
    return route
