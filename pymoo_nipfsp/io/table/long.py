"""A table with one row per operation, gathered into one row per job."""

import unicodedata
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.grids.grid import Grid, Row
from pymoo_nipfsp.io.limits import check_size
from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.table.columns import Column, split_names
from pymoo_nipfsp.io.table.headers import words_of
from pymoo_nipfsp.io.values.cells import Cell, rough_amount, text_of
from pymoo_nipfsp.model import InputError


class Operations:
    """The job and the machine of each row. A job's name may stand on its first row only."""

    def __init__(self, grid: Grid, rows: Sequence[Row], roles: dict[str, Column]) -> None:
        self.grid, self.rows, self.roles = grid, rows, roles
        names = roles["job"].cells(rows)
        for at in range(1, len(names)):
            names[at] = names[at - 1] if names[at] == "" else names[at]
        self.jobs, self.job_of = self._numbered(names, "job")
        self.machines, self.machine_of = self._numbered(roles["machine"].cells(rows), "machine")
        check_size(len(self.jobs), len(self.machines))

        self.row_of = np.full((len(self.jobs), len(self.machines)), -1)
        self.row_of[self.job_of, self.machine_of] = np.arange(len(rows))
        twins = self.row_of[self.job_of, self.machine_of]
        if (repeated := np.flatnonzero(twins != np.arange(len(rows)))).size:
            at = repeated[0]
            raise InputError(
                f"{self.place(at)} is there again on {grid.place(rows[twins[at]])}: "
                "a job passes each machine once, so merge the two or rename one"
            )

    def place(self, at: int) -> str:
        job, machine = self.jobs[self.job_of[at]], self.machines[self.machine_of[at]]
        return f"{self.grid.place(self.rows[at])}, job {quoted(job)} on {quoted(machine)}"

    def times(self, durations: NDArray, route: list[int], assumptions: list[str]) -> NDArray:
        row_of = self.row_of[:, route]
        if (missing := np.argwhere(row_of < 0)).size:
            shown = (
                f"{quoted(self.jobs[job])} on {quoted(self.machines[route[at]])}"
                for job, at in missing
            )
            assumptions.append(f"no row, so the time is 0: {listed(shown, total=len(missing))}")
        return np.where(row_of < 0, 0, durations[row_of])

    def per_job(self, values: NDArray, column: Column) -> NDArray:
        """The one value that the rows of each job give, or NaN where all leave it empty."""
        given = np.flatnonzero(~np.isnan(values))
        source = np.full(len(self.jobs), -1)
        source[self.job_of[given]] = given
        differing = given[values[given] != values[source[self.job_of[given]]]]
        if differing.size:
            at = differing[0]
            one, other = self.rows[at], self.rows[source[self.job_of[at]]]
            raise InputError(
                f"job {quoted(self.jobs[self.job_of[at]])} has {quoted(one.at(column.index))} in "
                f"{quoted(column.label)} on {self.grid.place(one)} but "
                f"{quoted(other.at(column.index))} on {self.grid.place(other)}: give it one value"
            )
        return np.where(source < 0, np.nan, values[source])

    def route(self, asked: str | Sequence[str] | None, assumptions: list[str]) -> list[int]:
        """The machines in the order that the user, the steps, or else the rows give."""
        if asked is not None:
            known = {name_key(name): at for at, name in enumerate(self.machines)}
            names = split_names(asked, self.machines)
            if strangers := [name for name in names if name_key(name) not in known]:
                raise InputError(
                    f"--machines: no row has the machine {quoted(strangers[0])}: "
                    f"choose from {listed(map(quoted, self.machines))}"
                )
            return [known[name_key(name)] for name in names]
        steps = self._steps() if "step" in self.roles else np.arange(len(self.rows))
        route = self._merged(steps, assumptions)
        names = [self.machines[machine].casefold() for machine in route]
        is_alphabetical = len(names) > 2 and names == sorted(names)
        # M1, M2, M3 is alphabetical by design, and M1, M10, M2 is not.
        are_codes = all(len(name) == 1 or name[-1].isdecimal() for name in names)
        are_codes &= names == sorted(names, key=len)
        if "step" not in self.roles and is_alphabetical and not are_codes:
            assumptions.append(
                "the route is taken from the order of the rows, which is alphabetical; "
                "if that is wrong, add a step column or use --machines"
            )
        return route

    def _merged(self, steps: NDArray, assumptions: list[str]) -> list[int]:
        order = np.lexsort((steps, self.job_of)).tolist()
        jobs, machines, ranks = self.job_of.tolist(), self.machine_of.tolist(), steps.tolist()
        witnesses: dict[tuple[int, int], int] = {}
        for before, after in pairwise(order):
            if jobs[before] == jobs[after]:
                if ranks[before] == ranks[after]:
                    raise InputError(
                        f"{self.place(after)} has the same step as "
                        f"{self.grid.place(self.rows[before])}: "
                        "number the steps, or list the route with --machines"
                    )
                witnesses.setdefault((machines[before], machines[after]), after)
        sorter = TopologicalSorter(dict.fromkeys(range(len(self.machines)), ()))
        for before, after in witnesses:
            sorter.add(after, before)
        try:
            route = list(sorter.static_order())
        except CycleError as error:
            clashes = (
                f"{self.place(witnesses[pair])} comes after {quoted(self.machines[pair[0]])}"
                for pair in pairwise(error.args[1])
            )
            raise InputError(
                f"the jobs do not share one route ({listed(clashes, 4, '; ')}): give every job the "
                "same order in a step column, or list the route with --machines"
            ) from None
        if loose := [pair for pair in pairwise(route) if pair not in witnesses]:
            if "step" in self.roles and len({*zip(machines, ranks, strict=True)}) == len(route):
                return sorted(route, key=dict(zip(machines, ranks, strict=True)).__getitem__)
            first, second = (quoted(self.machines[machine]) for machine in loose[0])
            assumptions.append(
                f"no job shows that {first} comes before {second}; if it does not, use --machines"
            )
        return route

    def _steps(self) -> NDArray:
        cells = self.roles["step"].cells(self.rows)
        known = {}
        for cell in dict.fromkeys(cells):
            digits = [word for word in words_of(str(cell)) if word.isdecimal()]
            known[cell] = rough_amount(cell)
            if known[cell] is None and len(digits) != 1:
                raise InputError(
                    f"{self.place(cells.index(cell))}: the step {quoted(cell)} is not a number: "
                    "number the steps, or list the route with --machines"
                )
            if known[cell] is None:
                known[cell] = float(digits[0])
        return np.array([known[cell] for cell in cells])

    def _numbered(self, cells: list[Cell], what: str) -> tuple[list[str], NDArray[np.int64]]:
        """The distinct names as first spelled, whatever their letter case, and each row's."""
        names, by_key, by_cell = list[str](), dict[str, int](), dict[Cell, int]()
        for cell in dict.fromkeys(cells):
            if not (name := text_of(cell)):
                place = self.grid.place(self.rows[cells.index(cell)])
                raise InputError(f"{place} names no {what}: fill it in, or remove the row")
            by_cell[cell] = by_key.setdefault(name_key(name), len(names))
            if by_cell[cell] == len(names):
                names.append(name)
        return names, np.array([by_cell[cell] for cell in cells])


def name_key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")
