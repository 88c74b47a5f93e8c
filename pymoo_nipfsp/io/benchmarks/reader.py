"""The literature's text files: a line with the size, then pairs or a matrix, once or many times."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from pymoo_nipfsp.io.benchmarks.numbers import Numbers, due_dates_and_more, processing_times
from pymoo_nipfsp.io.limits import MAX_BENCHMARK_LINES, MAX_JOBS, check_size
from pymoo_nipfsp.io.lines import Line, filled_lines
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.model import InputError, Instance

_SIZE = re.compile(r"[0-9]{1,30}([\s,;]+)[0-9]{1,30}((?:[\s,;]+[0-9]+){0,3})[\s,;]*")
_STARTS_WITH_NUMBER = re.compile(r'"?[-+]?\.?[0-9]')
_SIZE_CAPTION = re.compile(r"number of jobs|^\W*jobs\W+machines\W*$", re.IGNORECASE)
_TIMES_CAPTION = re.compile(r"\W*(processing )?times\W*", re.IGNORECASE)
_ONLY_NUMBERS = re.compile(r"[0-9.][0-9.,;\s]*")
_LONGEST_PREAMBLE = 100
_GLANCE = 1000


@dataclass
class _Section:
    """The lines of one instance."""

    size: Line
    times: list[Line] = field(default_factory=list)
    dates: list[Line] | None = None
    is_taillard: bool = False


def is_benchmark(text: str) -> bool:
    """Whether the first numbers of the text announce a size, and are not a row of a table."""
    lines = [line.text[:_GLANCE] for line in islice(_lines(text), _LONGEST_PREAMBLE)]
    first = next((at for at, line in enumerate(lines) if _STARTS_WITH_NUMBER.match(line)), None)
    size = None if first is None else _SIZE.fullmatch(lines[first])
    if first is None or not size:
        return False
    if first and _SIZE_CAPTION.search(lines[first - 1]):
        return True
    after = lines[first + 1 : first + 4]
    if after and not (_STARTS_WITH_NUMBER.match(after[0]) or _TIMES_CAPTION.fullmatch(after[0])):
        return False
    if not first and not size[2]:
        return True
    separator = size[1].strip()[:1] or ("\t" if "\t" in size[1] else " ")
    width = len(re.findall(r"[0-9]+", lines[first]))
    if first and (
        size[2] or len(lines[first - 1].split(separator)) == len(size[0].split(separator))
    ):
        # Under a header of as many cells, only much longer rows show that this is no table.
        return not size[2] and bool(after) and len(re.split(r"[\s,;]+", after[0])) > width + 1
    return bool(after) and len(re.split(r"[\s,;]+", after[0])) != width


def is_bare_matrix(text: str) -> bool:
    """Whether the text begins with nothing but numbers: it has neither a size nor a header."""
    lines = [line.text[:_GLANCE] for line in islice(_lines(text), 3)]
    return len(lines) > 1 and all(map(_ONLY_NUMBERS.fullmatch, lines))


def read_bare_matrix(text: str, options: Options, name: str, assumptions: list[str]) -> Instance:
    """Read a matrix of times, whose size is that of its lines."""
    if options.rows is None:
        raise InputError(
            "there are only numbers, with no header and no size: if all of them are times, say "
            "what a row is with --rows jobs or --rows machines; else add a header such as "
            "'job, Mill, Kiln, due'"
        )
    lines = list(_lines(text))
    first = lines[0].text
    separator = ";" if ";" in first else "," if "," in first and "\t" not in first else ""
    if separator == "," and re.search(r"[0-9] +[0-9]", first):
        separator = ""
    width = len(first.replace(separator or " ", " ").split(maxsplit=MAX_JOBS))
    jobs, machines = (len(lines), width) if options.rows == "jobs" else (width, len(lines))
    check_size(jobs, machines)
    numbers = Numbers(lines, lines[0], separator)
    numbers.parse(jobs * machines)
    numbers.refuse(numbers.values < 0, "is negative: a processing time is 0 or more")
    if (odd := np.flatnonzero(numbers.widths != width)).size:
        raise InputError(
            f"line {lines[odd[0]].number} does not have {width} numbers, as line "
            f"{lines[0].number} has: give every row a time in every column"
        )
    assumptions.append(f"there is no size, so all numbers are times: {jobs} x {machines}")
    times = numbers.values.reshape(len(lines), width)
    return Instance(times if options.rows == "jobs" else times.T, name=name)


def read_benchmark(text: str, options: Options, name: str) -> Instance:
    """Read the one instance of the text, or the one that `options.index` picks."""
    chosen, count = None, 0
    for count, section in enumerate(_sections(text), start=1):
        if count == (options.index or 1):
            chosen = section
    if count > 1 and options.index is None:
        raise InputError(f"the file holds {count} instances: choose one with --index 1 to {count}")
    if chosen is None:
        raise InputError(f"there is no instance {options.index}: --index goes up to {count} here")

    jobs, machines, separator = _size(chosen.size)
    numbers = Numbers(chosen.times, chosen.size, separator)
    usual = "machines" if chosen.is_taillard and jobs == machines else None
    times = processing_times(numbers, jobs, machines, options.rows or usual)
    per_job = {}
    if chosen.dates is not None:
        per_job = due_dates_and_more(Numbers(chosen.dates, chosen.times[-1], separator), jobs)
    return Instance(
        times,
        per_job.get("due"),
        weights=per_job.get("weight"),
        release_dates=per_job.get("release"),
        name=f"{name}#{options.index}" if count > 1 else name,
        notes=["Weights: from the Reldue block (--no-weights leaves them out)"]
        if "weight" in per_job and options.use_weights
        else [],
    )


def _lines(text: str) -> Iterator[Line]:
    for count, (number, line) in enumerate(filled_lines(text)):
        if count > MAX_BENCHMARK_LINES:
            raise InputError(
                f"there are more lines than the limit of {MAX_BENCHMARK_LINES:,}: "
                "put each job on one line, and fewer instances in one file"
            )
        if line.strip() and not line.lstrip().startswith("#"):
            yield Line(number, line.strip().replace("\xa0", " "))


def _sections(text: str) -> Iterator[_Section]:
    """Split at the captions. Only a size line that follows a caption begins a new instance."""
    section, caption = None, None
    for line in _lines(text):
        if not _STARTS_WITH_NUMBER.match(line.text) and not _is_damaged_row(line.text, section):
            if section and line.text.casefold().startswith("reldue"):
                section.dates = []
            elif not (section and not section.times and _TIMES_CAPTION.fullmatch(line.text)):
                caption = line.text
            continue
        if section is None or (caption is not None and _SIZE.fullmatch(line.text)):
            if section:
                yield section
            has_seed = len(re.findall(r"[0-9]+", line.text[:_GLANCE])) == 5
            section = _Section(line, is_taillard=has_seed or "seed" in (caption or ""))
            _size(line)
        else:
            lines = section.times if section.dates is None else section.dates
            lines.append(line)
        caption = None
    if section:
        yield section


def _is_damaged_row(text: str, section: _Section | None) -> bool:
    words = text[:200].split()
    return section is not None and 2 * sum(map(str.isdecimal, words)) > len(words)


def _size(line: Line) -> tuple[int, int, str]:
    """The jobs and machines that a line announces, and the separator that it uses."""
    match = _SIZE.fullmatch(line.text)
    jobs, machines = map(int, re.findall(r"[0-9]+", line.text)[:2]) if match else (0, 0)
    if not (match and jobs and machines):
        raise InputError(f"line {line.number}: give the numbers of jobs and machines, both above 0")
    check_size(jobs, machines, f"line {line.number} announces {jobs} jobs and {machines} machines")
    return jobs, machines, match[1].strip()[:1]
