"""Small problems for the tests of operators and algorithms. All run on the same compiled loops."""

import numpy as np

from pymoo_nipfsp import NIPFSP, Instance


def shop(jobs=12, machines=4, seed=0, **arguments):
    times = np.random.default_rng(seed).integers(1, 100, (jobs, machines))
    return Instance(times, **arguments).with_tightness(1.5)


def shuffled(count, jobs=12, seed=0):
    rng = np.random.default_rng(seed)
    return np.array([rng.permutation(jobs) for _ in range(count)])


def are_permutations(rows, jobs=12):
    return all(sorted(row) == list(range(jobs)) for row in np.atleast_2d(rows).tolist())


def displacement(sequence):
    """How far the jobs are from the order 0, 1, 2, ..."""
    return int(np.abs(np.asarray(sequence) - np.arange(len(sequence))).sum())


class InOrder(NIPFSP):
    """Has an objective of its own, to which the shop's is only a tie-break."""

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out, *args, **kwargs)
        out["F"] = out["F"] + 1e6 * displacement(x)


class HeldBack(NIPFSP):
    """Job `job` must be among the last three."""

    def __init__(self, instance, job, objective="total-tardiness"):
        super().__init__(instance, objective, n_ieq_constr=1)
        self.job = job

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out, *args, **kwargs)
        out["G"] = len(x) - 3 - list(x).index(self.job)
