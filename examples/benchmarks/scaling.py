"""The default solver as shops grow: time per move, memory, time limits, and two threads."""

import multiprocessing
import tracemalloc
from itertools import product

import numpy as np
from common import generated, heading, parser_for, row

from pymoo_nipfsp import NIPFSP, read, solve
from pymoo_nipfsp.algorithms import population_annealing


def moves_per_second(jobs, machines, seconds, threads):
    run = solve(NIPFSP(generated(jobs, machines)), time=seconds, threads=threads, seed=1)
    return run.evaluations / run.runtime


def show_growth(sizes, seconds):
    heading("jobs x machines", "ns per move", "ratio", "MB allocated", "bytes per operation")
    first = None
    for jobs, machines in sizes:
        nanoseconds = 1e9 / moves_per_second(jobs, machines, seconds, threads=1)
        first = first or nanoseconds
        tracemalloc.start()
        moves_per_second(jobs, machines, seconds, threads=2)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        speed = f"{nanoseconds:.1f}", f"{nanoseconds / first:.2f}"
        row(f"{jobs} x {machines}", *speed, f"{peak / 1e6:.1f}", round(peak / jobs / machines))


def show_time_limits(sizes, limits):
    heading("seconds used, per limit", *(f"{limit} s" for limit in limits))
    for jobs, machines in sizes:
        for name in ("beam-portfolio", "heda-cs", "ig"):
            problem = NIPFSP(generated(jobs, machines))
            used = [solve(problem, name, time=limit, seed=1).runtime for limit in limits]
            row(f"{jobs} x {machines}, {name}", *(f"{seconds:.3f}" for seconds in used))


def show_gains(sizes, limits, numbers):
    heading("mean % above the best run, per limit", *(f"{limit} s" for limit in limits))
    for size in sizes:
        problems = [NIPFSP(generated(*size, number=number)) for number in numbers]
        values = np.array(
            [[solve(each, time=at, seed=1).schedule.value for at in limits] for each in problems]
        )
        gaps = 100 * (values / values.min(axis=1, keepdims=True) - 1).mean(axis=0)
        row("{} x {}".format(*size), *(f"{gap:.2f}" for gap in gaps))


def show_threads(sizes, seconds, repeats):
    """The processes stay alive, so that both searches start together."""
    heading("million moves per second", "two threads", "two processes", "ratio", "its quartiles")
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        for size in sizes:
            pairs = [
                (
                    moves_per_second(*size, seconds, threads=2),
                    sum(pool.starmap(moves_per_second, [(*size, seconds, 1)] * 2, chunksize=1)),
                )
                for _ in range(repeats)
            ]
            threads, processes = np.transpose(pairs) / 1e6
            rates = f"{threads.mean():.0f}", f"{processes.mean():.0f}"
            quartiles = "{:.2f} to {:.2f}".format(*np.quantile(threads / processes, [0.25, 0.75]))
            row(
                "{} x {}".format(*size), *rates, f"{threads.sum() / processes.sum():.2f}", quartiles
            )


def show_crowding(seconds, seeds):
    """As on a machine that shows many more cores than it gives."""
    problem, real = NIPFSP(read("ta111", tightness=2)), population_annealing.available_cores
    counts, values = [real(), 16, 64], []
    for seed, count in product(seeds, counts):
        population_annealing.available_cores = lambda count=count: count
        values.append(solve(problem, time=seconds, seed=seed).schedule.value)
    population_annealing.available_cores = real
    means = np.reshape(values, (len(seeds), -1)).mean(axis=0)
    heading(f"ta111 in {seconds} s", *(f"{count} cores shown" for count in counts))
    row("mean % above the first", *(f"{100 * (mean / means[0] - 1):.2f}" for mean in means))


def main():
    if parser_for(__doc__).parse_args().quick:
        show_growth([(20, 5), (40, 5)], 0.05)
        show_time_limits([(40, 5)], [0.05])
        show_gains([(40, 5)], [0.01, 0.05], [1])
        show_threads([(40, 5)], 0.05, 1)
        show_crowding(0.05, [1])
        return
    show_growth([(100, 20), (1000, 20), (5000, 20)], 1)
    show_time_limits([(800, 60), (5000, 20)], [0.2, 1])
    show_gains([(50, 20), (100, 40), (800, 60)], [0.02, 0.1, 0.5, 2.5], [1, 2, 3])
    show_threads([(100, 20), (800, 60)], 1, 6)
    show_crowding(1, range(1, 6))


if __name__ == "__main__":
    main()
