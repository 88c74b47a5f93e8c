"""Instances and plans, in and out of files."""

from pymoo_nipfsp.io.reader import read

__all__ = ["read"]
