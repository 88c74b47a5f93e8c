"""The tile line of ../shared/line, built without the package's readers."""

import csv
import tomllib
from datetime import datetime, timedelta

from pymoo_nipfsp.model import Calendar, Changeover, Instance

START = datetime(2027, 3, 15, 6)


def hours(text):
    return (datetime.fromisoformat(text) - START) / timedelta(hours=1)


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def orders(shared, name):
    machines = tomllib.loads((shared / "line/tiles.toml").read_text())["machine"]
    rows = rows_of(shared / f"line/{name}.csv")
    rows = [row for row in rows if row.get("Status") not in ("done", "cancelled")]
    cells = [[row[machine["name"]] for machine in machines] for row in rows]
    return Instance(
        [[float(cell or 0) for cell in row] for row in cells],
        [hours(row["Due"]) + 24 for row in rows],
        weights=[int(row["Weight"]) for row in rows],
        release_dates=[hours(row["Release"]) if row.get("Release") else 0 for row in rows],
        job_names=[row["Order"] for row in rows],
        machine_names=[machine["name"] for machine in machines],
        start=START,
        unit="h",
        visits=[list(map(bool, row)) for row in cells],
        no_idle=[machine.get("no_idle", False) for machine in machines],
        waiting=[machine.get("wait", False) for machine in machines],
        calendars=[Calendar(each.get("hours"), each.get("closed")) for each in machines],
        changeovers={
            machine["name"]: Changeover(
                [row[rule["column"]] for row in rows], rule["times"], rule["default"]
            )
            for machine in machines
            if (rule := machine.get("changeover"))
        },
    )


def timetable(shared, name):
    """The order of work, and per job and machine the changeover start, start and end."""
    rows = rows_of(shared / f"line/{name}-timetable.csv")
    times = {
        (row["order"], row["machine"]): tuple(
            hours(row[key]) if row[key] else None for key in ("changeover", "start", "end")
        )
        for row in rows
    }
    return list(dict.fromkeys(row["order"] for row in rows)), times
