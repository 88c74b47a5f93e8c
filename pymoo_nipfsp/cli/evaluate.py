"""`nipfsp evaluate`: the timetable and the value of a given sequence."""

from typing import TYPE_CHECKING, Annotated

import typer

from pymoo_nipfsp.cli.option_groups import with_option_groups
from pymoo_nipfsp.cli.outputs import Gantt, Json, Out, Outputs, plan_writers
from pymoo_nipfsp.cli.reading import DEFAULT_OBJECTIVE, File, ObjectiveNames, Reading
from pymoo_nipfsp.cli.terminal import introduce, notice, say

if TYPE_CHECKING:
    from pymoo_nipfsp.cli.record import Saved
    from pymoo_nipfsp.model import Instance, Schedule


@with_option_groups()
def evaluate(
    file: File,
    reading: Reading,
    sequence: Annotated[
        str | None,
        typer.Option(metavar="JOBS", help="Names with commas, or numbers such as 3-1-2."),
    ] = None,
    plan: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A plan from --out, or the plans from --save-front."),
    ] = None,
    pick: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Which plan from --save-front.")
    ] = None,
    objective: ObjectiveNames = None,
    out: Out = None,
    gantt: Gantt = None,
    as_json: Json = False,
) -> None:
    """Work out the timetable of a given order of work: by default, the file's own order."""
    from pymoo_nipfsp.cli.record import read_saved, to_json
    from pymoo_nipfsp.io import read_plan
    from pymoo_nipfsp.io.sequence_text import parse_sequence
    from pymoo_nipfsp.model import InputError, Schedule
    from pymoo_nipfsp.report.summary import describe_schedule, paragraphs

    if sequence is not None and plan is not None:
        raise InputError("--sequence and --plan both give the order of work: leave one out")
    outputs = Outputs(out=out, gantt=gantt)
    outputs.check(file, plan)
    saved = None if plan is None else read_saved(plan)
    if pick is not None and saved is None:
        raise InputError("--pick needs --plan with a file that solve --save-front wrote")
    if objective is None:
        objective = DEFAULT_OBJECTIVE if saved is None else saved.objective

    instance = reading.read(file, objective)
    if saved is not None:
        schedule = _picked(saved, pick, instance, objective)
    elif plan is not None:
        schedule = Schedule(instance, read_plan(plan, instance), objective)
    elif sequence is not None:
        schedule = Schedule(instance, parse_sequence(sequence, instance), objective)
    else:
        schedule = Schedule(instance, range(instance.n_jobs), objective)

    introduce(instance, as_json)
    say(to_json(schedule) if as_json else "\n" + paragraphs(*describe_schedule(schedule)))
    outputs.write(**plan_writers(schedule))


def _picked(saved: "Saved", pick: int | None, instance: "Instance", objective: str) -> "Schedule":
    from pymoo_nipfsp.model import InputError, Schedule
    from pymoo_nipfsp.model.text import format_number

    count = len(saved.names)
    if (pick is None and count > 1) or (pick or 1) > count:
        raise InputError(f"{saved.path}: choose one of its plans with --pick, from 1 to {count}")
    index = (pick or 1) - 1
    schedule = Schedule(instance, saved.sequence(index, instance), objective)
    if objective == saved.objective and list(map(float, schedule.values)) != saved.values[index]:
        then = ", ".join(map(format_number, saved.values[index]))
        notice(
            f"Note: {saved.path}: this plan was saved with {objective} = {then}, so the jobs or "
            "options such as --no-idle, --tightness and --start differ from those of its search"
        )
    return schedule
