"""`nipfsp study`: compare algorithms, repeat the paper's experiments, and report on them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pymoo_nipfsp.cli.option_groups import with_option_groups
from pymoo_nipfsp.cli.reading import Reading
from pymoo_nipfsp.cli.study import options as option
from pymoo_nipfsp.cli.terminal import notice

if TYPE_CHECKING:
    from pymoo_nipfsp.study.design.study import Design

app = typer.Typer(no_args_is_help=True, help="Compare algorithms over instances and seeds.")


@app.command()
@with_option_groups("tightness")  # A study takes a list of them.
def run(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Any that `nipfsp solve` takes.")
    ],
    conditions: option.Conditions,
    running: option.Running,
    reading: Reading,
    out: option.Out,
    algorithms: option.Algorithms = "default,heda-cs",
    runs: option.Runs = 20,
) -> None:
    """Run every algorithm on every FILE, tightness and seed, and write a report."""
    from pymoo_nipfsp.cli.study.running import carry_out

    if levels := conditions.tightness:
        reading = replace(reading, tightness=levels[0])
    instances = [reading.read(file, conditions.objective_names) for file in files]
    for instance in instances:
        for note in instance.notes:
            notice(f"{instance.name}: {note}")
    # A trial would run someone else's algorithm in this process, which its crash would end.
    carry_out(conditions.design(instances, algorithms, runs or 20), out, running, with_trials=False)


def _on_paper_groups(is_ablation: bool) -> Callable[..., None]:
    @with_option_groups()
    def command(
        conditions: option.Conditions,
        running: option.Running,
        out: option.Out,
        instances: option.Instances = None,
        quick: option.Quick = False,
        runs: option.Runs = None,
        per_group: option.PerGroup = None,
        groups: option.Groups = None,
        algorithms: option.Algorithms = "heda-cs" if is_ablation else "ga,ieda,cs,heda-cs",
        no_idle: option.NoIdle = None,
    ) -> None:
        from pymoo_nipfsp.cli.study.running import carry_out
        from pymoo_nipfsp.model import parse_objectives
        from pymoo_nipfsp.study.design import experiments

        objectives = parse_objectives(conditions.objective_names)
        if conditions.tightness is None and any(one.needs_due_dates for one in objectives):
            conditions = replace(conditions, levels=",".join(map(str, experiments.TIGHTNESS)))
        if quick and not conditions.has_budget:
            conditions = replace(conditions, generations=100)
        sizes = experiments.PAPER_GROUPS if groups is None else option.parse_groups(groups)
        count = (1 if quick else experiments.GROUP_SIZE) if per_group is None else per_group
        shops = experiments.group_instances(instances, sizes, count)
        design = conditions.design(shops, algorithms, runs or (2 if quick else 20), no_idle)
        if is_ablation:
            design = replace(design, contenders=design.contenders + experiments.ABLATION)
        carry_out(_with_origin(design, instances), out, running)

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
@with_option_groups()
def calibrate(
    running: option.Running,
    out: option.Out,
    instances: option.Instances = None,
    quick: option.Quick = False,
    runs: option.Runs = None,
    per_group: option.PerGroup = None,
    seed: option.Seed = 1,
) -> None:
    """Section 4.1 of the paper: the L9 array on the 10 instances of 60 x 10, 50 runs."""
    from pymoo_nipfsp.cli.study.running import carry_out
    from pymoo_nipfsp.study.design import experiments

    count = (2 if quick else experiments.GROUP_SIZE) if per_group is None else per_group
    group = experiments.group_instances(instances, [experiments.CALIBRATION_GROUP], count)
    design = experiments.calibration(group, runs or (3 if quick else 50), seed)
    carry_out(_with_origin(design, instances), out, running)


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out folder of a study.")],
) -> None:
    """Write a study's report again, also while it runs or after it was stopped."""
    from pymoo_nipfsp.cli.study.running import show_report
    from pymoo_nipfsp.study import load_results

    show_report(load_results(folder))


def _with_origin(design: "Design", folder: Path | None) -> "Design":
    from pymoo_nipfsp.study.design.experiments import GENERATED

    return replace(design, notes=(GENERATED,)) if folder is None else design
