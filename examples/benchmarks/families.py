"""The default solver, untuned, on other kinds of shop, beside `ig` and `heda-cs` at equal time.

Each has the default time limit but at most --seconds. The default solver has two threads, and
the two others run at the same time with one each.
"""

import numpy as np
from common import heading, in_processes, parser_for, row, usual_seconds
from quality import value_of

from pymoo_nipfsp import NIPFSP, Instance, Schedule, solve

FAMILIES = [
    "times 1 to 99",
    "times x 3601",
    "weights 1 to 10",
    "loose due dates",
    "one bottleneck",
    "correlated by job",
    "correlated by machine",
    "many identical jobs",
]


def shop(family, jobs, machines):
    random = np.random.default_rng([1, jobs, machines])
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
    if family == "loose due dates":
        done = Schedule(instance, np.arange(jobs)).completion
        return instance.replace(due_dates=random.integers(done.min() // 2, done.max(), jobs))
    return instance


def above(value, ours):
    return f"{100 * (value / ours - 1):.2f}" if ours else f"{value} against 0"


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="the longest time limit")
    options = parser.parse_args()
    sizes = [(20, 5)] if options.quick else [(20, 5), (50, 20), (200, 20), (800, 60)]
    longest = 0.02 if options.quick else options.seconds
    shops = [shop(family, *size) for family in FAMILIES for size in sizes]
    limits = [min(max(usual_seconds(each), 1), longest) for each in shops]
    pairs = list(zip(shops, limits, strict=True))
    ours = [
        solve(NIPFSP(each), time=limit, threads=2, seed=1).schedule.value for each, limit in pairs
    ]
    tasks = [(each, rival, limit) for each, limit in pairs for rival in ("ig", "heda-cs")]
    rivals = np.reshape(in_processes(value_of, tasks), (len(shops), 2))

    heading("% above the default: ig, heda-cs", *("{} x {}".format(*size) for size in sizes))
    cells = [
        f"{above(ig, own)}, {above(heda, own)}"
        for own, (ig, heda) in zip(ours, rivals, strict=True)
    ]
    for index, family in enumerate(FAMILIES):
        row(family, *cells[index * len(sizes) : (index + 1) * len(sizes)])
    print(f"\nThe default solver lost {(rivals.min(axis=1) < ours).sum()} of {len(shops)} cases.")


if __name__ == "__main__":
    main()
