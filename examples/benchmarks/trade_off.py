"""Makespan against total tardiness: the default solver beside pymoo's NSGA2 at equal time.

NSGA2 has this package's operators, with and without local search. Hypervolumes are taken after
scaling all of a case's fronts to the unit square, from the point (1.1, 1.1).
"""

import numpy as np
from common import GROUPS, heading, in_processes, parser_for, row, usual_seconds, vrf
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.indicators.hv import HV

from pymoo_nipfsp import (
    NIPFSP,
    PMX,
    Descent,
    InsertionMutation,
    NEHSampling,
    PermutationDuplicateElimination,
    solve,
)


def nsga2(repair):
    return NSGA2(
        sampling=NEHSampling(),
        crossover=PMX(),
        mutation=InsertionMutation(),
        repair=repair,
        eliminate_duplicates=PermutationDuplicateElimination(),
    )


def front_of(instance, name, seconds):
    algorithm = {"default": None, "plain": nsga2(None), "descent": nsga2(Descent())}[name]
    run = solve(NIPFSP(instance, "makespan,total-tardiness"), algorithm, time=seconds, seed=1)
    return np.array([schedule.values for schedule in run.schedules], dtype=float)


def main():
    options = parser_for(__doc__).parse_args()
    cases = [(size, 2) for size in GROUPS[:4]]
    heading("hypervolume (plans)", "default solver", "NSGA2", "NSGA2 with Descent")
    for size, tightness in cases[:1] if options.quick else cases:
        instance = vrf(options.data, *size, tightness)
        seconds = 0.05 if options.quick else usual_seconds(instance)
        fronts = [front_of(instance, "default", seconds)]
        fronts += in_processes(front_of, [(instance, n, seconds) for n in ("plain", "descent")])
        points = np.vstack(fronts)
        lowest, span = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1)
        volume = HV(ref_point=np.array([1.1, 1.1]))
        cells = [f"{volume((front - lowest) / span):.3f} ({len(front)})" for front in fronts]
        row(f"{instance.name}, tightness {tightness}", *cells)


if __name__ == "__main__":
    main()
