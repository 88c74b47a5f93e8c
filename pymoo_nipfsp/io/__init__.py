"""Instances and plans, in and out of files. docs/formats.md describes the formats."""

from typing import TYPE_CHECKING, Any

from pymoo_nipfsp.io.json_instance import write_instance
from pymoo_nipfsp.io.plans.writer import write_plan
from pymoo_nipfsp.io.reader import read

if TYPE_CHECKING:
    from pymoo_nipfsp.io.plans.reader import read_plan

__all__ = ["read", "read_plan", "write_instance", "write_plan"]


def __getattr__(name: str) -> Any:
    # It brings all the code for tables, which a benchmark file should not wait for.
    if name == "read_plan":
        from pymoo_nipfsp.io.plans.reader import read_plan

        return read_plan
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
