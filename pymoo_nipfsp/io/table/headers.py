"""What one header cell says: a name, a unit, and perhaps a role."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from pymoo_nipfsp.io.table import vocabulary as known
from pymoo_nipfsp.io.values.durations import UNITS

# From a name that is surely a machine's to one that surely is not.
Kind = Literal["machine", "likely", "unknown", "ambiguous", "doubtful", "overhead", "attribute"]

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
_SUMS = ("total", "sum", "avg", "average", "mean")
_MEASURES = (*_SUMS, "qty", "quantity", "number", "no", "cost", "price")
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
        words = [word for word in self.words if not word.isdecimal()]
        is_numbered = len(words) < len(self.words)
        if is_numbered and len(words) > 1 and words[-1] in ("no", "nr", "number"):
            words.pop()
        words = [word for word in words if word not in known.TIME_WORDS] or words
        if self.has_other_unit or not self.words:
            return "attribute"
        if is_numbered and known.TIME_WORDS.issuperset(words):
            return "machine"
        if known.ODD_MACHINES.fullmatch(" ".join(words)) or _is_one_of_a_series(self.words):
            return "machine"
        if known.OVERHEADS.intersection(words) or self.words[:2] == ("set", "up"):
            return "overhead"
        if known.STEPS_OR_FIGURES.issuperset(words):
            return "likely" if is_numbered else "ambiguous"
        if words[0] not in _MEASURES and not {"per", "of"} & {*words[:1], *words[-2:]}:
            if is_process(words[-1]):
                return "machine"
            if _is_formed_like_process(words[-1]):
                return "likely"
        return self._kind_without_process(words, is_numbered)

    def _kind_without_process(self, words: list[str], is_numbered: bool) -> Kind:
        """The kind of a name that does not end in equipment or work."""
        if words[-1] in known.TOTALS or words[0] in _SUMS or known.TIME_WORDS.issuperset(words):
            return "attribute"
        if known.TOTALS.intersection(words):
            is_plain = all(one in known.TOTALS | known.WEAK_ATTRIBUTES for one in words)
            return "attribute" if is_plain or any(map(_is_attribute, words)) else "doubtful"
        is_timed = bool(self.unit) and self.name != self.title and "(m)" not in self.title
        is_fact = words[0] in _MEASURES or "per" in words or words[-1] == "of"
        is_fact = is_fact or _is_attribute(words[-1]) or "".join(self.words) in known.ATTRIBUTES
        bare = words_of(_BRACKETS.sub("", self.name))  # As in "Priority (1 = high)".
        if (is_fact or (bare and all(map(_is_attribute, bare)))) and not is_timed:
            return "attribute"
        if is_fact or any(map(_is_attribute, words)):
            return "likely" if is_numbered and is_timed else "doubtful"
        if len(words) == 2 and words[0] in known.PLACES and len(words[1]) == 1:
            return "likely"
        if words[-1] in known.STEPS_OR_FIGURES:
            return "ambiguous"
        ends_weakly = words[-1] in known.WEAK_ATTRIBUTES - known.PLACES
        if ends_weakly or known.WEAK_ATTRIBUTES.issuperset(words):
            return "likely" if is_numbered else "ambiguous" if is_timed else "doubtful"
        if is_numbered and len(words) == 1 and len(words[0]) <= 3:
            return "machine"
        says_time = is_timed or not known.TIME_WORDS.isdisjoint(self.words[1:])
        is_place = words[-1] in known.PLACES and _is_formed_like_process(words[0])
        says_work = any(is_process(word) or _is_built_on_process(word) for word in words)
        return "likely" if says_time or is_place or says_work else "unknown"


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


def _is_attribute(word: str) -> bool:
    return word in known.ATTRIBUTES or word.removesuffix("s") in known.ATTRIBUTES


def _is_formed_like_process(word: str) -> bool:
    is_other = _is_attribute(word) or word in known.TOTALS or word in known.WEAK_ATTRIBUTES
    return not is_other and len(word) > 4 and word.endswith(("ing", "er"))


def _is_one_of_a_series(words: tuple[str, ...]) -> bool:
    """As Station A, Line 2 and Work centre 3 are."""
    name, mark = "".join(words[:-1]), words[-1]
    return (len(mark) == 1 or mark.isdecimal()) and (name in known.SERIES or is_process(name))


def _is_built_on_process(word: str) -> bool:
    """As Prewash, Sandblast, Paintshop, Granulation and Agitator are."""
    stem = re.sub("(at)?(ion|or)$", "", word)
    forms = [stem + ending for ending in ("", "e", "ate")] if stem != word else []
    for at in range(2, len(word) - 3):
        if word[:at] in known.PROCESS_PREFIXES or word[:at] in known.PROCESSES:
            forms.append(word[at:])
    return any(map(is_process, forms))


def is_process(word: str) -> bool:
    if word in known.PROCESSES or word in known.EQUIPMENT_IN_PLURAL:
        return True
    stem = re.sub("(ing|ers?)$", "", word)
    is_derived = not known.PROCESSES.isdisjoint((stem, stem + "e", stem[:-1]))
    return stem != word and is_derived and not _is_attribute(word)
