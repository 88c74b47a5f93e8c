"""What a move costs beside a whole evaluation, and HEDA_CS beside pymoo's stock GA.

A move's time is that of finding a job's best swap or insertion in a locally optimal sequence,
exact costs included, divided by the number of moves. Timings alternate, and the fastest counts.
"""

from time import perf_counter

import numba
import numpy as np
from common import heading, parser_for, row, vrf
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

from pymoo_nipfsp import HEDA_CS, NIPFSP, solve
from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.moves import best_move, restart
from pymoo_nipfsp.operators.core.engine import Engine


@numba.njit(cache=True)
def plain_tardiness(times, due, no_idle, sequences):
    """The schedule machine by machine, in ordinary compiled loops."""
    totals = np.zeros(len(sequences), dtype=np.int64)
    done = np.empty(len(due), dtype=np.int64)
    for index, sequence in enumerate(sequences):
        done[:] = 0
        for machine, time in enumerate(times):
            clock = 0
            for position, job in enumerate(sequence):
                clock = max(clock, done[position]) + time[job]
                done[position] = clock
            if no_idle[machine]:
                for position in range(len(sequence) - 1, -1, -1):
                    done[position] = clock
                    clock -= time[sequence[position]]
        for position, job in enumerate(sequence):
            totals[index] += max(done[position] - due[job], 0)
    return totals


@numba.njit(cache=True)
def closed_form_tardiness(times, due, no_idle, sequences):
    """The same in one pass per machine, which holds only if no machine may idle."""
    totals = np.zeros(len(sequences), dtype=np.int64)
    for index, sequence in enumerate(sequences):
        clock = 0
        for machine in range(len(times) - 1):
            gained = lag = 0
            for job in sequence:
                lag = max(lag, gained + times[machine, job])
                gained += times[machine, job] - times[machine + 1, job]
            clock += lag
        for job in sequence:
            clock += times[-1, job]
            totals[index] += max(clock - due[job], 0)
    return totals


def scan_every_job(work, positions):
    restart(work, work.sequence)
    for index in range(len(positions)):
        work.order[0] = best_move(work, index & 1, positions[index])


def fastest(timed, repeats):
    """The least nanoseconds per item of each (function, items) pair."""
    best = np.full(len(timed), np.inf)
    for _ in range(repeats + 1):
        for index, (function, items) in enumerate(timed):
            began = perf_counter()
            function()
            best[index] = min(best[index], (perf_counter() - began) * 1e9 / items)
    return best


def mover(problem, moves):
    """A function that scans about `moves` moves of a good sequence, and their exact number."""
    jobs = problem.n_var
    work = Engine(problem).work
    sequence = solve(problem, generations=2, seed=1).schedule.sequence
    positions = np.random.default_rng(1).integers(jobs, size=moves // jobs)

    def scan():
        work.sequence[:] = sequence
        compiled(scan_every_job)(work, positions)

    return scan, len(positions) * (jobs - 1)


def compare_moves(label, instance, repeats):
    problem, engine = NIPFSP(instance), Engine(NIPFSP(instance))
    random = np.random.default_rng(1)
    sequences = np.array([random.permutation(instance.n_jobs) for _ in range(200)])
    tables = instance.processing_times.T.copy(), instance.due_dates, instance.no_idle, sequences
    loops = closed_form_tardiness if instance.no_idle.all() else plain_tardiness
    assert np.array_equal(loops(*tables), problem.evaluate(sequences)[:, 0])
    plain, ours, move = fastest(
        [
            (lambda: loops(*tables), len(sequences)),
            (lambda: engine.costs(sequences), len(sequences)),
            mover(problem, 200_000),
        ],
        repeats,
    )
    ratios = f"1/{plain / move:.0f}", f"{ours:.0f}", f"1/{ours / move:.0f}"
    row(label, f"{move:.1f}", f"{plain:.0f}", *ratios)


def compare_generations(problem, generations, repeats):
    stock = GA(
        pop_size=50,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=True,
    )
    seconds = {"HEDA_CS()": [], "stock GA, 50 individuals": []}
    values = {}
    for _ in range(repeats):
        for label, algorithm in zip(seconds, (HEDA_CS(), stock), strict=True):
            result = minimize(problem, algorithm, ("n_gen", generations), seed=1)
            seconds[label].append(result.exec_time)
            values[label] = problem.schedule(result.X).value
    heading(f"{generations} generations", "seconds", "ratio", "total tardiness")
    for label, times in seconds.items():
        ratio = min(times) / min(seconds["stock GA, 50 individuals"])
        row(label, f"{min(times):.2f}", f"{ratio:.2f}", values[label])


def main():
    options = parser_for(__doc__).parse_args()
    repeats = 1 if options.quick else 300
    usual = vrf(options.data, 100, 20, number=3)
    heading("shop", "move, ns", "plain loops, ns", "ratio", "our evaluation, ns", "ratio")
    compare_moves("100 x 20", usual, repeats)
    if not options.quick:
        compare_moves("100 x 60", vrf(options.data, 100, 60), repeats)
        compare_moves("800 x 60", vrf(options.data, 800, 60), repeats // 5)
        patterns = {
            "all but machine 11": [*range(10), *range(11, 20)],
            "even machines": range(1, 20, 2),
            "odd machines": range(0, 20, 2),
            "machine 11": [10],
            "no machine": [],
        }
        for label, machines in patterns.items():
            mixed = usual.replace(no_idle=machines)
            compare_moves(f"100 x 20, {label} no-idle", mixed, repeats // 5)

        names = ["total-tardiness", "earliness-tardiness", "total-completion-time", "makespan"]
        problems = {name: NIPFSP(usual, name) for name in [*names, "tardy-jobs", "max-tardiness"]}
        releases = np.random.default_rng(1).integers(2000, size=usual.n_jobs)
        problems["total-tardiness, release dates"] = NIPFSP(usual.replace(release_dates=releases))
        times = fastest([mover(problem, 200_000) for problem in problems.values()], repeats // 3)
        heading("objective at 100 x 20", "move, ns")
        for name, nanoseconds in zip(problems, times, strict=True):
            row(name, f"{nanoseconds:.1f}")
    compare_generations(NIPFSP(usual), *((2, 1) if options.quick else (1000, 2)))


if __name__ == "__main__":
    main()
