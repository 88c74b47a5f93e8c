"""Total tardiness at equal time: jobs x machines x 5 ms on each group's first instance.

The default solver and CP-SAT run alone on two threads. The others have one thread, and run two
at a time. Every value is the plain model's. Gaps are to reference.csv in the data folder, or
without it to the best value found.
"""

import csv
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from common import GROUPS, heading, in_processes, parser_for, row, usual_seconds, vrf
from cp_sat import solve_with_cp_sat

from pymoo_nipfsp import HEDA_CS, NIPFSP, Annealing, Schedule, solve

DEFAULT = "population-annealing"
RIVALS = {
    "ig": "ig",
    "heda-cs": "heda-cs",
    "heda-cs with Annealing": HEDA_CS(local_search=Annealing()),
    "ga": "ga",
    "pymoo-ga": "pymoo-ga",
}


def value_of(instance, algorithm, seconds):
    return solve(NIPFSP(instance), algorithm, time=seconds, seed=1).schedule.value


def seconds_to_reach(run, value):
    return next((seconds for seconds, _, best in run.trace if best <= value), np.inf)


def known_values(data):
    if not (data / "reference.csv").exists():
        return {}
    with (data / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {(r["instance"], int(r["tightness"])): int(r["total_tardiness"]) for r in rows}


def show_gaps(groups, gaps):
    heading("% above the reference", *(f"{jobs} x {machines}" for jobs, machines in groups), "mean")
    for name, by_case in gaps.items():
        means = by_case.reshape(len(groups), -1).mean(axis=1)
        row(name, *(f"{gap:.2f}" for gap in [*means, means.mean()]))


def draw(gaps, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 2.8), layout="constrained")
    axes = figure.add_subplot()
    names = sorted(gaps, key=lambda name: -gaps[name].mean())
    colours = ["#0072b2" if name == DEFAULT else "#c4c9cf" for name in names]
    axes.barh(names, [gaps[name].mean() for name in names], color=colours)
    for level, name in enumerate(names):
        axes.plot(gaps[name], [level] * len(gaps[name]), "|", color="#30343a")
        label = {"xycoords": ("axes fraction", "data"), "va": "center"}
        axes.annotate(f"{gaps[name].mean():.2f}%", (1.01, level), **label)
    axes.set_xlabel("Total tardiness above the reference, % (bars: mean; ticks: single cases)")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=130)


def show_cp_sat(cases, budgets):
    heading("PyJobShop on CP-SAT", "total tardiness")
    for (instance, tightness), seconds in zip(cases, budgets, strict=True):
        if tightness == 2:
            sequence = solve_with_cp_sat(instance, seconds)
            found = "no schedule" if sequence is None else Schedule(instance, sequence).value
            row(f"{instance.name}, tightness 2", found)


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="runs of the default solver per case")
    parser.add_argument("--chart", type=Path, help="where to save the chart")
    options = parser.parse_args()
    groups, haste = (GROUPS[:1], 0.005) if options.quick else (GROUPS, 1)
    cases = [(vrf(options.data, *size, tight), tight) for size in groups for tight in (1, 2, 3)]
    budgets = [haste * usual_seconds(instance) for instance, _ in cases]

    runs = [
        [
            solve(NIPFSP(instance), time=seconds, threads=2, seed=seed)
            for seed in range(1, options.seeds + 1)
        ]
        for (instance, _), seconds in zip(cases, budgets, strict=True)
    ]
    tasks = [
        (instance, rival, seconds)
        for (instance, _), seconds in zip(cases, budgets, strict=True)
        for rival in RIVALS.values()
    ]
    rivals = dict(
        zip(RIVALS, np.reshape(in_processes(value_of, tasks), (len(cases), -1)).T, strict=True)
    )
    ours = np.array([[run.schedule.value for run in seeds] for seeds in runs])
    best_found = np.min([*ours.T, *rivals.values()], axis=0)
    known = known_values(options.data)
    references = np.array(
        [
            known.get((each.name, tight), best)
            for (each, tight), best in zip(cases, best_found, strict=True)
        ]
    )
    values = {DEFAULT: ours.mean(axis=1), **rivals}
    gaps = {name: 100 * (found / references - 1) for name, found in values.items()}
    show_gaps(groups, gaps)

    heading("case", "reference", "% above it, per seed", "share of the budget to reach pymoo-ga")
    for index, (instance, tightness) in enumerate(cases):
        by_seed = ", ".join(f"{100 * (value / references[index] - 1):.2f}" for value in ours[index])
        slowest = max(seconds_to_reach(run, rivals["pymoo-ga"][index]) for run in runs[index])
        share = f"1/{budgets[index] / slowest:.0f}"
        row(f"{instance.name}, tightness {tightness}", references[index], by_seed, share)
    if options.chart:
        draw(gaps, options.chart)
    if find_spec("pyjobshop") and not options.quick:
        show_cp_sat(cases, budgets)


if __name__ == "__main__":
    main()
