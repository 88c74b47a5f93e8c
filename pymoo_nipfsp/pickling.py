"""Checkpoints that outlive the private classes of the code that wrote them.

An algorithm's private attributes travel as a pickle within the pickle. The same code resumes from
them exactly. Other code discards our private objects in it, and calls the algorithm's `_restart`.

Pickles name `restore_state`, so it keeps its name, its module and its arguments.
"""

import copy
import hashlib
import io
import pickle
from functools import cache, partial
from pathlib import Path
from types import FunctionType, MethodType, NoneType
from typing import Any, cast

import pymoo_nipfsp
from pymoo_nipfsp.moved import Discarded

_PLAIN = {NoneType, bool, int, float, str, bytes, tuple, list, set, dict, partial, MethodType}


class Checkpointed:
    """An object whose attributes that begin with an underscore may hold private classes."""

    def _restart(self) -> None:
        """Rebuild the private attributes from the public ones, after other code pickled them."""
        raise NotImplementedError

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        build, arguments, state, *rest = cast(tuple, super().__reduce_ex__(protocol))
        return build, arguments, _State(state) if isinstance(state, dict) else state, *rest

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({k: v for k, v in state.items() if not isinstance(v, Discarded)})
        if not isinstance(state, _State):
            self._restart()


class _State(dict[str, Any]):
    """Attributes as this very code left them."""

    def __deepcopy__(self, memo: dict[int, Any]) -> "_State":
        return _State(copy.deepcopy(dict(self), memo))

    def __reduce__(self) -> tuple[Any, ...]:
        public = {name: value for name, value in self.items() if not name.startswith("_")}
        private = io.BytesIO()
        pickler = _PrivatePickler(private)
        pickler.dump({name: value for name, value in self.items() if name not in public})
        return restore_state, (public, private.getvalue(), pickler.shared, _source_digest())


def restore_state(
    public: dict[str, Any], private: bytes, shared: list[Any], written_by: str
) -> dict[str, Any]:
    """The attributes of a pickled `Checkpointed`."""
    is_same_code = written_by == _source_digest()
    state = public | _PrivateUnpickler(private, shared, is_same_code).load()
    return _State(state) if is_same_code else state


class _PrivatePickler(pickle.Pickler):
    """Leaves all but our private objects to the outer pickler, so that shared ones stay shared."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=5)
        self.shared: list[Any] = []

    def persistent_id(self, thing: Any) -> int | None:
        named = thing if isinstance(thing, type | FunctionType) else type(thing)
        if type(thing) in _PLAIN or _is_private(named.__module__ or "", named.__name__):
            return None
        self.shared.append(thing)
        return len(self.shared) - 1


class _PrivateUnpickler(pickle.Unpickler):
    def __init__(self, content: bytes, shared: list[Any], is_same_code: bool) -> None:
        super().__init__(io.BytesIO(content))
        self._shared, self._is_same_code = shared, is_same_code

    def persistent_load(self, index: int) -> Any:
        return self._shared[index]

    def find_class(self, module: str, name: str) -> Any:
        return super().find_class(module, name) if self._is_same_code else Discarded


def _is_private(module: str, name: str) -> bool:
    return module.startswith(f"{__package__}.") and name not in pymoo_nipfsp.__all__


@cache
def _source_digest() -> str:
    sources = sorted(Path(__file__).parent.rglob("*.py"), key=Path.as_posix)
    # Text, because a checkout on Windows may have other line ends.
    return hashlib.sha256("".join(each.read_text("utf-8") for each in sources).encode()).hexdigest()
