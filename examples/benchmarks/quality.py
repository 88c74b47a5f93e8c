"""Total tardiness at equal time: jobs x machines x 5 ms on each group's first instance.

The default solver runs on two threads, at three tightnesses with three seeds. Every value is the
plain model's. Gaps are to reference.csv in the data folder, or without it to the best seed.
"""

import csv
from itertools import product

import numpy as np
from common import GROUPS, heading, parser_for, row, usual_seconds, vrf

from pymoo_nipfsp import NIPFSP, solve


def known_values(data):
    if not (data / "reference.csv").exists():
        return {}
    with (data / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {(r["instance"], int(r["tightness"])): int(r["total_tardiness"]) for r in rows}


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    options = parser.parse_args()
    groups, haste = (GROUPS[:1], 0.005) if options.quick else (GROUPS, 1)
    known = known_values(options.data)

    heading("instance", "tightness", "reference", "by seed", "mean % above")
    all_gaps = []
    for size, tightness in product(groups, (1, 2, 3)):
        instance = vrf(options.data, *size, tightness)
        seconds = haste * usual_seconds(instance)
        runs = [
            solve(NIPFSP(instance), time=seconds, threads=2, seed=seed) for seed in options.seeds
        ]
        values = [run.schedule.value for run in runs]
        reference = known.get((instance.name, tightness), min(values))
        all_gaps.append(100 * (np.mean(values) / reference - 1))
        row(instance.name, tightness, reference, ", ".join(map(str, values)), f"{all_gaps[-1]:.2f}")
    print(f"\nMean {np.mean(all_gaps):.2f}%, worst case {max(all_gaps):.2f}%.")


if __name__ == "__main__":
    main()
