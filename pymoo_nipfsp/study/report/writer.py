"""report.md, with its tables and figures, from whatever a study's folder holds."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from pymoo_nipfsp.io.files import atomic_path
from pymoo_nipfsp.model import InputError
from pymoo_nipfsp.study.storage.results import Results, load_results

if TYPE_CHECKING:
    from pymoo_nipfsp.study.report.document import Section

_LINK = re.compile(r"(?<!\\)\]\(((?:tables|figures)/[\w.+-]+)\)")


def write_report(study: Results | str | os.PathLike[str]) -> Path:
    """Write report.md, tables/ and figures/ into a study's folder, and return the report's path."""
    results = study if isinstance(study, Results) else load_results(study)
    return save_sections(report_sections(results), results.folder)


def report_sections(results: Results) -> list["Section"]:
    # Imported here, because workers load this package and need neither SciPy's tests nor charts.
    from pymoo_nipfsp.study.report import calibration, charts, comparison
    from pymoo_nipfsp.study.report import case_tables as listings
    from pymoo_nipfsp.study.report.scores import score

    scores = score(results)
    of_fronts = len(results.manifest.objective) > 1
    if results.manifest.kind == "calibration":
        analysis = [calibration.orthogonal_array(scores), listings.zero_cases(scores)]
    else:
        analysis = [
            comparison.summary(scores, of_fronts),
            comparison.deviations_by_group(scores),
            listings.zero_cases(scores),
            comparison.significance(scores),
            *([] if of_fronts else [listings.gaps_to_best_known(results, scores)]),
            (charts.fronts if of_fronts else charts.convergence)(results, scores),
            charts.best_schedules(results, scores),
        ]
    sections = [
        listings.settings(results, scores),
        listings.failures(results),
        *analysis,
        listings.case_by_case(results, scores),
    ]
    return [section for section in sections if section.parts]


def save_sections(sections: list["Section"], folder: Path) -> Path:
    from pymoo_nipfsp.plot import save_chart
    from pymoo_nipfsp.study.report.document import Chart, Table

    report = folder / "report.md"
    try:
        earlier = report.read_text(encoding="utf-8", errors="replace") if report.exists() else ""
        for subfolder in ("tables", "figures"):
            (folder / subfolder).mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot write a report into {folder} ({error.strerror}): copy the folder elsewhere"
        ) from None
    for part in (part for section in sections for part in section.parts):
        if isinstance(part, Table):
            _write(folder / "tables" / f"{part.name}.csv", part.csv())
            _write(folder / "tables" / f"{part.name}.tex", part.latex())
        elif isinstance(part, Chart):
            with atomic_path(folder / "figures" / f"{part.name}.png") as draft:
                save_chart(part.draw(), draft)
    first, *rest = sections
    text = "\n\n".join([first.markdown(1), *(section.markdown(2) for section in rest)]) + "\n"
    _write(report, text)
    # What only the earlier report linked to is out of date. A user's own files stay.
    for stale in set(_LINK.findall(earlier)) - set(_LINK.findall(text)):
        (folder / stale).unlink(missing_ok=True)
    return report


def _write(path: Path, text: str) -> None:
    with atomic_path(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")
