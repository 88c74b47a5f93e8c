"""The default solver, untuned, on other kinds of shop, beside `ig` and `heda-cs` at equal time.

Each has the default time limit but at most --seconds. The default solver has two threads, and
the two others run at the same time with one each. Every seed draws a shop of its own.
"""

from itertools import product

import numpy as np
from common import heading, in_processes, parser_for, row, usual_seconds, value_of

from pymoo_nipfsp import NIPFSP, Instance, Schedule, solve

FAMILIES = [
    "times 1 to 99",
    "times x 3601",
    "weights 1 to 10",
    "loose due dates, at random",
    "loose due dates, by total time",
    "one bottleneck",
    "correlated by job",
    "correlated by machine",
    "many identical jobs",
    "widely spread release dates",
    "one machine no-idle",
    "every other machine no-idle",
]


def shop(family, jobs, machines, seed):
    random = np.random.default_rng([seed, jobs, machines])
    times, weights = random.integers(1, 100, (jobs, machines)), None
    if family == "times x 3601":
        times *= 3601
    elif family == "weights 1 to 10":
        weights = random.integers(1, 11, jobs)
    elif family == "one bottleneck":
        times[:, machines // 2] += 100
    elif family == "correlated by job":
        times = random.integers(1, 80, (jobs, 1)) + times // 5
    elif family == "correlated by machine":
        times = random.integers(1, 80, (1, machines)) + times // 5
    elif family == "many identical jobs":
        times = times[random.integers(max(4, jobs // 8), size=jobs)]
    instance = Instance(times, weights=weights).with_tightness(2)
    if family == "loose due dates, at random":
        done = Schedule(instance, np.arange(jobs)).completion
        return instance.replace(due_dates=random.integers(done.min() // 2, done.max(), jobs))
    if family == "loose due dates, by total time":
        done = solve(NIPFSP(instance, "makespan"), "neh").schedule.completion
        return instance.replace(due_dates=times.sum(1) * int(np.median(done)) * jobs // times.sum())
    if family == "widely spread release dates":
        release = random.integers(50 * jobs, size=jobs)
        return instance.replace(release_dates=release, due_dates=release + instance.due_dates)
    if family == "one machine no-idle":
        return instance.replace(no_idle=[machines // 2])
    if family == "every other machine no-idle":
        return instance.replace(no_idle=range(1, machines, 2))
    return instance


def above(values, ours):
    """How much more the rival's schedules cost, all seeds together."""
    if not ours.any():
        return f"{values.sum()} against 0" if values.any() else "0.00"
    return f"{100 * (values.sum() / ours.sum() - 1):.2f}"


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="the longest time limit")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--families", nargs="+", default=FAMILIES, choices=FAMILIES, metavar="NAME")
    options = parser.parse_args()
    families = FAMILIES[-3:] if options.quick else options.families
    sizes = [(20, 5)] if options.quick else [(20, 5), (50, 20), (200, 20), (800, 60)]
    longest, seeds = (0.02, [1]) if options.quick else (options.seconds, options.seeds)
    cases = list(product(families, sizes, seeds))
    shops = [shop(family, *size, seed) for family, size, seed in cases]
    pairs = [(each, min(max(usual_seconds(each), 1), longest)) for each in shops]
    runs = [solve(NIPFSP(each), time=limit, threads=2, seed=1) for each, limit in pairs]
    tasks = [(each, rival, limit) for each, limit in pairs for rival in ("ig", "heda-cs")]
    ours = np.array([run.schedule.value for run in runs])
    rivals = np.reshape(in_processes(value_of, tasks), (len(shops), 2))

    heading("% above the default: ig, heda-cs", *("{} x {}".format(*size) for size in sizes))
    table = np.column_stack([ours, rivals]).reshape(len(families), len(sizes), len(seeds), 3)
    for family, cells in zip(families, table.swapaxes(2, 3), strict=True):
        row(family, *(f"{above(ig, own)}, {above(heda, own)}" for own, ig, heda in cells))
    best = rivals.min(axis=1)
    print(f"\nOf {len(shops)} shops it won {(ours < best).sum()} and tied {(ours == best).sum()}.")
    for index in np.flatnonzero(ours > best):
        print(f"It lost {cases[index]} with {ours[index]} against {best[index]}.")


if __name__ == "__main__":
    main()
