"""The two schedules that Sun and Gu (2017) print, beside HEDA_CS and the default solver."""

import numpy as np
from common import heading, in_processes, parser_for, row, vrf

from pymoo_nipfsp import NIPFSP, solve

# (jobs, machines, tightness, instance number): the total tardiness of the printed sequence.
PRINTED = {(40, 20, 1, 1): 117454, (50, 20, 2, 6): 85406}


def heda_cs(instance, generations, seed):
    return solve(NIPFSP(instance), "heda-cs", generations=generations, seed=seed).schedule.value


def seconds_to_reach(run, value):
    return next((seconds for seconds, _, best in run.trace if best <= value), np.inf)


def main():
    options = parser_for(__doc__).parse_args()
    runs, generations, seconds = (1, 2, 0.05) if options.quick else (20, 1000, None)
    heading(
        *("instance", "the paper", f"HEDA_CS, best of {runs}", "mean"),
        *("default solver, mean of 3", "ms to reach the paper's, slowest of 3"),
    )
    for case, printed in PRINTED.items():
        instance = vrf(options.data, *case)
        values = in_processes(heda_cs, [(instance, generations, 1 + run) for run in range(runs)])
        ours = [solve(NIPFSP(instance), time=seconds, seed=seed) for seed in (1, 2, 3)]
        mean = np.mean([run.schedule.value for run in ours])
        slowest = 1000 * max(seconds_to_reach(run, printed) for run in ours)
        found = min(values), round(np.mean(values)), round(mean), f"{slowest:.0f}"
        row(f"{instance.name}, tightness {case[2]}", printed, *found)


if __name__ == "__main__":
    main()
