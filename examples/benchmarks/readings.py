"""The readings of HEDA_CS that its paper allows, and its ablation, on the same instances and seeds.

Telling them apart takes a thousand runs, so the whole loop is compiled here, around HEDA_CS's own
kernels. The script first checks that this loop repeats the seeded runs of `HEDA_CS`.
"""

import math
from typing import NamedTuple

import numpy as np
from common import heading, parser_for, row, vrf
from numba import njit
from pymoo.optimize import minimize
from scipy import stats

from pymoo_nipfsp import HEDA_CS, NIPFSP, EDASampling, NEHSampling
from pymoo_nipfsp.kernels import permutations
from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.moves import copy_jobs
from pymoo_nipfsp.kernels.searches import greedy, tabulation
from pymoo_nipfsp.kernels.workspace import MOVE_LIMIT, MOVES, NEVER, RANDOM

NESTS, EGGS, SUPERIOR = 50, 25, 10
LEVY_DEVIATION = (math.gamma(2.5) * 0.5**0.5 / (math.gamma(1.25) * 1.5 * 2**0.25)) ** (2 / 3)

evaluate, improve = compiled(tabulation.evaluate), compiled(greedy.reinsert_subsequences)
cross, learn = compiled(permutations.cross_mapped), compiled(permutations.learn_positions)
spin = compiled(permutations.spin_roulette)


class Reading(NamedTuple):
    distinct_superior: bool = True
    distinct_eggs: bool = True
    survivors: int = SUPERIOR
    newcomers_first: bool = False  # The best new ones are improved, and then meet the survivors.
    learning_rate: float = 0.02
    segment_scale: float = 0.1
    cuckoo: bool = True
    model: bool = True
    local_search: bool = True


READINGS = {
    "distinct": Reading(),
    "0.1.0": Reading(distinct_superior=False, distinct_eggs=False),
    "long-segments": Reading(segment_scale=0.5),
    "no-cuckoo": Reading(cuckoo=False),
    "no-model": Reading(model=False),
    "no-local-search": Reading(local_search=False),
    "copied-eggs": Reading(distinct_eggs=False),
    "fast-learning": Reading(learning_rate=0.2),
    "newcomers-first": Reading(newcomers_first=True),
    "five-survive": Reading(survivors=5),
    "none-survive": Reading(survivors=0),
}


@njit
def is_among(egg, rows, sequences, costs):
    for other in rows:
        if costs[other] == costs[egg] and (sequences[other] == sequences[egg]).all():
            return True
    return False


@njit
def rank(rows, sequences, costs, distinct):
    """Sort the rows by cost, keeping the order of ties. If `distinct`, copies come last."""
    keys = costs.copy()
    for count, new in enumerate(rows):
        if distinct and is_among(new, rows[:count], sequences, costs):
            keys[new] += NEVER // 2
        while count > 0 and keys[rows[count - 1]] > keys[new]:
            rows[count], count = rows[count - 1], count - 1
        rows[count] = new


@njit
def cuckoo_step(work, nests, sequences, costs, reading, rng):
    jobs, parents = sequences.shape[1], rng.permutation(NESTS)
    donors, cuts = np.empty((EGGS, jobs), np.int64), np.empty((EGGS, 2), np.int64)
    normal = rng.standard_normal((2, EGGS))
    for egg in range(EGGS):
        copy_jobs(sequences[parents[egg]], sequences[NESTS + egg])
        copy_jobs(sequences[parents[EGGS + egg]], donors[egg])
        step = LEVY_DEVIATION * abs(normal[0, egg]) / abs(normal[1, egg]) ** (2 / 3)
        length = int(min(1 + reading.segment_scale * jobs * step, jobs))
        cuts[egg, 0] = rng.integers(0, jobs - length + 1)
        cuts[egg, 1] = cuts[egg, 0] + length
    cross(sequences[NESTS:], donors, cuts, np.empty(jobs, np.int64))
    evaluate(work, sequences[NESTS:], costs[NESTS:])
    for egg in range(NESTS, NESTS + EGGS):
        nest = rng.integers(0, NESTS)
        is_better = costs[egg] < costs[nests[nest]]
        if is_better and not (reading.distinct_eggs and is_among(egg, nests, sequences, costs)):
            nests[nest] = egg


