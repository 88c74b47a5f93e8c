"""The exact algorithm."""

from typing import Any

from pymoo_nipfsp.algorithms.core.exhaustive import is_small
from pymoo_nipfsp.algorithms.exact.parameters import TUNED
from pymoo_nipfsp.algorithms.iterated_greedy import compile_iterated_greedy
from pymoo_nipfsp.algorithms.portfolio.greedy_phase import GreedyPhase
from pymoo_nipfsp.algorithms.portfolio.phase import Phase
from pymoo_nipfsp.algorithms.portfolio.proof_phase import ProofPhase
from pymoo_nipfsp.algorithms.portfolio.proving import ProvingAlgorithm, why_unprovable
from pymoo_nipfsp.operators.core.engine import compile_operators


class BranchAndBound(ProvingAlgorithm):
    """Branch and bound from both ends of the sequence, on all threads. See docs/proofs.md.

    It searches the tree under rising thresholds, so `lower_bound` rises until it meets the best
    value, and then `optimal` is true and the run ends. NEH and a tenth of the time in iterated
    greedy supply good sequences meanwhile.

    It bounds every objective that never gains from a delay, on any line. Any other problem gets
    only the iterated greedy, or has all its sequences tried if they are few.

    Args:
        threads: How many threads to use at most; by default one per available core.
        sampling: A `Sampling`, or an array or `Population` of any size as a warm start.
        prove: Without a termination, run until the proof instead of for the default time of
            `PopulationAnnealing`. Refuse a problem that has no bound.
        **kwargs: Passed to pymoo's `Algorithm`.
    """

    takes_several_objectives = False

    def _enumerates(self, problem: Any) -> bool:
        return is_small(problem) and why_unprovable(problem) is not None

    def _compile_searches(self) -> None:
        if self._enumerates(self.problem):
            super()._compile_searches()
        else:
            compile_operators(self.problem, [self._default_sampling(), self.sampling])
            compile_iterated_greedy(self.problem)

    def _plan_round(self, sweeps: float) -> list[tuple[Phase, float]]:
        plan: list[tuple[Phase, float]] = [(GreedyPhase(), 1 - TUNED.proving)]
        return plan if self._tree is None else [*plan, (ProofPhase(self._tree), TUNED.proving)]
