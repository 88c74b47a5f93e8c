"""The literature's text files: the size, then pairs or a matrix, once or many times."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from pymoo_nipfsp.io.benchmarks.layouts import Parts, layouts
from pymoo_nipfsp.io.benchmarks.matrices import read_bare_matrix
from pymoo_nipfsp.io.benchmarks.numbers import (
    Numbers,
    due_dates_and_more,
    processing_times,
    separator_of,
)
from pymoo_nipfsp.io.benchmarks.sections import (
    GLANCE,
    ONE_NUMBER,
    SIZE,
    STARTS_WITH_NUMBER,
    Section,
    labelled_size,
    lines_of,
    part_named,
    sections,
    split_label,
)
from pymoo_nipfsp.io.benchmarks.taillard import name_of_seed
from pymoo_nipfsp.io.limits import check_size
from pymoo_nipfsp.io.lines import Line
from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.model import Changeover, InputError, Instance

_SIZE_CAPTION = re.compile(r"number of jobs|^\W*jobs\W+machines\W*$", re.IGNORECASE)
_ONLY_NUMBERS = re.compile(r"[0-9.][0-9.,;\s]*")
_GAPS = re.compile(r"[\s,;]+")
_LONGEST_PREAMBLE = 100
_MOST_NUMBERS = 12_000_000


def read_benchmark(
    text: str, options: Options, name: str, assumptions: list[str]
) -> Instance | None:
    """Read the instance that `options.index` picks. None if the text is no benchmark file."""
    head = [line.text[:GLANCE] for line in islice(lines_of(text), _LONGEST_PREAMBLE)]
    lines = lines_of(text)
    if len(head) > 1 and all(map(_ONLY_NUMBERS.fullmatch, head[:3])):
        if moved := _with_size_first(text, head):
            lines = moved
        elif not _announces_size(head, options):
            return read_bare_matrix(list(lines), options, name, assumptions)
    elif not _announces_size(head, options):
        return None
    section, name = _chosen(lines, options, name)
    parts = _parts(section, options, assumptions)
    jobs = len(parts["times"])
    if "answer" in parts or section.parts["answer"]:
        assumptions.append("the numbers after the times look like an answer, and are not used")
    matrices = parts["set-ups"].reshape(-1, jobs, jobs) if "set-ups" in parts else ()
    notes = {
        "weight": "Weights: from the file (--no-weights leaves them out)" * options.use_weights,
        "due": "Due dates: from the file" * (not options.replaces_due_dates),
    }
    return Instance(
        parts["times"],
        parts.get("due"),
        weights=parts.get("weight"),
        release_dates=parts.get("release"),
        changeovers=[Changeover(range(jobs), matrix) for matrix in matrices] or None,
        name=name,
        notes=[note for part, note in notes.items() if note and part in parts],
    )


def _announces_size(lines: list[str], options: Options) -> bool:
    """Whether the first numbers of the text are a size, and not a row of a table."""
    if counted := [at for at, line in enumerate(lines) if labelled_size(line)]:
        is_whole = len({key for at in counted for key in labelled_size(lines[at])}) == 2
        rest = (line for line in lines[counted[0] :] if not labelled_size(line))
        if is_whole and _is_body(next((one for one in rest if len(_GAPS.split(one)) > 2), "0")):
            return True
    first = next((at for at, line in enumerate(lines) if STARTS_WITH_NUMBER.match(line)), None)
    if first is None:
        return False
    after = lines[first + 1 : first + 3]
    if len(after) == 2 and ONE_NUMBER.fullmatch(lines[first]) and ONE_NUMBER.fullmatch(after[0]):
        return _is_body(after[1]) and not (options.rows and all(map(ONE_NUMBER.fullmatch, lines)))
    if not (size := SIZE.fullmatch(lines[first])):
        return False
    if first and _SIZE_CAPTION.search(lines[first - 1]):
        return True
    if after and not _is_body(after[0]):
        return False
    if not first and not size[2]:
        return True
    separator = size[1].strip()[:1] or ("\t" if "\t" in size[1] else " ")
    width, below = len(re.findall(r"[0-9]+", size[0])), len(_GAPS.split("".join(after[:1])))
    if first and (size[2] or lines[first - 1].count(separator) == size[0].count(separator)):
        # Under a header of as many cells, only much longer rows show that this is no table.
        return not size[2] and below > width + 1
    return bool(after) and below != width


def _is_body(line: str) -> bool:
    """Whether the line holds numbers or names a part, and so is no table's header."""
    label, numbers = split_label(line)
    return bool(numbers or part_named(label))


