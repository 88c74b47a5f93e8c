"""The literature's text files: the size, then pairs or a matrix, once or many times."""

from collections.abc import Iterator

from pymoo_nipfsp.io.benchmarks.detection import benchmark_lines
from pymoo_nipfsp.io.benchmarks.layouts import Parts, layouts
from pymoo_nipfsp.io.benchmarks.matrices import read_bare_matrix
from pymoo_nipfsp.io.benchmarks.numbers import (
    Numbers,
    dates_of_block,
    processing_times,
    separator_of,
)
from pymoo_nipfsp.io.benchmarks.sections import SIZE, Section, sections
from pymoo_nipfsp.io.benchmarks.taillard import name_of_seed
from pymoo_nipfsp.io.limits import check_size
from pymoo_nipfsp.io.lines import Line
from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.model import Changeover, InputError, Instance

_MOST_NUMBERS = 12_000_000


def read_benchmark(text: str, options: Options, name: str) -> Instance | None:
    """Read the instance that `options.index` picks. None if the text is no benchmark file."""
    lines, has_size = benchmark_lines(text, options.rows)
    if lines is None:
        return None
    if not has_size:
        return read_bare_matrix(list(lines), options, name)
    section, name = _chosen(lines, options, name)
    section.heed(text[:1000].lower())
    parts = _parts(section, options)
    jobs = len(parts["times"])
    if "answer" in parts or section.parts["answer"]:
        add_notice("the numbers after the times look like an answer, and are not used")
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


def _chosen(lines: Iterator[Line], options: Options, name: str) -> tuple[Section, str]:
    found = []
    for section in sections(lines):
        jobs, machines = section.size["jobs"], section.size["machines"]
        place = f"line {section.line.number} announces {jobs} jobs and {machines} machines"
        if not (jobs and machines):
            raise InputError(f"{place}: give numbers above 0")
        if options.rows and machines > jobs:  # They may be the other way round.
            jobs, machines = machines, jobs
        check_size(jobs, machines, place)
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


def _parts(section: Section, options: Options) -> Parts:
    """The times (jobs x machines), and whatever else the instance has."""
    jobs, machines = section.size["jobs"], section.size["machines"]
    lines, size = section.parts["times"], SIZE.fullmatch(section.line.text)
    if not size and lines and lines[0].text.split()[:3] == [str(jobs), str(machines)]:
        lines = lines[len(lines) != jobs :]  # The size once in words and once in numbers.
    separator = size[1].strip()[:1] if size else separator_of(lines[0].text if lines else "")
    most = min(jobs * machines * (max(jobs, machines) + 2) + 3 * jobs + 10, _MOST_NUMBERS)
    numbers = Numbers(lines, section.line, separator, most)
    usual = "machines" if section.is_taillard and jobs == machines else None
    rows = options.rows or section.rows or usual
    count, width = (machines, jobs) if rows == "jobs" else (jobs, machines)
    may_swap = rows and section.is_plain
    if may_swap and numbers.widths.tolist() == [width] * count:
        jobs, machines = machines, jobs  # The machines were announced first.
    check_size(jobs, machines)
    numbers.refuse(numbers.values < 0, "is negative: a time is 0 or more")
    try:
        parts = {"times": processing_times(numbers, jobs, machines, rows)}
    except InputError as error:
        found = list(layouts(numbers, jobs, machines, rows))
        if may_swap and not found and machines > jobs:
            jobs, machines = machines, jobs
            found = list(layouts(numbers, jobs, machines, rows))
        if len(found) != 1:
            hints = "; put due dates and weights last, under the lines 'due dates' and 'weights'"
            hints += "; if the machines come first, give --rows" * (machines > jobs and not rows)
            hints *= jobs * machines < numbers.values.size < 2 * jobs * machines
            raise InputError(f"{error}{hints}") from None
        parts = found[0]
        if jobs == machines and not rows and parts.keys().isdisjoint(("due", "set-ups")):
            raise
    is_pairs = numbers.values.size >= 2 * jobs * machines and numbers.widths[-1] != machines
    if machines > jobs and section.is_plain and not rows and not is_pairs:
        other = "machines" if (numbers.widths == machines).sum() >= jobs else "jobs"
        add_notice(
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
        parts |= dates_of_block(block, jobs)
    return parts
