from itertools import count

import pytest

from pymoo_nipfsp.algorithms.portfolio import thread_pool


@pytest.mark.parametrize(("cores", "expected"), [(1, 2), (2, 3), (100, 64)])
def test_the_threads_follow_the_cores_that_they_really_get(cores, expected, monkeypatch):
    pool, threads, seconds, spent = thread_pool.ThreadPool(), 0, count(), [0]
    monkeypatch.setattr(thread_pool, "perf_counter", lambda: next(seconds))
    monkeypatch.setattr(thread_pool, "process_time", lambda: sum(spent))
    for _ in range(25):
        threads, done = min(64, pool.worthwhile_threads()), []

        def work(numbers, done=done, threads=threads):
            done.extend(numbers)
            spent.append(min(cores / threads, 1))

        pool.share(threads, threads, work)
        assert sorted(done) == list(range(threads))
    pool.shut_down()
    assert threads == expected
