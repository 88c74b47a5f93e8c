import pytest

from pymoo_nipfsp.study import load_results
from tests.study.samples import (
    in_order,
    raises_on_seed_2,
    shop,
    shuffled,
    study,
    timeless_rows,
)


def test_ctrl_c_keeps_the_finished_runs_and_only_those(tmp_path):
    interrupts = [True]

    def impatient(problem, **budget):
        if budget["seed"] == 2 and interrupts and interrupts.pop():
            raise KeyboardInterrupt
        return shuffled(problem, **budget)

    with pytest.raises(KeyboardInterrupt):
        study(tmp_path / "broken", algorithms=[impatient])
    assert [record.seed for record in load_results(tmp_path / "broken").records] == [1] * 4
    study(tmp_path / "broken", algorithms=[impatient])
    study(tmp_path / "whole", algorithms=[impatient])
    assert timeless_rows(tmp_path / "broken") == timeless_rows(tmp_path / "whole")


def test_a_failed_run_is_reported_and_tried_again(tmp_path, capsys):
    results = study(tmp_path, [shop()], [raises_on_seed_2, in_order], tightness=1, progress=True)
    assert len(results.records) == 5
    (failure,) = results.failures
    assert "raises_on_seed_2 on shop1 at tightness 1, seed 2: RuntimeError" in str(failure)
    assert str(failure) in capsys.readouterr().err
    assert "samples.py" in failure.traceback
    study(tmp_path, [shop()], [raises_on_seed_2], tightness=1)
    assert len((tmp_path / "failures.jsonl").read_text().splitlines()) == 2
