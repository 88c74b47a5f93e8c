"""The best total tardiness that we know for the paper's cases, with the runs that found it."""

import csv
import re
from collections.abc import Iterable
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

from pymoo_nipfsp.io.files import atomic_path
from pymoo_nipfsp.model import InputError, Instance, Schedule
from pymoo_nipfsp.study.design.budget import Budget
from pymoo_nipfsp.study.design.cases import CaseKey, checksum, describe_case, tightness_text
from pymoo_nipfsp.study.design.experiments import vrf_name
from pymoo_nipfsp.study.storage.records import Record
from pymoo_nipfsp.study.storage.results import Results
from pymoo_nipfsp.study.storage.rows import csv_line, parse_sequence, sequence_text

PATH = Path(__file__).parents[1] / "best_known.csv"


class BestKnown(NamedTuple):
    """A row of the table, as text."""

    instance: str
    tightness: str
    total_tardiness: str
    sequence: str
    algorithm: str
    budget: str
    seed: str
    checksum: str


def load_best_known(path: Path | None = None) -> dict[str, BestKnown]:
    """The rows by checksum: a name does not tell whether the data is the same."""
    with (path or PATH).open(newline="", encoding="utf-8") as file:
        return {row["checksum"]: BestKnown(**row) for row in csv.DictReader(file)}


def best_known_values(results: Results) -> dict[CaseKey, float]:
    if results.manifest.objective != ["total-tardiness"]:
        return {}
    known = load_best_known()
    return {
        case: float(known[digest].total_tardiness)
        for case, digest in results.checksums.items()
        if digest in known
    }


def merge_best_known(studies: Iterable[Results], path: Path) -> list[BestKnown]:
    """Put the studies' best runs on VRF instances into the table. Return the changed rows."""
    table = load_best_known(path) if path.exists() else {}
    changed, instances = {}, {}
    for results in studies:
        if results.manifest.objective != ["total-tardiness"]:
            raise InputError(f"{results.folder} is no study of total tardiness: leave it out")
        checksums = results.checksums
        for record in sorted(results.records, key=lambda record: record.value):
            old = table.get(checksums[record.case])
            is_better = old is None or record.value < float(old.total_tardiness)
            if is_better and (row := _row(results, record, table.values())):
                table[row.checksum] = changed[row.checksum] = row
                instances[row.instance] = results.instance_of(record)
    for own, other in permutations(list(table.values()), 2):
        if own.instance == other.instance and own.instance in instances:
            row = _borrowed(instances[own.instance], own, other)
            if float(row.total_tardiness) < float(table[own.checksum].total_tardiness):
                table[own.checksum] = changed[own.checksum] = row
    ordered = sorted(table.values(), key=_place)
    with atomic_path(path) as draft:
        lines = map(csv_line, [BestKnown._fields, *ordered])
        draft.write_text("".join(lines), encoding="utf-8", newline="")
    return sorted(changed.values(), key=_place)


def _borrowed(instance: Instance, own: BestKnown, other: BestKnown) -> BestKnown:
    """`own`'s case with the sequence of another tightness, which is often the better one."""
    case = instance.with_tightness(float(own.tightness))
    value = Schedule(case, parse_sequence(other.sequence)).total_tardiness
    is_borrowed = " at tightness " in other.budget
    return other._replace(
        tightness=own.tightness,
        total_tardiness=str(value),
        budget=other.budget if is_borrowed else f"{other.budget} at tightness {other.tightness}",
        checksum=own.checksum,
    )


def _row(results: Results, record: Record, table: Iterable[BestKnown]) -> BestKnown | None:
    name, tightness = vrf_name(record.instance), tightness_text(record.tightness)
    if name is None or not tightness:
        return None
    instance = results.instance_of(record)
    if not instance.no_idle.all():
        return None
    digest, where = checksum(instance), f"{results.folder}: {describe_case(*record.case)}"
    if any(row[:2] == (name, tightness) and row.checksum != digest for row in table):
        raise InputError(f"{where} has other data than the table's row: check the instance's file")
    if Schedule(instance, record.sequence).total_tardiness != record.value:
        raise InputError(f"{where} has a row whose sequence does not give its value: delete it")
    manifest = results.manifest
    own = manifest.algorithms[record.algorithm]["generations"]
    threads = f"{manifest.threads} thread{'s' * (manifest.threads > 1)}"
    return BestKnown(
        name,
        tightness,
        str(record.value),
        sequence_text(record.sequence),
        manifest.algorithms[record.algorithm]["signature"],
        f"{Budget(own) if own else manifest.budget} on {threads}",
        str(record.seed),
        digest,
    )


def _place(row: BestKnown) -> tuple[float, ...]:
    return *map(int, re.findall(r"\d+", row.instance)), float(row.tightness)
