"""Columns whose names do not settle whether they are machines, and machines without times."""

import pytest

from tests.io.plant import DUE, TIMES, assert_plant, assert_refused, load, rows, with_column
from tests.io.table.test_columns import LIKE_TIMES
from tests.io.test_workbooks import ods, repacked, xlsx

FINE = [3.5, 9, 4.25, 4, 6]
TOTALS = [sum(times) for times in TIMES]


def named(*machines):
    return rows(header=["job", *machines, "due"])


def route(table, **options):
    instance, warned = load(table, **options)
    return list(instance.machine_names), warned


@pytest.mark.parametrize(
    "names",
    [
        ("Anna", "Berta", "Clara"),
        ("Atlas", "Hercules", "Zeus"),
        ("Sägen", "Drehen", "Härten"),
        ("A", "B", "C"),
        ("Cell A", "Line B", "Unit C"),
        ("Zone 1", "Zone 2", "Zone 3"),
        ("Cut", "Fuse", "Overlock"),
        ("Body shop", "E-coat", "End of line"),
        ("Kiln", "Kiln 2", "Cooling kiln 3"),
        ("Prepress", "Print", "Fold"),
        ("Weighing", "Granulation", "Coating"),
        ("Sandblast", "Primer", "Oven"),
        ("Kettle", "Fermenter", "Bottling line"),
    ],
)
def test_machines_may_have_any_names(names):
    assert route(named(*names)) == (list(names), "")


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ([round(total / 3, 2) for total in TOTALS], "mean"),
        ([60 * total for total in TOTALS], "multiple"),
        ([max(times) for times in TIMES], "longest"),
        ([sum(TOTALS[: at + 1]) for at in range(5)], "running total"),
        ([due - total for due, total in zip(DUE, TOTALS, strict=True)], "due date less"),
        ([4.99, 12.49, 7.95, 3.2, 8.99], "hundredths"),
        ([70411, 70415, 70420, 70398, 70433], "far larger"),
    ],
)
def test_numbers_that_are_no_times_beside_machines_with_any_names(values, reason):
    found, warned = route(with_column("Dora", values, 4, named("Anna", "Berta", "Clara")))
    assert found == ["Anna", "Berta", "Clara"] and reason in warned


def test_a_total_with_set_up_and_an_amount_of_money():
    setup = with_column("Setup", [1, 2, 1, 0.5, 3])
    totals = [total + row[1] for total, row in zip(TOTALS, setup[1:], strict=True)]
    assert_plant(with_column("Xyzzy", totals, 5, setup), warns="sum of other")
    priced = with_column("Price", [2, 1.5, 3, 1, 2.5], table=with_column("Qty", LIKE_TIMES))
    assert_plant(with_column("Xyzzy", [6, 13.5, 12, 4, 15], 4, priced), warns="a price times")


def test_the_tables_own_total_says_what_is_a_machine():
    table = with_column("Total", TOTALS, 4, named("Melt", "Cast", "Xyzzy"))
    assert route(table) == (["Melt", "Cast", "Xyzzy"], "")
    table = with_column("Total", TOTALS, 4)
    assert_plant(with_column("Xyzzy", FINE, 2, table), warns="no part of 'Total'")


@pytest.mark.parametrize(
    "names",
    [
        ("Station A", "Station B", "Station C"),
        ("Line 1", "Line 2", "Line 3"),
        ("Work centre 1", "Work centre 2", "Work centre 3"),
        ("Mix", "Fill", "Ageing"),
    ],
)
@pytest.mark.parametrize("last", [[1, 2, 3, 4, 5], [400, 550, 700, 380, 410]])
def test_plainly_named_machines_are_kept_whatever_their_times(names, last):
    table = named(*names)
    for row, time in zip(table[1:], last, strict=True):
        row[3] = time
    assert route(table)[0] == list(names)


def test_plain_facts_raise_no_alarm():
    assert_plant(with_column("Priority (1 = high)", [1, 3, 2, 1, 2], 4))
    assert_plant(with_column("Line", [1, 2, 3, 4, 5], 0))


def test_work_that_may_be_a_figure_is_a_machine_if_it_takes_time():
    table = named("Drawing (h)", "Annealing (h)", "Coiling (h)")
    assert route(table) == (["Drawing", "Annealing", "Coiling"], "")


def test_a_customers_order_may_have_several_items():
    items = rows(header=["Item", *rows()[0][1:]])
    orders = [4501, 4501, 4502, 4503, 4503]
    assert_plant(with_column("PO number", orders, 0, items))
    assert_refused(with_column("Work order", orders, 0, items), "4501")


def test_two_machines_may_have_the_same_times():
    table = with_column("Dora", [30, 42, 35, 50, 33], 4, named("Anna", "Berta", "Clara"))
    assert len(route(with_column("Emma", [30, 42, 35, 50, 33], 5, table))[0]) == 5


@pytest.mark.parametrize("title", ["Casting", "Description"])
def test_a_column_of_different_texts_names_the_jobs(title):
    assert_plant(with_column("Qty", LIKE_TIMES, 0, rows(header=[title, *rows()[0][1:]])))


