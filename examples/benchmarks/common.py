"""What the benchmarks share: their options, their instances and their tables."""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from pymoo_nipfsp import NIPFSP, Instance, read, solve
from pymoo_nipfsp.io.benchmarks.taillard import generate

GROUPS = [(40, 20), (50, 20), (60, 20), (100, 20), (100, 40), (100, 60)]


def parser_for(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--data",
        type=Path,
        default=Path("../shared/data"),
        help="a folder with the VRF instances in vrf/; without it, instances are generated",
    )
    parser.add_argument("--quick", action="store_true", help="only check that it runs")
    return parser


def generated(jobs, machines, tightness=1, number=1):
    """Times from 1 to 99, by Taillard's generator."""
    times = generate(jobs, machines, 1000 * jobs + 10 * machines + number)
    return Instance(times, name=f"generated{jobs}_{machines}_{number}").with_tightness(tightness)


def vrf(data, jobs, machines, tightness=1, number=1):
    """An instance of Vallada, Ruiz and Framinan (2015), or a generated one of its size."""
    name = f"VFR{jobs}_{machines}_{number}"
    path = data / "vrf" / f"{name}_Gap.txt"
    if not path.exists():
        print(f"{path} is missing, so an instance of its size is generated")
        return generated(jobs, machines, tightness, number)
    return read(path, tightness=tightness).replace(name=name)


def usual_seconds(instance):
    """The budget that the literature uses: 5 ms per job and machine."""
    return instance.n_jobs * instance.n_machines * 0.005


def value_of(instance, algorithm, seconds, objective="total-tardiness"):
    """The plain model's value of what an algorithm finds on one thread."""
    problem = NIPFSP(instance, objective)
    return solve(problem, algorithm, time=seconds, threads=1, seed=1).schedule.value


def in_processes(function, tasks, processes=2):
    """Run single-threaded tasks, one per core at a time."""
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(function, *zip(*tasks, strict=True)))


def heading(*columns):
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
