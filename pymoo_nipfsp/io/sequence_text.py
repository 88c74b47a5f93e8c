"""A sequence as one line that a person can read, edit and hand back."""

import csv
import re
from collections import Counter
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.messages import about, listed, quoted
from pymoo_nipfsp.model import InputError, Instance, Schedule
from pymoo_nipfsp.model.text import printable

# Sequences copied from a paper come with brackets, line breaks and typographic dashes.
_NUMBERS = re.compile(r"[\[(]?\s*\d+(?:[\s,;\-‐‑–—−]+\d+)*\s*[\])]?")


def format_sequence(schedule: Schedule) -> str:
    """Numbers joined by dashes, or names joined by commas and quoted where they need it."""
    names = [printable(name) for name in schedule.job_names]
    if all(name.isdecimal() for name in names):
        return "-".join(names)
    return ", ".join(
        '"{}"'.format(name.replace('"', '""')) if re.search(r'[,"]|^\s|\s$', name) else name
        for name in names
    )


def parse_sequence(text: str, instance: Instance) -> NDArray[np.int64]:
    """Return the job indices for what `format_sequence` writes, or a person types."""
    names = instance.job_names
    with about("--sequence") as assumptions:
        words = _split(text, _spellings(names))
        if all(map(str.isdecimal, words)) and not any(map(str.isdecimal, names)):
            assumptions.append("the jobs have names, so 1 is taken as the file's first job")
            lookup = {str(job + 1): job for job in range(len(names))}
            words = [names[_job(word, lookup)] for word in words]
        return jobs_named(words, instance)


def jobs_named(words: list[str], instance: Instance) -> NDArray[np.int64]:
    """Return the job indices for names that must hold every job once."""
    names = instance.job_names
    lookup = _spellings(names)
    sequence = [_job(word, lookup) for word in words]
    uses = Counter(sequence)
    repeated = [quoted(names[job]) for job, count in uses.items() if count > 1]
    missing = [quoted(name) for job, name in enumerate(names) if job not in uses]
    faults = [f"repeats {listed(repeated)}"] if repeated else []
    faults += [f"lacks {listed(missing)}"] if missing else []
    if faults:
        raise InputError(f"it {' and '.join(faults)}: name each of the {len(names)} jobs once")
    return np.array(sequence, dtype=np.int64)


def _spellings(names: tuple[str, ...]) -> dict[str, int]:
    """Each name as it is and as it is printed, and in any letter case where that is clear."""
    loose = [name.strip().casefold() for name in names]
    uses = Counter(loose)
    return (
        {name: job for job, name in enumerate(loose) if uses[name] == 1}
        | {printable(name): job for job, name in enumerate(names)}
        | {name: job for job, name in enumerate(names)}
    )


def _split(text: str, lookup: dict[str, int]) -> list[str]:
    try:
        rows = csv.reader(text.strip().splitlines(keepends=True), skipinitialspace=True)
        words = [word for row in rows for word in row if word.strip()]
    except csv.Error:
        raise InputError("a quotation mark is not closed: separate the jobs by commas") from None
    if not words:
        raise InputError("it is empty: give names with commas, or numbers such as 3-1-2")
    if all(word.strip() in lookup for word in words):
        return words
    if _NUMBERS.fullmatch(text.strip()):
        return re.findall(r"\d+", text)
    dashed = [word.strip() for word in text.split("-")]
    return dashed if all(word in lookup for word in dashed) else words


def _job(word: str, lookup: dict[str, int]) -> int:
    for spelling in (word, word.strip(), word.strip().casefold()):
        if spelling in lookup:
            return lookup[spelling]
    # Later spellings of a job are the truer ones.
    known = list({job: name for name, job in lookup.items()}.values())
    if word.isdecimal() and "1" in lookup:
        cure = f"the jobs are numbered from 1, and there are {len(known)}"
    elif close := get_close_matches(word, known, n=1):
        cure = f"did you mean {quoted(close[0])}?"
    else:
        cure = f"the jobs are {listed(map(quoted, known))}; separate them by commas"
    raise InputError(f"there is no job {quoted(word)}: {cure}")
