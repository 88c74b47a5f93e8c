"""The option that a message suggests, copied from the terminal, leads to the right plan."""

import re
import shlex
from pathlib import Path

import pytest

from tests.io.plant import (
    MACHINES,
    SET_UPS,
    hours,
    melting,
    minutes_each,
    operations,
    quantity,
    rows,
    text,
    with_column,
)

SUGGESTED = re.compile(
    r"--per-piece|(?:--(?:header|status|[a-z]+-column) (?:\"'\"|'[^']*'|[\w=%])+ ?)+"
)


def less_set_up(header):
    return melting(header, lambda time, _, set_up: time - set_up)


def rate(job, machine, time):
    return quantity(job) / time


def two_ovens(title):
    return with_column(
        title, [1, 2, 1, 2, 1], 4, rows(header=["job", "Melt", "Bake (h)", "Grind", "due"])
    )


OVENS = [["job", "Melt", "Bake 1", "Bake 2", "Grind", "due"]] + [
    [job, melt, *((bake, "") if at % 2 == 0 else ("", bake)), grind, due]
    for at, (job, melt, bake, grind, due) in enumerate(rows()[1:])
]
CODED = with_column("Status", "OOROOC", table=[*rows(), ["Old", 9, 9, 9, 5]])
# The export, the part of the suggestion to look for, and what the user fills in.
CASES = {
    "unclear set-up": (
        with_column("Tool change (min)", SET_UPS, table=less_set_up("Melt (h)")),
        *("STEP setup", {"STEP": "Melt"}),
    ),
    "set-up taken as a machine": (
        with_column("Melt's cleaning (min)", SET_UPS, 2, less_set_up("Melt (h)")),
        *("STEP setup", {"STEP": "Melt"}),
    ),
    "second set-up of one name": (
        with_column(
            "Setup (min)",
            [0] * 5,
            4,
            with_column("Setup (min)", SET_UPS, 2, less_set_up("Melt (h)")),
        ),
        *("(min)=STEP", {"STEP": "Melt"}),
    ),
    "set-up under the machine's bare name": (
        with_column(
            "Melt (min)",
            SET_UPS,
            2,
            melting("Melt (min/pc)", lambda time, pieces, set_up: 60 * (time - set_up) / pieces),
        ),
        *("Melt setup", {}),
    ),
    "further time of an operation": (
        operations(["Run (h)", "Prep (min)"], lambda *row: hours(*row) - 0.5, lambda *_: 30),
        *("=Setup", {}),
    ),
    "other duration": (
        operations(["Hours", "Planned duration (h)"], hours, lambda *_: 1),
        *("--duration-column", {}),
    ),
    "per piece": (
        operations(["Qty", "Run (h)"], quantity, lambda *row: 1 / rate(*row)),
        *("--per-piece", {}),
    ),
    "per crate of twelve": (
        melting("Melt (min/crate)", lambda *row: 12 * minutes_each(*row)),
        *("12 pcs", {}),
    ),
    "rate": (operations(["Qty", "Cadence"], quantity, rate), "pcs/h", {}),
    "unknown unit": (
        operations(["Qty", "Time (perc/db)"], quantity, lambda *row: 60 / rate(*row)),
        *("UNIT", {"UNIT": "min/pc"}),
    ),
    "unknown status": (CODED, "--status", {"STATUS": "C"}),
    "status under another header": (
        with_column("Tila", ["open"] * 5 + ["done"], table=[*rows(), ["Old", 9, 9, 9, 5]]),
        *("--status-column", {}),
    ),
    "date on which an order was done": (
        with_column(
            "Date completed", [""] * 5 + ["2027-03-01"], table=[*rows(), ["Old", 9, 9, 9, 5]]
        ),
        *("--status-column", {}),
    ),
    "share that is complete": (
        with_column("% complete", ["0%"] * 5 + ["100%"], table=[*rows(), ["Old", 9, 9, 9, 5]]),
        *("--status-column", {}),
    ),
    "flag of 0 and 1": (
        with_column("Done", [0] * 5 + [1], table=[*rows(), ["Old", 9, 9, 9, 5]]),
        *("--status-column", {}),
    ),
    "mark under an unknown header": (
        with_column("QA hold", [""] * 5 + ["HOLD"], table=[*rows(), ["Old", 9, 9, 9, 5]]),
        *("--status-column", {}),
    ),
    "yes and no under an unknown header": (
        with_column("Blocked", ["N"] * 5 + ["Y"], table=[*rows(), ["Old", 9, 9, 9, 5]]),
        *("--status-column", {}),
    ),
    "1 for the open orders": (
        with_column("Active", [1] * 5 + [0], 0, table=[*rows(), ["Old", 9, 9, 9, 5]]),
        *("--status-column", {}),
    ),
    "footnote that is not understood": (
        [
            *operations(["Qty", "Time"], quantity, lambda *row: 6000 / rate(*row)),
            ["Times are what 100 pieces take"],
        ],
        *("UNIT", {"UNIT": "min/100 pcs"}),
    ),
    "pieces that a time is for": (
        operations(
            ["Qty", "Run (h)", "Per"], quantity, lambda *row: 10 / rate(*row), lambda *_: 10
        ),
        *("Base quantity", {}),
    ),
    "rate without a unit": (
        melting("Melting rate", lambda time, pieces, _: pieces / time),
        *("rate (pcs/h)", {}),
    ),
    "machine under an unknown header": (
        [
            ["Order", "Process", "Assigned to", "Hours", "Due"],
            *(
                [row[0], machine.split()[0], machine, time, row[-1]]
                for row in OVENS[1:]
                for machine, time in zip(OVENS[0][1:-1], row[1:-1], strict=True)
                if time
            ),
        ],
        *("--machine-column", {}),
    ),
    "machine taken": (two_ovens("Oven no"), "STEP machine", {"STEP": "Bake"}),
}


