"""Tune HEDA_CS with pymoo's HyperparameterProblem, and check the result on another instance.

The budgets are tiny, so that this runs in seconds. A real tuning needs more of each.
"""

from pymoo.algorithms.hyperparameters import HyperparameterProblem, MultiRun
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.parameters import hierarchical, set_params
from pymoo.optimize import minimize

from pymoo_nipfsp import HEDA_CS, NIPFSP, read


def mean_tardiness(name, seeds):
    # With a budget in generations, the largest population would win by doing the most work.
    return MultiRun(NIPFSP(read(name, tightness=2)), seeds=seeds, termination=("n_eval", 15_000))


tuning = HyperparameterProblem(HEDA_CS(), mean_tardiness("ta011", seeds=[1, 2]))
best = minimize(tuning, MixedVariableGA(pop_size=5), ("n_eval", 10), seed=1).X
for name, value in best.items():
    print(f"{name} = {value:.3g}")

tuned = HEDA_CS()
set_params(tuned, hierarchical(best))
check = mean_tardiness("ta012", seeds=[3, 4, 5])
print(f"On ta012: tuned {check(tuned)['F'][0]:.0f}, default {check(HEDA_CS())['F'][0]:.0f}")
