"""Encodings, separators, and the rows around a table."""

import unicodedata

import pytest

from tests.io.plant import JOBS, assert_plant, assert_refused, load, rows, text

CLEAN = text(rows())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode(encoding):
    assert_plant(CLEAN.encode(encoding))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Größe à part", "Façade", "Señal"]),
        ("cp1251", ["Корпус насоса", "Фланец", "Шестерня большая"]),
        ("cp932", ["ポンプ", "フランジ", "歯車とばね"]),
    ],
)
def test_code_pages_are_guessed_with_a_notice(encoding, names):
    content = text([["job", "Mill", "due"], *([name, 1, 2] for name in names)]).encode(encoding)
    instance, warned = load(content)
    assert list(instance.job_names) == names and "--encoding" in warned
    assert not load(content, encoding=encoding)[1]


def test_one_stray_byte_leaves_the_rest_as_it_is():
    instance, warned = load(CLEAN.encode().replace(b"Bracket", b"Br\xe4cket"))
    assert instance.job_names[1::3] == ("Flänge 40", "Bräcket") and "line 6" in warned


def comma(number):
    return str(number).replace(".", ",")


@pytest.mark.parametrize(
    "content",
    [
        text(rows(), "\t"),
        text(rows(), " | "),
        text(rows(), " , "),
        text(rows(), "   "),
        text(rows(comma), ";"),
        text(rows(comma), "\t"),
        text(rows(lambda hours: f'"{comma(hours)}"')),
        "sep=;\n" + text(rows(), ";"),
        "| " + text([rows()[0], ["---"] * 5, *rows()[1:]], " | ").replace("\n", " |\n| ")[:-2],
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n,,,\n"),
        CLEAN.replace(" ", "\xa0"),
        unicodedata.normalize("NFD", CLEAN),
        text([["", *row[:2], "", *row[2:]] for row in rows()]),
        text([[row[4], *row[1:4], row[0]] for row in rows()]),
        "Foundry plan; week 10\n\n" + CLEAN,
        "Order,4711\nDue,2027-03-01\nPrinted,today,by,the,office\n" + CLEAN,
        CLEAN.replace("Gear", "job,Melt,Cast,Grind,due\nGear"),
        CLEAN + ",0,0,0,\n",
        CLEAN.replace("due", "due\n,-,-,-,-"),
        text(zip(*rows(), strict=True)),
        text(rows(header=["WORK_ORDER", "MELT", "CAST", "GRIND", "DueDate"])),
        text(rows(header=["", "Melt", "Cast", "Grind", "Deadline"])),
        text(rows(header=["Auftrag", "Melt", "Cast", "Grind", "Delivery date"])),
        text([["Job", "Times", "", "", "Due"], *rows(header=["", "Melt", "Cast", "Grind", ""])]),
        text(
            [
                ["Job", "Run", "Run", "Run", "Due"],
                *rows(header=["Name", "Melt", "Cast", "Grind", "Date"]),
            ]
        ),
        text([rows()[0], ["", "h", "[h]", "hours", "h"], *rows()[1:]]),
    ],
)
def test_as_people_save_it(content):
    assert_plant(content)


@pytest.mark.parametrize(
    "footer",
    [
        "Total,48.25,23,25.25,",
        "GRAND TOTAL:,48.25,23,25.25,288",
        "Total,48,22,25,288",
        ",48.25,23,25.25,",
        "Total for the foundry,48.25,23,25.25,",
        "Average,9.65,4.6,5.05,57.6",
        "Sum,48.25,23,25.25,\nMax,26,7,9,96",
    ],
)
def test_totals_are_no_jobs(footer):
    assert "Ignored rows: line 7" in assert_plant(CLEAN + footer).notes[-1]


def test_subtotals_and_totals_in_any_language():
    assert_plant(CLEAN.replace("Gear", "Subtotal,13.25,6.5,10,\nGear"))
    assert_plant(CLEAN + "Yhteensä,48.25,23,25.25,", warns="line 7")


@pytest.mark.parametrize("name", ["Total", "Total Energies", "Max", "Sum 41"])
def test_a_job_may_be_called_like_a_total(name):
    assert load(CLEAN.replace("Gear blank", name))[0].job_names[2] == name


def test_headings_and_footnotes_are_reported():
    assert_plant(
        CLEAN.replace("Gear", "Second week\nGear") + "Printed by,the office", warns="line 4"
    )


def test_empty_cells_are_named():
    instance, warned = load(CLEAN.replace("6.5", "").replace(",96", ",").replace("8.25", "-"))
    assert instance.processing_times[2, 1] == instance.processing_times[1, 0] == 0
    assert instance.due_dates[3] == float("inf")
    assert "line 4, job 'Gear blank', column 'Cast'" in warned
    assert "never late: line 5, job 'Valve body'" in warned


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("6.5", "soon"), ["line 4", "Gear blank", "Cast", "soon"]),
        (CLEAN.replace("6.5", "-6.5"), ["Gear blank", "Cast", "-6.5"]),
        (CLEAN.replace("6.5", "nan"), ["Gear blank", "nan"]),
        (CLEAN.replace("6.5", "6,5"), ["line 4", "6 cells"]),
        (CLEAN.replace("2,6.5,9,72", "tbd,tbd,tbd,"), ["Gear blank", "tbd"]),
        (CLEAN.replace("Bracket", JOBS[0]), [JOBS[0], "line 2", "line 6"]),
        (CLEAN.replace("Bracket", ""), ["line 6", "no name"]),
        (CLEAN.replace("Gear", '"Gear'), ["line 4", "quote"]),
        (CLEAN.replace("Grind", "Melt"), ["2 columns", "Melt"]),
        (CLEAN.replace("due", "Termin"), ["'Termin'", "--due-column", "--tightness"]),
        (text(rows()[1:]), ["header"]),
        (text(rows()[:1]), ["no row"]),
        (" \n", ["empty"]),
        (b"%PDF-1.7\n", ["CSV"]),
    ],
)
def test_faults_are_named(content, words):
    assert_refused(content, *words)


def test_names_stay_as_written():
    names = ["007", "=1+1", "[/red]", "1e3", "NA"]
    table = [rows()[0], *([name, *row[1:]] for name, row in zip(names, rows()[1:], strict=True))]
    assert list(load(table)[0].job_names) == names


def test_a_table_of_numbers_is_no_benchmark_file():
    instance, _ = load("job\t1\t2\tdue\n1\t5\t7\t9\n2\t3\t1\t4\n")
    assert instance.processing_times.tolist() == [[5, 7], [3, 1]]
    instance, _ = load("job,duration\n1,5\n2,3\n", objective="makespan")
    assert instance.processing_times.tolist() == [[5], [3]]
