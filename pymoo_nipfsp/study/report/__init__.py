"""A study's report: its statistics, tables and figures."""

import os
from pathlib import Path

from pymoo_nipfsp.study.storage.results import Results, load_results


def write_report(study: Results | str | os.PathLike[str]) -> Path:
    """Write report.md, tables/ and figures/ into a study's folder, and return the report's path."""
    # Imported here, because workers load this package and need neither SciPy's tests nor charts.
    from pymoo_nipfsp.study.report.writer import report_sections, save_sections

    results = study if isinstance(study, Results) else load_results(study)
    return save_sections(report_sections(results), results.folder)
