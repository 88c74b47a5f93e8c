"""A table with its columns understood and its rows sorted out, before any value is read."""

from itertools import islice

from pymoo_nipfsp.io.grids.grid import Row
from pymoo_nipfsp.io.limits import check_size
from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table import body, shape, wide
from pymoo_nipfsp.io.table.columns import (
    Column,
    column_named,
    columns_found,
    split_names,
)
from pymoo_nipfsp.io.table.footer import footer_start
from pymoo_nipfsp.io.table.headers import parse_header
from pymoo_nipfsp.io.table.layout import Layout, stated_unit
from pymoo_nipfsp.io.table.long import Operations
from pymoo_nipfsp.io.table.roles import assign_roles
from pymoo_nipfsp.io.table.route import find_route
from pymoo_nipfsp.model import InputError

_FIRST_ROWS = 200
_LONG_ROLES = ("machine", "duration", "step")


class Table:
    """What each column is for, and the rows that count.

    Attributes:
        roles: The columns by role: job, due, release, weight, unit, due time and release time;
            in a long table also machine, duration and step.
        times: The columns of processing times: the route, or a long table's durations.
        unit: The unit of time that a title or a footnote states.
        operations: The job and machine of each row if the table is long, else None.
    """

    def __init__(self, layout: Layout, options: Options) -> None:
        """Judge the columns by the first rows, and refuse a table that is too long."""
        self.layout, self.options, self.grid = layout, options, layout.grid
        self._find_columns(layout, list(islice(layout.body(), _FIRST_ROWS)), options, [])
        shape.check_length(layout, self.roles, self.times)

    def load(self, assumptions: list[str]) -> None:
        """Sort out all rows, and name the jobs and machines."""
        layout, options = self.layout, self.options
        rows = list(layout.body())
        end = footer_start(self.grid, rows, self.roles, self.times) if self.times else len(rows)
        rows, footer = rows[:end], rows[end:]
        if footer:
            assumptions.append(
                f"from {self.grid.place(footer[0])} on, the rows stand apart and have no due "
                "dates, so they are not taken as jobs; if they are jobs, remove the empty row"
            )
        # Again with all rows: a column may be empty in the first ones.
        self._find_columns(layout, rows, options, assumptions)
        if "due" not in self.roles and options.needs_due_dates:
            raise InputError(
                f"no column of due dates was recognised; {columns_found(self.columns)}: "
                "name it with --due-column, or set due dates with --tightness"
            )
        if not self.times:
            raise InputError(
                f"no column holds processing times per job; {columns_found(self.columns)}: "
                "put each machine's times under its name, or list them with --machines"
            )
        sorter = body.RowSorter(layout, self.roles, self.times, assumptions)
        self.rows, self.ignored_rows = sorter.sort(rows), sorter.ignored
        if not self.rows:
            raise InputError("no row under the header holds a job with times: add the jobs")
        self.unit = layout.unit or stated_unit(sorter.remarks + footer)
        shape.check_widths(layout, self.rows, assumptions)

        self.operations = None
        if "machine" in self.roles:
            self.operations = Operations(self.grid, self.rows, self.roles)
            self.route = self.operations.route(options.machines, assumptions)
            self.jobs = self.operations.jobs
            self.machines = [self.operations.machines[machine] for machine in self.route]
        else:
            check_size(len(self.rows))
            self.jobs = wide.job_names(self.grid, self.rows, self.roles.get("job"))
            self.machines = wide.machine_names(self.times)

    def place(self, at: int, column: Column) -> str:
        """Where the cell of this column in the `at`-th row is, in words."""
        if self.operations:
            return f"{self.operations.place(at)}, column {quoted(column.label)}"
        across = "row" if self.grid.row_word == "column" else "column"
        row = self.grid.place(self.rows[at])
        return f"{row}, job {quoted(self.jobs[at])}, {across} {quoted(column.label)}"

    def notes(self) -> list[str]:
        """The route, and all that was left out."""
        used = {*self.roles.values(), *self.times}
        others = [] if not self.operations else self.operations.machines
        ignored = {
            "columns": [column.label for column in self.columns if column not in used],
            "machines": [name for name in others if name not in self.machines],
            "rows": self.ignored_rows,
        }
        return [f"Route: {' > '.join(self.machines)}"] + [
            f"Ignored {what}: {listed(names, most=12 if what == 'rows' else 1000)}"
            for what, names in ignored.items()
            if names
        ]

    def _find_columns(
        self, layout: Layout, rows: list[Row], options: Options, assumptions: list[str]
    ) -> None:
        if not rows:
            raise InputError("there is a header but no row under it: add the jobs")
        extra = max(len(row.cells) for row in rows) - len(layout.headers)
        headers = layout.headers + [parse_header("")] * extra
        columns = [Column(index, header, rows) for index, header in enumerate(headers)]
        self.columns = [column for column in columns if column.header.title or column.sample]
        self.roles = roles = assign_roles(self.columns, options, assumptions)
        if self._is_long():
            self.times = [roles["duration"]]
            free = [one for one in self.columns if one not in roles.values() and one.holds_amounts]
            if rivals := [quoted(one.label) for one in free if one.header.is_about_time]:
                assumptions.append(
                    f"the times are those in {quoted(self.times[0].label)}, without "
                    f"{listed(rivals)}; if that is wrong, call the right column 'Processing time'"
                )
            return
        duration = None if "machine" in roles else roles.get("duration")
        for role in _LONG_ROLES:
            roles.pop(role, None)
        free = [column for column in self.columns if column not in roles.values()]
        if options.machines is None:
            others = [column for column in free if column is not duration]
            is_alone = not any(
                one.holds_amounts and one.header.kind != "attribute" for one in others
            )
            self.times = (
                [duration] if duration and is_alone else find_route(free, roles, assumptions)
            )
        else:
            names = split_names(options.machines, [column.label for column in free])
            self.times = [column_named(name, free, "--machines") for name in names]
        check_size(machines=len(self.times))

    def _is_long(self) -> bool:
        """Whether a column names machines and another gives durations, whatever it is called."""
        roles = self.roles
        if "machine" not in roles:
            return False
        if "job" not in roles:
            if "duration" in roles and roles["machine"].repeats:
                raise InputError(
                    f"no column of jobs was recognised; {columns_found(self.columns)}: "
                    "name it with --job-column"
                )
            return False
        free = [one for one in self.columns if one not in roles.values() and one.holds_amounts]
        job, machine = roles["job"], roles["machine"]
        pairs = {(row.at(job.index), row.at(machine.index)) for row in job.first_rows}
        has_several = len({name for name, _ in pairs}) < len(pairs)
        machines = [one for one in free if one.header.names_machine]
        if "duration" in roles:
            return not machines or (has_several and len(machines) < 2)
        timed = machines or [one for one in free if one.header.kind in ("unknown", "ambiguous")]
        if has_several and len(timed) == 1:
            roles["duration"] = timed[0]
        return "duration" in roles
