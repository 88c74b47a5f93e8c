"""The line file: a plant described once, in TOML. docs/lines.md has its keys."""

from pymoo_nipfsp.io.line.line import Line, read_line

__all__ = ["Line", "read_line"]
