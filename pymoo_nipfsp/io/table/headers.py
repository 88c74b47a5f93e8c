"""What one header cell says: a name, a unit, and perhaps a role."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from pymoo_nipfsp.io.table import vocabulary as known
from pymoo_nipfsp.io.table.header_classes import Kind, is_attribute, kind_of
from pymoo_nipfsp.io.values.durations import UNITS

_CLOCKS = {"h:mm": "h", "hh:mm": "h", "h:mm:ss": "h", "hh:mm:ss": "h", "h:min": "h"}
_CLOCKS |= {"m:ss": "min", "mm:ss": "min", "min:s": "min", "min:sec": "min"}
_BRACKETS = re.compile(r"\s*[(\[（]+([^()\[\]（）]*)[)\]）]+")
_SUFFIX = re.compile(
    r"(?<=\S)(?: in |_in_|, ?| ?/ ?| - |[ _]|(?<=[a-z])(?=[A-Z]..))([A-Za-z:]+)\.?$"
)
_PREFIX = re.compile(r"(hours|hrs|minutes|mins)[ _:]+((on|at|in) )?(?=\w)", re.IGNORECASE)
_AROUND_UNIT = re.compile(r"^(\w+ )?(times?|durations?),? (in )?| (from|after) (the )?(start|now)$")
_DESCRIPTION = re.compile(r"^[0-9]|dd.?mm|mm.?dd", re.IGNORECASE)
_PER_JOB = re.compile(r" ?(/| per ) ?(job|order|batch|lot)$")
# "Due week" and "Delivery day" hold calendar weeks and days, and no amounts of time.
_ONLY_IN_BRACKETS = ("week", "wk", "day", "m", "w", "std", "second")
_LONGEST = 200


@dataclass(frozen=True)
class Header:
    """A column's title, the name in it, and the unit of time or other measure that it states."""

    title: str
    name: str
    unit: str | None = None
    has_other_unit: bool = False
    counts_seconds: bool = False

    @property
    def words(self) -> tuple[str, ...]:
        return words_of(self.name)

    def rank(self, role: str) -> int | None:
        """How surely this header names the role, with 0 for the surest; None if it does not."""
        if self.has_other_unit or (self.unit and role == "weight"):
            return None
        phrase = " ".join(words_of(_BRACKETS.sub("", self.name[:_LONGEST])))
        ranks = (at for at, pattern in enumerate(known.ROLES[role]) if pattern.fullmatch(phrase))
        return next(ranks, None)

    @property
    def roles(self) -> set[str]:
        return {role for role in known.ROLES if self.rank(role) is not None}

    @property
    def is_about_time(self) -> bool:
        is_named = self.rank("duration") is not None or not known.TIME_WORDS.isdisjoint(self.words)
        return bool(self.unit) or is_named or self.kind == "overhead"

    @property
    def names_machine(self) -> bool:
        return self.kind in ("machine", "likely")

    @cached_property
    def kind(self) -> Kind:
        """What the name alone says about a column of numbers."""
        if self.has_other_unit or not self.words:
            return "attribute"
        is_timed = bool(self.unit) and self.name != self.title and "(m)" not in self.title
        kind = kind_of(self.words, is_timed)
        bare = words_of(_BRACKETS.sub("", self.name))  # As in "Priority (1 = high)".
        is_fact = kind == "doubtful" and not is_timed and bare and all(map(is_attribute, bare))
        return "attribute" if is_fact else kind


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The words and numbers of a name in lower case, also where it is written as "DueDate"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST]).replace("#", " no ")
    text = unicodedata.normalize("NFKD", text.replace("°", "o").casefold())
    return tuple(re.findall(r"[^\W\d_]+|\d+|∑", re.sub("[\u0300-\u036f]", "", text)))


def parse_header(title: str) -> Header:
    """Take the unit out of a title such as "Kiln (h)", "Kiln in minutes" or "kiln_min"."""
    if len(title) > _LONGEST:
        return Header(title, title)
    for match in [*_BRACKETS.finditer(title), *_SUFFIX.finditer(title)]:
        inner, in_brackets = match[1].strip(), match.re is _BRACKETS
        # "Oven H" and "Press (S)" are names.
        is_letter = len(inner) == 1 and inner.isupper() and not (in_brackets and inner == "H")
        is_letter &= not (title.isupper() and (in_brackets or "_" in match[0]))
        if is_letter or (not in_brackets and inner.lower() in _ONLY_IN_BRACKETS):
            continue
        if not in_brackets and inner in ("d", "s") and match[0][0] == " ":
            continue
        if unit := unit_of(inner):
            name = (title[: match.start()] + title[match.end() :]).strip()
            counts_seconds = unit == "min" and ":" in inner
            return Header(title, name or title, unit, counts_seconds=counts_seconds)
    if prefix := _PREFIX.match(title):
        return Header(title, title[prefix.end() :], unit_of(prefix[1]))
    return Header(title, title, unit_of(title) if len(title) > 1 else None, _has_other_unit(title))


def _has_other_unit(title: str) -> bool:
    """Whether the cells are in kg, € or the like. In "Press (50 t)" that describes the machine."""
    title = _BRACKETS.sub(lambda part: "" if _DESCRIPTION.search(part[1]) else part[0], title)
    measures = _BRACKETS.findall(title) + re.findall(r"[€$£¥%²³]|°[CF]|/.*| per .*", title)
    return (
        title.count("$") != 2 and known.OTHER_UNITS.search(" ".join(measures).lower()) is not None
    )


def unit_of(text: str) -> str | None:
    """The unit of time that text such as "hrs", "(in min)" or "h:mm" is."""
    text = _PER_JOB.sub("", text.lower().strip("()[]. ").removeprefix("in "))
    text = _AROUND_UNIT.sub("", text)
    return UNITS.get(text) or _CLOCKS.get(text)
