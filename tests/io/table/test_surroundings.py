"""What stands below, beside and above the jobs, and must not become a job or a machine."""

import pytest

from tests.io.plant import DUE, JOBS, TIMES, assert_plant, assert_refused, load, rows

GAP = [[""] * 5]


@pytest.mark.parametrize(
    "footer",
    [
        [["Machine", "Operators", "Shifts"], ["Melt", 2, 3], ["Cast", 1, 2]],
        [["Machine", "Hours"], ["Melt", 80], ["Cast", 40]],
        [["Hours per shift", 8], ["Shifts per day", 3]],
    ],
)
def test_another_table_below(footer):
    assert_plant(rows() + GAP + footer, warns="from line 8 on")


def test_capacity_is_no_job():
    below = [["Capacity", 80, 80, 40, ""], ["Utilisation", "60%", "29%", "63%", ""]]
    assert "Capacity" in assert_plant(rows() + below).notes[-1]


@pytest.mark.parametrize("heading", [[], [["For stock", "no deadline", "", "", ""]]])
def test_a_later_group_without_due_dates_is_jobs(heading):
    instance, _ = load(rows() + GAP + heading + [["Spare", 1, 2, 3, ""]])
    assert list(instance.job_names) == [*JOBS, "Spare"]


def test_a_second_table_of_jobs():
    header, *body = rows()
    assert_plant([[*header, ""], *body[:3], *GAP, [*map(str.upper, header)], *body[3:]])
    swapped = ["job", "Cast", "Melt", "Grind", "due"]
    assert_refused([header, *body[:3], *GAP, swapped, *body[3:]], "line 6", "second table")


def test_another_table_beside():
    side = [["Oven", "Cooling"], ["A", 8], ["B", 8], ["C", 4], ["", ""], ["", ""]]
    table = [[*row, "", *more] for row, more in zip(rows(), side, strict=True)]
    assert_plant(table, warns="beside")


def test_the_unit_in_a_title_or_a_footnote():
    table = rows(lambda hours: 60 * hours, header=["job", "Melt", "Cast", "Grind", "Due (h)"])
    assert_plant([["Processing times (min)"], *table], unit="h")
    assert_plant([["Unit:", "minutes"], [], *table], unit="h")
    assert_plant([*table, ["All times in minutes"]], warns="not taken as a job", unit="h")


@pytest.mark.parametrize("separator", [" ", ",", ";", "\t"])
def test_a_matrix_with_nothing_around_it(separator):
    matrix = "".join(separator.join(map(str, [*row, 1])) + "\n" for row in TIMES)
    assert_refused(matrix, "--rows", "header")
    times = [[*row, 1] for row in TIMES]
    assert load(matrix, rows="jobs")[0].processing_times.tolist() == times
    assert load(matrix, rows="machines")[0].processing_times.T.tolist() == times
    assert_refused(matrix + f"{DUE[0]}\n", "line 6", rows="jobs")
