"""Real lines: the cost of a move, set-up times, 200 orders, and a year of shifts."""

import csv
import resource
import time
from datetime import datetime

import numba
import numpy as np
from common import heading, in_processes, parser_for, row, usual_seconds

from pymoo_nipfsp import NIPFSP, Instance, read, solve
from pymoo_nipfsp.kernels.searches.annealing import anneal
from pymoo_nipfsp.model import Calendar, Changeover
from pymoo_nipfsp.operators.core.engine import Engine

SHIFTS = ["Mon-Fri 06:00-22:00", ["Mon-Fri 14:00-06:00", "Sat 08:00-12:00"]]
ALGORITHMS = ["beam-portfolio", "ig", "heda-cs"]


def plant(jobs, machines, longest=99, no_idle="none", seed=1):
    """Times in minutes. Every other machine has shifts, and changeovers between eight colours."""
    rng = np.random.default_rng(seed)
    busy = range(0, machines, 2)
    return Instance(
        rng.integers(1, longest + 1, (jobs, machines)),
        rng.integers(0, longest * (jobs + 2 * machines), jobs),
        weights=rng.integers(1, 6, jobs),
        no_idle=no_idle,
        start=datetime(2027, 3, 15, 6),
        unit="min",
        calendars={at: Calendar(SHIFTS[at // 2 % 2], "2027-03-26") for at in busy},
        changeovers={
            at: Changeover(rng.integers(8, size=jobs), rng.integers(longest // 2, size=(8, 8)))
            for at in busy
        },
    )


@numba.njit
def work_through(ready, sequence, times, classes, matrix, stops, lost, no_idle):
    """One machine of `plant`, keeping nothing for later moves. `ready` goes by position."""
    waited = 0
    for is_final in range(1 - no_idle, 2):
        worked = arrived = arrival_span = span = 0
        previous = -1
        for position, job in enumerate(sequence):
            shown = arrived = max(arrived, ready[position])
            if len(stops) > 1:
                worked += matrix[previous, classes[job]] if previous >= 0 else 0
                previous = classes[job]
                while arrived - lost[arrival_span + 1] >= stops[arrival_span]:
                    arrival_span += 1
                shown = min(arrived - lost[arrival_span], stops[arrival_span])
            waited = max(waited, shown - worked)
            worked += times[job]
            if is_final:
                while worked + waited > stops[span]:
                    span += 1
                ready[position] = worked + waited + lost[span]


@numba.njit
def evaluate_plainly(sequences, machines, due, weights):
    costs, ready = np.zeros(len(sequences), np.int64), np.empty_like(due)
    for index, sequence in enumerate(sequences):
        ready[:] = 0
        for machine in machines:
            work_through(ready, sequence, *machine)
        for position, job in enumerate(sequence):
            costs[index] += weights[job] * max(ready[position] - due[job], 0)
    return costs


def plain_tables(ticks):
    machines = numba.typed.List()
    for step, times in zip(ticks.line.steps, ticks.times.T, strict=True):
        rule = step.changeover or (np.zeros(1, np.int64), np.zeros((1, 1), np.int64))
        clock = np.r_[step.clock.stops, 2**62], np.r_[step.clock.lost, 0]
        machines.append((times.copy(), *rule[:2], *clock, int(step.no_idle)))
    return machines, ticks.due.copy(), ticks.weights.copy()


def nanoseconds_of(instance, repeats):
    """Per plain evaluation, evaluation by the package, insertion and swap; timed in turns."""
    engine, tables = Engine(NIPFSP(instance)), plain_tables(instance.ticks)
    rng = np.random.default_rng(1)
    sequences = np.array([rng.permutation(instance.n_jobs) for _ in range(200)])
    assert (evaluate_plainly(sequences, *tables) == engine.costs(sequences)).all()
    settled = engine.run(anneal, sequences[0], 1, 0.0, 1.0, 0.4, moves=10_000 * repeats)
    tasks = [
        lambda: len(evaluate_plainly(sequences, *tables)),
        lambda: len(engine.costs(sequences)),
        lambda: engine.run_uncounted(anneal, settled, 1, 10_000, 0.0, 1.0, 0.0),
        lambda: engine.run_uncounted(anneal, settled, 1, 10_000, 0.0, 1.0, 1.0),
    ]

    def timed(task):
        started = time.process_time_ns()
        count = task()
        return (time.process_time_ns() - started) / count

    return np.median([list(map(timed, tasks)) for _ in range(repeats)], axis=0)


def show_moves(repeats):
    columns = "plain evaluation", "`evaluate`", "insertion", "swap", "faster evaluation / move"
    heading("ns at 100 x 20", *columns)
    for name, instance in {
        "operations up to 99 min": plant(100, 20),
        "the same, machine 11 no-idle": plant(100, 20, no_idle=[10]),
        "operations up to 10 h": plant(100, 20, longest=600),
    }.items():
        times = nanoseconds_of(instance, repeats)
        ratios = " and ".join(f"{min(times[:2]) / move:.1f}" for move in times[2:])
        row(name, *(f"{each:.0f}" for each in times), ratios)


def show_set_ups(data):
    with (data / "published.csv").open() as file:
        known = {each["instance"]: each["best_known"] for each in csv.DictReader(file)}
    gaps = {}
    for path in sorted((data / "set-ups").glob("*.txt")):
        instance = read(path, objective="makespan", no_idle="none")
        run = solve(NIPFSP(instance, "makespan"), time=usual_seconds(instance), seed=1)
        for group in f"{instance.n_jobs} jobs", "all":
            gaps.setdefault(group, []).append(
                100 * (run.schedule.value / int(known[path.stem]) - 1)
            )
    heading("set-ups, % above the published makespan", "instances", "mean", "least", "most")
    for group, each in sorted(gaps.items()):
        row(group, len(each), *(f"{pick(each):.2f}" for pick in (np.mean, min, max)))


def show_orders(seconds, seeds):
    heading(f"200 x 8, weighted tardiness after {seconds} s on one thread", *ALGORITHMS)
    for seed in seeds:
        no_idle = [3] if seed % 2 else []
        problem = NIPFSP(plant(200, 8, no_idle=no_idle, seed=seed))
        runs = [solve(problem, name, time=seconds, seed=seed, threads=1) for name in ALGORITHMS]
        row(f"plant {seed}, {len(no_idle)} no-idle", *(run.schedule.value for run in runs))


def solve_a_year(jobs, seconds):
    problem = NIPFSP(plant(jobs, 20, longest=32, no_idle=[9]))
    run = solve(problem, time=seconds, seed=1)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"{run.schedule.makespan / 1440:.0f}", f"{run.runtime:.2f}", f"{megabytes:.0f}"


def show_year(jobs, limits):
    heading(f"{jobs} x 20", "days planned", "seconds used", "peak MB of the process")
    for limit in limits:
        row(f"limit {limit} s", *in_processes(solve_a_year, [(jobs, limit)], processes=1)[0])


def main():
    options = parser_for(__doc__).parse_args()
    if options.quick:
        show_moves(1)
        show_orders(0.02, [1])
        show_year(200, [0.05])
        return
    # First, because a child's peak memory starts from its parent's.
    show_year(10_000, [1, 5])
    show_moves(25)
    if (options.data / "set-ups").is_dir():
        show_set_ups(options.data)
    show_orders(4, range(1, 5))


if __name__ == "__main__":
    main()
