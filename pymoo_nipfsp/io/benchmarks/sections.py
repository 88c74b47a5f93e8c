"""A benchmark file's lines, sorted by instance and by what their captions and labels say."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from pymoo_nipfsp.io.limits import MAX_BENCHMARK_LINES
from pymoo_nipfsp.io.lines import Line, filled_lines
from pymoo_nipfsp.model import InputError

GLANCE = 1000
SIZE = re.compile(r"[0-9]{1,30}([\s,;]+)[0-9]{1,30}((?:[\s,;]+[0-9]+){0,3})[\s,;]*")
ONE_NUMBER = re.compile(r"[0-9]{1,30}[\s,;]*")
STARTS_WITH_NUMBER = re.compile(r'"?[-+]?\.?[0-9]')
_NAME = re.compile(r"\W*(?:instance|problem|name)\W+(\S+)|([^\W\d][\w.-]*)", re.IGNORECASE)
_COMMENT = re.compile(r"(?:^|\s)(?:#|//|%)(?! *(?:instance|problem|name)\W+\S+$).*", re.IGNORECASE)
_LABELLED = re.compile(
    r"(\w[^:=]{0,40}[:=]|[^\W\d][^\s,;]*(?: [^\W\d]+)*(?=[\s,;]))[\s,;]*([-+.0-9][-+.0-9\s,;]*)"
)
_COUNT = re.compile(
    r"(?:(?:number.of|num|no|nb|n)[ _.]*)?(jobs|machines|[nm](?= *[=:]))[\s=:,;]*([0-9]{1,30})"
    r"|([0-9]{1,30}) +(jobs|machines)"
)
_PARTS = {
    "times": r"(processing.?)?times?( matrix)?|p|matrix",
    "due": r"due.?(dates?)?|deadlines?|d",
    "release": r"release.?(dates?|times?)?|r",
    "weight": r"weights?|w",
    "reldue": r"reldue.*",
    "set-ups": r"ssd|sdst|set.?ups?(.times)?",
    "answer": r"((best|optimal|known|upper|lower|job|total).?)*(best|makespan|cmax|sequence|order"
    r"|permutation|solution|optimum|opt|bound|[ul]b|answer|result|objective|tardiness|value)",
    "row": r"(job|machine|[jm]) ?[0-9]+",
}


@dataclass
class Section:
    """One instance.

    Attributes:
        line: The first line of its size.
        size: The numbers of "jobs" and "machines".
        is_plain: Whether nothing but their order tells which is which.
        rows: What the rows are by their labels, or by Taillard's custom.
    """

    name: str
    line: Line
    size: dict[str, int] = field(default_factory=dict)
    is_plain: bool = True
    rows: str | None = None
    parts: dict[str, list[Line]] = field(default_factory=lambda: defaultdict(list))


def lines_of(text: str) -> Iterator[Line]:
    """The filled lines, without comments."""
    for count, (number, line) in enumerate(filled_lines(text)):
        if count > MAX_BENCHMARK_LINES:
            raise InputError(
                f"there are more lines than the limit of {MAX_BENCHMARK_LINES:,}: "
                "put each job on one line, and fewer instances in one file"
            )
        line = line.strip().replace("\xa0", " ")
        if line := _COMMENT.sub("", line).strip() if re.search("[#/%]", line) else line:
            yield Line(number, line)


def split_label(text: str) -> tuple[str, str]:
    """The words before a line's numbers, and the numbers. A caption has only words."""
    if ":" not in text[:20] and STARTS_WITH_NUMBER.match(text):
        return "", text
    if match := _LABELLED.fullmatch(text):
        return match[1], match[2]
    words = text[:200].split()
    is_damaged_row = 2 * sum(map(str.isdecimal, words)) > len(words)
    return ("", text) if is_damaged_row else (text, "")


def part_named(label: str) -> str | None:
    label = re.sub(r"\(.*|^\W+|\W+$", "", label[:200].lower()).strip()
    return next((part for part, names in _PARTS.items() if re.fullmatch(names, label)), None)


def labelled_size(text: str) -> dict[str, int]:
    """The counts on a line such as "jobs: 20" or "20 jobs, 5 machines", if it says nothing else."""
    if len(text) > 100 or re.search(r"[^\Wx]", _COUNT.sub("", text.lower().replace("and", ""))):
        return {}
    pairs = ((one[0] or one[3], one[1] or one[2]) for one in _COUNT.findall(text.lower()))
    return {"machines" if word[0] == "m" else "jobs": int(count) for word, count in pairs}


def sections(lines: Iterator[Line]) -> Iterator[Section]:
    """Yield each instance once its size is known; its parts fill as the iteration goes on."""
    section, captions, part = None, list[str](), "times"
    for line in lines:
        counts, (label, numbers) = labelled_size(line.text), split_label(line.text)
        is_bare = not label and bool(SIZE.fullmatch(numbers) or ONE_NUMBER.fullmatch(numbers))
        has_ended = section is None or bool(section.parts["times"] and (counts or captions))
        if has_ended and (counts or is_bare):
            names = [match for match in map(_NAME.fullmatch, captions) if match]
            section, part = Section(names[-1][1] or names[-1][2] if names else "", line), "times"
            section.is_plain = not any("jobs" in caption.lower() for caption in captions)
            if len(re.findall("[0-9]+", numbers)) == 5 or "seed" in "".join(captions[-1:]):
                section.rows, section.is_plain = "square", False
        if section and len(section.size) < 2 and (counts or is_bare):
            lacking = [key for key in ("jobs", "machines") if key not in section.size]
            found = map(int, re.findall("[0-9]+", numbers))
            section.size |= counts or dict(zip(lacking, found, strict=False))
            section.is_plain &= not counts
            if len(section.size) == 2:
                yield section
        elif section and (named := part_named(label) or part_named(line.text)) and not numbers:
            part = part if named == "row" else named
            section.parts.setdefault(part, [])
        elif section and (
            named in ("answer", "due") or not ONE_NUMBER.fullmatch(label and numbers)
        ):
            if not numbers:
                captions.append(line.text)
                continue
            own = part if named in (None, "row") else named
            section.parts[own].append(Line(line.number, numbers))
            if own == "times" and re.match(r"(?i)(job|machine|[jm] ?[0-9])", label):
                section.rows = "jobs" if label[0] in "jJ" else "machines"
        elif not (section and named == "row"):
            captions.append(line.text)
            continue
        captions = []
