"""The ordinary flow shop (`--no-idle none`) on Taillard's instances, beside published values."""

import re

import numpy as np
from common import heading, parser_for, row, usual_seconds

from pymoo_nipfsp import NIPFSP, read, solve

# The best known total completion times of ta001 to ta010, and the optimal makespan of ta001.
COMPLETION_TIMES = [14033, 15151, 13301, 15447, 13529, 13123, 13548, 13948, 14295, 12943]
MAKESPAN = 1278


def best(name, objective, seconds=None):
    instance = read(name, objective=objective, no_idle="none")
    run = solve(NIPFSP(instance, objective), time=seconds or usual_seconds(instance), seed=1)
    return run.schedule.value


def upper_bounds(path):
    """The fourth number of each instance's header."""
    return [int(line.split()[3]) for line in re.findall(r"lower bound :\s*(.*)", path.read_text())]


def main():
    options = parser_for(__doc__).parse_args()
    seconds = 0.02 if options.quick else 3
    heading("3 s each", "published", "found")
    row("ta001, makespan", MAKESPAN, best("ta001", "makespan", seconds))
    for number, known in enumerate(COMPLETION_TIMES, start=1):
        name = f"ta{number:03}"
        row(f"{name}, total completion time", known, best(name, "total-completion-time", seconds))

    heading("makespan, % above the header's upper bound", "mean", "least", "most")
    for group, first in {"tai50_20": 51, "tai100_20": 81}.items():
        path = options.data / "taillard" / f"{group}.txt"
        if path.exists() and not options.quick:
            bounds = np.array(upper_bounds(path))
            found = [best(f"ta{first + index:03}", "makespan") for index in range(len(bounds))]
            gaps = 100 * (found / bounds - 1)
            row(group, *(f"{gap:.2f}" for gap in (gaps.mean(), gaps.min(), gaps.max())))


if __name__ == "__main__":
    main()
