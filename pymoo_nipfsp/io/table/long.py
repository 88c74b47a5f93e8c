"""A table with one row per operation, gathered into one row per job."""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.grids.grid import Grid, Row
from pymoo_nipfsp.io.limits import check_size
from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table.columns import Column, filled_down, name_key, split_names
from pymoo_nipfsp.io.values.cells import Cell, rough_amount, text_of
from pymoo_nipfsp.model import InputError


class Operations:
    """The job and the machine of each row. A job's name may stand on its first row only.

    Attributes:
        route: The machines in the order that the user, the steps, or else the rows give.
        row_of: Jobs x route, the position of the operation's row, or -1.
        others: The machines that the user's route leaves out.
    """

    def __init__(
        self, grid: Grid, rows: Sequence[Row], roles: dict[str, Column], options: Options
    ) -> None:
        self.grid, self.rows, self.roles = grid, rows, roles
        self.jobs, self.job_of = self._numbered(filled_down(roles["job"].cells(rows)), "job")
        self.machines, self.machine_of = self._numbered(roles["machine"].cells(rows), "machine")
        options.findings.route = self.machines
        check_size(len(self.jobs), len(self.machines))

        # The last column stands for a machine of the line that no row has.
        self.row_of = np.full((len(self.jobs), len(self.machines) + 1), -1)
        self.row_of[self.job_of, self.machine_of] = np.arange(len(rows))
        if options.machines is None:
            self.order = self._order_of_rows()
            self.route = [self.machines[machine] for machine in self.order]
        else:
            self.route, self.order = self._order_given(options)
        self.others = [name for at, name in enumerate(self.machines) if at not in self.order]
        self.row_of = self.row_of[:, self.order]

    def place(self, at: int) -> str:
        job, machine = self.jobs[self.job_of[at]], self.machines[self.machine_of[at]]
        return f"{self.grid.place(self.rows[at])}, job {quoted(job)} on {quoted(machine)}"

    def _order_given(self, options: Options) -> tuple[list[str], list[int]]:
        known = {name_key(name): at for at, name in enumerate(self.machines)}
        names = split_names(options.machines or (), self.machines)
        order = [known.get(name_key(name), -1) for name in names]
        others = listed(quoted(name) for at, name in enumerate(self.machines) if at not in order)
        is_line = "machines" in options.from_line
        if -1 in order and (others or not is_line):
            raise InputError(
                f"{options.origin('machines')}: no open order has the machine "
                f"{quoted(names[order.index(-1)])}: "
                f"choose from {listed(map(quoted, self.machines))}"
            )
        if is_line and others:
            add_notice(f"the times on {others} are not counted: the line has no such machine")
        rows = np.flatnonzero(np.isin(self.machine_of, order))
        self._refuse_second_visits(rows)
        if "step" in self.roles and np.ptp(steps := self._steps()) > 0:
            self._merged(rows, steps)
        elif "step" not in self.roles:
            try:
                self._merged(rows, np.arange(len(self.rows)))
            except InputError:
                add_notice(
                    "the jobs list their machines in different orders, but all are planned along "
                    "the given route; a job shop cannot be planned"
                )
        return [
            name if at < 0 else self.machines[at] for name, at in zip(names, order, strict=True)
        ], order

    def _order_of_rows(self) -> list[int]:
        rows = np.arange(len(self.rows))
        self._refuse_second_visits(rows)
        order = self._merged(rows, self._steps() if "step" in self.roles else rows)
        names = [self.machines[machine].casefold() for machine in order]
        is_alphabetical = len(names) > 2 and names == sorted(names)
        # M1, M2, M3 is alphabetical by design, and M1, M10, M2 is not.
        are_codes = all(len(name) == 1 or name[-1].isdecimal() for name in names)
        are_codes &= names == sorted(names, key=len)
        if "step" not in self.roles and is_alphabetical and not are_codes:
            add_notice(
                "the route is taken from the order of the rows, which is alphabetical; "
                "if that is wrong, give --step-column or --machines"
            )
        if len(self.jobs) == len(rows) > len(order) > 1:
            add_notice(
                f"by {quoted(self.roles['job'].label)} each job has only one operation; "
                "if another column names the orders, give --job-column"
            )
        return order

    def _refuse_second_visits(self, rows: NDArray) -> None:
        twins = self.row_of[self.job_of[rows], self.machine_of[rows]]
        for at in np.flatnonzero(twins != rows)[:1]:
            raise InputError(
                f"{self.place(rows[at])} is again on {self.grid.place(self.rows[twins[at]])}: "
                "a job that visits a machine twice cannot be planned: merge the two rows, or if "
                "they are two jobs, name the column that tells them apart with --job-column"
            )

    def _merged(self, rows: NDArray, steps: NDArray) -> list[int]:
        """The one order of the machines that agrees with the steps of these rows."""
        order = rows[np.lexsort((steps[rows], self.job_of[rows]))].tolist()
        jobs, machines, ranks = self.job_of.tolist(), self.machine_of.tolist(), steps.tolist()
        witnesses: dict[tuple[int, int], int] = {}
        for before, after in pairwise(order):
            if jobs[before] == jobs[after]:
                if ranks[before] == ranks[after]:
                    raise InputError(
                        f"{self.place(after)} has the same step as {self.place(before)}: "
                        "choosing among machines cannot be planned: keep the row of the one that "
                        "the job takes; if it takes both, number the steps"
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
            cure = (
                "if it is a flow shop, correct the steps"
                if "step" in self.roles
                else "if the rows are not in the order of work, give --step-column or --machines"
            )
            raise InputError(
                f"the jobs do not share one route ({listed(clashes, 4, '; ')}), and a job shop "
                f"cannot be planned: {cure}"
            ) from None
        is_numbered = "step" in self.roles and len({*zip(machines, ranks, strict=True)}) == len(
            route
        )
        return (
            sorted(route, key=dict(zip(machines, ranks, strict=True)).__getitem__)
            if is_numbered
            else route
        )

    def _steps(self) -> NDArray:
        cells, known = self.roles["step"].cells(self.rows), {}
        for cell in dict.fromkeys(cells):
            digits, known[cell] = re.findall("[0-9]+", str(cell)), rough_amount(cell)
            if known[cell] is None and len(digits) != 1:
                raise InputError(
                    f"{self.place(cells.index(cell))}: the step {quoted(cell)} is not a number: "
                    "number the steps, or give --step-column none and the route with --machines"
                )
            known[cell] = float(digits[0]) if known[cell] is None else known[cell]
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
