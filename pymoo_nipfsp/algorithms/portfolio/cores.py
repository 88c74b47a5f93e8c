"""The processor cores that this process may use."""

import os
from contextlib import suppress


def allowed_cores() -> list[int]:
    """The calling thread's CPU affinity, or nothing where the system does not tell."""
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


def available_cores() -> int:
    """How many cores this process may run on."""
    return len(allowed_cores()) or os.cpu_count() or 1


def keep_to(cores: list[int]) -> None:
    """Confine the calling thread, if the system lets it."""
    if cores:
        with suppress(OSError):
            os.sched_setaffinity(0, cores)
