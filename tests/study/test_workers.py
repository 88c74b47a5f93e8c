import logging
import os
import socket
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path
from time import monotonic, sleep

import pytest

from pymoo_nipfsp import InputError
from pymoo_nipfsp.study import load_results, run_study
from pymoo_nipfsp.study.execution import cluster
from tests.study.samples import dies_on_seed_2, dies_once, shop, shuffled, slowly, timeless_rows

pytestmark = pytest.mark.skipif(os.name != "posix", reason="workers are killed by signal")


def study(out, algorithms, **where):
    return run_study(shop(), algorithms, out, tightness=1, runs=4, generations=3, **where)


def wait_until(condition):
    deadline = monotonic() + 120
    while not condition():
        assert monotonic() < deadline
        sleep(0.02)


def test_workers_give_the_same_rows_and_survive_a_crash(tmp_path):
    def local(problem, **budget):
        return shuffled(problem, **budget)[::-1]

    study(tmp_path / "here", {"heda": "heda-cs", "local": local, "dies": shuffled})
    algorithms = {"heda": "heda-cs", "local": local, "dies": dies_on_seed_2}
    (failure,) = study(tmp_path / "workers", algorithms, workers=2).failures
    assert (failure.algorithm, failure.seed) == ("dies", 2)
    assert "died (signal 9)" in failure.error
    expected = [row for row in timeless_rows(tmp_path / "here") if row[2:4] != ("dies", "2")]
    assert timeless_rows(tmp_path / "workers") == expected


def test_an_algorithm_that_cannot_travel_is_refused_at_once(tmp_path):
    with pytest.raises(InputError, match="cannot be sent"):
        study(tmp_path / "out", [partial(shuffled, threading.Lock())], workers=1)
    assert not (tmp_path / "out").exists()


def test_workers_end_with_a_killed_parent_and_the_folder_is_free(tmp_path):
    psutil = pytest.importorskip("psutil")
    script = """
import functools, pathlib, sys
from pymoo_nipfsp.study import run_study
from tests.study.samples import hangs, shop
out = pathlib.Path(sys.argv[1])
mine = functools.partial(hangs, marker=out / "pid")
run_study(shop(), {"mine": mine}, out, tightness=1, runs=4, generations=3, workers=1)
"""
    root, marker = Path(__file__).parents[2], tmp_path / "pid"
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], cwd=root) as parent:
        try:
            wait_until(lambda: marker.exists() and marker.read_text())
            worker = psutil.Process(int(marker.read_text()))
            with pytest.raises(InputError, match="in use"):
                study(tmp_path, [shuffled])
        finally:
            parent.kill()
    assert len(study(tmp_path, [shuffled]).records) == 4

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended)


def local_cluster(**settings):
    return pytest.importorskip("distributed").LocalCluster(
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
        **settings,
    )


def test_a_cluster_gives_the_same_rows_although_a_worker_is_killed(tmp_path):
    study(tmp_path / "here", {"heda": "heda-cs", "mine": shuffled})
    algorithms = {"heda": "heda-cs", "mine": partial(dies_once, marker=tmp_path / "killed")}
    with local_cluster(n_workers=2) as dask:
        results = study(tmp_path / "dask", algorithms, scheduler=dask.scheduler_address)
    assert (tmp_path / "killed").exists()
    assert results.failures == []
    assert timeless_rows(tmp_path / "dask") == timeless_rows(tmp_path / "here")


def test_a_lost_scheduler_ends_the_study_and_keeps_its_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with local_cluster(n_workers=1, processes=False) as dask:

        def close_after_a_run():
            wait_until(lambda: (tmp_path / "details.jsonl").exists())
            dask.close()

        closer = threading.Thread(target=close_after_a_run, daemon=True)
        closer.start()
        with pytest.raises(InputError, match="same command does the rest"):
            run_study(
                shop(), [slowly], tmp_path, tightness=1, runs=500, scheduler=dask.scheduler_address
            )
        closer.join()
    assert load_results(tmp_path).records


def test_an_unreachable_scheduler_is_a_clear_error(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # Ours, and not listening.
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            study(tmp_path / "out", [shuffled], scheduler=address)
    assert not (tmp_path / "out").exists()


def test_a_cluster_without_dask_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pymoo-nipfsp\[dask\]"):
        study(tmp_path, [shuffled], scheduler="never contacted")
