"""Reading grows linearly, and input past the limits is refused within 1 GB.

python examples/benchmarks/reading.py [growth | refusals] [--quick] [--only TEXT]

growth: the time to read a table of 1,000 jobs against one of 10,000.
refusals: the whole `nipfsp solve` command on files just past each limit, which take the most
memory to tell. --only picks those whose names hold the text, and --quick a small one.
It needs Linux or macOS, and xlwt from the test extra.
"""

import argparse
import csv
import io
import json
import os
import struct
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from functools import cache, partial
from itertools import chain
from multiprocessing import Process
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from pymoo_nipfsp import read
from pymoo_nipfsp.io import write_instance

MACHINES = [f"M{number}" for number in range(1, 11)]
START = date(2027, 3, 12)
GROWTH = 10

Rows = Iterable[list]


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
        "long CSV, per piece, with statuses": [
            ["job", "machine", "cycle time (s)", "due (h)", "quantity", "status"],
            *([*row, 3600, "open"] for row in long),
        ],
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


def show_growth(few: int, repeats: int) -> None:
    many = GROWTH * few
    print(f"| form, {len(MACHINES)} machines | {few:,} jobs | {many:,} jobs | ratio |")
    print("| --- | --- | --- | --- |")
    with TemporaryDirectory() as one, TemporaryDirectory() as other:
        forms = zip(write_forms(Path(one), few), write_forms(Path(other), many), strict=True)
        for (form, small), (_, large) in forms:
            pairs = [
                (seconds_to_read(small, few), seconds_to_read(large, many)) for _ in range(repeats)
            ]
            short, long = np.min(pairs, axis=0)
            print(f"| {form} | {1000 * short:.0f} ms | {1000 * long:.0f} ms | {long / short:.1f} |")


def wide(jobs: int, machines: int) -> Rows:
    random = np.random.default_rng(1)
    yield ["job", *map("M{}".format, range(machines)), "due"]
    for job in range(jobs):
        yield [f"J{job}", *random.integers(1, 100, machines).tolist(), 900]


def long(jobs: int, machines: int) -> Rows:
    yield ["job", "machine", "duration", "due"]
    for at in range(jobs * machines):
        yield [f"J{at // machines}", f"M{at % machines}", at % 9 + 1, 9]


def save_csv(rows: Rows, path: Path) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def save_json(rows: Rows, path: Path) -> None:
    jobs = [{"name": name, "times": times, "due": due} for name, *times, due in list(rows)[1:]]
    path.write_text(json.dumps({"version": 1, "jobs": jobs}))


def save_matrix(rows: Rows, path: Path) -> None:
    times = [row[1:-1] for row in rows][1:]
    np.savetxt(path, times, "%d", header=f"{len(times)} {len(times[0])}", comments="")


def save_xlsx(rows: Rows, path: Path) -> None:
    """As Excel writes it. Libraries take minutes for so many cells."""
    strings: dict[str, int] = {}
    letters = [xl_col_to_name(column) for column in range(2000)]

    @cache
    def content(value: str | int) -> str:
        if isinstance(value, str):
            return f' t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        return f"><v>{value}</v></c>"

    def sheet() -> Iterator[str]:
        for number, row in enumerate(rows, start=1):
            end = f'{number}"'
            cells = [f'<c r="{letters[at]}{end}{content(one)}' for at, one in enumerate(row)]
            yield f'<row r="{number}">{"".join(cells)}</row>'

    with Workbook(empty := io.BytesIO()) as book:
        book.add_worksheet().write(0, 0, "job")
    with ZipFile(empty) as template:
        parts: dict = {name: [template.read(name).decode()] for name in template.namelist()}
    parts["xl/worksheets/sheet1.xml"] = chain(
        ["<worksheet><sheetData>"], sheet(), ["</sheetData></worksheet>"]
    )
    del parts["xl/sharedStrings.xml"]  # It goes last, once all strings are known.
    items = (f"<si><t>{text}</t></si>" for known in [strings] for text in known)
    pack(parts | {"xl/sharedStrings.xml": chain(["<sst>"], items, ["</sst>"])}, path)


