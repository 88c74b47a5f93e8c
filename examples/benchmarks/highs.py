"""The positional mixed-integer model of the no-idle flow shop, for SciPy's HiGHS.

The variables are x[position, job], each lane's lag, and each position's tardiness.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


def prove_with_highs(instance, objective, seconds):
    """The optimal makespan or total tardiness of whole times, or None if time runs out."""
    times, jobs, lanes = instance.processing_times, instance.n_jobs, instance.n_machines - 1
    same, ones, kron = sparse.eye(jobs), np.ones((1, jobs)), sparse.kron
    up_to, before = np.tri(jobs), np.tri(jobs, k=-1)
    needs = kron(up_to, times[:, :-1].T) - kron(before, times[:, 1:].T)
    lateness = kron(up_to, times[:, -1:].T) - kron(same, instance.due_dates[None])
    rows = sparse.bmat(
        [
            [kron(same, ones), None, None],
            [kron(ones, same), None, None],
            [needs, -kron(ones.T, sparse.eye(lanes)), None],
            [lateness, np.ones((jobs, lanes)), -same],
        ]
    )
    is_assignment = np.arange(rows.shape[0]) < 2 * jobs
    counts, is_makespan = [jobs**2, lanes, jobs], objective == "makespan"
    result = milp(
        np.repeat([0, 1, 0] if is_makespan else [0, 0, 1], counts),
        integrality=np.repeat([1, 0, 0], counts),
        bounds=Bounds(0, np.repeat([1, np.inf, np.inf], counts)),
        constraints=LinearConstraint(rows, np.where(is_assignment, 1, -np.inf), is_assignment),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return round(result.fun) + is_makespan * times[:, -1].sum() if result.status == 0 else None
