"""The pause first and the objective second, as one number that the search loops can compare.

Without a pause it is the objective's cost. With one it is

    cost + pause * step

where a step exceeds any difference between two costs. If that would not fit in 64 bits, the lowest
bits of both are dropped for the sequences that pause, and each keeps at least 30.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.costs import DUE, EARLY, LATE, STEP, Costs

_BITS = 61


class PauseScale(NamedTuple):
    """How the two are joined. With a `step` of 0 the pause does not count.

    Attributes:
        reach: A bound on the size of the objective's cost.
        step: What one unit of the shifted pause adds.
        pause_shift: How many bits the pause loses.
        cost_shift: How many bits the cost loses beside a pause.
    """

    reach: int = 0
    step: int = 0
    pause_shift: int = 0
    cost_shift: int = 0

    @classmethod
    def of(cls, costs: Costs, horizon: int, longest_pause: int) -> Self:
        """The scale for completion times up to `horizon`."""
        if not longest_pause:
            return cls()
        table = np.abs(costs.table.astype(float))
        lateness = np.maximum(table[:, DUE], horizon - costs.table[:, DUE])
        summed = lateness @ table[:, [LATE, EARLY]].max(axis=1) + table[:, STEP].sum()
        reach = int((summed + costs.span * horizon + costs.peak * lateness.max()) * 1.001)
        cost_bits, pause_bits = (2 * reach).bit_length(), longest_pause.bit_length()
        pause_shift = max(pause_bits - max(_BITS - cost_bits, _BITS // 2), 0)
        cost_shift = max(cost_bits + pause_bits - pause_shift - _BITS, 0)
        return cls(reach, (2 * reach >> cost_shift) + 1, pause_shift, cost_shift)

    @property
    def is_exact(self) -> bool:
        """Whether no bit is dropped."""
        return not (self.pause_shift or self.cost_shift)

    def levels(self, joined: NDArray[np.int64]) -> NDArray[np.int64]:
        """The pause in each of these numbers: in ticks, unless it is shifted."""
        if not self.step:
            return np.zeros_like(joined)
        return np.maximum((joined - self.reach - 1) // self.step + 1, 0)


@inlined
def with_pause(scale: PauseScale, cost: int, pause: int) -> int:
    """Join a cost and a pause."""
    if pause == 0 or scale.step == 0:
        return cost
    steps = ((pause - 1) >> scale.pause_shift) * scale.step
    return scale.reach + 1 + steps + ((cost + scale.reach) >> scale.cost_shift)