@njit
def evolve(work, sequences, matrix, reading, generations, rng):
    """The lowest cost of a run. `sequences` holds the first nests, and has room for the eggs."""
    jobs, costs = sequences.shape[1], np.zeros(len(sequences), np.int64)
    rivals, rival_costs = sequences.copy(), costs.copy()
    best, kept = NEVER, 0
    for _ in range(generations):
        nests = np.arange(NESTS)
        evaluate(work, sequences[:NESTS], costs[:NESTS])
        if reading.cuckoo:
            cuckoo_step(work, nests, sequences, costs, reading, rng)
        rank(nests, sequences, costs, reading.distinct_superior)
        count = improved = 0
        for nest in nests:
            waits = reading.newcomers_first and nest < kept
            if waits or improved < SUPERIOR:
                copy_jobs(sequences[nest], rivals[count])
                if reading.local_search and not waits:
                    work.counters[RANDOM] = rng.integers(0, NEVER)
                    copy_jobs(sequences[nest], work.sequence)
                    improve(work)
                    copy_jobs(work.best, rivals[count])
                count, improved = count + 1, improved + (not waits)
        evaluate(work, rivals[:count], rival_costs[:count])
        order, kept = np.arange(count), reading.survivors
        if count > kept:
            rank(order, rivals, rival_costs, reading.distinct_superior)
        for nest in range(SUPERIOR):
            copy_jobs(rivals[order[nest]], sequences[nest])
            best = min(best, rival_costs[order[nest]])
        if reading.model:
            learn(matrix, sequences[:SUPERIOR], reading.learning_rate, np.zeros(jobs))
        for nest in range(kept, NESTS):
            copy_jobs(np.arange(jobs), sequences[nest])
        spins = rng.random((NESTS - kept, jobs))
        spin(matrix, spins, sequences[kept:NESTS], np.empty(jobs), work.stop)
    return best


def search(problem, reading, generations, seed):
    """The lowest total tardiness of a run, and the local search's moves per generation."""
    rng, model, work = np.random.default_rng(seed), EDASampling(), problem._workspace(0)
    model.reset(problem)
    matrix = model.matrix if reading.model else np.ones_like(model.matrix)
    first = NEHSampling()._do(problem, NESTS, random_state=rng)
    first = first[problem.evaluate(first)[:, 0].argsort(kind="stable")]
    work.counters[MOVES], work.counters[MOVE_LIMIT] = 0, NEVER
    best = evolve(work, np.vstack([first, first[:EGGS]]), matrix, reading, generations, rng)
    return best, work.counters[MOVES] / generations


def check(problem, generations):
    for name in "distinct", "0.1.0":
        result = minimize(problem, HEDA_CS(reading=name), ("n_gen", generations), seed=1)
        if search(problem, READINGS[name], generations, seed=1)[0] != result.F[0]:
            raise SystemExit(f"this loop no longer repeats HEDA_CS(reading={name!r})")


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[40, 50, 60], help="on 20 machines")
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--against", nargs="+", choices=READINGS, default=list(READINGS)[1:])
    options = parser.parse_args()
    runs, generations = (1, 3) if options.quick else (options.runs, 1000)
    problems = [NIPFSP(vrf(options.data, n, 20, 2, k)) for n in options.jobs for k in (1, 2, 3)]
    check(problems[0], min(generations, 100))

    heading("reading", "% above distinct", "95% interval", "instances won", "moves per generation")
    for name in "distinct", *options.against:
        found = [
            [search(problem, READINGS[name], generations, 1 + run) for run in range(runs)]
            for problem in problems
        ]
        values, moves = np.moveaxis(found, 2, 0)
        if name == "distinct":
            default = values
        excess = 100 * (values - default) / default.mean(axis=1, keepdims=True)
        mean, margin = (
            excess.mean(),
            stats.sem(excess.ravel()) * stats.t.ppf(0.975, excess.size - 1),
        )
        won = f"{(excess.mean(axis=1) < 0).sum()} of {len(problems)}"
        interval = f"{mean - margin:.2f} to {mean + margin:.2f}"
        row(name, f"{mean:.2f}", interval, won, round(moves.mean()))


if __name__ == "__main__":
    main()
