"""Annealing temperatures, measured on the instance."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.operators.core.engine import Engine
from pymoo_nipfsp.operators.core.populations import INFEASIBLE
from pymoo_nipfsp.operators.mutation import SwapMutation

_TYPICAL_CHANGE_PER_HOT = 22
_SMALL_CHANGE_PER_COLD = 20
_HOT_PER_COLD = 6
_UNHURRIED_SWEEPS = 3000
_QUENCH_SHARE = 0.08
_SWAP_SHARE = 0.4
_POLISHING_HEAT = 0.15


class Temperatures(NamedTuple):
    """At `hot` every job still moves; by `cold` the shape of a sequence is settled."""

    hot: float
    cold: float

    @classmethod
    def around(
        cls, engine: Engine, sequence: NDArray, sweeps: float, random_state: np.random.Generator
    ) -> Self:
        """Scale to how much random swaps change the cost of a good sequence.

        `sweeps` is how many scans per job the cooling may take. With few, it starts colder, as
        there would be no time to rebuild what the heat undoes.
        """
        jobs = len(sequence)
        sequences = np.tile(sequence, (int(np.clip(sweeps * jobs / 20, 16, 400)), 1))
        SwapMutation()._mutate(sequences[1:], random_state)
        costs = engine.costs(sequences)
        feasible = costs[costs < INFEASIBLE / 2]
        changes = np.abs(feasible[1:] - feasible[:1]).astype(float)
        if not changes.any():
            return cls(1.0, 0.1) if engine.is_compiled else cls(1e-9, 1e-10)
        small, typical = np.quantile(changes[changes > 0], [0.05, 0.5])
        hot = typical / _TYPICAL_CHANGE_PER_HOT
        # A longer sequence has finer choices left once its shape is settled.
        cold = min(hot / _HOT_PER_COLD / max(1, jobs / 100) ** 0.5, small / _SMALL_CHANGE_PER_COLD)
        hurry = min(sweeps / _UNHURRIED_SWEEPS, 1) ** 0.25
        return cls(float(hot * hurry), float(cold * hurry))

    def for_polishing(self) -> Self:
        """So cold that a sequence keeps its shape, and only the details change."""
        hot = self.hot * _POLISHING_HEAT
        return type(self)(hot, min(self.cold, hot / 3))

    def at(self, share: float) -> float:
        """Fall geometrically from hot to cold, and at the very end to a twentieth of that."""
        cooled = min(share / (1 - _QUENCH_SHARE), 1)
        quenched = max(share - (1 - _QUENCH_SHARE), 0) / _QUENCH_SHARE
        return self.hot * (self.cold / self.hot) ** cooled * 0.05**quenched

    def settings(self, begin: float, end: float, scans: float) -> tuple[float, float, float]:
        """The arguments of the `anneal` kernel that take it from one share to another."""
        first, last = self.at(begin), self.at(end)
        return first, (last / first) ** (1 / max(scans, 1)), _SWAP_SHARE