def _with_size_first(text: str, head: list[str]) -> Iterator[Line] | None:
    """The lines with the size moved up, if the last numbers are the size of all the others."""
    if len(_GAPS.split(head[0].strip(",; "))) < 3 or not re.search(
        r"\n\W*\d+\W+\d+\W*$", text[-99:]
    ):
        return None
    lines = list(lines_of(text))
    cut = -2 if ONE_NUMBER.fullmatch(lines[-1].text) else -1
    size = re.findall(r"[0-9]+", " ".join(line.text[:99] for line in lines[cut:]))
    count = sum(len(_GAPS.split(line.text.strip(",;"))) for line in lines[:cut])
    fits = len(size) == 2 and count / (int(size[0]) * int(size[1]) or -1) in (1, 2)
    return chain(lines[cut:], lines[:cut]) if fits else None


def _chosen(lines: Iterator[Line], options: Options, name: str) -> tuple[Section, str]:
    found = []
    for section in sections(lines):
        jobs, machines = section.size["jobs"], section.size["machines"]
        place = f"line {section.line.number} announces {jobs} jobs and {machines} machines"
        if not (jobs and machines):
            raise InputError(f"{place}: give numbers above 0")
        check_size(
            *sorted((jobs, machines), reverse=True) if options.rows else (jobs, machines), place
        )
        section.name = name_of_seed(section.line.text) or section.name
        found.append(section)
    if not found:
        raise InputError("no line has the numbers of jobs and machines: begin the file with them")
    names = [section.name for section in found]
    known = {own.casefold(): at for at, own in enumerate(names) if own and names.count(own) == 1}
    choice = f"--index 1 to {len(found)}" + f", or a name: {listed(known)}" * bool(known)
    known |= {str(at + 1): at for at in range(len(found))}
    if options.index is None and len(found) > 1:
        raise InputError(f"the file holds {len(found)} instances: choose one with {choice}")
    if (at := known.get("1" if options.index is None else str(options.index).casefold())) is None:
        raise InputError(f"there is no instance {quoted(options.index)}: give {choice}")
    return found[at], f"{name}#{options.index}" if len(found) > 1 else name


def _parts(section: Section, options: Options, assumptions: list[str]) -> Parts:
    """The times (jobs x machines), and whatever else the instance has."""
    jobs, machines = section.size["jobs"], section.size["machines"]
    lines, size = section.parts["times"], SIZE.fullmatch(section.line.text)
    separator = size[1].strip()[:1] if size else separator_of(lines[0].text if lines else "")
    most = min(jobs * machines * (max(jobs, machines) + 2) + 3 * jobs + 10, _MOST_NUMBERS)
    numbers = Numbers(lines, section.line, separator, most)
    usual = section.rows if section.rows != "square" else "machines" if jobs == machines else None
    rows = options.rows or usual
    if rows and section.is_plain and len(lines) == (machines if rows == "jobs" else jobs):
        width = jobs if rows == "jobs" else machines
        if (numbers.widths == width).all():  # The machines were announced first.
            jobs, machines = machines, jobs
    check_size(jobs, machines)
    numbers.refuse(numbers.values < 0, "is negative: a time is 0 or more")
    try:
        parts = {"times": processing_times(numbers, jobs, machines, rows)}
    except InputError:
        if len(found := list(layouts(numbers, jobs, machines, rows))) != 1:
            raise
        parts = found[0]
        if jobs == machines and not rows and parts.keys().isdisjoint(("due", "set-ups")):
            raise
    if machines > jobs and section.is_plain and not rows and numbers.values.size == jobs * machines:
        other = "machines" if numbers.widths[0] == machines else "jobs"
        assumptions.append(
            f"the size is read as {jobs} jobs on {machines} machines; "
            f"if the machines come first, give --rows {other}"
        )
    counts = dict.fromkeys(("due", "release", "weight"), jobs) | {"set-ups": machines * jobs**2}
    for part, count in counts.items():
        if own := section.parts[part]:
            parts[part] = Numbers(own, own[0], separator, count).values
            if parts[part].size != count:
                raise InputError(f"line {own[0].number}: give {count} numbers under {quoted(part)}")
    if "reldue" in section.parts:
        block = Numbers(section.parts["reldue"], lines[-1], separator, 4 * jobs)
        parts |= due_dates_and_more(block, jobs)
    return parts