def save_ods(rows: Rows, path: Path) -> None:
    @cache
    def cell(value: str | int) -> str:
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    content = chain(
        ["<office:document-content><office:body><office:spreadsheet>"],
        ['<table:table table:name="Sheet1">'],
        (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows),
        ["</table:table></office:spreadsheet></office:body></office:document-content>"],
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    pack({"mimetype": [kind], "META-INF/manifest.xml": ["<a/>"], "content.xml": content}, path)


def save_xls(rows: Rows, path: Path) -> None:
    """With a record for each cell. xlwt, which is slow, writes only the texts."""
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")

    def record(row: int, column: int, value: str | int) -> bytes:
        if isinstance(value, str):
            return struct.pack("<5HI", 0xFD, 10, row, column, 15, book.add_str(value))
        return struct.pack("<5HI", 0x27E, 10, row, column, 15, value << 2 | 2)

    sheet.row_tempfile = io.BytesIO()
    for number, row in enumerate(rows):
        sheet.row_tempfile.writelines(record(number, at, one) for at, one in enumerate(row))
    book.save(path)


def pack(parts: dict[str, Iterable[str]], path: Path) -> None:
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, texts in parts.items():
            with io.TextIOWrapper(archive.open(name, "w"), "utf-8") as part:
                part.writelines(texts)


# Each is about as large as the other limits and its format allow.
PAST_LIMITS: dict[str, Callable[[Path], None]] = {
    "CSV, wide, 10,001 x 500": partial(save_csv, wide(10_001, 500)),
    "CSV, long, 10,001 x 340": partial(save_csv, long(10_001, 340)),
    "standard input, over 50 MB": partial(save_csv, wide(36_000, 500)),
    "JSON, 10,001 x 500": partial(save_json, wide(10_001, 500)),
    "benchmark file, 10,001 x 500": partial(save_matrix, wide(10_001, 500)),
    "xlsx, wide, 10,001 x 500": partial(save_xlsx, wide(10_001, 500)),
    "xlsx, long, over 200,000 rows": partial(save_xlsx, long(10_000, 21)),
    "ods, wide, 10,001 x 250": partial(save_ods, wide(10_001, 250)),
    "ods, long, over 200,000 rows": partial(save_ods, long(10_000, 21)),
    "xls, wide, 10,001 x 254": partial(save_xls, wide(10_001, 254)),
    "xls, long, 10,001 x 6": partial(save_xls, long(10_001, 6)),
}


def save(case: str, path: Path) -> None:
    PAST_LIMITS[case](path)


def refusal(path: Path, is_piped: bool) -> tuple[float, float, float]:
    """The seconds, processor seconds and peak megabytes of a command that must name a limit."""
    command = [sys.executable, "-c", "from pymoo_nipfsp.cli import main; main()", "solve"]
    began = time.perf_counter()
    with (
        path.open("rb") as file,
        subprocess.Popen(
            [*command, "-" if is_piped else path], stdin=file, stderr=subprocess.PIPE, text=True
        ) as process,
    ):
        _, status, usage = os.wait4(process.pid, 0)
        seconds, message = time.perf_counter() - began, process.communicate()[1]
    assert os.waitstatus_to_exitcode(status) == 2 and "limit" in message, message
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return seconds, usage.ru_utime + usage.ru_stime, megabytes


def measured(case: str) -> tuple[float, float, float]:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "input"
        # In a process of its own, because a child inherits its parent's peak memory.
        (writer := Process(target=save, args=(case, path))).start()
        writer.join()
        return refusal(path, case.startswith("standard input"))


def show_refusals(only: str) -> None:
    print("| input | refused after | processor time | peak memory |")
    print("| --- | --- | --- | --- |")
    for case in (case for case in PAST_LIMITS if only in case):
        seconds, busy, megabytes = measured(case)
        print(f"| {case} | {seconds:.1f} s | {busy:.1f} s | {megabytes:.0f} MB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["growth", "refusals"], default="growth")
    parser.add_argument("--rows", type=int, default=1000, help="jobs in the smaller table")
    parser.add_argument("--repeats", type=int, default=3, help="of growth; the fastest counts")
    parser.add_argument("--only", default="", help="the refusals whose names hold this text")
    parser.add_argument("--quick", action="store_true", help="only show that it runs")
    arguments = parser.parse_args()
    if arguments.quick:
        arguments.rows, arguments.repeats, arguments.only = 20, 1, "xls, long"
    if arguments.part == "growth":
        show_growth(arguments.rows, arguments.repeats)
    else:
        show_refusals(arguments.only)


if __name__ == "__main__":
    main()
