"""Improve the published tables of best known values and lower bounds.

python examples/benchmarks/best_known.py --instances VRF_FOLDER [--groups 40x20,50x20] [--prove]
python examples/benchmarks/best_known.py --taillard
python examples/benchmarks/best_known.py STUDY_FOLDER ...

The first form solves the paper's 180 cases at the default time, which takes 38 minutes, and the
second the makespans of Taillard's 120. Both begin with the smallest and save the table after each
case. Stop with Ctrl-C: the same command skips what it has done, and another --seed searches anew.
The third form merges the runs of studies. Every sequence is evaluated again, and a row changes
only for a lower value or a higher bound.
"""

import argparse
from pathlib import Path

from pymoo_nipfsp import NIPFSP, InputError, read, solve
from pymoo_nipfsp.algorithms.portfolio.cores import available_cores
from pymoo_nipfsp.cli.study.options import parse_groups
from pymoo_nipfsp.study import Record, load_results
from pymoo_nipfsp.study.design.budget import make_budget
from pymoo_nipfsp.study.design.cases import Case, make_cases
from pymoo_nipfsp.study.design.experiments import PAPER_GROUPS, TIGHTNESS, group_instances
from pymoo_nipfsp.study.storage.best_known import BestKnownTable, budget_text
from pymoo_nipfsp.study.storage.rows import parse_sequence


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add, which = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("folders", nargs="*", type=Path, metavar="STUDY_FOLDER")
    which("--instances", type=Path, metavar="VRF_FOLDER", help="solve the paper's cases")
    which("--taillard", action="store_true", help="solve the makespans of ta001 to ta120")
    add("--groups", help="only these sizes, such as 40x20,100x60")
    add("--per-group", type=int, default=10, help="only the first instances of each size")
    add("--ms-per-operation", type=float, default=5, help="the time per job and machine (5)")
    add("--seed", type=int, default=1)
    add("--threads", type=int, default=available_cores())
    add("--prove", action="store_true", help="give the lower bound most of the time")
    add("--cold", action="store_true", help="do not start from the table's sequences")
    add("--table", type=Path, help="default: the package's own")
    return parser, parser.parse_args()


def chosen_cases(options):
    groups = options.groups and parse_groups(options.groups)
    if options.instances:
        instances = group_instances(options.instances, groups or PAPER_GROUPS, options.per_group)
        return make_cases(instances, TIGHTNESS, ["total-tardiness"])
    numbers = [
        number for number in range(120) if options.taillard and number % 10 < options.per_group
    ]
    cases = [Case(read(f"ta{number + 1:03}", objective="makespan"), None) for number in numbers]
    return [case for case in cases if not groups or case.size in groups]


def search(table, case, options):
    """Solve one case, unless the table says that this very search was made or is needless."""
    seconds = make_budget(ms_per_operation=options.ms_per_operation).seconds(case.instance)
    before = table.row_of(case.instance)
    starts = [] if options.cold or not before else known_sequences(table, before)
    budget = budget_text(make_budget(time=seconds), options.threads)
    budget += " to prove" * options.prove
    description = f"{budget} with seed {options.seed}"
    if before and (
        before.lower_bound == before.value or description in before.searches.split("; ")
    ):
        return
    run = solve(
        NIPFSP(case.instance, objective=table.objective),
        time=seconds,
        seed=options.seed,
        threads=options.threads,
        start=starts or None,
        prove=options.prove,
    )
    if run.reason == "interrupted":
        raise KeyboardInterrupt
    found = run.schedule.value, run.schedule.sequence, run.runtime
    record = Record(*case.key, run.algorithm, run.seed, *found, lower_bound=run.lower_bound)
    table.offer(case, record, budget + " from known sequences" * bool(starts), description)
    table.save()
    show(before, table.row_of(case.instance), f" in {run.runtime:.2f} s")


def known_sequences(table, row):
    """The row's own sequence, and those of the same instance at the other tightnesses."""
    rows = [row, *(other for other in table.rows.values() if other.instance == row.instance)]
    return list(dict.fromkeys(parse_sequence(each.sequence) for each in rows))


def show(before, row, remark=""):
    value, bound = (before.value, before.lower_bound) if before else ("none", "none")
    where = row.instance + f" at tightness {row.tightness}" * bool(row.tightness)
    print(
        f"{where}: {value} -> {row.value}, bound {bound} -> {row.lower_bound}{remark}", flush=True
    )


def main():
    parser, options = parse_arguments()
    try:
        table = BestKnownTable("makespan" if options.taillard else "total-tardiness", options.table)
        for folder in options.folders:
            before = dict(table.rows)
            table.merge(load_results(folder))
            table.save()
            for checksum, row in table.rows.items():
                if row != before.get(checksum):
                    show(before.get(checksum), row)
        for case in sorted(chosen_cases(options), key=lambda case: case.size[0] * case.size[1]):
            search(table, case, options)
    except InputError as error:
        parser.exit(2, f"Error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "Stopped. The table is saved, and the same command does the rest.\n")
    gaps = [100 * (1 - row.lower_bound / row.value) for row in table.rows.values() if row.value]
    print(
        f"{table.path} has {len(table.rows)} rows, of which {gaps.count(0)} are proven optimal. "
        f"The bound is on average {sum(gaps) / max(len(gaps), 1):.2f}% below the value."
    )


if __name__ == "__main__":
    main()
