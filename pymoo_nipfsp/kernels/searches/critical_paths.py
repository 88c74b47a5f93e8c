"""Where a critical path steps from each machine to the next, if paths are drawn by their odds.

A path takes each lane's step in one stretch of positions. On a machine that may idle it can only
run forwards, so it steps down no earlier than it arrived. On one that must not pause it runs
either way. That makes the steps a Markov chain, whose marginals one pass each way gives.
"""

from numpy.typing import NDArray

_SMALLEST = 1e-150


def weigh_steps(
    odds: NDArray, may_idle: NDArray, ties: NDArray, targets: NDArray, arrived: NDArray
) -> None:
    """Turn `odds[lane, stretch]` into the probability that the lane's step is in the stretch.

    Args:
        odds: The odds of each step on its own.
        may_idle: By lane, whether its second machine may idle.
        ties: By stretch, the chance that of two positions in it the first is not the later.
        targets: By stretch, the probability that the path ends there.
        arrived: Room for the odds of having taken each step by a position in each stretch.
    """
    lanes, stretches = odds.shape
    for lane in range(lanes):
        total = 0.0
        for at in range(stretches):
            if lane > 0 and may_idle[lane - 1]:
                odds[lane, at] *= arrived[lane - 1, at]
            total += odds[lane, at]
        before = 0.0
        for at in range(stretches):
            odds[lane, at] = max(odds[lane, at] / total, _SMALLEST)
            arrived[lane, at] = before + ties[at] * odds[lane, at]
            before += odds[lane, at]
    for lane in range(lanes - 1, -1, -1):
        later = 0.0
        for at in range(stretches - 1 if may_idle[lane] else -1, -1, -1):
            leaving = (odds[lane + 1, at] if lane + 1 < lanes else targets[at]) / arrived[lane, at]
            odds[lane, at] *= later + ties[at] * leaving
            later += leaving
