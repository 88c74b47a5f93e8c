"""What the caller of `read` has said about the source, and what reading finds out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from pymoo_nipfsp.io.messages import quoted
from pymoo_nipfsp.model import InputError

START_NEEDS_UNIT = "--start needs the unit of the times: add --unit h, min, s, d or w"


@dataclass
class Findings:
    """What `read` understood of a table. It is filled as far as reading gets.

    Attributes:
        samples: By header, the column's first few different cells.
        columns: The headers by the keys of a line file's [columns].
        left_out: By job, "done" or "cancelled".
        repeats_jobs: Whether many rows share a name, as in a table with a row per operation.
    """

    samples: dict[str, list[str]] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    route: list[str] = field(default_factory=list)
    unit: str | None = None
    left_out: dict[str, str] = field(default_factory=dict)
    repeats_jobs: bool = False


@dataclass(frozen=True)
class Options:
    """The arguments of `read` that the formats need; see there for their meaning.

    Attributes:
        columns: By role, the header that was named.
        from_line: The roles, "machines" and "unit", as far as they come from the line file.
        properties: The headers that the line's changeovers depend on.
    """

    needs_due_dates: bool
    replaces_due_dates: bool
    use_weights: bool
    index: int | str | None
    rows: str | None
    sheet: str | int | None
    columns: dict[str, str]
    machines: str | Sequence[str] | None
    per_piece: bool
    from_line: set[str]
    properties: Sequence[str]
    start: datetime | None
    unit: str | None
    day_first: bool | None
    decimal: str | None
    findings: Findings

    def __post_init__(self) -> None:
        if self.rows not in (None, "jobs", "machines"):
            raise InputError(f"--rows is jobs or machines, not {quoted(self.rows)}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal is . or , and not {quoted(self.decimal)}")

    def origin(self, key: str) -> str:
        """Where the user named the machines, or the column of a role."""
        if key in self.from_line:
            return "the line file's " + (key if key == "machines" else f"[columns] {key}")
        return "--machines" if key == "machines" else f"--{key}-column"

    def refuse_for(self, what: str) -> None:
        """Refuse the flags that only a table can obey, instead of passing over them."""
        keys = [*self.columns, *["machines"] * (self.machines is not None)]
        flags = [self.origin(key) for key in keys if key not in self.from_line]
        if (
            flags := flags
            + ["--sheet"] * (self.sheet is not None)
            + ["--per-piece"] * self.per_piece
        ):
            raise InputError(f"{flags[0]} does not apply to {what}: leave it out")

    def refuse_index(self) -> None:
        if str(self.index) not in ("None", "1"):
            raise InputError(f"there is only one instance, not {self.index}: leave out --index")
