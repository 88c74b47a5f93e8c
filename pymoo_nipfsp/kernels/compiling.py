"""How kernels are compiled, cached on disk, and shared with problems that cannot be compiled."""

import hashlib
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.extending import register_jitable

from pymoo_nipfsp.kernels.caching import cache_on_disk
from pymoo_nipfsp.model import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing. Without numba's runtime they also count no references, which would
# cost an atomic operation per array and call.
OPTIONS = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Let compiled code call `function`. Called from Python it stays Python: see `compiled`."""
    return register_jitable(**OPTIONS)(function)


def inlined(function: Function) -> Function:
    """Like `kernel`, for a function so short that a call would cost more than its work."""
    return register_jitable(forceinline=True, **OPTIONS)(function)


@cache
def compiled(function: Function) -> Function:
    """Return `function` as machine code that releases the GIL and is cached on disk."""
    if numba.config.DISABLE_JIT:
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but pymoo-nipfsp's kernels only run compiled: unset it"
        )
    sources = _digest([Path(function.__code__.co_filename)], _kernels_digest())
    twin = types.FunctionType(function.__code__, function.__globals__)
    # numba's own cache watches only a function's own file, and names its entries after the
    # function. With the digest in that name, a change in any kernel is a miss there too.
    twin.__qualname__ = f"{function.__qualname__}_{sources}"
    dispatcher = numba.njit(twin, nogil=True, no_cfunc_wrapper=True, **OPTIONS)
    cache_on_disk(dispatcher, sources)
    return dispatcher


@cache
def _kernels_digest() -> str:
    return _digest(sorted(Path(__file__).parent.rglob("*.py")))


def _digest(files: list[Path], earlier: str = "") -> str:
    contents = [file.read_bytes() for file in files if file.is_file()]
    return hashlib.sha256(b"".join([earlier.encode(), *contents])).hexdigest()[:12]


@contextmanager
def announcing(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if numba compiles inside this block. Loading from the cache is quiet."""

    class FirstCompilation(event.Listener):
        announced = False

        def on_start(self, _: event.Event) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", FirstCompilation()):
        yield
