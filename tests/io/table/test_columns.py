"""Which column is a machine, and which has another role."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from tests.io.plant import (
    DUE,
    JOBS,
    ON_CALENDAR,
    TIMES,
    assert_plant,
    assert_refused,
    load,
    rows,
    with_column,
)

LIKE_TIMES = [3, 9, 4, 4, 6]


@pytest.mark.parametrize(
    "title",
    [
        "Qty", "Order quantity", "Qty ordered", "Pcs", "No.", "#", "Row", "ID", "Customer ID",
        "OrderNo", "Pos", "Price", "Unit price", "Cost (€)", "Priority", "Week", "KW", "Year",
        "Length (m)", "Width [mm]", "Thickness", "Weight (kg)", "Net weight", "Pallets",
        "Number of pallets", "Batch size", "Total", "Total (h)", "Total machine hours",
        "Lead time (days)", "Slack (h)", "Kiln temp", "Press force", "Sort order", "Scrap %",
        "Area m²", "Menge", "Quantité", "Drawing no", "Packing cost",
        "Cost of packing", "Rating", "Diameter", "Termin",
        "Customer no", "Order value", "Width mm", "Billing", "Oven setting", "Pack of", "Trucks",
        "Avg/op",
    ],
)  # fmt: skip
@pytest.mark.parametrize("at", [1, 2])
def test_numbers_that_are_no_machine(title, at):
    instance = assert_plant(with_column(title, LIKE_TIMES, at))
    assert instance.weights is None
    assert instance.notes == ("Route: Melt > Cast > Grind", f"Ignored columns: {title}")


@pytest.mark.parametrize("title", ["Duration", "Hours", "Rate (pcs/h)"])
@pytest.mark.parametrize("at", [1, 2])
def test_a_bare_time_is_no_machine_and_is_named_unless_it_is_the_sum(title, at):
    assert_plant(with_column(title, LIKE_TIMES, at), warns=f"'{title}' is not taken as a machine")
    assert_plant(with_column(title, [sum(row[1:4]) for row in rows()[1:]], at))


@pytest.mark.parametrize(
    "title",
    [
        "Weighing", "Quality check", "Weight check", "Size press", "Line 2", "Coating line",
        "Pallet wrapper", "M4", "Op 30", "Press No. 2", "Machine #4", "Finish", "Oven H",
        "Colour coating", "Packing time", "Numbering", "Time 4", "End trim",
    ],
)  # fmt: skip
def test_machines_with_misleading_names(title):
    instance, warned = load(with_column(title, LIKE_TIMES, at=4))
    assert instance.machine_names[3] == title and not warned
    assert instance.processing_times[:, 3].tolist() == LIKE_TIMES


@pytest.mark.parametrize(
    ("values", "at", "reason"),
    [
        ([1, 2, 3, 4, 5], 0, "counts the rows"),
        ([1200, 800, 450, 2000, 950], 1, "far larger"),
        ([sum(times) for times in TIMES], 4, "sum of the other"),
        (LIKE_TIMES, 5, "stands apart"),
    ],
)
def test_the_numbers_decide_where_the_name_says_nothing(values, at, reason):
    assert_plant(with_column("Xyzzy", values, at), warns=reason)


def test_doubts_are_not_silent():
    assert "'Xyzzy' is taken as a machine" in load(with_column("Xyzzy", LIKE_TIMES))[1]
    assert_plant(with_column("Setup (h)", LIKE_TIMES), warns="'Setup (h)' is not taken")
    assert_refused(with_column("Xyzzy", [900, 400, 700, 300, 800], at=2), "Xyzzy", "--machines")
    assert_refused(with_column("Polish", ["tbd", "?", "x", "ask", 4]), "Polish", "tbd")
    assert_refused(with_column("Deadline", DUE), "'Deadline'", "'due'", "--due-column")


def test_options_settle_everything():
    table = with_column(
        "Priority", LIKE_TIMES, table=rows(header=["Teil", "Melt", "Cast", "Grind", "Termin"])
    )
    table = with_column("Qty", [7] * 5, table=table)
    instance, warned = load(
        table,
        job_column="teil",
        due_column="TERMIN",
        weight_column="priority",
        machines="grind, qty",
    )
    assert instance.machine_names == ("Grind", "Qty") and not warned
    assert (instance.weights.tolist(), instance.due_dates.tolist()) == (LIKE_TIMES, DUE)
    assert_refused(table, "'Lathe'", "'Melt'", machines=["Lathe"], tightness=1)


def test_weights_and_release_dates():
    table = with_column("Release", [0, "", 5, 0, 12], table=with_column("Weight", LIKE_TIMES))
    instance = assert_plant(table)
    assert instance.weights.tolist() == LIKE_TIMES
    assert instance.release_dates.tolist() == [0, 0, 5, 0, 12]
    assert assert_plant(table, use_weights=False).weights is None
    assert assert_plant(with_column("Weight", ["3 kg"] * 5)).weights is None
    assert_plant(with_column("Weight", [1200] * 5), warns="--no-weights")


def test_due_dates_are_needed_only_by_some_objectives():
    table = [row[:-1] for row in rows()]
    assert load(table, objective="makespan")[0].due_dates is None
    assert load(table, tightness=2)[0].due_dates.tolist() == [2 * sum(times) for times in TIMES]
    assert_refused(table, "--tightness", objective="makespan,tardy-jobs")
    dated = rows(due=lambda _: "2027-03-13")
    assert load(dated, tightness=1)[0].due_dates[0] == 14.5
    assert load(dated, objective="makespan")[0].due_dates is None


def long_rows(steps=True):
    return [
        [job, machine, time, due, *([step] if steps else [])]
        for job, *times, due in rows()[1:]
        for step, machine, time in zip((10, 20, 100), rows()[0][1:4], times, strict=True)
    ]


LONG = ["Order", "Work center", "Processing time", "Due", "Step"]


def test_long_tables():
    assert_plant([LONG[:4], *long_rows(steps=False)])
    assert_plant([LONG, *sorted(long_rows(), key=lambda row: row[1])])
    assert_plant([[*LONG[:4], "Operation"], *sorted(long_rows(), key=lambda row: -row[4])])
    assert_plant([LONG, *long_rows(), ["Total", "", 96.5, "", ""]])
    merged = [
        row if row[4] == 10 else ["", row[1].upper(), row[2], "", row[4]] for row in long_rows()
    ]
    assert_plant([LONG, *merged])
    by_machine = sorted(long_rows(steps=False), key=lambda row: row[1])
    assert_plant([LONG[:4], *by_machine], machines="Melt,Cast,Grind")
    assert "alphabetical" in load([LONG[:4], *by_machine])[1]


def test_a_missing_operation_is_skipped():
    instance, warned = load([LONG[:4], *long_rows(steps=False)[1:]])
    assert instance.processing_times[0].tolist() == [0, 2.5, 7]
    assert instance.visits.sum() == 14 and not instance.visits[0, 0]
    assert "'Pump housing' on 'Melt'" in warned


def test_faults_of_long_tables():
    body = long_rows(steps=False)
    assert_refused([LONG[:4], *body, body[0]], "line 2", "line 17", "Melt")
    assert_refused([LONG[:4], body[1], body[0], *body[2:]], "one route", "--machines")
    assert_refused([LONG[:4], [*body[0][:3], 50], *body[1:]], "Pump housing", "'50'", "'48'")


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])
def test_data_frames(frame):
    header, *body = rows(float)
    columns = dict(zip(header, map(list, zip(*body, strict=True)), strict=True))
    assert_plant(frame(columns))
    columns["Cast"][0] = None
    instance, warned = load(frame(columns))
    assert instance.processing_times[0, 1] == 0 and "row 1, job 'Pump housing'" in warned


def test_pandas_index_durations_and_timestamps():
    table = pd.DataFrame(np.array(TIMES) * pd.Timedelta(hours=1), JOBS, rows()[0][1:4])
    table["due"] = pd.Timestamp("2027-03-10") + pd.to_timedelta(DUE, "h")
    assert_plant(table, warns="end of its day", **ON_CALENDAR)


def test_an_earlier_plan_and_heat_numbers_are_no_machines():
    table = with_column("Finish", ["16:00"] * 5, 5, with_column("Start", ["8:00"] * 5, 4))
    assert_plant(table, warns="'Finish' is not taken")
    instance, _ = load("Heat,Cast,Roll,due\n70411,5,3,9\n70415,1,2,9\n")
    assert (instance.job_names, instance.machine_names) == (("70411", "70415"), ("Cast", "Roll"))


@pytest.mark.parametrize("title", ["Carrier", "Backorder", "Multiplier", "Mill rpm", "Man hours"])
def test_words_that_only_look_like_equipment(title):
    assert load(with_column(title, LIKE_TIMES))[0].machine_names == ("Melt", "Cast", "Grind")


@pytest.mark.parametrize("title", ["Hot end", "Cut to length", "Ovens", "Presses", "Cupola"])
def test_equipment_that_only_looks_like_something_else(title):
    assert load(with_column(title, LIKE_TIMES))[0].machine_names[0] == title


def test_counts_under_unknown_names():
    crates = [12, 40, 25, 8, 30]
    assert_plant(with_column("Drums", LIKE_TIMES), warns="count")
    assert_plant(with_column("Laatikot", crates), warns="count")
    assert_plant(with_column("Xyzzy", [10, 20, 30, 40, 50]), warns="counts the rows")
    german = rows(header=["job", "Schmelze", "Guss", "Schliff", "due"])
    assert "'Laatikot' is taken" in load(with_column("Laatikot", crates, table=german))[1]
    assert "time 0 on 'Polish'" in load(with_column("Polish", [0] * 5))[1]


@pytest.mark.parametrize("title", ["Start after", "Material ETA", "Order release", "Can start"])
def test_other_names_for_release_dates(title):
    assert assert_plant(with_column(title, LIKE_TIMES)).release_dates.tolist() == LIKE_TIMES


@pytest.mark.parametrize("title", ["Oper", "Order", "No"])
def test_other_names_for_steps(title):
    assert_plant([["Job", *LONG[1:4], title], *sorted(long_rows(), key=lambda row: -row[4])])


def test_a_long_table_with_two_columns_of_times():
    body = [[job, machine, "08:00", due, time] for job, machine, time, due in long_rows(False)]
    assert_plant([["Job", "Machine", "Time", "Due", "Duration"], *body], warns="without 'Time'")


def test_due_dates_that_may_not_be_what_they_seem():
    days = rows(due=lambda hours: f"{10 + hours // 24}.03")
    assert_refused(days, "11.03", "year", **ON_CALENDAR)
    assert_plant(rows(due=lambda hours: f"2027-03-{10 + hours // 24} (Fri) EOD"), **ON_CALENDAR)
    assert_plant(rows(header=["job", "Melt", "Cast", "Grind", "Due day"]), "(d)", unit="h")


@pytest.mark.parametrize("other_row", [",-,,-,-", ",Total,,11,"])
def test_a_row_that_is_no_operation_does_not_hide_the_steps(other_row):
    lines = ["Job,Step,Machine,Duration,Due", "A,20,Paint,2,30", "A,10,Lathe,4,30"]
    lines += ["B,20,Paint,3,12", "B,10,Lathe,2,12", other_row]
    instance = load("\n".join(lines))[0]
    assert list(instance.machine_names) == ["Lathe", "Paint"]
    assert instance.processing_times.tolist() == [[4, 2], [2, 3]]
    assert_refused("\n".join(lines).replace("B,10", "B,first"), "line 5", "'first'")