def test_times_that_are_all_a_quantity_times_a_rate_are_machines():
    body = [
        [f"J{at}", 0.5 * count, 2 * count, count, 99] for at, count in enumerate([3, 9, 4, 7, 6])
    ]
    assert route([["job", "Anna", "Berta", "Clara", "due"], *body]) == (
        ["Anna", "Berta", "Clara"],
        "",
    )


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Melt load", FINE),
        ("Kiln type", FINE),
        ("Float-sink", FINE),
        ("Batch", LIKE_TIMES),
        ("Budget (h)", FINE),
        ("Shipping", [4.99, 12.49, 7.95, 3.2, 8.99]),
        ("Export", [0, 1, 1, 0, 1]),
        ("Org", [10] * 5),
    ],
)
def test_two_doubts_leave_a_column_out(title, values):
    assert_plant(with_column(title, values, 4), warns=f"'{title}' is not taken")


@pytest.mark.parametrize("title", ["Shipping", "Handling (h)", "Load", "Melt dross", "Xyzzy"])
@pytest.mark.parametrize("at", [1, 2, 4])
def test_one_doubt_is_said(title, at):
    found, warned = route(with_column(title, FINE, at))
    assert len(found) == 4 and f"'{title}' is taken as a machine, but" in warned


def test_a_column_that_breaks_the_pattern_of_the_headers():
    for names in (
        ("M1", "M2", "M3"),
        ("Cut time", "Sew time", "Iron time"),
        ("A (h)", "B (h)", "C (h)"),
    ):
        found, warned = route(with_column("Xyzzy", FINE, 4, named(*names)))
        assert len(found) == 3 and "'Xyzzy' is not taken" in warned


def test_one_doubtful_column_does_not_shield_the_next():
    table = with_column("Plugh", FINE[::-1], 6, with_column("Xyzzy", FINE, 5))
    assert_plant(table, warns="'Xyzzy' is not taken")


def formatted(table, column, code):
    def edit(sheet):
        for cell in sheet[column][1:]:
            cell.number_format = code

    return xlsx(edit, Orders=table)


@pytest.mark.parametrize(
    "code", ["0%", '"$"#,##0.00_);[Red]("$"#,##0.00)', "#,##0.00\\ [$zł-415]", '0.0 "kg"']
)
def test_a_number_format_shows_what_is_no_time(code):
    assert_plant(formatted(with_column("Packing", FINE, 4), "E", code))


def test_other_number_formats():
    for code in ("0.00", "#,##0.0_ ;[Red]-#,##0.0", "[$-409]0.0", "0.00E+00", "@"):
        assert load(formatted(rows(), "C", code))[0].n_machines == 3
    minutes = [
        [job, melt, cast if job == "job" else 60 * cast, *rest] for job, melt, cast, *rest in rows()
    ]
    assert_plant(formatted(minutes, "C", '0 "min"'), unit="h", warns="are read in h")
    masses = formatted(with_column("Weight", LIKE_TIMES), "B", '0 "kg"')
    assert assert_plant(masses).weights is None
    penalties = formatted(with_column("Penalty", LIKE_TIMES), "B", '"$"0')
    assert assert_plant(penalties).weights.tolist() == LIKE_TIMES

    def in_euros(xml):
        for amount in (b"101", b"102", b"103", b"104", b"105"):
            xml = xml.replace(b'value="%s"' % amount, b'value="5"')
            xml = xml.replace(b">%s<" % amount, ">5,00 €<".encode())
        return xml

    table = with_column("Packing", range(101, 106), 4)
    assert_plant(repacked(ods(table=table), "content.xml", in_euros))


@pytest.mark.parametrize(
    ("title", "at", "options"),
    [
        ("Polish", 1, {}),
        ("Polish", 2, {}),
        ("Polish", 4, {}),
        ("Xyzzy", 2, {}),
        ("Notes", 5, {"machines": "Melt,Cast,Grind,Notes"}),
    ],
)
@pytest.mark.parametrize("cell", ["", "-"])
def test_every_job_skips_an_empty_machine(title, at, options, cell):
    instance, warned = load(with_column(title, [cell] * 5, at), **options)
    assert instance.n_machines == 4
    assert not instance.visits[:, instance.machine_names.index(title)].any()
    assert f"job 'Bracket', column '{title}'" in warned


def test_other_empty_columns_are_ignored():
    for title, at in (("", 2), ("Notes", 2), ("Qty", 3), ("Xyzzy", 4), ("Xyzzy", 5)):
        assert_plant(with_column(title, [""] * 5, at))
    assert_plant(with_column("Polish", [""] * 5, 5))
    assert_plant(with_column("Machine", [""] * 5, 1))
    assert_refused([["job", "Mill", "due"], ["A", "", 5]], "--machines")


def test_a_row_of_dashes_is_no_job():
    header, *body = [row[1:] for row in rows()]
    assert load([header, ["-"] * 4, *body])[0].processing_times.tolist() == TIMES
