"""Total tardiness at equal time: jobs x machines x 5 ms on each group's first instance.

The default solver runs on two threads, at three tightnesses with three seeds. Every value is the
plain model's. Gaps are to reference.csv in the data folder, or without it to the best seed.
"""

import csv
from itertools import product

import numpy as np
from common import GROUPS, heading, parser_for, row, usual_seconds, vrf

from pymoo_nipfsp import BeamPortfolio, solve


class WithoutTree(BeamPortfolio):
    def _with_proof(self, plan):
        return plan


def known_values(data):
    if not (data / "reference.csv").exists():
        return {}
    with (data / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {(r["instance"], int(r["tightness"])): int(r["total_tardiness"]) for r in rows}


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--without-tree", action="store_true", help="also run without bounds")
    options = parser.parse_args()
    groups, haste = (GROUPS[:1], 0.005) if options.quick else (GROUPS, 1)
    known = known_values(options.data)

    columns = ["by seed", "mean % above", *["without the tree"] * options.without_tree]
    heading("instance", "tightness", "reference", *columns)
    solvers, all_gaps = [BeamPortfolio, *[WithoutTree] * options.without_tree], []
    for size, tightness in product(groups, (1, 2, 3)):
        instance = vrf(options.data, *size, tightness)
        seconds = haste * usual_seconds(instance)
        values = [
            [
                solve(instance, solver(2), time=seconds, seed=seed).schedule.value
                for seed in options.seeds
            ]
            for solver in solvers
        ]
        reference = known.get((instance.name, tightness), np.min(values))
        all_gaps.append(100 * (np.mean(values, axis=1) / reference - 1))
        gaps = (f"{gap:.2f}" for gap in all_gaps[-1])
        row(instance.name, tightness, reference, ", ".join(map(str, values[0])), *gaps)
    for solver, gaps in zip(solvers, np.transpose(all_gaps), strict=True):
        print(f"\n{solver.__name__}: mean {gaps.mean():.3f}%, worst case {gaps.max():.2f}%.")


if __name__ == "__main__":
    main()
