from itertools import permutations

import pytest

from pymoo_nipfsp import InputError, Schedule, read
from pymoo_nipfsp.study import run_study
from pymoo_nipfsp.study.design.cases import checksum
from pymoo_nipfsp.study.report.case_tables import gaps_to_best_known
from pymoo_nipfsp.study.report.scores import score
from pymoo_nipfsp.study.storage import best_known
from pymoo_nipfsp.study.storage.best_known import load_best_known, merge_best_known
from pymoo_nipfsp.study.storage.rows import parse_sequence
from tests.study.samples import in_order, read_csv, shop, shuffled, study_with

VRF = shop(name="VFR12_3_1_Gap")


def published_rows():
    return list(load_best_known().values()) or pytest.skip("the table has no rows")


def test_every_published_row_is_whole_and_unique():
    rows = published_rows()
    assert len({row[:2] for row in rows}) == len(read_csv(best_known.PATH))
    for row in rows:
        assert all(row)
        jobs = int(row.instance.removeprefix("VFR").split("_")[0])
        assert sorted(parse_sequence(row.sequence)) == list(range(jobs))


def test_every_published_row_has_its_value(shared):
    for row in published_rows():
        path = shared / "data/vrf" / f"{row.instance}_Gap.txt"
        instance = read(path, tightness=float(row.tightness))
        assert checksum(instance) == row.checksum
        schedule = Schedule(instance, parse_sequence(row.sequence))
        assert schedule.total_tardiness == float(row.total_tardiness)


def test_no_published_row_is_beaten_by_the_sequence_of_another_tightness(shared):
    for own, other in permutations(published_rows(), 2):
        if own.instance == other.instance:
            path = shared / "data/vrf" / f"{own.instance}_Gap.txt"
            instance = read(path, tightness=float(own.tightness))
            rival = Schedule(instance, parse_sequence(other.sequence))
            assert rival.total_tardiness >= float(own.total_tardiness)


def test_merging_keeps_the_best_run_of_each_case(tmp_path):
    table = tmp_path / "table.csv"
    settings = {"tightness": [2, 1], "generations": 5}
    weak = run_study([VRF, shop(2)], [in_order], tmp_path / "weak", runs=1, **settings)
    strong = run_study(VRF, [shuffled], tmp_path / "strong", runs=20, **settings)
    assert len(merge_best_known([weak], table)) == len(merge_best_known([strong], table)) == 2
    assert merge_best_known([weak, strong], table) == []
    first, second = read_csv(table)
    best = min((run for run in strong.records if run.tightness == 1), key=lambda run: run.value)
    assert (first["instance"], first["tightness"], second["tightness"]) == ("VFR12_3_1", "1", "2")
    assert (int(first["total_tardiness"]), int(first["seed"])) == (best.value, best.seed)
    assert first["budget"] == "5 generations on 1 thread"

    impostor = run_study(shop(5, name=VRF.name), [in_order], tmp_path / "other", **settings)
    with pytest.raises(InputError, match="other data"):
        merge_best_known([impostor], table)
    edited = study_with(tmp_path / "edited", {(VRF.name, 1, "a"): [1]}, instances=[VRF])
    with pytest.raises(InputError, match="does not give its value"):
        merge_best_known([edited], table)
    assert read_csv(table) == [first, second]


def test_gaps_go_by_the_data_and_never_by_the_name(tmp_path, monkeypatch):
    table = tmp_path / "table.csv"
    row = f"VFR12_3_1,1,200,1,a,b,1,{checksum(VRF.with_tightness(1))}\n"
    table.write_text(",".join(best_known.BestKnown._fields) + "\n" + row)
    monkeypatch.setattr(best_known, "PATH", table)
    values = {("renamed", 1, "a"): [190, 230], (VRF.name, 1, "a"): [900, 900]}
    instances = [VRF.replace(name="renamed"), shop(5, name=VRF.name)]
    results = study_with(tmp_path / "study", values, instances=instances)
    text, gaps = gaps_to_best_known(results, score(results)).parts
    assert gaps.rows[-1] == ["Average", 1, 5, -5]
    assert "beats 1 of" in text
