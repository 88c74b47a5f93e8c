"""The algorithms of a study, and the signature by which a folder recognises each again."""

import hashlib
import inspect
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from numbers import Number
from types import FunctionType
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm

from pymoo_nipfsp.algorithms import get_algorithm
from pymoo_nipfsp.algorithms.registry import DEFAULT_ALGORITHM
from pymoo_nipfsp.model import InputError
from pymoo_nipfsp.model.text import printable

_PLAIN = (Number, str, type(None))
_DEEPEST = 5


@dataclass(frozen=True)
class Contender:
    """One algorithm under the label that it has in rows and tables.

    Attributes:
        algorithm: A registered name, a pymoo algorithm, or a function that searches.
        arguments: For the constructor of an algorithm that is given by name.
        generations: Replaces the study's budget, where the budget is itself a factor.
        tightness: The only tightness to run at, where that is a factor too.
    """

    label: str
    algorithm: Any
    arguments: Mapping[str, Any] = field(default_factory=dict)
    generations: int | None = None
    tightness: float | None = None

    @property
    def is_function(self) -> bool:
        return not isinstance(self.algorithm, str | Algorithm)

    def build(self) -> str | Algorithm:
        """What `solve` takes."""
        return get_algorithm(self.algorithm, **self.arguments) if self.arguments else self.algorithm

    def signature(self) -> str:
        if isinstance(self.algorithm, str):
            listed = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
            return f"{self.algorithm}({listed})" if listed else self.algorithm
        digest = hashlib.sha256(_describe(self.algorithm, _DEEPEST).encode()).hexdigest()
        return f"{_name(self.algorithm)} #{digest[:8]}"


def make_contenders(algorithms: Any) -> tuple[Contender, ...]:
    """Take names (a list, or separated by commas), algorithms and functions, or a dict of them.

    The name "default" stands for the default solver.
    """
    if isinstance(algorithms, str):
        algorithms = algorithms.split(",")
    elif isinstance(algorithms, Algorithm) or callable(algorithms):
        algorithms = [algorithms]
    labelled = (
        algorithms.items() if isinstance(algorithms, Mapping) else ((None, a) for a in algorithms)
    )
    contenders: dict[str, Contender] = {}
    for label, algorithm in labelled:
        if isinstance(algorithm, str):
            algorithm = DEFAULT_ALGORITHM if algorithm.strip() == "default" else algorithm.strip()
            get_algorithm(algorithm)  # An unknown name is refused before any run.
        elif inspect.isclass(algorithm):
            raise InputError(f"give an algorithm, not its class: write {algorithm.__name__}()")
        elif not isinstance(algorithm, Algorithm) and not callable(algorithm):
            raise InputError(
                f"{algorithm!r} is neither an algorithm's name, a pymoo algorithm nor a function"
            )
        label = printable("" if label is None else str(label)).strip() or _name(algorithm)
        if contenders.setdefault(label, Contender(label, algorithm)).algorithm != algorithm:
            raise InputError(
                f"two algorithms are labelled {label}: give a dict of labels and algorithms"
            )
    if not contenders:
        raise InputError("a study needs at least one algorithm")
    return tuple(contenders.values())


def _name(algorithm: Any) -> str:
    if isinstance(algorithm, str):
        return algorithm
    if isinstance(algorithm, partial):
        return _name(algorithm.func)
    return getattr(algorithm, "__name__", type(algorithm).__name__)


def _describe(thing: Any, depth: int) -> str:
    """Parameters and source code as text that is the same in every process: no addresses."""
    if isinstance(thing, _PLAIN):
        return repr(thing)
    if depth == 0 or inspect.isclass(thing) or inspect.ismodule(thing):
        return _name(thing)
    if isinstance(thing, np.ndarray):
        return _describe(thing.tolist(), depth)
    if isinstance(thing, list | tuple):
        return f"[{','.join(_describe(item, depth - 1) for item in thing)}]"
    if isinstance(thing, Mapping):
        return str(sorted(_describe(pair, depth) for pair in thing.items()))
    if isinstance(thing, partial):
        return _describe((thing.func, thing.args, thing.keywords), depth)
    if inspect.ismethod(thing):
        return _describe((thing.__func__, thing.__self__), depth)
    if inspect.isfunction(thing):
        return _describe_function(thing)
    attributes = getattr(thing, "__dict__", {})
    # A wrapper, such as numba's, holds caches that differ from process to process.
    return _name(thing) + _describe(attributes.get("__wrapped__", attributes), depth)


def _describe_function(function: FunctionType) -> str:
    parts: list[object] = [function.__name__]
    with suppress(OSError, TypeError):  # Typed at a prompt, it has no source.
        parts.append(inspect.getsource(function))
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # Not assigned yet.
            parts.append(cell.cell_contents)
    return repr([part for part in parts if isinstance(part, _PLAIN)])
