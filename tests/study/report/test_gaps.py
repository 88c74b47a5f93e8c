import pytest

from pymoo_nipfsp import Schedule, read
from pymoo_nipfsp.model import Changeover
from pymoo_nipfsp.study import Record, load_results, run_study
from pymoo_nipfsp.study.design.cases import checksum
from pymoo_nipfsp.study.storage import best_known, rows
from tests.study.report.parts import report_tables, report_text
from tests.study.samples import in_order, shop, study_with


@pytest.fixture
def published(tmp_path, monkeypatch):
    """shop() at tightness 1 has the best known value 200 and the lower bound 100."""
    table = tmp_path / "table.csv"
    table.write_text(
        "instance,tightness,total_tardiness,sequence,algorithm,budget,seed,checksum,lower_bound\n"
        f"shop1,1,200,1,a,b,1,{checksum(shop().with_tightness(1))},100\n"
    )
    monkeypatch.setitem(best_known.TABLES, "total-tardiness", table)


def test_gaps_go_by_the_data_and_never_by_the_name(tmp_path, published):
    values = {("renamed", 1, "a"): [190, 230], ("shop1", 1, "a"): [900, 900]}
    instances = [shop(name="renamed"), shop(5, name="shop1")]
    results = study_with(tmp_path / "study", values, instances=instances)
    tables = report_tables(results)
    assert tables["best-known-gaps"][-1] == ["Average", 1, 5, -5]
    assert tables["lower-bound-gaps"][-1] == ["Average", 1, 110, 90]
    assert "beats 1 of" in report_text(results)


@pytest.mark.parametrize(
    ("own", "used"), [(80, [100, 150, "published table"]), (125, [125, 100, "a"])]
)
def test_the_highest_bound_of_table_and_runs_counts(tmp_path, published, own, used):
    study_with(tmp_path, {("shop1", 1, "a"): [250]}, instances=[shop()], runs=2)
    rows.append(tmp_path, Record("shop1", 1.0, "a", 2, 300, range(12), 1, lower_bound=own))
    tables = report_tables(load_results(tmp_path))
    assert tables["lower-bounds"] == [["shop1", "1", 250, *used]]
    assert tables["cases"][0][-2:] == [200, own]


@pytest.mark.parametrize(
    ("change", "objective", "matches"),
    [
        ({}, "makespan", True),
        ({"due_dates": range(20), "name": "mine"}, "makespan", True),
        ({}, "total-completion-time", False),
        ({}, "makespan,total-completion-time", False),
        ({"no_idle": "M1,M2"}, "makespan", False),
        ({"release_dates": range(20)}, "makespan", False),
        ({"first": [3]}, "makespan", False),
        ({"changeovers": {"M1": Changeover(range(20), default=1)}}, "makespan", False),
    ],
)
def test_a_published_makespan_counts_only_for_the_same_problem(
    tmp_path, change, objective, matches
):
    instance = read("ta001", objective="makespan").replace(**change)
    tables = report_tables(run_study(instance, [in_order], tmp_path, objective=objective, runs=1))
    gap = pytest.approx(100 * (Schedule(instance, range(20), "makespan").value / 1380 - 1))
    expected = [["20 x 5", 1, gap, gap], ["Average", 1, gap, gap]] if matches else None
    assert tables.get("best-known-gaps") == tables.get("lower-bound-gaps") == expected
