import os
import sys
from collections import Counter
from itertools import count
from threading import get_ident

import pytest

from pymoo_nipfsp.algorithms.portfolio import thread_pool
from pymoo_nipfsp.algorithms.portfolio.awake_cores import AwakeCores
from pymoo_nipfsp.algorithms.portfolio.cores import allowed_cores


@pytest.mark.parametrize(("cores", "expected"), [(1, 2), (2, 3), (100, 64)])
def test_the_threads_follow_the_cores_that_they_really_get(cores, expected, monkeypatch):
    pool, threads, seconds, spent = thread_pool.ThreadPool(), 0, count(), Counter()
    monkeypatch.setattr(thread_pool, "perf_counter", lambda: next(seconds))
    monkeypatch.setattr(thread_pool, "thread_time", lambda: spent[get_ident()])
    for _ in range(25):
        threads, done = min(64, pool.worthwhile_threads()), []

        def work(numbers, done=done, threads=threads):
            done.extend(numbers)
            spent[get_ident()] += min(cores / threads, 1)

        pool.share(threads, threads, work)
        assert sorted(done) == list(range(threads))
    pool.shut_down()
    assert threads == expected


@pytest.mark.skipif(sys.platform != "linux", reason="other systems' cores are left to halt")
@pytest.mark.parametrize("is_released", [True, False])
def test_the_threads_that_keep_cores_awake_end_and_lower_no_other(is_released):
    awake, priority = AwakeCores(), os.nice(0)
    awake.hold(allowed_cores()[:1])
    (thread,) = awake._threads.values()
    if is_released:
        awake.release()
    thread.join(60)
    assert not thread.is_alive() and os.nice(0) == priority
