"""The ordinary flow shop (`--no-idle none`): ta101 to ta120, 10 s each on two threads.

Gaps are to published.csv in the data folder. Without it the values themselves are printed.
"""

import csv

import numpy as np
from common import heading, parser_for, row

from pymoo_nipfsp import NIPFSP, read, solve


def main():
    options = parser_for(__doc__).parse_args()
    seconds, count = (0.02, 1) if options.quick else (10, 10)
    path = options.data / "published.csv"
    rows = csv.DictReader(path.read_text().splitlines()) if path.exists() else []
    known = {(each["instance"], each["objective"]): int(each["best_known"]) for each in rows}
    heading("% above the best published value" if known else "value", "mean", "least", "most")
    for objective in "makespan", "total-completion-time":
        for size, first in {"200 x 20": 101, "500 x 20": 111}.items():
            gaps = []
            for name in (f"ta{first + index}" for index in range(count)):
                problem = NIPFSP(read(name, objective=objective, no_idle="none"), objective)
                value = solve(problem, time=seconds, threads=2, seed=1).schedule.value
                gaps.append(100 * (value / known[name, objective] - 1) if known else value)
            row(f"{objective}, {size}", *(f"{pick(gaps):.2f}" for pick in (np.mean, min, max)))


if __name__ == "__main__":
    main()
