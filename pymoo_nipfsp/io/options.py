"""What the caller of `read` has said about the source."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from numbers import Integral

from pymoo_nipfsp.io.messages import quoted
from pymoo_nipfsp.model import InputError

START_NEEDS_UNIT = "--start needs the unit of the times: add --unit h, min, s, d or w"


@dataclass(frozen=True)
class Options:
    """The arguments of `read` that the formats need; see there for their meaning."""

    needs_due_dates: bool = False
    replaces_due_dates: bool = False
    use_weights: bool = True
    index: int | None = None
    rows: str | None = None
    sheet: str | int | None = None
    job_column: str | None = None
    due_column: str | None = None
    weight_column: str | None = None
    release_column: str | None = None
    machines: str | Sequence[str] | None = None
    start: datetime | None = None
    unit: str | None = None
    day_first: bool | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.rows not in (None, "jobs", "machines"):
            raise InputError(f"--rows is jobs or machines, not {quoted(self.rows)}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal is . or , and not {quoted(self.decimal)}")
        if self.index is not None and not (isinstance(self.index, Integral) and self.index >= 1):
            raise InputError(f"--index counts from 1, so it cannot be {quoted(self.index)}")

    def refuse(self, names: Sequence[str], what: str) -> None:
        """Refuse options that this kind of source cannot obey, instead of passing over them."""
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(
                    f"--{name.replace('_', '-')} does not apply to {what}: leave it out"
                )

    def refuse_index(self) -> None:
        if self.index not in (None, 1):
            raise InputError(f"there is only one instance, not {self.index}: leave out --index")
