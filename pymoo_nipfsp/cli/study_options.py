"""The options that the `nipfsp study` commands share."""

import inspect
import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from pymoo_nipfsp.cli.reading import with_reading_options


def _option(panel: str, metavar: str | None, text: str, *flags: str, **more: Any) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel, **more)


Out = Annotated[
    Path, _option("Study", "DIR", "The study's folder. The same command resumes or extends it.")
]
Algorithms = Annotated[
    str, _option("Study", "NAMES", "With commas; 'default' is the solver of `nipfsp solve`.")
]
Runs = Annotated[int | None, _option("Study", "N", "Seeds per instance and algorithm.", min=1)]
Seed = Annotated[int, _option("Study", "N", "The first seed.", min=0)]
Instances = Annotated[
    Path | None, _option("Study", "DIR", "The VRF instances. Without it, others are generated.")
]
PerGroup = Annotated[int | None, _option("Study", "N", "Instances per group, from 1 to 10.")]
Groups = Annotated[
    str | None, _option("Study", "SIZES", "Such as 40x20,100x60. Default: the paper's six.")
]
Quick = Annotated[bool, _option("Study", None, "A small form of a few minutes.", "--quick")]

Levels = Annotated[
    str | None,
    _option("Problem", "LIST", "Due at L times a job's total time, such as 1,2,3.", "--tightness"),
]
NoIdle = Annotated[
    str | None, _option("Problem", "NAMES", "The machines that must not pause; all by default.")
]

Generations = Annotated[
    int | None, _option("Budget of a run", "N", "Default: 1000, if no time is given.", min=1)
]
Time = Annotated[float | None, _option("Budget of a run", "SECONDS", "The same for all instances.")]
MsPerOperation = Annotated[
    float | None, _option("Budget of a run", "MS", "Milliseconds per job and machine.")
]
Threads = Annotated[int, _option("Budget of a run", "N", "Threads that one run may use.", min=1)]

Workers = Annotated[
    int | None,
    _option("Running", "N", "Worker processes. Default: 1; with 0, this process runs.", min=0),
]
Scheduler = Annotated[str | None, _option("Running", "ADDRESS", "Run on this Dask cluster.")]
Estimate = Annotated[
    bool, _option("Running", None, "Only say how long the missing runs take.", "--estimate")
]
NoReport = Annotated[
    bool, _option("Running", None, "Leave the report to `study report`.", "--no-report")
]


def with_study_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """The reading options but --tightness, of which a study takes a list."""
    gathered = with_reading_options(command)

    @wraps(gathered)
    def without_tightness(**options: Any) -> None:
        gathered(tightness=None, **options)

    parameters = inspect.signature(gathered).parameters
    kept = [parameter for name, parameter in parameters.items() if name != "tightness"]
    without_tightness.__signature__ = inspect.Signature(kept)  # type: ignore[attr-defined]
    without_tightness.__annotations__ = {parameter.name: parameter.annotation for parameter in kept}
    return without_tightness


def parse_levels(text: str | None) -> list[float] | None:
    from pymoo_nipfsp.model import InputError

    try:
        return None if text is None else [float(level) for level in text.split(",")]
    except ValueError:
        raise InputError(
            f"--tightness takes numbers with commas between them, such as 1,1.5,2, not {text!r}"
        ) from None


def parse_groups(text: str) -> list[tuple[int, int]]:
    from pymoo_nipfsp.model import InputError

    sizes = []
    for group in text.split(","):
        match = re.fullmatch(r"\s*([1-9]\d{0,3})\s*[x×_]\s*([1-9]\d{0,2})\s*", group.lower())
        if match is None:
            raise InputError(f"--groups takes jobs x machines, such as 40x20,100x60, not {group!r}")
        sizes.append((int(match[1]), int(match[2])))
    return list(dict.fromkeys(sizes))
