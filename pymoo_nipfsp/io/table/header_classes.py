"""What the words of a column's name say about its being a machine."""

import re
from typing import Literal

from pymoo_nipfsp.io.table import vocabulary as known

# From a name that is surely a machine's to one that surely is not.
Kind = Literal["machine", "likely", "unknown", "ambiguous", "doubtful", "overhead", "attribute"]

_SUMS = ("total", "sum", "avg", "average", "mean")
_MEASURES = (*_SUMS, "qty", "quantity", "number", "no", "cost", "price")


def kind_of(name: tuple[str, ...], is_timed: bool) -> Kind:
    """The kind of a name in lower-case words. `is_timed` if a unit of time stands beside it."""
    words = [word for word in name if not word.isdecimal()]
    is_numbered = len(words) < len(name)
    if is_numbered and len(words) > 1 and words[-1] in ("no", "nr", "number"):
        words.pop()
    words = [word for word in words if word not in known.TIME_WORDS] or words
    if is_numbered and known.TIME_WORDS.issuperset(words):
        return "machine"
    if known.ODD_MACHINES.fullmatch(" ".join(words)) or _is_one_of_a_series(name):
        return "machine"
    if known.OVERHEADS.intersection(words) or name[:2] == ("set", "up"):
        return "overhead"
    if known.STEPS_OR_FIGURES.issuperset(words):
        return "likely" if is_numbered else "ambiguous"
    if words[0] not in _MEASURES and not {"per", "of"} & {*words[:1], *words[-2:]}:
        if is_process(words[-1]):
            return "machine"
        if _is_formed_like_process(words[-1]):
            return "likely"
    return _kind_without_process(name, words, is_timed)


def _kind_without_process(name: tuple[str, ...], words: list[str], is_timed: bool) -> Kind:
    """The kind of a name that does not end in equipment or work."""
    if words[-1] in known.TOTALS or words[0] in _SUMS or known.TIME_WORDS.issuperset(words):
        return "attribute"
    if known.TOTALS.intersection(words):
        is_plain = all(one in known.TOTALS | known.WEAK_ATTRIBUTES for one in words)
        return "attribute" if is_plain or any(map(is_attribute, words)) else "doubtful"
    is_numbered = any(map(str.isdecimal, name))
    is_fact = words[0] in _MEASURES or "per" in words or words[-1] == "of"
    is_fact = is_fact or is_attribute(words[-1]) or "".join(name) in known.ATTRIBUTES
    if is_fact and not is_timed:
        return "attribute"
    if is_fact or any(map(is_attribute, words)):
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
    says_time = is_timed or not known.TIME_WORDS.isdisjoint(name[1:])
    is_place = words[-1] in known.PLACES and _is_formed_like_process(words[0])
    says_work = any(is_process(word) or _is_built_on_process(word) for word in words)
    return "likely" if says_time or is_place or says_work else "unknown"


def is_attribute(word: str) -> bool:
    return word in known.ATTRIBUTES or word.removesuffix("s") in known.ATTRIBUTES


def _is_formed_like_process(word: str) -> bool:
    is_other = is_attribute(word) or word in known.TOTALS or word in known.WEAK_ATTRIBUTES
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
    return stem != word and is_derived and not is_attribute(word)
