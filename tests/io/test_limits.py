"""Sizes past the limits, and any bytes at all: an instance or our own error, nothing else."""

import io
import warnings
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pymoo_nipfsp import InputError, Instance
from pymoo_nipfsp.io import read_plan
from tests.io.plant import JOBS, ON_CALENDAR, TIMES, assert_refused, load, rows, text
from tests.io.test_workbooks import ods, repacked, xlsx


def wide(jobs, machines):
    header = ",".join(f"M{machine}" for machine in range(machines))
    return f"job,{header},due\n" + "".join(f"J{job},{'7,' * machines}9\n" for job in range(jobs))


def test_at_the_limits():
    assert load(wide(10_000, 1))[0].n_jobs == 10_000
    assert load(wide(2, 500))[0].n_machines == 500


@pytest.mark.parametrize(
    ("make", "word"),
    [
        (lambda: wide(10_001, 1), "10,000"),
        (lambda: wide(100_000, 1), "10,000"),
        (lambda: wide(2, 501), "500"),
        (lambda: wide(2, 5000), "1,000"),
        (
            lambda: "job,machine,time,due\n" + "".join(f"{job},M,1,2\n" for job in range(50_000)),
            "10,000",
        ),
        (lambda: "1000000000 1000000000\n1 2 3\n", "10,000"),
        (lambda: '{"version": 1, "jobs": [' + '{"times": [1]},' * 10_001, "10,000"),
    ],
)
def test_past_the_limits(make, word):
    assert_refused(make(), "limit", word)


def test_large_missing_and_odd_sources(tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(50 * 2**20 + 1)
    assert_refused(path, "50 MB")
    with path.open("rb") as file:
        assert_refused(file, "50 MB")
    assert_refused(tmp_path / "none.csv", "none.csv", "no such file")
    assert_refused(tmp_path, "folder")
    assert_refused(42, "int")


PIECES = st.sampled_from(
    [
        "job", "machine", "duration", "step", "due", "Due (d)", "weight", "release", "Mill",
        "Kiln (min)", "Total", "Xyzzy", "h", "", "", "A", "B", "0", "1", "2", "-3", "1.234",
        "4,5", "1e99", "6:30", "24:00", "2 d", "46460", "20270230", "2027-03-13", "01/02/2027",
        "0001-01-01T00:00+19:00", "9999-12-31 24:00", "29 Feb", '"', "-", "#N/A", "Reldue", "²",
        "٣", "\u0000", "\u001b", "{", "[", "null", "9999999999999999999", ",", ";", "\t", "\n",
        " ", "Qty", "Status", "done", "Setup", "Mill (min/pc)", "pcs/h", "min/0", "Base qty",
        "Unit", "单件工时", "Rüstzeit", "jobs: 2", "J1", "Due dates", "SSD",
    ]
)  # fmt: skip
SAMPLES = [
    text(rows()),
    text(rows(due=lambda hours: f"{12 + hours // 24}/03/2027"), ";"),
    "job,step,machine,duration,due\nA,1,Mill,1,5\nA,2,Kiln,2,5\nB,1,Mill,3,6\nB,2,Kiln,4,6\n",
    "2 2\n0 5 1 7\n0 2 1 4\nReldue\n-1 9 -1 2\n-1 8 -1 1\n",
    "job,machine,qty,setup,time,unit,status,due\nA,Mill,5,1,2,min/pc,open,9\nA,Kiln,,1,3,h,done,\n",
    "job;qty;Mill setup;Mill (s/pc);Kiln (pcs/h);status;due\nA;5;1;2;3;open;9\nB;6;1;2;;done;9\n",
    "3\n2\n30 40 50\n1 2\n3 4\n5 6\n",
    '{"jobs": 3, "p": [[1, 2], [3, 4], [5, 6]], "d": [1, 2, 3]}',
    '{"version": 1, "unit": "h", "jobs": [{"name": "A", "times": [1], "due": 2}]}',
    text([["position", "job", "completion"], *([at, job, at] for at, job in enumerate(JOBS))]),
]
OPTIONS = st.sampled_from([{}, ON_CALENDAR, {"objective": "makespan"}, {"rows": "machines"}])
EDITS = st.lists(st.tuples(st.integers(0, 5000), st.integers(0, 8), PIECES), min_size=1, max_size=4)
WORKBOOKS = [(xlsx(Orders=rows()), "xl/worksheets/sheet1.xml"), (ods(), "content.xml")]


def edited(content, edits):
    for position, length, piece in edits:
        position %= len(content) + 1
        content = content[:position] + piece.encode() + content[position + length :]
    return content


def assert_survives(content, options):
    with suppress(InputError):
        instance, warned = load(content, **options)
        assert isinstance(instance, Instance)
        assert all(line.startswith("input: ") for line in warned.splitlines())
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        sequence = read_plan(io.BytesIO(content), Instance(TIMES, job_names=JOBS))
        assert sorted(sequence) == [0, 1, 2, 3, 4]


@given(st.binary(max_size=200), OPTIONS)
def test_any_bytes(content, options):
    assert_survives(content, options)


@settings(max_examples=300)
@given(st.lists(st.lists(PIECES, max_size=6), max_size=6), OPTIONS)
def test_any_cells(table, options):
    assert_survives(text(table).encode(), options)


@settings(max_examples=400)
@given(st.sampled_from(SAMPLES), EDITS, OPTIONS)
def test_damaged_text(sample, edits, options):
    assert_survives(edited(sample.encode(), edits), options)


@given(st.sampled_from(range(len(WORKBOOKS))), EDITS, st.booleans())
def test_damaged_workbooks(which, edits, inside):
    content, part = WORKBOOKS[which]
    damaged = (
        repacked(content, part, lambda xml: edited(xml, edits))
        if inside
        else edited(content, edits)
    )
    assert_survives(damaged, {})
