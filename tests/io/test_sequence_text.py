import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pymoo_nipfsp import InputError, InputWarning, Instance, Schedule
from pymoo_nipfsp.io.sequence_text import format_sequence, parse_sequence
from pymoo_nipfsp.model.text import printable


def jobs(*names):
    return Instance(np.ones((len(names), 1)), job_names=names)


@given(st.lists(st.text('ab1A2 ,-"[]$\n\x1b窑', min_size=1), min_size=1, max_size=5), st.data())
def test_a_printed_sequence_reads_back(names, data):
    assume(all(map(str.strip, names)) and len(set(map(printable, names))) == len(names))
    order = data.draw(st.permutations(range(len(names))))
    text = format_sequence(Schedule(jobs(*names), order))
    assert text.isprintable()
    assert parse_sequence(text, jobs(*names)).tolist() == order


@pytest.mark.parametrize("text", ["3-1-2", "3,1,2", "3 1 2", "[3 -1–2]", " 3, 1,\n2, "])
def test_spellings_of_numbers(text):
    assert parse_sequence(text, jobs(1, 2, 3)).tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("names", "text"),
    [
        ((30, 10, 20), "20-30-10"),
        ((2, 3, 1), "1-2-3"),
        (("1-1", "1-2", "1-3"), "1-3,1-1,1-2"),
        (("a, b", "c", "d"), 'D , "a, b",c'),
        (("A", "B", "C"), "C-A-B"),
    ],
)
def test_names_come_before_positions(names, text):
    assert parse_sequence(text, jobs(*names)).tolist() == [2, 0, 1]


def test_numbers_for_named_jobs_are_positions_and_say_so():
    with pytest.warns(InputWarning, match="first job"):
        assert parse_sequence("2-1", jobs("Vase", "Bowl")).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("names", "text", "message"),
    [
        ((1, 2, 3), "0-1-2", "no job '0'.*numbered from 1"),
        ((1, 2, 3), "1-2-2", "repeats '2' and lacks '3'"),
        ((1, 2, 3), " ", "empty"),
        (("Vase", "Bowl"), "Vase,Bowel", "did you mean 'Bowl'"),
        (("Vase", "Bowl"), "x", "the jobs are 'Vase', 'Bowl'"),
        (("Ab", "aB"), "ab,Ab", "no job 'ab'"),
    ],
)
def test_a_wrong_sequence_is_explained(names, text, message):
    with pytest.raises(InputError, match=f"--sequence: .*{message}"):
        parse_sequence(text, jobs(*names))