def evaluate(nipfsp, table, *options):
    Path("export.csv").write_text(text(table), "utf-8")
    return nipfsp("evaluate export.csv --unit h --json", *options)


def cure(nipfsp, case):
    table, mark, filled_in = CASES[case]
    option = next(one for one in SUGGESTED.findall(evaluate(nipfsp, table).err) if mark in one)
    for word, value in filled_in.items():
        option = option.replace(word, value)
    return shlex.split(option)


def plan_of(record):
    return record["value"], record["sequence"], record["late_jobs"]


@pytest.mark.parametrize("case", CASES)
def test_a_cure_leads_to_the_right_plan_and_a_line_file_keeps_it(nipfsp, case):
    table, options = CASES[case][0], cure(nipfsp, case)
    right = plan_of(evaluate(nipfsp, OVENS if case.startswith("machine") else rows()).json)
    assert plan_of(evaluate(nipfsp, table).json) != right
    assert plan_of(evaluate(nipfsp, table, *options).json) == right
    assert nipfsp("init export.csv --unit h --no-idle all", *options).code == 0
    assert plan_of(evaluate(nipfsp, table, "--line", "line.toml").json) == right


def test_a_plan_remembers_the_cures_and_takes_more(nipfsp):
    value = evaluate(nipfsp, CODED, "--status", "C=done", "--out", "plan.csv").json["value"]
    tomorrow = [*CODED, ["Gone", "X", 1, 1, 1, 2]]
    again = evaluate(nipfsp, tomorrow, "--plan", "plan.csv", "--status", "x=cancelled")
    assert again.json["value"] == value


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--status", "C=over"], "done, cancelled or open"),
        (["--header", "Melt"], "then ="),
        (["--header", "Smelt=Melt (h)"], "no header 'Smelt'"),
    ],
)
def test_a_cure_that_is_mistyped(nipfsp, options, words):
    assert words in evaluate(nipfsp, CODED, *options).err


def test_machines_whose_headers_have_commas(nipfsp):
    names = [f"{machine}, ч" for machine in MACHINES]
    table = rows(header=["job", *(f'"{name}"' for name in names), "due"])
    record = evaluate(nipfsp, table, "--machines", ", ".join(names)).json
    assert plan_of(record) == plan_of(evaluate(nipfsp, rows()).json)
