"""The default solver beside its rivals on Taillard's built-in instances, each on one thread.

Makespans are held against the proven optima in the package's table, and total tardiness at
tightness 2 against the default solver's value. Two runs go at a time.
"""

from itertools import product

import numpy as np
from common import heading, in_processes, parser_for, row, value_of

from pymoo_nipfsp import read
from pymoo_nipfsp.study.storage.best_known import BestKnownTable

ALGORITHMS = ["beam-portfolio", "ig", "heda-cs", "pymoo-ga", "ga"]
FIRST_OF_GROUP = {"50 x 20": 51, "100 x 20": 81, "200 x 20": 101, "500 x 20": 111}


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--instances", type=int, default=3, help="how many of each group")
    options = parser.parse_args()
    seconds, count = (0.02, 1) if options.quick else (options.seconds, options.instances)
    groups = dict([*FIRST_OF_GROUP.items()][: 1 if options.quick else None])
    names = [f"ta{first + index:03}" for first in groups.values() for index in range(count)]
    instances = [read(name, tightness=2) for name in names]
    objectives = {"makespan": "the optimum", "total-tardiness": "beam-portfolio"}
    cases = product(objectives, instances, ALGORITHMS)
    found = in_processes(value_of, [(each, name, seconds, aim) for aim, each, name in cases])
    optima = [BestKnownTable("makespan").row_of(each).lower_bound for each in instances]
    tables = np.reshape(found, (len(objectives), len(instances), -1))
    for (objective, reference), values in zip(objectives.items(), tables, strict=True):
        gaps = 100 * (values.T / (optima if objective == "makespan" else values[:, 0]) - 1)
        heading(f"{objective}, % above {reference}", *groups, "mean")
        for name, own in zip(ALGORITHMS, gaps, strict=True):
            row(name, *(f"{gap:.2f}" for gap in [*own.reshape(-1, count).mean(axis=1), own.mean()]))


if __name__ == "__main__":
    main()
