"""Schedules for the no-idle permutation flow shop, as a pymoo plug-in."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pymoo_nipfsp.io.summary import summarize as summarize
    from pymoo_nipfsp.model import InputError as InputError
    from pymoo_nipfsp.model import InputWarning as InputWarning
    from pymoo_nipfsp.model import Instance as Instance
    from pymoo_nipfsp.model import Schedule as Schedule

# Names load on first use, so that `nipfsp --help` pays for neither numba nor Matplotlib.
_HOMES = {
    "InputError": "model",
    "InputWarning": "model",
    "Instance": "model",
    "Schedule": "model",
    "read": "io",
    "summarize": "io.summary",
    "NIPFSP": "problem",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
