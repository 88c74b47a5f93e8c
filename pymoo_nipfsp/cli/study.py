"""`nipfsp study`: compare algorithms, repeat the paper's experiments, and report on them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pymoo_nipfsp.cli import study_options as option
from pymoo_nipfsp.cli.reading import DEFAULT_OBJECTIVE, ObjectiveNames, Reading
from pymoo_nipfsp.cli.terminal import notice

if TYPE_CHECKING:
    from pymoo_nipfsp.study.design import Design

app = typer.Typer(no_args_is_help=True, help="Compare algorithms over instances and seeds.")


@app.command()
@option.with_study_reading_options
def run(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Any that `nipfsp solve` takes.")
    ],
    reading: Reading,
    out: option.Out,
    algorithms: option.Algorithms = "default,heda-cs",
    runs: option.Runs = 20,
    seed: option.Seed = 1,
    levels: option.Levels = None,
    objective: ObjectiveNames = None,
    generations: option.Generations = None,
    time: option.Time = None,
    ms_per_operation: option.MsPerOperation = None,
    threads: option.Threads = 1,
    workers: option.Workers = None,
    scheduler: option.Scheduler = None,
    estimate: option.Estimate = False,
    no_report: option.NoReport = False,
) -> None:
    """Run every algorithm on every FILE, tightness and seed, and write a report."""
    from pymoo_nipfsp.cli.study_running import carry_out
    from pymoo_nipfsp.study.budget import make_budget
    from pymoo_nipfsp.study.design import make_design

    objective = DEFAULT_OBJECTIVE if objective is None else objective
    tightness = option.parse_levels(levels)
    budget = make_budget(generations, time, ms_per_operation)
    reading = replace(reading, tightness=tightness[0] if tightness else None)
    instances = [reading.read(file, objective) for file in files]
    for instance in instances:
        for note in instance.notes:
            notice(f"{instance.name}: {note}")
    design = make_design(
        instances,
        algorithms,
        tightness=tightness,
        runs=runs or 20,
        budget=budget,
        objective=objective,
        threads=threads,
        first_seed=seed,
    )
    # A trial would run someone else's algorithm in this process, which its crash would end.
    carry_out(
        design,
        out,
        workers,
        scheduler,
        only_estimate=estimate,
        with_report=not no_report,
        with_trials=False,
    )


def _on_paper_groups(is_ablation: bool) -> Callable[..., None]:
    def command(
        out: option.Out,
        instances: option.Instances = None,
        quick: option.Quick = False,
        runs: option.Runs = None,
        per_group: option.PerGroup = None,
        groups: option.Groups = None,
        algorithms: option.Algorithms = "heda-cs" if is_ablation else "ga,ieda,cs,heda-cs",
        seed: option.Seed = 1,
        levels: option.Levels = None,
        objective: ObjectiveNames = None,
        no_idle: option.NoIdle = None,
        generations: option.Generations = None,
        time: option.Time = None,
        ms_per_operation: option.MsPerOperation = None,
        threads: option.Threads = 1,
        workers: option.Workers = None,
        scheduler: option.Scheduler = None,
        estimate: option.Estimate = False,
        no_report: option.NoReport = False,
    ) -> None:
        from pymoo_nipfsp.cli.study_running import carry_out
        from pymoo_nipfsp.model import parse_objectives
        from pymoo_nipfsp.study import experiments
        from pymoo_nipfsp.study.budget import make_budget
        from pymoo_nipfsp.study.design import make_design

        objective = DEFAULT_OBJECTIVE if objective is None else objective
        tightness = option.parse_levels(levels)
        if tightness is None and any(one.needs_due_dates for one in parse_objectives(objective)):
            tightness = list(experiments.TIGHTNESS)
        if quick and generations is None and time is None and ms_per_operation is None:
            generations = 100
        sizes = experiments.PAPER_GROUPS if groups is None else option.parse_groups(groups)
        count = (1 if quick else experiments.GROUP_SIZE) if per_group is None else per_group
        design = make_design(
            experiments.group_instances(instances, sizes, count),
            algorithms,
            tightness=tightness,
            runs=runs or (2 if quick else 20),
            budget=make_budget(generations, time, ms_per_operation),
            objective=objective,
            threads=threads,
            first_seed=seed,
            no_idle=no_idle,
        )
        if is_ablation:
            design = replace(design, contenders=design.contenders + experiments.ABLATION)
        design = _with_origin(design, instances)
        carry_out(
            design, out, workers, scheduler, only_estimate=estimate, with_report=not no_report
        )

    return command


app.command(
    "paper",
    help="Section 4.2 of the paper: six groups of 10 instances, tightness 1, 2 and 3, 20 runs.",
)(_on_paper_groups(is_ablation=False))
app.command(
    "ablation",
    help="As `paper`, for HEDA_CS whole and without its cuckoo step, model or local search.",
)(_on_paper_groups(is_ablation=True))


@app.command()
def calibrate(
    out: option.Out,
    instances: option.Instances = None,
    quick: option.Quick = False,
    runs: option.Runs = None,
    per_group: option.PerGroup = None,
    seed: option.Seed = 1,
    workers: option.Workers = None,
    scheduler: option.Scheduler = None,
    estimate: option.Estimate = False,
    no_report: option.NoReport = False,
) -> None:
    """Section 4.1 of the paper: the L9 array on the 10 instances of 60 x 10, 50 runs."""
    from pymoo_nipfsp.cli.study_running import carry_out
    from pymoo_nipfsp.study import experiments

    count = (2 if quick else experiments.GROUP_SIZE) if per_group is None else per_group
    group = experiments.group_instances(instances, [experiments.CALIBRATION_GROUP], count)
    design = experiments.calibration(group, runs or (3 if quick else 50), seed)
    design = _with_origin(design, instances)
    carry_out(design, out, workers, scheduler, only_estimate=estimate, with_report=not no_report)


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out folder of a study.")],
) -> None:
    """Write a study's report again, also while it runs or after it was stopped."""
    from pymoo_nipfsp.cli.study_running import show_report
    from pymoo_nipfsp.study import load_results

    show_report(load_results(folder))


def _with_origin(design: "Design", folder: Path | None) -> "Design":
    from pymoo_nipfsp.study.experiments import GENERATED

    return replace(design, notes=(GENERATED,)) if folder is None else design
