"""Threads that share a list of tasks. The kernels release the GIL, so they run in parallel."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count, takewhile

from pymoo_nipfsp.algorithms.portfolio.cores import allowed_cores, keep_to


class Crew:
    """The calling thread and a pool of others, which starts on first use and is never copied."""

    def __init__(self) -> None:
        self._pool: ThreadPoolExecutor | None = None
        self._owner = (0, 0)

    def share(self, tasks: int, threads: int, work: Callable[[Iterator[int]], None]) -> None:
        """Call `work` in each thread with an iterator that deals out the tasks' numbers."""
        tickets = count()
        hands = [takewhile(tasks.__gt__, tickets) for _ in range(min(threads, tasks))]
        # A forked process inherits the pool but not its threads.
        if self._pool is None or self._owner != (os.getpid(), threads):
            self._pool, self._owner = ThreadPoolExecutor(threads), (os.getpid(), threads)
        # Some schedulers, in virtual machines above all, stack threads that wake each other on
        # one core. A crew that needs every core takes one each; a smaller one leaves them free.
        allowed = allowed_cores()
        cores = allowed if len(allowed) == len(hands) > 1 else []

        def work_on_own_core(member: int) -> None:
            keep_to(cores[member : member + 1] or allowed)
            work(hands[member])

        others = [self._pool.submit(work_on_own_core, member) for member in range(1, len(hands))]
        try:
            work_on_own_core(0)
        finally:
            keep_to(allowed)
        for other in others:
            other.result()

    def dismiss(self) -> None:
        """Let the threads end."""
        if self._pool is not None:
            self._pool.shutdown()
            self._pool = None

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Crew, ()
