import pytest

from pymoo_nipfsp import Instance
from pymoo_nipfsp.report.durations import long_duration


@pytest.mark.parametrize(
    ("length", "unit", "text"),
    [
        (384171, "min", "266 d 19 h"),
        (593, "min", "9 h 53 min"),
        (119, "min", "119 min"),
        (179.9, "min", "3 h"),
        (-150, "min", "-2 h 30 min"),
        (125, "s", "2 min 5 s"),
        (419.126, "h", "419.13 h"),
        (0.001, "h", "0.001 h"),
        (2400, "h", "100 d"),
        (5000, "d", "5000 d"),
        (384171, None, "384171"),
    ],
)
def test_long_times_read_as_a_person_says_them(length, unit, text):
    assert long_duration(Instance([[1]], unit=unit), length) == text
