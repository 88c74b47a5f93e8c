import pytest

from pymoo_nipfsp.study import Record
from pymoo_nipfsp.study.execution.estimate import duration_text, extrapolated


def trial(*trace):
    return Record("x", 1, "a", 1, 0, (0,), trace[-1][0], trace=trace)


def test_a_slow_start_is_counted_once():
    assert extrapolated(trial((2.0, 1, 9), (2.1, 11, 8)), 1001) == pytest.approx(12)


def test_a_search_of_one_step_is_not_multiplied():
    assert extrapolated(trial((0.4, 1, 9)), 1000) == 0.4


def test_durations_read_well():
    texts = [duration_text(seconds) for seconds in (0.2, 89, 600, 3599, 8000)]
    assert texts == ["1 s", "89 s", "10 min", "1 h 0 min", "2 h 13 min"]
