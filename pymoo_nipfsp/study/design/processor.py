"""The processor that a run took place on, as a paper would name it."""

import platform
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from llvmlite.binding import get_host_cpu_name


@cache
def processor_name() -> str:
    """The maker's name where Linux gives it, then the architecture and the processor's family."""
    family = f"{platform.system()}, {platform.machine()}, {get_host_cpu_name()}"
    with suppress(OSError):
        listing = Path("/proc/cpuinfo").read_text(errors="replace")
        if model := re.search(r"(?m)^model name\s*: (.+)", listing):
            return f"{' '.join(model[1].split())} ({family})"
    return family
