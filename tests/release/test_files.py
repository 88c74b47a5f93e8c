"""What users stored with the release opens, whole."""

import json
from pathlib import Path

import numpy as np
import pytest

from pymoo_nipfsp import Schedule, read
from pymoo_nipfsp.io import read_plan
from pymoo_nipfsp.study import load_results, write_report
from tests.release import pin
from tests.release.test_interface import stored

FIELDS = (
    "processing_times due_dates weights release_dates job_names machine_names no_idle name start "
    "unit"
)


def assert_is_the_shop(instance):
    for field in FIELDS.split():
        assert np.array_equal(getattr(instance, field), getattr(pin.shop(), field)), field


def test_the_instance():
    assert_is_the_shop(read("instance.json"))


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json", "result.json"])
def test_each_form_of_plan(name):
    sequence = stored("result.json")["sequence"]
    evaluated = json.loads(pin.command_line(f"evaluate instance.json --plan {name} --json"))
    assert (evaluated["sequence"], evaluated["value"]) == (sequence, 1220)
    if name.startswith("plan"):
        assert Schedule(pin.shop(), read_plan(name, pin.shop())).job_names == sequence


@pytest.mark.parametrize("name", ["front.json", "trade-off.json"])
def test_each_plan_of_a_front(name):
    front = stored(name)["front"]
    assert len(front) > 1
    for plan in front[0], front[-1]:
        line = f"evaluate instance.json --plan {name} --pick {plan['plan']} --json"
        evaluated = json.loads(pin.command_line(line))
        assert (evaluated["sequence"], evaluated["values"]) == (plan["sequence"], plan["values"])


@pytest.mark.parametrize(("folder", "runs"), [("study", 12), ("study-fronts", 2)])
def test_a_study_opens(folder, runs):
    results = load_results(folder)
    assert len(results.records) == results.planned == runs
    for record in results.records:
        schedule = Schedule(
            results.instance_of(record), record.sequence, results.manifest.objective
        )
        assert schedule.value == record.value == record.trace[-1][2]
        assert bool(record.front) == (folder == "study-fronts")


@pytest.mark.filterwarnings("ignore::pymoo_nipfsp.InputWarning")
def test_a_study_goes_on_and_gets_its_report():
    before = [load_results(folder).records for folder in ("study", "study-fronts")]
    for old, results in zip(before, pin.run_studies(runs=3), strict=True):
        assert [record for record in results.records if record.seed < 3] == old
        assert len(results.records) == len(old) * 3 // 2
    write_report("study-fronts")
    assert "heda-cs" in next(Path("study-fronts").rglob("*.md")).read_text("utf-8")
