from itertools import combinations

import numpy as np
import pytest

from pymoo_nipfsp import Instance, Schedule
from pymoo_nipfsp.report.layout import Layout, position_mark


def test_a_label_goes_to_the_longest_open_part_of_its_operation(replanned):
    layout = Layout(replanned, until=52)
    assert (layout.start[2], layout.end[2]) == (26, 50)
    assert (layout.label_start[2], layout.label_end[2]) == (26, 32)


def test_overlapping_jobs_get_levels_of_their_own_and_no_more_than_needed():
    times = np.random.default_rng(3).integers(1, [4, 30], (40, 2))
    layout = Layout(Schedule(Instance(times, waiting="M2"), range(40)), until=0)
    bars = [
        bar[1:]
        for bar in zip(layout.machine, layout.level, layout.start, layout.end, strict=True)
        if bar[0]
    ]
    for one, other in combinations(bars, 2):
        assert one[0] != other[0] or one[2] <= other[1] or other[2] <= one[1]
    at_once = max(sum(start <= at < end for _, start, end in bars) for _, at, _ in bars)
    assert layout.levels.tolist() == [1, at_once]


def test_a_replanned_chart_begins_with_the_oldest_work_that_is_left(plant):
    plan = Schedule(plant, range(4))
    assert Layout(Schedule(plan.replanned(500, Instance([[1]])), [0]), until=501).first == 500


@pytest.mark.parametrize(("names", "mark"), [(["Vase 7", "Jar"], ""), (["7 vases", "Jar"], "#")])
def test_a_position_cannot_be_taken_for_a_name(names, mark):
    assert position_mark(Instance([[1], [1]], job_names=names)) == mark
