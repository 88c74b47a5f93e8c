"""The tile line in ../shared, whose values come from trying every sequence."""

import csv
import shutil
from pathlib import Path

import pytest

MONDAY = ["monday.csv", "--line", "tiles.toml", "--start", "2027-03-15 06:00"]
NOW = ["--now", "2027-03-16 10:00"]


@pytest.fixture(autouse=True)
def files(shared, orders):
    for file in (shared / "line").iterdir():
        shutil.copyfile(file, file.name)


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def follow(nipfsp, timetable, *arguments):
    """Work out the timetable's order of work, and check every operation against it."""
    expected = rows_of(timetable)
    sequence = ",".join(dict.fromkeys(row["order"] for row in expected))
    record = nipfsp("evaluate --json --out got.csv --sequence", sequence, *arguments).json
    operations = [
        [job["job"], machine, *(job.get(f"{machine} {key}", "") for key in keys)]
        for keys in [("changeover", "start", "end")]
        for machine in record["route"]
        for job in rows_of("got.csv")
        if job[f"{machine} start"]
    ]
    assert operations == [list(row.values()) for row in expected]
    return record


def test_monday(nipfsp):
    assert nipfsp("evaluate --json", *MONDAY).json["value"] == 175.5
    assert nipfsp("solve --json --first", "Chalk 60", *MONDAY).json["value"] == 150.5


def test_both_commands_and_both_timetables(nipfsp):
    record = nipfsp("solve --json --out monday.xlsx", *MONDAY).json
    assert (record["pause"], record["value"], record["optimal"]) == (0, 9, True)
    assert nipfsp("solve tuesday.csv --line tiles.toml --plan monday.xlsx", *NOW).code == 0
    assert follow(nipfsp, "monday-timetable.csv", *MONDAY, "--out", "monday.xlsx")["value"] == 9
    tuesday = follow(nipfsp, "tuesday-timetable.csv", "tuesday.csv", "--plan", "monday.xlsx", *NOW)
    assert tuesday["value"] == 169
    assert tuesday["changes"]["joined"] == ["Ruby 15", "Pearl 30"]
    assert tuesday["changes"]["left"] == ["Snow 20", "Coral 20"]


@pytest.mark.parametrize(
    ("orders_file", "pause", "value"),
    [("monday.csv", 0, 9), ("tuesday.csv", 0, 169), ("late-material.csv", 19, 32)],
)
def test_replanning(nipfsp, orders_file, pause, value):
    follow(nipfsp, "monday-timetable.csv", *MONDAY, "--out", "monday.xlsx")
    record = nipfsp(f"solve {orders_file} --line tiles.toml --plan monday.xlsx --json", *NOW).json
    assert (record["pause"], record["value"]) == (pause, value)
