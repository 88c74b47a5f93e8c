"""Reading grows linearly: the time for a table of 1,000 jobs against one of 10,000.

python examples/benchmarks/reading.py [--rows 1000] [--repeats 3]
"""

import argparse
import csv
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from xlsxwriter import Workbook

from pymoo_nipfsp import read
from pymoo_nipfsp.io import write_instance

MACHINES = [f"M{number}" for number in range(1, 11)]
START = date(2027, 3, 12)
GROWTH = 10


def write_forms(folder: Path, jobs: int) -> Iterator[tuple[str, Path]]:
    """Save one random shop in each form, and yield the form's name and its file."""
    random = np.random.default_rng(jobs)
    times = (random.integers(4, 100, (jobs, len(MACHINES))) / 4).tolist()
    days = random.integers(1, 300, jobs).tolist()
    header = ["job", *MACHINES, "due"]
    wide = [[f"J{job}", *times[job], 24 * days[job]] for job in range(jobs)]
    clocks = [[f"{int(hours)}:{round(hours % 1 * 60):02}" for hours in row] for row in times]
    dated = [
        [f"J{job}", *clocks[job], f"{START + timedelta(days[job] - 1):%d.%m.%Y}"]
        for job in range(jobs)
    ]
    long = [
        [name, machine, hours, due]
        for name, *row, due in wide
        for machine, hours in zip(MACHINES, row, strict=True)
    ]
    tables = {
        "wide CSV": [header, *wide],
        "wide CSV, h:mm and dates": [header, *dated],
        "long CSV": [["job", "machine", "duration", "due"], *long],
    }
    for form, rows in tables.items():
        with (folder / "table.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        yield form, folder / "table.csv"

    with Workbook(folder / "table.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([header, *wide]):
            sheet.write_row(number, 0, row)
    yield "workbook", folder / "table.xlsx"

    write_instance(read(folder / "table.xlsx"), folder / "table.json")
    yield "JSON", folder / "table.json"


def seconds_to_read(path: Path, jobs: int) -> float:
    began = time.perf_counter()
    instance = read(path, start=START, unit="h", day_first=True)
    seconds = time.perf_counter() - began
    assert instance.processing_times.shape == (jobs, len(MACHINES))
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1000, help="jobs in the smaller table")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest one counts")
    arguments = parser.parse_args()
    few, many = arguments.rows, GROWTH * arguments.rows

    print(f"| form, {len(MACHINES)} machines | {few:,} jobs | {many:,} jobs | ratio |")
    print("| --- | --- | --- | --- |")
    with TemporaryDirectory() as one, TemporaryDirectory() as other:
        forms = zip(write_forms(Path(one), few), write_forms(Path(other), many), strict=True)
        for (form, small), (_, large) in forms:
            pairs = [
                (seconds_to_read(small, few), seconds_to_read(large, many))
                for _ in range(arguments.repeats)
            ]
            short, long = np.min(pairs, axis=0)
            print(f"| {form} | {1000 * short:.0f} ms | {1000 * long:.0f} ms | {long / short:.1f} |")


if __name__ == "__main__":
    main()
