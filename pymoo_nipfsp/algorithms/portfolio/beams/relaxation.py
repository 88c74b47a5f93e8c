"""Multipliers from a relaxed problem, in which a job may be spread over many positions.

A lane's lag is its largest need, which is at least any weighted mean of its needs. With such
weights the cost is linear in where each job stands: an assignment problem. Fictitious play
alternates between the two sides. The weights move towards the positions with the largest needs,
and the jobs towards a soft assignment, found by Sinkhorn's scaling.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.beams.scaled_instance import ScaledInstance
from pymoo_nipfsp.kernels.products import product
from pymoo_nipfsp.kernels.vectors import whole_vectors

STRETCHES = 32
_NEED_SOFTNESS = 0.28
_ASSIGNMENT_SOFTNESS = 0.04
_PROSPECT_SOFTNESS = 0.08
_TIME_SOFTNESS = 0.8
_SCALINGS = 3


class Multipliers(NamedTuple):
    """The relaxed solution by stretch of positions, in costs per delay of the whole schedule.

    Attributes:
        sizes: How many positions each stretch has.
        weights: By stretch and lane, the share of the lane's lag that is decided there.
        slopes: By stretch, what delaying its jobs costs.
        times: By stretch and lane, a soft maximum of its jobs' times.
        gains: By stretch and lane, their mean gain.
        prospects: By ring (a stretch and its mirror image) and job, its least cost in that ring
            or further inside.
        depths: Each job's mean ring.
        scale: What delaying the whole schedule by one unit costs.
    """

    sizes: NDArray
    weights: NDArray
    slopes: NDArray
    times: NDArray
    gains: NDArray
    prospects: NDArray
    depths: NDArray
    scale: float


def _stretches(jobs: int) -> NDArray[np.int64]:
    """Single positions at the ends, where most lags are decided, and longer stretches inside."""
    if jobs <= STRETCHES:
        return np.ones(jobs, dtype=np.int64)
    count = np.arange(STRETCHES // 2 + 1)
    edges = count + ((jobs // 2 - count[-1]) * (count / count[-1]) ** 3).astype(np.int64)
    return np.diff([*edges, *(jobs - edges[-2::-1])])


def _schedule(jobs: int, iterations: int) -> list[tuple[float, float]]:
    """Each iteration's step, and how softly it takes a lane's largest need.

    A long sequence swings between extremes unless it starts soft, and ends so if time is short.
    """
    stride = min(iterations**0.5 / 4, 2.5)
    last = max(_NEED_SOFTNESS * np.clip(70 / jobs, 0.1, 1) ** 0.5, jobs / iterations / 50)
    softnesses = np.geomspace(max(jobs / 25, last), last, iterations).tolist()
    return [(stride / (done + stride + 1), soft) for done, soft in enumerate(softnesses)]


def relax(scaled: ScaledInstance, iterations: int, stop: NDArray) -> Multipliers:
    """Solve the relaxed problem roughly. A raised `stop` flag ends it after the first iteration."""
    jobs, lanes = scaled.times.shape
    sizes = _stretches(jobs)
    size, inside = sizes[:, None], (sizes[:, None] - 1) / 2
    # Times take a soft maximum, or a long job could hide behind a short one in the same place.
    longest, blend = scaled.times.max(axis=0), _TIME_SOFTNESS * scaled.times.std(axis=0) + 1e-3
    bulks = np.exp(((scaled.times - longest) / blend).clip(min=-20))
    features = np.column_stack([bulks, scaled.gains, scaled.last_times])
    by_job, by_feature = whole_vectors(features), whole_vectors(features.T)
    assignment = np.tile(size / jobs, jobs).astype(np.float32)
    weights, slopes = np.tile(size / jobs, lanes), np.zeros(len(sizes))
    job_prices = np.zeros(jobs, dtype=np.float32)
    for iteration, (step, softness) in enumerate(_schedule(jobs, iterations)):
        means = product(assignment, by_job)[:, : 2 * lanes + 1] / size
        # Sums over the positions before one in the middle of each stretch.
        before = np.cumsum(means * size, axis=0) - means * (size - inside)
        bulk = means[:, :lanes] * size / assignment.sum(axis=1, keepdims=True)
        times = longest + blend * np.log(bulk)
        needs = before[:, lanes:-1] + times
        pull = size * np.exp((needs - needs.max(axis=0)) / softness)
        weights += step * (pull / pull.sum(axis=0) - weights)

        costs, job_slopes = _blurred_costs(scaled, before[:, -1] + means[:, -1])
        slopes += (step if iteration else 1) * ((assignment * job_slopes).sum(axis=1) - slopes)
        scale = float(max(slopes.sum() + scaled.span, scaled.late.mean() / 2))
        later_weights = 1 - np.cumsum(weights, axis=0) + weights * inside / size
        later_slopes = slopes.sum() - np.cumsum(slopes) + slopes * (sizes + 1) / 2 / sizes
        factors = np.column_stack(
            [weights / size * blend / bulk, later_weights, later_slopes / scale]
        )
        costs = costs / scale + product(factors, by_feature)[:, :jobs]
        answer = _assign(costs, sizes, job_prices, _ASSIGNMENT_SOFTNESS * scaled.spread)
        assignment += step * (answer - assignment)
        if stop[0]:
            break

    rings = np.minimum(np.arange(len(sizes)), np.arange(len(sizes))[::-1])
    return Multipliers(
        sizes=sizes,
        weights=weights,
        slopes=slopes / scale,
        times=times,
        gains=means[:, lanes:-1],
        prospects=_prospects(costs, _PROSPECT_SOFTNESS * scaled.spread),
        depths=(assignment * rings[:, None]).sum(axis=0),
        scale=scale,
    )


def _blurred_costs(scaled: ScaledInstance, completions: NDArray) -> tuple[NDArray, NDArray]:
    """Each job's cost and slope at each completion time, with the kink at its due date rounded."""
    due, late, early = np.array([scaled.due, scaled.late, scaled.early], dtype=np.float32)
    lateness, blur = completions.astype(np.float32)[:, None] - due, scaled.blur
    is_late = (lateness / blur + 0.5).clip(0, 1)
    tardiness = is_late**2 * (blur / 2) + np.maximum(lateness - blur / 2, 0)
    return early * lateness + (late - early) * tardiness, early + (late - early) * is_late


def _assign(costs: NDArray, sizes: NDArray, job_prices: NDArray, softness: float) -> NDArray:
    """A soft assignment. It updates `job_prices`, and takes the stretches' duals off `costs`."""
    costs -= (costs - job_prices).min(axis=1, keepdims=True)
    # The floor keeps a job that no stretch wants from dividing by zero.
    odds = np.exp(((job_prices - costs) / softness).clip(-20, 0))
    by_job, sizes = np.ones_like(job_prices), sizes.astype(np.float32)
    for _ in range(_SCALINGS):
        by_stretch = sizes / np.einsum("sj,j->s", odds, by_job)
        by_job = 1 / np.einsum("s,sj->j", by_stretch, odds)
    job_prices += softness * np.log(by_job)
    costs -= softness * np.log(by_stretch / sizes)[:, None]
    return by_stretch[:, None] * odds * by_job


def _prospects(costs: NDArray, softness: float) -> NDArray:
    by_ring = np.minimum(costs, costs[::-1])[: (len(costs) + 1) // 2]
    return -softness * np.logaddexp.accumulate(-by_ring[::-1] / softness, axis=0)[::-1]
