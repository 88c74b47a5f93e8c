import json
import random
from collections import Counter
from functools import partial
from time import sleep

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from pymoo_nipfsp import InputError, InputWarning, Schedule
from pymoo_nipfsp.study import load_results, run_study
from pymoo_nipfsp.study.design.budget import Budget
from pymoo_nipfsp.study.design.study import make_design
from tests.study.samples import (
    in_order,
    raises_on_seed_2,
    read_csv,
    shop,
    shuffled,
    timeless_rows,
)


def study(out, instances=None, algorithms=(shuffled, in_order), **changes):
    settings = {"tightness": [1, 1.5], "runs": 3, "generations": 2, "progress": False} | changes
    return run_study(instances or [shop(1), shop(2)], algorithms, out, **settings)


def stock_ga(pop_size=8):
    return GA(
        pop_size=pop_size,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
    )


def test_every_row_holds_the_plain_value_of_its_sequence(tmp_path):
    study(tmp_path, algorithms=["heda-cs", stock_ga(), shuffled], runs=2)
    rows = read_csv(tmp_path / "runs.csv")
    assert Counter(row["algorithm"] for row in rows) == {"heda-cs": 8, "GA": 8, "shuffled": 8}
    for row in rows:
        instance = shop(int(row["instance"][-1])).with_tightness(float(row["tightness"]))
        sequence = [int(job) - 1 for job in row["sequence"].split("-")]
        assert Schedule(instance, sequence).value == float(row["value"])


def test_the_folder_records_its_format_settings_versions_and_data(tmp_path):
    results = study(tmp_path)
    manifest = json.loads((tmp_path / "study.json").read_text())
    assert (manifest["version"], manifest["budget"]["generations"]) == (1, 2)
    assert manifest["packages"][0]["numpy"] == np.__version__
    assert len({case["checksum"] for case in manifest["cases"]}) == 4
    for record in results.records:
        assert Schedule(results.instance_of(record), record.sequence).value == record.value


@pytest.mark.parametrize("kept", [0.0, 0.02, 0.3, 0.61, 0.999])
def test_a_study_cut_anywhere_ends_with_the_same_rows(tmp_path, kept):
    study(tmp_path)
    whole = timeless_rows(tmp_path)
    for name in ("runs.csv", "details.jsonl"):
        content = (tmp_path / name).read_bytes()
        (tmp_path / name).write_bytes(content[: int(kept * len(content))])
    before = (tmp_path / "runs.csv").read_bytes().rpartition(b"\n")[0]
    study(tmp_path)
    assert timeless_rows(tmp_path) == whole
    assert (tmp_path / "runs.csv").read_bytes().startswith(before)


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


def test_a_search_that_ctrl_c_cut_short_is_not_stored(tmp_path):
    class Interrupted(GA):
        def _advance(self, **_):
            raise KeyboardInterrupt

    algorithm = Interrupted(
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
    )
    with pytest.raises(KeyboardInterrupt):
        study(tmp_path, algorithms=[algorithm], generations=5)
    assert load_results(tmp_path).records == []


