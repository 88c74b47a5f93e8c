"""The options that say how to read FILE, which `solve` and `evaluate` share."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from pymoo_nipfsp.model import Instance

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="A spreadsheet, a benchmark file, ta001 to ta120, or - for standard input.",
    ),
]
ObjectiveNames = Annotated[
    str | None,
    typer.Option(
        metavar="NAMES",
        rich_help_panel="Problem",
        help="total-tardiness (the default), total-earliness, earliness-tardiness, "
        "total-completion-time, tardy-jobs, makespan or max-tardiness. "
        "Two or three, with commas, make a trade-off.",
    ),
]
DEFAULT_OBJECTIVE = "total-tardiness"


def _problem(metavar: str | None, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel="Problem")


def _file(metavar: str | None, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel="Reading FILE")


@dataclass(frozen=True)
class Reading:
    """Each field is one option of the command and one argument of `read`."""

    tightness: Annotated[
        float | None, _problem("L", "Make each job due at L times its total processing time.")
    ] = None
    no_idle: Annotated[
        str | None,
        _problem("NAMES", "The machines that must not pause: all (the default), none, or names."),
    ] = None
    no_weights: Annotated[bool, _problem(None, "Let every job count 1.", "--no-weights")] = False
    start: Annotated[
        str | None, _problem("WHEN", "When work can begin, such as '2027-03-12 06:00'.")
    ] = None
    unit: Annotated[
        str | None, _problem("UNIT", "The unit of the times: s, min, h, d or w.", "--unit")
    ] = None
    sheet: Annotated[str | None, _file("NAME", "The workbook's sheet.")] = None
    job_column: Annotated[str | None, _file("NAME", "The column of job names.")] = None
    due_column: Annotated[str | None, _file("NAME", "The column of due dates.")] = None
    weight_column: Annotated[str | None, _file("NAME", "The column of weights.")] = None
    release_column: Annotated[str | None, _file("NAME", "The column of release dates.")] = None
    machines: Annotated[
        str | None, _file("NAMES", "The machines in the order of the route, with commas.")
    ] = None
    day_first: Annotated[
        bool | None,
        _file(None, "Whether 02/03 is 2 March or February 3.", "--day-first/--month-first"),
    ] = None
    decimal: Annotated[str | None, _file("MARK", "The decimal mark: . or ,")] = None
    encoding: Annotated[str | None, _file("NAME", "The text encoding, such as cp1252.")] = None
    index: Annotated[int | None, _file("N", "Which of a file's instances, from 1.")] = None
    rows: Annotated[
        str | None, _file("WHAT", "What the rows of a bare matrix are: jobs or machines.")
    ] = None

    def read(self, file: str, objective: str) -> "Instance":
        """Read the instance in `file`, which must have what `objective` needs."""
        from pymoo_nipfsp.io import read

        arguments = asdict(self)
        use_weights = not arguments.pop("no_weights")
        return read(file, objective=objective, use_weights=use_weights, **arguments)
