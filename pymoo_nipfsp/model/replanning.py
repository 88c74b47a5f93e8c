"""From the plan in force and today's orders to the instance that is left to plan."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pymoo_nipfsp.model.errors import InputError
from pymoo_nipfsp.model.instance import Instance
from pymoo_nipfsp.model.running import Begun, Running


def replanned(
    instance: Instance,
    sequence: Iterable[str],
    operations: Mapping[str, Sequence[Any]],
    now: float,
    earlier: Running | None = None,
) -> Instance:
    """Return `instance` with the work that a plan has begun before `now` fixed in its place.

    Jobs of the plan that `instance` lacks have left: they hold up no machine any more, but a
    machine stays set up for the last job that it has worked on.

    Args:
        instance: Today's orders, with times that count from the plan's start.
        sequence: The names of the plan's jobs in its order of work.
        operations: The plan's, as from `Schedule.operations`. The column "class" is needed only
            to know the changeover after a job that has left.
        now: In the instance's unit.
        earlier: The `running` of the plan's own instance, if that was replanned too.
    """
    earlier = earlier or Running(0)
    if now < earlier.now and earlier.now > 0:
        raise InputError("now lies before the time at which the plan was made: give a later one")
    now = max(now, 0)
    position = {name: place for place, name in enumerate(sequence)}
    today = {name: job for job, name in enumerate(instance.job_names)}
    planned: dict[str, list[Begun]] = {}
    columns = (operations[key] for key in Begun._fields)
    for job, machine, changeover_start, start, end in zip(*columns, strict=True):
        begin = start if changeover_start is None else min(start, changeover_start)
        planned.setdefault(machine, []).append(Begun(job, machine, begin, start, end))
    names = zip(operations["job"], operations["machine"], strict=True)
    classes = dict(zip(names, operations.get("class", ()), strict=False))

    begun, at_work, visits = [], [], instance.visits.copy()
    set_up_for: dict[str, Any] = {}
    for machine, name in enumerate(instance.machine_names):
        rows = sorted(planned.pop(name, []), key=lambda row: (row.end, position[row.job]))
        kept = [row for row in rows if row.changeover_start < now and row.job in today]
        begun += kept
        # Work that has begun stays, even if today's table no longer lists it.
        visits[[today[row.job] for row in kept if row.start < now], machine] = True
        if _is_at_work(instance, machine, rows, now, name in earlier.at_work):
            at_work.append(name)
        if changeover := instance.changeovers[machine]:
            last = next((row for row in reversed(rows) if earlier.now <= row.start < now), None)
            if last is None:
                set_up_for |= {key: each for key, each in earlier.set_up_for.items() if key == name}
            elif classes.get(last[:2]) is not None:
                set_up_for[name] = classes[last[:2]]
            elif last.job in today:
                set_up_for[name] = changeover.classes[today[last.job]]
    # An export drops a machine whose work is over. Beside a new name it may have been renamed.
    rest = (row for rows in planned.values() for row in rows)
    dropped = [row for row in rest if row.changeover_start < now and row.job in today]
    has_new_name = not {*operations["machine"]}.issuperset(instance.machine_names)
    for row in dropped:
        if has_new_name or row.end > now:
            raise InputError(
                f"the plan has begun work on machine {row.machine!r}, which today's route lacks: "
                "give the machines the names that they have in the plan, or list the whole route "
                "in a line file"
            )
    last_fixed = max((position[row.job] for row in (*begun, *dropped)), default=-1)
    fixed = tuple(name for name, place in position.items() if place <= last_fixed and name in today)
    running = Running(now, fixed, tuple(begun), tuple(at_work), set_up_for)
    return instance.replace(running=running, visits=visits)


def _is_at_work(
    instance: Instance, machine: int, rows: list[Begun], now: float, was_at_work: bool
) -> bool:
    """Whether the machine has begun a run that is not over. Closed hours do not end a run."""
    ahead = [row.changeover_start for row in rows if row.end > now or row.start >= now]
    if not ahead or was_at_work:
        return bool(ahead)
    if not any(row.changeover_start < now for row in rows):
        return False
    resumes = min(ahead)
    closed = instance.closed_spans(machine, resumes + 1)
    return resumes <= now or bool(((closed[:, 0] <= now) & (resumes <= closed[:, 1])).any())
