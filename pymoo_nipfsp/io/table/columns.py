"""Which column holds the jobs' names, the dates, the weights, and a long table's operations."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from pymoo_nipfsp.io.grids.grid import Row, column_letters
from pymoo_nipfsp.io.messages import listed, quoted
from pymoo_nipfsp.io.options import Options
from pymoo_nipfsp.io.table.headers import Header, words_of
from pymoo_nipfsp.io.table.vocabulary import OTHER_UNITS
from pymoo_nipfsp.io.values.cells import Cell, is_date, is_placeholder, rough_amount, text_of
from pymoo_nipfsp.model import InputError

_CELLS_JUDGED = 50


@dataclass(eq=False)
class Column:
    """A header, and the first cells under it, by which the column is judged."""

    index: int
    header: Header
    first_rows: Sequence[Row] = field(repr=False)

    @property
    def label(self) -> str:
        return self.header.title or f"column {column_letters(self.index)}"

    def cells(self, rows: Sequence[Row]) -> list[Cell]:
        index = self.index
        try:
            return [row.cells[index] for row in rows]
        except IndexError:
            return [row.at(index) for row in rows]

    @cached_property
    def sample(self) -> list[Cell]:
        """The first cells that are filled."""
        cells = (row.at(self.index) for row in self.first_rows)
        return list(islice((cell for cell in cells if cell != ""), _CELLS_JUDGED))

    @cached_property
    def amounts(self) -> list[float]:
        """The numbers and durations in the sample."""
        return [amount for amount in map(rough_amount, self.sample) if amount is not None]

    @cached_property
    def holds_amounts(self) -> bool:
        meant = sum(not is_placeholder(cell) for cell in self.sample)
        return bool(self.amounts) and 2 * len(self.amounts) >= meant

    @cached_property
    def holds_text(self) -> bool:
        dates = sum(map(is_date, self.sample))
        return not self.holds_amounts and 2 * dates < len(self.sample)

    @property
    def holds_other_measures(self) -> bool:
        texts = [cell.lower() for cell in self.sample if isinstance(cell, str)]
        return 2 * sum(OTHER_UNITS.search(text) is not None for text in texts) > len(self.sample)

    @property
    def repeats(self) -> bool:
        return len(set(self.sample)) < len(self.sample)


def column_named(name: str, columns: Sequence[Column], flag: str) -> Column:
    """The column that the user named, with or without its unit and in any letter case."""
    wanted = text_of(str(name))
    for matches in (
        [one for one in columns if wanted == one.label],
        [
            one
            for one in columns
            if wanted.casefold() in (one.label.casefold(), one.header.name.casefold())
        ],
        [one for one in columns if one.header.words and words_of(wanted) == one.header.words],
    ):
        if len(matches) > 1:
            raise InputError(
                f"{flag}: {len(matches)} columns are called {quoted(name)}: rename one"
            )
        if matches:
            return matches[0]
    raise InputError(f"{flag}: there is no column {quoted(name)}: {columns_found(columns)}")


def columns_found(columns: Sequence[Column]) -> str:
    return f"the columns found are {listed((quoted(one.label) for one in columns), most=30)}"


def split_names(names: str | Sequence[str], known: Sequence[str]) -> list[str]:
    """The names in a list or between commas. One known name may hold commas itself."""
    if isinstance(names, str):
        names = [names] if names in known else names.split(",")
    found = [text_of(str(name)) for name in names if str(name).strip()]
    if not found or len(set(found)) < len(found):
        raise InputError("--machines: name each machine once, in the order of the route")
    return found


def assign_roles(
    columns: list[Column], options: Options, assumptions: list[str]
) -> dict[str, Column]:
    """Give each role to the column that the user named, or else to the one with the best name."""
    asked = {
        role: getattr(options, f"{role}_column") for role in ("job", "due", "release", "weight")
    }
    roles = {
        role: column_named(name, columns, f"--{role}-column")
        for role, name in asked.items()
        if name is not None
    }
    if len(set(roles.values())) < len(roles):
        raise InputError("one column is named for two purposes: give each option its own column")
    route = [] if options.machines is None else split_names(options.machines, [])
    routed = {name.casefold() for name in route}

    for role in ("job", "due", "release", "weight", "machine", "duration", "step"):
        free = [one for one in columns if one not in roles.values()]
        free = [one for one in free if one.header.name.casefold() not in routed]
        if role in roles or not (best := _best_for(role, free)):
            continue
        matters = {
            "due": not options.replaces_due_dates,
            "release": True,
            "weight": options.use_weights,
        }
        if len(best) > 1 and matters.get(role):
            raise InputError(
                f"{listed((quoted(one.label) for one in best), separator=' and ')} could each be "
                f"the {role} column: choose one with --{role}-column"
            )
        roles[role] = best[0]
        if role == "due" and best[0].header.rank(role) == 3:
            assumptions.append(
                f"{quoted(best[0].label)} is taken as the due date (see --due-column)"
            )
    if "job" not in roles and (job := _unnamed_job_column(columns, roles)):
        roles["job"] = job
    return roles


def _best_for(role: str, columns: list[Column]) -> list[Column]:
    ranked = [(one.header.rank(role), one) for one in columns]
    suited = [(rank, one) for rank, one in ranked if rank is not None and _suits(role, rank, one)]
    best = [one for rank, one in suited if rank == min(rank for rank, _ in suited)]
    if role in ("job", "machine"):
        return sorted(best, key=lambda one: (role == "job" and one.repeats, not one.holds_text))
    return [one for one in best if one.sample] or best[:1]


def _suits(role: str, rank: int, column: Column) -> bool:
    """Whether the cells bear out the name: "Heat", "Release" or "Ready" may mean other things."""
    if role == "job":
        return bool(column.sample) and not (
            column.header.kind == "machine" and column.holds_amounts
        )
    if role == "weight":
        return bool(column.sample) and not column.holds_other_measures
    if role == "machine":
        return rank == 0 or column.holds_text
    if role == "step":
        return bool(column.sample) and all(
            any(map(str.isdecimal, str(one))) for one in column.sample
        )
    if role == "release":
        return bool(column.sample) and not (column.holds_text and (rank or not column.amounts))
    return rank == 0 or (bool(column.sample) and not column.holds_text)


def _unnamed_job_column(columns: list[Column], roles: dict[str, Column]) -> Column | None:
    """The first text that describes nothing else, or else a column of identifiers."""
    free = [one for one in columns if one not in roles.values() and one.sample]
    for one in free:
        is_full = len(one.sample) >= min(len(one.first_rows), _CELLS_JUDGED) / 2
        is_first = one is free[0] and not one.repeats
        may_name = not one.header.title or one.header.kind == "unknown"
        if (
            one.holds_text
            and is_full
            and (is_first or (may_name and (one is free[0] or not one.repeats)))
        ):
            return one
    identifiers = (("id",), ("no",), ("nr",), ("number",), ("ref",), ("code",))
    return next((one for one in free if one.header.words in identifiers and not one.repeats), None)
