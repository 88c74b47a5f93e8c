"""The hard limits inside a pymoo termination, and the alarm that enforces them mid-generation."""

import threading
import time
from math import inf
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.termination import TerminateIfAny
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.default import DefaultTermination
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.termination.max_time import TimeBasedTermination


class Limits(NamedTuple):
    """Reaching any one of these ends the run. If `certain`, nothing else does."""

    seconds: float = inf
    generations: float = inf
    evaluations: float = inf
    certain: bool = True


def limits_of(termination: Any) -> Limits:
    """The limits that `termination` is sure to enforce. It may well end the run sooner."""
    if isinstance(termination, TimeBasedTermination):
        return Limits(seconds=termination.max_time)
    if isinstance(termination, MaximumGenerationTermination):
        return Limits(generations=termination.n_max_gen or inf)
    if isinstance(termination, MaximumFunctionCallTermination):
        return Limits(evaluations=termination.n_max_evals or inf)
    if isinstance(termination, TerminationCollection):
        parts = [limits_of(part) for part in termination.terminations]
    elif isinstance(termination, TerminateIfAny | DefaultTermination):
        parts = [limits_of(part) for part in termination.criteria]
    else:
        return Limits(certain=False)
    return Limits(*map(min, zip(Limits(), *parts, strict=True)))


class Alarm:
    """Raises a flag that the kernels watch. They hold no GIL, so a timer thread can set it."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.int64)
        self._deadline = inf
        self._for_good = False
        self._timer: threading.Timer | None = None

    def set(self, deadline: float) -> None:
        """Ring when `time.time()` reaches `deadline`, in place of any earlier setting."""
        if deadline == self._deadline:
            return
        if self._timer is not None:
            self._timer.cancel()
        self._deadline, wait = deadline, deadline - time.time()
        self.flag[0] = wait <= 0 or self._for_good
        if 0 < wait < threading.TIMEOUT_MAX:
            self._timer = threading.Timer(wait, self.ring)
            self._timer.daemon = True
            self._timer.start()

    def ring(self, for_good: bool = False) -> None:
        """Raise the flag now. Unless it is `for_good`, a new deadline lowers it again."""
        self._for_good |= for_good
        self.flag[0] = 1

    def __reduce__(self) -> tuple[type, tuple[()]]:
        # A copy sets its own timer when it next runs.
        return Alarm, ()
