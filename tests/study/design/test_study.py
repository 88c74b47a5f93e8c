from collections import Counter
from functools import partial

import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA

from pymoo_nipfsp import InputError
from pymoo_nipfsp.study.design.budget import Budget
from pymoo_nipfsp.study.design.study import make_design
from tests.study.samples import (
    in_order,
    shop,
    shuffled,
    study,
)


def test_runs_go_seed_by_seed_and_the_groups_take_turns():
    shops = [shop(1), shop(2), shop(3, jobs=5), shop(4, jobs=5)]
    design = make_design(shops, [shuffled, in_order], tightness=[1, 2], runs=2, budget=Budget(1))
    keys = [task.key for task in design.tasks()]
    assert [key.seed for key in keys] == [1] * 16 + [2] * 16
    assert Counter(key.instance for key in keys[:8]) == {"shop1": 4, "shop3": 4}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"runs": 0}, "runs must be"),
        ({"generations": 1.5}, "generations must be"),
        ({"time": float("nan")}, "time must be"),
        ({"time": 1, "ms_per_operation": 1}, "not both"),
        ({"workers": -1}, "workers must be"),
        ({"seed": -1}, "seed must be"),
        ({"tightness": "1,2"}, "list of numbers"),
        ({"tightness": None}, "needs due dates"),
        ({"algorithms": "heda"}, "heda-cs"),
        ({"algorithms": [GA]}, r"write GA\(\)"),
        ({"algorithms": []}, "at least one algorithm"),
        ({"algorithms": [shuffled, partial(shuffled)]}, "two algorithms are labelled"),
        ({"instances": [shop(1), shop(2, name="shop1")]}, "two different instances"),
    ],
)
def test_bad_settings_are_refused_before_the_folder_is_made(tmp_path, change, reason):
    with pytest.raises(InputError, match=reason):
        study(tmp_path / "out", **change)
    assert not (tmp_path / "out").exists()
