"""numba's disk cache, made such that whatever goes wrong in it is only a miss.

numba lists a function's entries in an index file. A damaged index stops every run, and two
processes that save at once can leave it pointing at the wrong code. Here each entry is one file
that vouches for itself, and the next compilation replaces a bad one.

This takes private names of numba's. If they are gone, its own cache is left in place.
"""

import hashlib
import pickle
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_on_disk(dispatcher: Any, sources: str) -> None:
    """Keep the machine code of `dispatcher` for as long as the digest `sources` is the same."""
    try:
        dispatcher.enable_caching()
    except (AttributeError, OSError, RuntimeError):
        return  # Neither the package's folder nor the user's cache can be written.
    cache: Any = getattr(dispatcher, "_cache", None)
    needed = "_cache_file", "cache_path", "load_overload", "save_overload"
    if all(hasattr(cache, name) for name in needed):
        cache._cache_file = _Entries(Path(cache.cache_path), dispatcher.py_func.__name__, sources)
        dispatcher._cache = _ForgivingCache(cache)


class _Entries:
    """One file per function, signature and processor: a checksum, then the key and the code."""

    def __init__(self, folder: Path, function: str, sources: str) -> None:
        self._folder, self._function, self._sources = folder, function, sources

    def load(self, key: Any) -> Any:
        content = self._path(key).read_bytes()
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != self._checksum(payload):
            return None
        saved_key, code = pickle.loads(payload)
        return code if saved_key == key else None

    def save(self, key: Any, code: Any) -> None:
        import cloudpickle

        payload = cloudpickle.dumps((key, code))
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        try:
            draft.write_bytes(self._checksum(payload) + payload)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        variant = repr((key, sys.implementation.cache_tag, numba.__version__))
        name = hashlib.sha256(variant.encode()).hexdigest()[:16]
        return self._folder / f"{self._function}-{name}.nbc"

    def _checksum(self, payload: bytes) -> bytes:
        return hashlib.sha256(self._sources.encode() + payload).digest()


class _Wrapper:
    def __init__(self, wrapped: Any) -> None:
        self._wrapped = wrapped

    def __getattr__(self, name: str) -> Any:
        return getattr(self._wrapped, name)


class _ForgivingCache(_Wrapper):
    """A cache that misses where it cannot load, and goes without what it cannot save."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            return self._wrapped.load_overload(signature, _LoadingContext(context))
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            self._wrapped.save_overload(*arguments)


class _LoadingContext(_Wrapper):
    """A target context without the imports that only compiling needs: a third of the start-up."""

    def refresh(self) -> None:
        try:
            from numba.core.runtime import rtsys

            rtsys.initialize(self._wrapped)
        except (AttributeError, ImportError, TypeError):
            self._wrapped.refresh()
