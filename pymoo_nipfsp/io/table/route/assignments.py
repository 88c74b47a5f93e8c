"""Columns of a wide table that say which machine an order takes at a step."""

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.grids.grid import Grid, Row
from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table.columns import Column, name_key
from pymoo_nipfsp.io.table.headers import parse_header
from pymoo_nipfsp.io.table.long import Operations
from pymoo_nipfsp.io.values.cells import DASHES, text_of


class Assignments:
    """Pairs such as "Op 1 machine" and "Op 1 time", or "Kiln" and "Kiln (h)".

    A pair counts if it names a machine of the user's route. Without a route all count, unless the
    table means the same without them.

    Attributes:
        names: By a step's column of times, the column that names its machines.
    """

    def __init__(self, columns: list[Column], route: set[str]) -> None:
        self.names = pairs = _pairs(columns)
        taken = {
            step: {name_key(self._machine(step, row)) for row in step.first_rows} - {""}
            for step in pairs
        }
        are_plain = all(pairs[step].holds_text and step.header.stem for step in pairs)
        if route:
            self.names = {step: pairs[step] for step in pairs if taken[step] & route}
        elif are_plain and all(len(machines) < 2 for machines in taken.values()):
            self.names = {}

    def route(
        self, grid: Grid, rows: dict[str, Row], times: dict[Column, str], options: Options
    ) -> list[str]:
        """The one route of the jobs. `times` has the name of each step that is one machine."""
        cells, operations = [], []
        for at, (step, name) in enumerate(times.items()):
            for number, (job, row) in enumerate(rows.items()):
                if row.at(step.index) not in ("", *DASHES):
                    machine = self._machine(step, row) if step in self.names else name
                    cells.append((number, at))
                    operations.append(Row(row.number, [job, machine, step.index]))
        roles = {
            role: Column(at, parse_header(role), operations)
            for at, role in enumerate(("job", "machine", "step"))
        }
        self._cells, self._visits = np.array(cells), Operations(grid, operations, roles, options)
        if options.machines is None:
            add_notice(
                f"each name in {listed(quoted(one.label) for one in self.names.values())} is taken "
                "as a machine that other orders skip; to plan a step as one machine, list the "
                "columns of times with --machines"
            )
        return self._visits.route

    def by_machine(self, times: NDArray) -> NDArray:
        """From jobs x steps to jobs x route."""
        row_of = self._visits.row_of
        jobs, steps = self._cells[row_of[row_of >= 0]].T
        matrix = np.full((len(times), row_of.shape[1]), np.nan)
        matrix[jobs, np.nonzero(row_of >= 0)[1]] = times[jobs, steps]
        return matrix

    def _machine(self, step: Column, row: Row) -> str:
        """A mere 2 is Kiln 2 under "Kiln", but M2 under "Op 1 machine"."""
        name = text_of(row.at(self.names[step].index))
        if all(word.isdecimal() for word in step.header.stem[-1:]):
            name = f"M{name}" if name.isdecimal() else name
        elif name.isdecimal() or (len(name) == 1 and name.isalpha()):
            name = f"{step.header.stem_as_written} {name}"
        return "" if name in DASHES else name


def _pairs(columns: list[Column]) -> dict[Column, Column]:
    times = [one for one in columns if one.holds_amounts and not one.header.says("actual")]
    found = dict[Column, Column]()
    for column in (one for one in columns if one.sample and not one.header.is_about_time):
        names = column.header.step_names  # Not so "Glaze" beside "Glaze (h)", which is a recipe.
        steps = [one for one in times if names and "".join(one.header.stem) in names]
        steps = [one for one in steps if one not in found]
        if not column.holds_text:  # Numbers are times, unless the header is more than a name.
            steps = [one for one in steps if one.header.stem != column.header.stem]
        if steps and not column.share_of_fractions:
            found[min(steps, key=lambda one: abs(one.index - column.index - 0.5))] = column
    # One bare "Machine" beside one bare "Time" is a long table.
    bare = [one for one in found if not one.header.stem or "duration" in one.header.roles]
    return {} if len(bare) == 1 else found
