"""Total tardiness at equal time: jobs x machines x 5 ms on each group's first instance.

The default solver runs at three tightnesses with three seeds, and its rivals once at tightness 2.
It, its annealing and CP-SAT run alone on two threads; the others have one thread, and run two at a
time. Every value is the plain model's. Gaps are to reference.csv in the data folder, or without it
to the default solver's best.
"""

import csv
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import numpy as np
from common import GROUPS, heading, in_processes, parser_for, row, usual_seconds, vrf
from cp_sat import solve_with_cp_sat

from pymoo_nipfsp import HEDA_CS, NIPFSP, Annealing, Schedule, solve

DEFAULT, WITHOUT_BEAMS = "beam-portfolio", "population-annealing"
RIVALS = {
    "ig": "ig",
    "heda-cs": "heda-cs",
    "heda-cs with Annealing": HEDA_CS(local_search=Annealing()),
    "ga": "ga",
    "pymoo-ga": "pymoo-ga",
}


def value_of(instance, algorithm, seconds):
    return solve(NIPFSP(instance), algorithm, time=seconds, threads=2, seed=1).schedule.value


def seconds_to_reach(run, value):
    return next((seconds for seconds, _, best in run.trace if best <= value), np.inf)


def known_values(data):
    if not (data / "reference.csv").exists():
        return {}
    with (data / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {(r["instance"], int(r["tightness"])): int(r["total_tardiness"]) for r in rows}


def show_gaps(groups, gaps):
    heading("% above the reference", *("{} x {}".format(*size) for size in groups), "mean")
    for name, by_group in gaps.items():
        row(name, *(f"{gap:.2f}" for gap in [*by_group, by_group.mean()]))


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
    axes.axvline(0, color="#30343a", linewidth=0.8)
    axes.set_xlabel("Total tardiness above the reference, % (bars: mean; ticks: single cases)")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=130)


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--chart", type=Path, help="where to save the chart")
    options = parser.parse_args()
    groups, haste = (GROUPS[:1], 0.005) if options.quick else (GROUPS, 1)
    known = known_values(options.data)

    heading("instance", "tightness", "reference", "seeds 1, 2, 3", "mean % above")
    shared_cases, all_gaps = [], []
    for size, tightness in product(groups, (1, 2, 3)):
        instance = vrf(options.data, *size, tightness)
        seconds = haste * usual_seconds(instance)
        runs = [solve(NIPFSP(instance), time=seconds, threads=2, seed=seed) for seed in (1, 2, 3)]
        values = [run.schedule.value for run in runs]
        reference = known.get((instance.name, tightness), min(values))
        all_gaps.append(100 * (np.mean(values) / reference - 1))
        row(instance.name, tightness, reference, ", ".join(map(str, values)), f"{all_gaps[-1]:.2f}")
        if tightness == 2:
            shared_cases.append((instance, seconds, reference, runs))
    print(f"\nMean {np.mean(all_gaps):.2f}%, worst case {max(all_gaps):.2f}%.")

    instances, budgets, references, ours = zip(*shared_cases, strict=True)
    tasks = [
        (each, rival, seconds) for each, seconds, *_ in shared_cases for rival in RIVALS.values()
    ]
    found = np.reshape(in_processes(value_of, tasks), (len(groups), -1))
    annealed = [value_of(each, WITHOUT_BEAMS, seconds) for each, seconds, *_ in shared_cases]
    values = {WITHOUT_BEAMS: np.array(annealed), **dict(zip(RIVALS, found.T, strict=True))}
    gaps = {name: 100 * (each / references - 1) for name, each in values.items()}
    gaps = {DEFAULT: np.array(all_gaps[1::3]), **gaps}
    show_gaps(groups, gaps)
    if options.chart:
        draw(gaps, options.chart)

    heading("ms to reach, slowest seed", "pymoo-ga's result", "share of the budget", "ig's result")
    for index, (instance, seconds, runs) in enumerate(zip(instances, budgets, ours, strict=True)):
        ga, ig = (
            max(seconds_to_reach(run, values[rival][index]) for run in runs)
            for rival in ("pymoo-ga", "ig")
        )
        row(instance.name, f"{1000 * ga:.1f}", f"1/{seconds / ga:.0f}", f"{1000 * ig:.1f}")

    if find_spec("pyjobshop") and not options.quick:
        heading("instance", "PyJobShop on CP-SAT")
        for instance, seconds in zip(instances, budgets, strict=True):
            sequence = solve_with_cp_sat(instance, seconds)
            row(instance.name, Schedule(instance, sequence).value if sequence else "no schedule")


if __name__ == "__main__":
    main()
