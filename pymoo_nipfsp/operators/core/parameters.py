"""Checks that let a constructor refuse a bad parameter at once."""

from numbers import Integral, Real

from pymoo_nipfsp.model import InputError


def whole(name: str, value: int, lowest: int = 1) -> int:
    """Return `value` if it is a whole number from `lowest` up."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < lowest:
        raise InputError(f"{name} must be a whole number of at least {lowest}, not {value!r}")
    return int(value)


def between(name: str, value: float, low: float, high: float, closed: bool = True) -> float:
    """Return `value` if it lies from `low` to `high`; strictly between them unless `closed`."""
    if not isinstance(value, Real) or not (low <= value <= high if closed else low < value < high):
        span = f"from {low} to {high}" if closed else f"above {low} and below {high}"
        raise InputError(f"{name} must be a number {span}, not {value!r}")
    return float(value)