def test_more_of_anything_extends_a_study(tmp_path):
    study(tmp_path / "grown", [shop(1)], [shuffled], runs=1, tightness=1)
    first = (tmp_path / "grown/runs.csv").read_text()
    results = study(tmp_path / "grown")
    study(tmp_path / "whole")
    assert (tmp_path / "grown/runs.csv").read_text().startswith(first)
    assert timeless_rows(tmp_path / "grown") == timeless_rows(tmp_path / "whole")
    assert results.planned == len(results.records) == 24


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"generations": 3}, "budget is 2 generations there and 3 generations here"),
        ({"generations": None, "time": 1}, "1 s here"),
        ({"threads": 2}, "threads"),
        ({"objective": "tardy-jobs"}, "objective"),
        ({"no_idle": "none"}, "shop1 at tightness 1 has other"),
        ({"instances": [shop(3, name="shop1")]}, "shop1 at tightness 1 has other"),
        ({"algorithms": {"shuffled": in_order}}, "shuffled has other parameters or code"),
    ],
)
def test_conflicting_settings_are_refused_and_change_nothing(tmp_path, change, reason):
    study(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    with pytest.raises(InputError, match=reason):
        study(tmp_path, **change)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


def test_an_algorithm_object_is_recognised_by_its_parameters(tmp_path):
    study(tmp_path, [shop()], [stock_ga(8)], runs=1)
    assert len(study(tmp_path, [shop()], [stock_ga(8)], runs=2).records) == 4
    with pytest.raises(InputError, match="GA has other parameters"):
        study(tmp_path, [shop()], [stock_ga(9)])


def test_functions_from_one_factory_are_told_apart(tmp_path):
    def rotated(by):
        return {"mine": lambda problem, **_: np.roll(range(12), by)}

    study(tmp_path, algorithms=rotated(1), runs=1)
    assert len(study(tmp_path, algorithms=rotated(1), runs=2).records) == 8
    with pytest.raises(InputError, match="mine has other parameters"):
        study(tmp_path, algorithms=rotated(2))


def test_a_failed_run_is_reported_and_tried_again(tmp_path, capsys):
    results = study(tmp_path, [shop()], [raises_on_seed_2, in_order], tightness=1, progress=True)
    assert len(results.records) == 5
    (failure,) = results.failures
    assert "raises_on_seed_2 on shop1 at tightness 1, seed 2: RuntimeError" in str(failure)
    assert str(failure) in capsys.readouterr().err
    assert "samples.py" in failure.traceback
    study(tmp_path, [shop()], [raises_on_seed_2], tightness=1)
    assert len((tmp_path / "failures.jsonl").read_text().splitlines()) == 2


@pytest.mark.parametrize(
    ("answer", "error"), [(None, "returned nothing"), (range(1, 13), "1-based"), ([], "entries")]
)
def test_a_wrong_answer_fails_until_the_function_is_mended(tmp_path, answer, error):
    results = study(tmp_path, algorithms={"mine": lambda problem, **_: answer})
    assert not results.records
    assert error in results.failures[0].error
    mended = study(tmp_path, algorithms={"mine": in_order})
    assert (len(mended.records), mended.failures) == (12, [])


def test_functions_get_their_budget_and_leave_the_random_state_alone(tmp_path):
    calls = []

    def first_call_is_slow(problem, **budget):
        sleep(0 if calls else 0.5)
        calls.append(budget)
        return shuffled(problem, **budget)

    state = random.getstate()
    settings = {"tightness": 1, "runs": 1, "seed": 7, "generations": None, "ms_per_operation": 5}
    (record,) = study(tmp_path, [shop()], [first_call_is_slow], **settings).records
    assert calls[-1] == {"seed": 7, "generations": None, "time": pytest.approx(12 * 3 * 0.005)}
    assert record.seconds < 0.5
    assert random.getstate() == state


def test_runs_go_seed_by_seed_and_the_groups_take_turns():
    shops = [shop(1), shop(2), shop(3, jobs=5), shop(4, jobs=5)]
    design = make_design(shops, [shuffled, in_order], tightness=[1, 2], runs=2, budget=Budget(1))
    keys = [task.key for task in design.tasks()]
    assert [key.seed for key in keys] == [1] * 16 + [2] * 16
    assert Counter(key.instance for key in keys[:8]) == {"shop1": 4, "shop3": 4}


def test_own_due_dates_release_dates_and_no_idle_machines_count(tmp_path):
    plant = shop(due_dates=np.arange(12) * 40.5, release_dates=np.arange(12)[::-1] * 9)
    settings = {"tightness": None, "no_idle": "M2", "objective": "earliness-tardiness"}
    results = study(tmp_path, [plant], [in_order], **settings)
    expected = Schedule(plant.replace(no_idle="M2"), range(12), "earliness-tardiness").value
    assert {(record.tightness, record.value) for record in results.records} == {(None, expected)}


def test_a_benchmark_without_tightness_is_stored_at_tightness_1(tmp_path):
    with pytest.warns(InputWarning, match="tightness 1"):
        study(tmp_path, "ta001", [in_order], tightness=None, runs=1)
    assert len(study(tmp_path, "ta001", [in_order], tightness=1, runs=1).records) == 1


def test_tightness_does_not_multiply_runs_that_ignore_it(tmp_path):
    with pytest.warns(InputWarning, match="ignored"):
        results = study(tmp_path, [shop()], [in_order], objective="makespan", runs=1)
    assert [record.tightness for record in results.records] == [None]


def test_a_front_keeps_only_what_nothing_else_beats(tmp_path):
    sequences = [np.random.default_rng(seed).permutation(12) for seed in range(60)] * 2
    objective = ["makespan", "total-earliness"]
    settings = {"objective": objective, "tightness": 4, "runs": 1}
    (record,) = study(tmp_path, [shop()], [lambda problem, **_: sequences], **settings).records
    found = {Schedule(shop().with_tightness(4), x, objective).values for x in sequences}
    best = [a for a in found if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in found)]
    assert len(best) > 1
    assert [point.values for point in record.front] == sorted(best)
    (tmp_path / "details.jsonl").unlink()
    with pytest.raises(InputError, match="lacks the fronts"):
        load_results(tmp_path)


def test_a_second_study_on_the_folder_is_refused(tmp_path):
    results = study(tmp_path, algorithms=[lambda problem, **_: study(tmp_path)], runs=1)
    assert "in use by another study" in results.failures[0].error


@pytest.mark.parametrize(
    ("file", "old", "new", "reason"),
    [
        ("study.json", '"version": 1', '"version": 2', "format version 2.*upgrade"),
        ("study.json", '"budget"', "budget", "damaged"),
        ("runs.csv", "instance,", "instance;", "line 1"),
        ("runs.csv", "shop1,1,shuffled,1,", "shop1,1,shuffled,", "line 2"),
        ("runs.csv", "shop1,1,shuffled", "shop9,1,shuffled", "line 2"),
        ("runs.csv", "-11-12\n", "-11-1\n", "line 3"),
    ],
)
def test_a_damaged_or_newer_folder_is_refused(tmp_path, file, old, new, reason):
    study(tmp_path)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=reason):
        study(tmp_path)


def test_someone_elses_files_are_not_overwritten(tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.raises(InputError, match=r"no study\.json"):
        study(tmp_path)
    with pytest.raises(InputError, match="cannot keep a study"):
        study(tmp_path / "runs.csv")
    assert (tmp_path / "runs.csv").read_text() == "mine"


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
