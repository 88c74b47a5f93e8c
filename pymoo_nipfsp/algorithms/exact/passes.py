"""The thresholds of the passes. A pass's work grows about exponentially with its threshold."""

from math import exp, inf, log
from typing import NamedTuple

from pymoo_nipfsp.algorithms.exact.parameters import TUNED


class Pass(NamedTuple):
    """A finished pass: the `bound` that it proved, and the `nodes` that it visited."""

    bound: int
    nodes: int


def next_threshold(passes: list[Pass], cost: int) -> int:
    """The threshold after these passes, if the best sequence has this `cost`."""
    bound, step = passes[-1].bound, log(TUNED.growth) / _steepness(passes)
    longest = TUNED.longest_step * (cost - passes[0].bound)
    is_trusted = len(passes) > 1 and passes[-1].nodes >= TUNED.trusted_nodes
    if is_trusted:
        longest = max(longest, TUNED.step_growth * (bound - passes[-2].bound))
    if cost - bound <= TUNED.last_steps * (step if is_trusted else min(step, longest)):
        return cost - 1
    return bound + int(min(step, longest))


def nodes_to_proof(passes: list[Pass], cost: int, visited: int) -> float:
    """About how many nodes the proof needs, beyond those that the current pass has `visited`."""
    if len(passes) < 2 or passes[-1].nodes < TUNED.trusted_nodes:
        return inf
    expected = passes[-1].nodes * exp(min(_steepness(passes) * (cost - passes[-1].bound), 100))
    # A pass that has outgrown its forecast may go on for any time.
    return max(expected - visited, TUNED.overrun * (visited - expected), visited / 2)


def _steepness(passes: list[Pass]) -> float:
    """How the logarithm of the nodes has grown with the bound of late."""
    earlier, last = passes[-3:][0], passes[-1]
    return max(log(last.nodes / earlier.nodes), 1e-9) / max(last.bound - earlier.bound, 1)
