"""Comparisons of algorithms that resume, scale out and write their own report."""

from pymoo_nipfsp.study.execution.running import run_study
from pymoo_nipfsp.study.report.writer import write_report
from pymoo_nipfsp.study.storage.records import Failure, Record
from pymoo_nipfsp.study.storage.results import Results, load_results

__all__ = ["Failure", "Record", "Results", "load_results", "run_study", "write_report"]
