"""`nipfsp solve`: search for the best sequence."""

import sys
from contextlib import redirect_stdout
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pymoo_nipfsp.cli.option_groups import with_option_groups
from pymoo_nipfsp.cli.outputs import (
    Gantt,
    Json,
    Out,
    Outputs,
    draw_convergence,
    output_option,
    plan_writers,
)
from pymoo_nipfsp.cli.reading import DEFAULT_OBJECTIVE, File, ObjectiveNames, Reading
from pymoo_nipfsp.cli.terminal import introduce, notice, say

if TYPE_CHECKING:
    from pymoo_nipfsp.model import Instance
    from pymoo_nipfsp.solving import Run


def _search_option(metavar: str, text: str, least: int | None = None) -> Any:
    return typer.Option(metavar=metavar, help=text, min=least, rich_help_panel="Search")


@with_option_groups()
def solve(
    file: File,
    reading: Reading,
    objective: ObjectiveNames = None,
    algorithm: Annotated[
        str | None,
        _search_option("NAME", "Another solver: heda-cs, ig, ieda, cs, ga, pymoo-ga, neh, ..."),
    ] = None,
    time: Annotated[
        float | None,
        _search_option("SECONDS", "Time limit. Default: jobs x machines x 5 ms, from 1 to 60 s."),
    ] = None,
    generations: Annotated[
        int | None, _search_option("N", "Stop after N generations; alone it sets no time limit.", 1)
    ] = None,
    seed: Annotated[int | None, _search_option("N", "Default: drawn, and shown.", 0)] = None,
    threads: Annotated[int | None, _search_option("N", "Default: all cores.", 1)] = None,
    plan: Annotated[str | None, _search_option("FILE", "Start from this saved plan.")] = None,
    out: Out = None,
    gantt: Gantt = None,
    convergence: Annotated[str | None, output_option("Draw the best value over time.")] = None,
    front: Annotated[str | None, output_option("Draw the plans of a trade-off.")] = None,
    save_front: Annotated[
        str | None, output_option("Keep all plans of a trade-off as .json, for evaluate --pick.")
    ] = None,
    pick: Annotated[
        int | None, output_option("Show and export plan N of a trade-off.", metavar="N", min=1)
    ] = None,
    as_json: Json = False,
) -> None:
    """Search for the best order of work. Ctrl-C stops early and keeps the best so far."""
    from pymoo_nipfsp.cli.record import to_json
    from pymoo_nipfsp.cli.trade_off import report_front
    from pymoo_nipfsp.model import InputError, parse_objectives
    from pymoo_nipfsp.report.summary import describe_schedule, describe_search, paragraphs

    objective = DEFAULT_OBJECTIVE if objective is None else objective
    is_trade_off = len(parse_objectives(objective)) > 1
    for flag, value in {"--front": front, "--save-front": save_front, "--pick": pick}.items():
        if value is not None and not is_trade_off:
            raise InputError(f"{flag} needs a trade-off: add --objective makespan,total-tardiness")
    if time is not None and not 0 < time < float("inf"):
        raise InputError(f"--time must be a number of seconds above 0, not {time:g}")
    outputs = Outputs(out, save_front, gantt, convergence, front)
    outputs.check(file, plan)

    instance = reading.read(file, objective)
    start = None if plan is None else _read_start(plan, instance)
    limits = {"time": time, "generations": generations, "seed": seed, "threads": threads}
    run = _search(instance, objective, algorithm, as_json, start=start, **limits)

    if is_trade_off:
        report_front(run, outputs, pick, as_json)
        return
    if as_json:
        say(to_json(run.schedule, run))
    else:
        say("\n" + paragraphs(*describe_schedule(run.schedule), describe_search(run)))
    outputs.write(**plan_writers(run.schedule), convergence=partial(draw_convergence, run))


def _read_start(plan: str, instance: "Instance") -> Any:
    from pymoo_nipfsp.cli.record import read_saved
    from pymoo_nipfsp.io import read_plan

    saved = read_saved(plan)
    if saved is None:
        return read_plan(plan, instance)
    return [saved.sequence(index, instance) for index in range(len(saved.names))]


def _search(
    instance: "Instance", objective: str, algorithm: str | None, as_json: bool, **settings: Any
) -> "Run":
    from pymoo_nipfsp import algorithms
    from pymoo_nipfsp.cli.progress import progress_bar
    from pymoo_nipfsp.problem import NIPFSP

    introduce(instance, as_json)
    # Whatever pymoo or someone else's algorithm prints is no part of the result.
    with redirect_stdout(sys.stderr):
        problem = NIPFSP(instance, objective)
        labels = [each.label(instance) for each in problem.objectives]
        with progress_bar(labels) as on_progress:
            return algorithms.solve(
                problem,
                algorithm,
                on_progress=on_progress,
                on_compile=_announce_compiling,
                **settings,
            )


def _announce_compiling() -> None:
    notice("Note: compiling the search for this computer; later runs reuse it")
