"""`read`: one door for every format, which is told by content and never by file name."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from pymoo_nipfsp.io import taillard
from pymoo_nipfsp.io.benchmark import is_benchmark, read_benchmark
from pymoo_nipfsp.io.decoding import decode
from pymoo_nipfsp.io.messages import about
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.sources import label_of, load
from pymoo_nipfsp.model import InputError, Instance, parse_objectives


def read(
    source: Any,
    *,
    tightness: float | None = None,
    objective: str | Iterable[str] = "total-tardiness",
    index: int | None = None,
    rows: str | None = None,
    use_weights: bool = True,
    no_idle: str | Iterable[str | int | bool] | None = None,
    sheet: str | int | None = None,
    job_column: str | None = None,
    due_column: str | None = None,
    weight_column: str | None = None,
    release_column: str | None = None,
    machines: str | Sequence[str] | None = None,
    start: str | date | None = None,
    unit: str | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance."""
    needs = any(chosen.needs_due_dates for chosen in parse_objectives(objective))
    options = Options(use_weights=use_weights, index=index, rows=rows)
    label = label_of(source)
    with about(label) as assumptions:
        instance = taillard.built_in(source) if isinstance(source, str) else None
        if instance is None:
            text = decode(load(source), encoding, assumptions)
            if not is_benchmark(text):
                raise InputError("this is not a benchmark file")
            instance = read_benchmark(text, options, Path(label).stem)
        if not use_weights:
            instance = instance.replace(weights=None)
        if no_idle is not None:
            instance = instance.replace(no_idle=no_idle)
        if tightness is None and needs and instance.due_dates is None:
            assumptions.append("there are no due dates, so tightness 1 is used (see --tightness)")
            tightness = 1
        return instance if tightness is None else instance.with_tightness(tightness)
