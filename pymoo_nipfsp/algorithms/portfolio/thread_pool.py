"""Threads that share a list of tasks. The kernels release the GIL, so they run in parallel."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count, takewhile
from math import ceil
from time import perf_counter, thread_time

from pymoo_nipfsp.algorithms.portfolio.awake_cores import AwakeCores
from pymoo_nipfsp.algorithms.portfolio.cores import allowed_cores, keep_to


class ThreadPool:
    """The calling thread and a pool of others, which starts on first use and is never copied."""

    def __init__(self) -> None:
        self._executor: ThreadPoolExecutor | None = None
        self._owner, self._awake = (0, 0), AwakeCores()
        # As if four cores had worked for a millisecond.
        self._processor_seconds, self._seconds = 0.004, 0.001

    def worthwhile_threads(self) -> int:
        """Somewhat more than the cores that the threads really got, so that the count can grow.

        A virtual or busy machine may show many more cores than it gives, and a search that is
        split among that many threads does worse.
        """
        return max(2, ceil(1.4 * self._processor_seconds / self._seconds))

    def share(self, tasks: int, threads: int, work: Callable[[Iterator[int]], None]) -> None:
        """Call `work` in each thread with an iterator that deals out the tasks' numbers."""
        numbers = count()
        queues = [takewhile(tasks.__gt__, numbers) for _ in range(min(threads, tasks))]
        # A forked process inherits the executor but not its threads.
        if self._executor is None or self._owner[0] != os.getpid() or self._owner[1] < threads:
            self._executor, self._owner = ThreadPoolExecutor(threads), (os.getpid(), threads)
        # Some schedulers, in virtual machines above all, stack threads that wake each other on
        # one core. If every core is needed each thread takes one; fewer threads leave them free.
        allowed = allowed_cores()
        cores = allowed if len(allowed) == len(queues) > 1 else []
        self._awake.hold(cores)

        def work_on_own_core(thread: int) -> float:
            keep_to(cores[thread : thread + 1] or allowed)
            before = thread_time()
            work(queues[thread])
            return thread_time() - before

        began = perf_counter()
        others = [self._executor.submit(work_on_own_core, each) for each in range(1, len(queues))]
        try:
            spent = work_on_own_core(0)
        finally:
            keep_to(allowed)
        spent += sum(other.result() for other in others)
        if tasks >= threads:
            self._processor_seconds = self._processor_seconds / 2 + spent
            self._seconds = self._seconds / 2 + perf_counter() - began

    def shut_down(self) -> None:
        """Let the threads end."""
        self._awake.release()
        if self._executor is not None:
            self._executor.shutdown()
            self._executor = None

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return ThreadPool, ()
