"""The report's account of what was run, what is missing, and the values case by case."""

import numpy as np

from pymoo_nipfsp.study.design.cases import describe_case, tightness_text
from pymoo_nipfsp.study.report import statistics
from pymoo_nipfsp.study.report.document import Cell, Column, Part, Section, Table
from pymoo_nipfsp.study.report.scores import ScoredCase, Scores, by_size
from pymoo_nipfsp.study.storage.best_known import best_known_values
from pymoo_nipfsp.study.storage.results import Results
from pymoo_nipfsp.study.storage.rows import sequence_text

_LONGEST_INLINE = 40
_CASE = (Column("Instance"), Column("Tightness"))


def settings(results: Results, scores: Scores) -> Section:
    manifest = results.manifest
    levels = dict.fromkeys(tightness_text(tightness) or "none" for _, tightness in results.sizes)
    algorithms = [
        label if entry["signature"] == label else f"{label} = {entry['signature']}"
        for label, entry in manifest.algorithms.items()
    ]
    rows = [
        ["Objective", ", ".join(manifest.objective)],
        ["Instances", str(len({instance for instance, _ in results.sizes}))],
        ["Tightness", ", ".join(levels)],
        ["Algorithms", "; ".join(algorithms)],
        [
            "Budget per run",
            "by the array" if manifest.kind == "calibration" else str(manifest.budget),
        ],
        ["Threads per run", str(manifest.threads)],
        ["Runs", f"{len(results.records)} of {results.planned}, with {len(manifest.seeds)} seeds"],
        *(
            ["Versions", ", ".join(f"{name} {version}" for name, version in packages.items())]
            for packages in manifest.packages
        ),
    ]
    table = Table("settings", "Settings", [Column("Setting"), Column("Value")], rows)
    return Section("Study report", [*manifest.notes, *_gaps_in_runs(results, scores), table])


def failures(results: Results) -> Section:
    rows: list[list[Cell]] = [
        [run.instance, tightness_text(run.tightness), run.algorithm, run.seed, run.error]
        for run in results.failures
    ]
    columns = [*_CASE, *map(Column, ("Algorithm", "Seed", "Error"))]
    caption = "Runs that gave no result; failures.jsonl has their tracebacks"
    return Section("Failed runs", [_listing("failures", caption, columns, rows)] if rows else [])


def zero_cases(scores: Scores) -> Section:
    rows: list[list[Cell]] = [
        [*_named(case), label, values.mean(), f"{(values == 0).sum()} of {len(values)}"]
        for case in scores.zero
        for label, values in case.values.items()
    ]
    text = (
        f"On {len(scores.zero)} of {len(scores.whole)} cases the best value is 0, so a percentage "
        "of it is undefined. ARPD, its intervals and the tests leave these cases out."
    )
    columns = [*_CASE, *map(Column, ("Algorithm", "Mean value", "Runs that reach 0"))]
    table = _listing("zero", "Their values", columns, rows)
    return Section("Cases with a best value of 0", [text, table] if rows else [])


def gaps_to_best_known(results: Results, scores: Scores) -> Section:
    title = "Gaps to the best known values"
    known = best_known_values(results)
    cases = [case for case in scores.whole if known.get(case.key)]
    if not cases:
        text = "The package's table of best known total tardiness holds none of these cases."
        return Section(title, [text] if scores.whole else [])
    groups = by_size(cases)
    gaps = np.array(
        [
            np.mean([_gaps(case, scores.algorithms, known[case.key]) for case in group], axis=0)
            for group in groups.values()
        ]
    )
    rows: list[list[Cell]] = [
        [name, len(group), *gap] for (name, group), gap in zip(groups.items(), gaps, strict=True)
    ]
    rows.append(["Average", len(cases), *gaps.mean(axis=0)])
    columns = [Column("Jobs x machines"), Column("Cases")] + [
        Column(title, over=label) for label in scores.algorithms for title in ("AVE", "MIN")
    ]
    beaten = sum(case.best < known[case.key] for case in cases)
    text = (
        f"{len(cases)} of {len(scores.whole)} cases have the same data as a row of the package's "
        f"table of best known values, and this study beats {beaten} of these upper bounds."
    )
    caption = "Percent above the best known value, of the mean run (AVE) and the best run (MIN)"
    return Section(title, [text, Table("best-known-gaps", caption, columns, rows)])


def case_by_case(results: Results, scores: Scores) -> Section:
    objectives = results.manifest.objective
    of_fronts = len(objectives) > 1
    style = ".4f" if of_fronts else ".2f"
    known = best_known_values(results)
    rows: list[list[Cell]] = [
        [
            *_named(case),
            label,
            len(values),
            values.mean(),
            *statistics.interval(values),
            *(values.min(), values.max(), case.deviations(label).mean() if case.best else None),
            *([known.get(case.key)] if known else []),
        ]
        for case in scores.whole + scores.partial
        for label, values in case.values.items()
    ]
    columns = [
        *(*_CASE, Column("Algorithm"), Column("Runs")),
        *(Column(title, style) for title in ("Mean", "95% from", "95% to")),
        *(Column(title, style if of_fronts else "") for title in ("Lowest", "Highest")),
        *(Column("ARPD"), *([Column("Best known", "")] if known else [])),
    ]
    measure = "Hypervolume" if of_fronts else "Value"
    caption = f"{measure} by case and algorithm, with Student's 95% interval over the seeds"
    parts: list[Part] = [_listing("cases", caption, columns, rows)]
    if of_fronts:
        points: list[list[Cell]] = [
            [
                *(run.instance, tightness_text(run.tightness), run.algorithm, run.seed),
                *point.values,
                sequence_text(point.sequence),
            ]
            for run in results.records
            for point in run.front
        ]
        titles = ("Algorithm", "Seed", *objectives, "Sequence")
        columns = [*_CASE, *(Column(title, "") for title in titles)]
        parts.append(Table("fronts", "Every point of every front", columns, points, inline=False))
    return Section("Case by case", parts if rows else [])


def _gaps_in_runs(results: Results, scores: Scores) -> list[str]:
    if len(results.records) >= results.planned:
        return []
    text = (
        f"This study is incomplete: {len(results.records)} of {results.planned} runs are finished "
        f"and {len(results.failures)} failed. Every finished run counts, so MIN and MAX may rest "
        "on different numbers of runs."
    )
    if absent := [label for label in results.manifest.algorithms if label not in scores.algorithms]:
        text += f" No run has finished for {', '.join(absent)}."
    if scores.partial:
        names = [describe_case(*case.key) for case in scores.partial]
        more = f" and {len(names) - 5} more" if len(names) > 5 else ""
        text += (
            " Averages and tests leave out the cases on which an algorithm has no run: "
            f"{', '.join(names[:5])}{more}."
        )
    return [text]


def _gaps(case: ScoredCase, algorithms: list[str], known: float) -> list[float]:
    gaps = (100 * (case.values[label] - known) / known for label in algorithms)
    return [figure for gap in gaps for figure in (gap.mean(), gap.min())]


def _named(case: ScoredCase) -> tuple[str, str]:
    return case.instance, tightness_text(case.tightness)


def _listing(name: str, caption: str, columns: list[Column], rows: list[list[Cell]]) -> Table:
    return Table(name, caption, columns, rows, inline=len(rows) <= _LONGEST_INLINE)
