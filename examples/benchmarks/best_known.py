"""Merge the best runs of studies into the package's table of best known total tardiness.

python examples/benchmarks/best_known.py [STUDY_FOLDER ...] [--table FILE]

A run counts if it is on a VRF instance, at a tightness, with no machine allowed to idle. Its
sequence is evaluated again, and it replaces a row only if it is strictly better.
"""

import argparse
from pathlib import Path

from pymoo_nipfsp import InputError
from pymoo_nipfsp.study import load_results
from pymoo_nipfsp.study.storage.best_known import PATH, load_best_known, merge_best_known


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="*", type=Path, metavar="STUDY_FOLDER")
    parser.add_argument("--table", type=Path, default=PATH, help="default: the package's own")
    arguments = parser.parse_args()

    before = load_best_known(arguments.table) if arguments.table.exists() else {}
    if not arguments.folders:
        print(f"{arguments.table} has {len(before)} rows. Give study folders to merge into it.")
        return
    try:
        changed = merge_best_known(map(load_results, arguments.folders), arguments.table)
    except InputError as error:
        parser.exit(2, f"Error: {error}\n")
    for row in changed:
        old = before[row.checksum].total_tardiness if row.checksum in before else "none"
        print(f"{row.instance} at tightness {row.tightness}: {old} -> {row.total_tardiness}")
    print(f"{len(changed)} of {len(load_best_known(arguments.table))} rows changed")


if __name__ == "__main__":
    main()
