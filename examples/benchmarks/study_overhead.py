"""What a study adds to each run, and how much faster it is on two workers than on one.

python examples/benchmarks/study_overhead.py [--quick]

All times are wall clock, with compiled kernels. The overhead of a run is the time that it adds
to a study less its search time, so it holds building the problem and the algorithm,
re-evaluating, sending and storing. Starting the workers counts in the speed-up only.
"""

import argparse
import logging
import tempfile
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter

from pymoo_nipfsp.study import run_study

INSTANCE = "ta081"  # 100 x 20


def timed_study(runs, generations, **where):
    """The study's wall time, the sum of its searches, and what each run found."""
    with tempfile.TemporaryDirectory() as folder:
        started = perf_counter()
        results = run_study(
            INSTANCE,
            "heda-cs",
            Path(folder),
            tightness=1,
            runs=runs,
            generations=generations,
            progress=False,
            **where,
        )
        wall = perf_counter() - started
    if results.failures:
        raise SystemExit(str(results.failures[0]))
    found = [(record.seed, record.value, record.sequence) for record in results.records]
    return wall, sum(record.seconds for record in results.records), found


def show_overhead(label, runs, **where):
    few_wall, few_search, _ = timed_study(1, 1, **where)
    wall, search, _ = timed_study(1 + runs, 1, **where)
    overhead = ((wall - search) - (few_wall - few_search)) / runs
    print(f"{label:<18} {1000 * overhead:6.1f} ms per run, after {few_wall:.2f} s for the first")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="only check that it runs")
    quick = parser.parse_args().quick
    short_runs, long_runs, generations = (5, 2, 2) if quick else (300, 16, 1000)

    timed_study(1, 1)
    print(f"Overhead, from {short_runs} runs of one generation of heda-cs on {INSTANCE}")
    show_overhead("in this process", short_runs)
    show_overhead("one worker", short_runs, workers=1)
    if find_spec("distributed") and not quick:
        from distributed import LocalCluster

        with LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            silence_logs=logging.ERROR,
        ) as cluster:
            timed_study(1, 1, scheduler=cluster.scheduler_address)
            show_overhead("one Dask worker", short_runs, scheduler=cluster.scheduler_address)

    one, _, found_by_one = timed_study(long_runs, generations, workers=1)
    two, _, found_by_two = timed_study(long_runs, generations, workers=2)
    if found_by_one != found_by_two:
        raise SystemExit("one worker and two found different schedules")
    print(f"Speed-up, from {long_runs} runs of {generations} generations with identical results")
    print(f"one worker {one:.1f} s, two workers {two:.1f} s: {one / two:.2f} times as fast")


if __name__ == "__main__":
    main()
