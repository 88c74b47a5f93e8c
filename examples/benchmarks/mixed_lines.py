"""Total tardiness at tightness 2 where only some machines must not pause.

Each run has jobs x machines x 5 ms on two threads. `references` needs mixed_reference.csv in the
data folder. `relaxing` holds the result against the sequence found for the line on which no
machine may pause, evaluated on the same line.
"""

import csv

import numpy as np
from common import heading, parser_for, row, usual_seconds, vrf

from pymoo_nipfsp import Schedule, solve

SIZES = [(50, 20), (100, 40), (200, 20), (400, 40)]


def schedule_of(instance, options, seed=1):
    seconds = 0.02 if options.quick else usual_seconds(instance)
    return solve(instance, time=seconds, threads=2, seed=seed).schedule


def references(options):
    path, gaps = options.data / "mixed_reference.csv", []
    if not path.exists():
        return
    heading("instance", "no-idle", "reference", "seeds 1, 2, 3", "mean % above", "spread, %")
    for case in csv.DictReader(path.read_text().splitlines()):
        jobs, machines, _ = map(int, case["instance"].removeprefix("VFR").split("_"))
        instance = vrf(options.data, jobs, machines, int(case["tightness"]))
        instance = instance.replace(no_idle=[int(each) - 1 for each in case["no_idle"].split()])
        values = np.array([schedule_of(instance, options, seed).value for seed in (1, 2, 3)])
        gaps.append(100 * (values.mean() / int(case["total_tardiness"]) - 1))
        cells = (
            ", ".join(map(str, values)),
            f"{gaps[-1]:.2f}",
            f"{np.ptp(values) / values.min():.2%}",
        )
        row(case["instance"], case["pattern"], case["total_tardiness"], *cells)
    print(f"\nMean {np.mean(gaps):.2f}%, worst case {max(gaps):.2f}%.")


def relaxing(options):
    heading(
        "all but the middle machine no-idle", "its own result", "the stricter line's", "% above"
    )
    for jobs, machines in SIZES[: 1 if options.quick else None]:
        strict = vrf(options.data, jobs, machines, 2)
        relaxed = strict.replace(no_idle=np.arange(machines) != machines // 2)
        own = schedule_of(relaxed, options).value
        borrowed = Schedule(relaxed, schedule_of(strict, options).sequence).value
        row(f"{jobs} x {machines}", own, borrowed, f"{100 * (own / borrowed - 1):.2f}")


if __name__ == "__main__":
    parser = parser_for(__doc__)
    parser.add_argument("--only", choices=["references", "relaxing"])
    options = parser.parse_args()
    for section in references, relaxing:
        if options.only in (None, section.__name__):
            section(options)
