"""The package's operators in pymoo's own GA and NSGA-II."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize

from pymoo_nipfsp import (
    NIPFSP,
    PMX,
    InsertionMutation,
    NEHSampling,
    PermutationDuplicateElimination,
    SubsequenceSearch,
    read,
)

instance = read("ta011", tightness=2)
operators = {
    "pop_size": 30,
    "sampling": NEHSampling(),
    "crossover": PMX(),
    "mutation": InsertionMutation(),
    "eliminate_duplicates": PermutationDuplicateElimination(),
}

# A local search in the place of the repair makes the GA a memetic algorithm.
for name, repair in ("GA", None), ("GA with local search", SubsequenceSearch()):
    result = minimize(NIPFSP(instance), GA(repair=repair, **operators), ("n_gen", 20), seed=1)
    print(f"{name}: total tardiness {result.F[0]:.0f}")

trade_off = NIPFSP(instance, "makespan,total-tardiness")
result = minimize(trade_off, NSGA2(**operators), ("n_gen", 40), seed=1)
for makespan, tardiness in sorted(set(map(tuple, result.F))):
    print(f"NSGA-II: makespan {makespan:.0f}, total tardiness {tardiness:.0f}")
