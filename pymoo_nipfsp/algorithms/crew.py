"""Threads that share a list of tasks. The kernels release the GIL, so they run in parallel."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count, takewhile


def available_cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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
        others = [self._pool.submit(work, hand) for hand in hands[1:]]
        work(hands[0])
        for other in others:
            other.result()

    def dismiss(self) -> None:
        """Let the threads end."""
        if self._pool is not None:
            self._pool.shutdown()
            self._pool = None

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Crew, ()
