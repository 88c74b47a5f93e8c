"""Comparisons of algorithms that resume, scale out and write their own report."""

from pymoo_nipfsp.study.records import Failure, Record
from pymoo_nipfsp.study.report import write_report
from pymoo_nipfsp.study.results import Results, load_results
from pymoo_nipfsp.study.running import run_study

__all__ = ["Failure", "Record", "Results", "load_results", "run_study", "write_report"]
