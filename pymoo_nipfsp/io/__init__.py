"""Instances and plans, in and out of files. See docs/formats.md, lines.md and plans.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pymoo_nipfsp.io.json_instance import write_instance
from pymoo_nipfsp.io.plans.writer import write_plan
from pymoo_nipfsp.io.reader import read

if TYPE_CHECKING:
    from pymoo_nipfsp.io.line import read_line
    from pymoo_nipfsp.io.plans.reader import read_plan

__all__ = ["read", "read_line", "read_plan", "write_instance", "write_plan"]


def __getattr__(name: str) -> Any:
    # They bring all the code for tables, which a benchmark file should not wait for.
    if home := {"read_line": "line", "read_plan": "plans.reader"}.get(name):
        return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
