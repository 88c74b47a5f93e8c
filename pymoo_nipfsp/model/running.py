"""The state of a line that is already at work when it is planned."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pymoo_nipfsp.model.errors import InputError
from pymoo_nipfsp.model.validation import LARGEST, plain_value


class Begun(NamedTuple):
    """An operation that stays where it is. Without a changeover, `changeover_start` is `start`.

    If only its changeover has begun, its work is still to be planned, and starts at `start`
    unless the job now arrives later.
    """

    job: str
    machine: str
    changeover_start: float
    start: float
    end: float


@dataclass(frozen=True)
class Running:
    """What can no longer be changed at `now`. `replanned` works it out from the plan in force.

    Jobs and machines go by name, and times are in the instance's unit. `dataclasses.asdict`
    gives plain values for JSON, which the constructor takes back.

    Attributes:
        now: Nothing but the operations in `begun` begins earlier.
        fixed: The jobs that keep this order, ahead of all others.
        begun: Their operations whose changeover or work began before `now`.
        at_work: The machines that are in the middle of a run. A no-idle one among them can no
            longer start later, so it may have to pause.
        set_up_for: Per machine, the changeover class of the last job that it has worked on.
    """

    now: float
    fixed: tuple[str, ...] = ()
    begun: tuple[Begun, ...] = ()
    at_work: tuple[str, ...] = ()
    set_up_for: Mapping[str, Hashable] = field(default_factory=dict)

    def __post_init__(self) -> None:
        try:
            self.__dict__.update(
                now=_moment(self.now),
                fixed=_names(self.fixed),
                begun=tuple(
                    Begun(str(job), str(machine), *map(_moment, times))
                    for job, machine, *times in self.begun
                ),
                at_work=_names(self.at_work),
                set_up_for={str(key): plain_value(each) for key, each in self.set_up_for.items()},
            )
        except (TypeError, ValueError, AttributeError):
            raise InputError(
                "the state of a running line needs times of 0 or more, lists of names, and for "
                "each begun operation its job, machine, changeover start, start and end"
            ) from None
        fixed = set(self.fixed)
        if len(fixed) < len(self.fixed) or len({each[:2] for each in self.begun}) < len(self.begun):
            raise InputError("the state of a running line names a job or an operation twice")
        for job, machine, changeover_start, start, end in self.begun:
            if (
                job not in fixed
                or not changeover_start <= start <= end
                or changeover_start >= self.now
            ):
                raise InputError(
                    f"job {job!r} cannot have begun on machine {machine!r}: it must be among the "
                    "fixed jobs, begin before now, and end no earlier than it starts"
                )


def _moment(value: Any) -> float:
    number = plain_value(value)
    if type(number) not in (int, float) or not 0 <= number <= LARGEST:
        raise ValueError
    return number


def _names(given: Iterable[object]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given))
