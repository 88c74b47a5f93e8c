"""Keeps a search's cores from halting while its threads wait for each other, on Linux.

A virtual machine gives a halted core back to its host, and a busy host takes milliseconds to
return it. The threads wait hundreds of times a second, for a step's end or for the GIL.
"""

import sys
from threading import Thread

import numpy as np
from numba import types
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.portfolio.cores import keep_to
from pymoo_nipfsp.kernels.compiling import compiled

_MOST_TURNS = 50_000  # Some hundredths of a second on a core that has nothing else to do.
_LOWEST_PRIORITY = 19
_nice = types.ExternalFunction("nice", types.intc(types.intc))
_sched_yield = types.ExternalFunction("sched_yield", types.intc())


class AwakeCores:
    """A thread of the lowest priority on each core, which ends by itself once the run pauses."""

    def __init__(self) -> None:
        self._threads: dict[int, Thread] = {}
        self._calls = np.zeros(1, dtype=np.int64)

    def hold(self, cores: list[int]) -> None:
        """Keep these cores awake for a while longer."""
        self._calls[0] += 1
        for core in cores if sys.platform == "linux" else ():
            if core not in self._threads or not self._threads[core].is_alive():
                self._threads[core] = Thread(target=self._occupy, args=(core,), name="nipfsp-awake")
                self._threads[core].start()

    def release(self) -> None:
        self._calls[0] = 0

    def _occupy(self, core: int) -> None:
        keep_to([core])
        compiled(_give_way)(self._calls)


def compile_waiting() -> None:
    """Compile the kernel, or load it from the cache."""
    if sys.platform == "linux":
        compiled(_give_way).compile((types.int64[::1],))


def _give_way(calls: NDArray[np.int64]) -> None:
    """Yield the core again and again, until `calls` is 0 or has not risen for long."""
    # Only here, as a thread that held the GIL at this priority would hold up all others.
    _nice(np.intc(_LOWEST_PRIORITY))
    turns = seen = 0
    while calls[0] and turns < _MOST_TURNS:
        turns, seen = turns + 1 if calls[0] == seen else 0, calls[0]
        _sched_yield()
