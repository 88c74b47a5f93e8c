"""How kernels are compiled, cached on disk, and shared with problems that cannot be compiled."""

import hashlib
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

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
    twin = types.FunctionType(function.__code__, function.__globals__)
    # numba watches only a function's own file, and names its cache file after the function.
    # With a digest of all kernels in that name, a change in any of them is a cache miss.
    twin.__qualname__ = f"{function.__qualname__}_{_source_digest()}"
    dispatcher = numba.njit(twin, nogil=True, no_cfunc_wrapper=True, **OPTIONS)
    # numba objects if neither the package's folder nor the user's cache can be written.
    with suppress(RuntimeError):
        dispatcher._cache = _QuickCache(twin)
    return dispatcher


class _QuickCache(FunctionCache):
    """numba's disk cache, less the imports that only compiling needs: a third of the start-up."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        return super().load_overload(sig, _ForLoading(target_context))


class _ForLoading:
    """A target context whose `refresh` sets up the runtime, but not every library's lowering."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def refresh(self) -> None:
        rtsys.initialize(self._context)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


@cache
def _source_digest() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]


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
