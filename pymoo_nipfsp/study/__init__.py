"""Comparisons of algorithms that resume, scale out and write their own report.

`design` says which runs a study consists of, `execution` carries them out, `storage` keeps them in
the study's folder, and `report` makes tables and figures from that folder alone.
"""

from pymoo_nipfsp.study.execution.running import run_study
from pymoo_nipfsp.study.report import write_report
from pymoo_nipfsp.study.storage.records import Failure, Record
from pymoo_nipfsp.study.storage.results import Results, load_results

__all__ = ["Failure", "Record", "Results", "load_results", "run_study", "write_report"]
