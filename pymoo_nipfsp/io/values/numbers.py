"""Numbers with either decimal mark, and with or without marks between the thousands."""

import re
from collections.abc import Callable
from fractions import Fraction


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:[{thousands} '’][0-9]{{3}})+|(?:,[0-9]{{2}})+,[0-9]{{3}})"
    if decimal == ",":
        grouped = rf"[1-9][0-9]{{0,2}}(?:[{thousands} '’][0-9]{{3}})+"
    return re.compile(
        rf"([-+]?)(?=[{decimal}]?[0-9])({grouped}|[0-9]*)(?:[{decimal}]([0-9]*))?(e[-+]?[0-9]{{1,2}})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> dict[str, Fraction]:
    """The value of the text under each decimal mark with which it is a number."""
    found = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            sign, whole, decimals, exponent = match.groups("")
            found[mark] = Fraction(f"{sign}0{re.sub('[^0-9]', '', whole)}.{decimals}0{exponent}")
    return found


class NumberReader:
    """Reads numbers, and asks `settle` for the decimal mark of one such as 1.234.

    Args:
        settle: Given the ambiguous text, returns "." or ",".
        only: The one decimal mark that is allowed, if the user named it.
    """

    def __init__(self, settle: Callable[[str], str], only: str | None = None) -> None:
        self.settle, self.only = settle, only

    def __call__(self, text: str) -> Fraction | None:
        if text.isascii() and text.isdecimal():
            return Fraction(int(text))
        found = readings(text)
        if self.only:
            return found.get(self.only)
        if len(set(found.values())) > 1:
            return found[self.settle(text)]
        return next(iter(found.values()), None)
