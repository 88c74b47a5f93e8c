"""`resume`: today's orders under a saved plan, with all that the plan remembers."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp import io
from pymoo_nipfsp.io.messages import about, listed, quoted
from pymoo_nipfsp.io.plans.memory import Memory, no_idle_names
from pymoo_nipfsp.io.sources import label_of
from pymoo_nipfsp.io.values.dates import parse_start
from pymoo_nipfsp.model import (
    SECONDS_PER_UNIT,
    Begun,
    InputError,
    Instance,
    Running,
    Schedule,
    parse_objectives,
    replanned,
)
from pymoo_nipfsp.report.summary import is_from_table
from pymoo_nipfsp.report.summary_changes import Changes, changes_since

if TYPE_CHECKING:
    from pymoo_nipfsp.io.plans.plan import Plan

_DEFAULT_OBJECTIVE = "total-tardiness"


@dataclass(frozen=True)
class Resumed:
    """What is left to plan, and the plan to start from.

    Attributes:
        instance: Today's orders on the plan's line, with the work that has begun.
        objective: The one that was asked for, or else the plan's.
        sequences: A row with the plan's order of work, or one for each plan of a trade-off. New
            jobs stand last, by due date. `solve(..., start=sequences)` never ends worse.
        old_names: The plan's jobs as it was written, or none if the file does not tell.
        old_late: Those of them that were late.
        old_values: The saved values, if they should come out again for the first sequence.
    """

    instance: Instance
    objective: str
    sequences: NDArray[np.int64]
    old_names: tuple[str, ...] = ()
    old_late: frozenset[str] = frozenset()
    old_values: tuple[float, ...] = ()

    @property
    def schedule(self) -> Schedule:
        """The timetable if the order of work stays as it is."""
        return Schedule(self.instance, self.sequences[0], self.objective)

    def changes(self, schedule: Schedule) -> Changes | None:
        """Which jobs have moved, joined, left or become late between the plan and `schedule`.

        None if the plan does not tell, or if it has only been read back as it was.
        """
        changes = changes_since(self.old_names, self.old_late, schedule)
        return changes if self.old_names and (self.instance.running or any(changes)) else None


def resume(
    plan: Any,
    orders: Any,
    *,
    now: str | date | float | None = None,
    first: str | Iterable[str | int] = (),
    objective: str | Iterable[str] | None = None,
    pick: int | None = None,
    **options: Any,
) -> Resumed:
    """Read `orders` with the start, unit, objective and line that `plan` was made with.

    Args:
        plan: A path or an open file: a plan, a saved result or trade-off, or a list of names.
        orders: Anything that `read` takes.
        now: A date, or a time since the plan's start. Work that the plan has begun before it
            stays in place, and orders may have left or joined. Without it they must be the plan's.
        first: The jobs that go first among those that are still free.
        objective: Overrides the plan's.
        pick: Only this plan of a trade-off, from 1.
        options: Those of `read`, which override the plan's.

    Warns:
        InputWarning: If the options or the line file differ from what the plan remembers.
    """
    from pymoo_nipfsp.io.plans.reader import load_plan

    label = label_of(plan)
    with about(label) as assumptions:
        saved = load_plan(plan, assumptions)
        if pick is not None and not 1 <= pick <= len(saved.lists):
            raise InputError(f"choose one of its plans with --pick, from 1 to {len(saved.lists)}")
    memory = saved.memory
    objectives = parse_objectives(objective or memory.objective or _DEFAULT_OBJECTIVE)
    objective = ",".join(each.name for each in objectives)
    given = {key: value for key, value in options.items() if value is not None}
    if "line" in given:
        given["line"] = io.read_line(given["line"])
    day_first = given.get("day_first")
    moved_start = "start" in given and memory.start not in (
        None,
        parse_start(given["start"], day_first),
    )
    if moved_start and now is not None:
        del given["start"]
    instance = _read_orders(orders, objective, given, memory, label)

    with about(label) as assumptions:
        if differences := list(_differences(memory, instance, objective)):
            assumptions.append(f"changed since it was made: {listed(differences, separator='; ')}")
        if saved.written and not memory.route:
            assumptions.append("it does not remember its line, so only the options given count")
        names = saved.written_names(instance.job_names)
        running = memory.running and _in_unit(memory.running, _scale(memory, instance))
        if now is not None:
            if moved_start:
                assumptions.append(f"with --now, times count from its start, {memory.start}")
            elapsed = _elapsed(now, instance, day_first)
            operations = _operations(saved, names, instance)
            instance = replanned(instance, names, operations, elapsed, running)
        indices = range(len(saved.lists)) if pick is None else [pick - 1]
        rows = [_sequence(saved, at, instance, names, now is not None) for at in indices]
        if now is None and running and moved_start:
            assumptions.append("with another start, the work that had begun is planned anew")
        elif now is None and running:
            instance = instance.replace(running=running)
        order = [instance.job_names[job] for job in rows[0]]
        fixed = instance.running.fixed if instance.running else ()
        if tuple(order[: len(fixed)]) != fixed:
            assumptions.append(
                "by its times, work has begun on jobs that were moved or overtaken, so they stay "
                "ahead; if the line followed the edited order, first save it with evaluate --out"
            )
    if first:
        instance = instance.replace(first=first)
    is_as_saved = (
        now is None and not first and objective == memory.objective and names in ([], order)
    )
    late = frozenset(name for name, job in zip(names, saved.written, strict=True) if job.is_late)
    values = saved.values[indices[0]] if is_as_saved else ()
    return Resumed(instance, objective, np.array(rows, dtype=np.int64), tuple(names), late, values)


def _read_orders(
    orders: Any, objective: str, given: dict[str, Any], memory: Memory, label: str
) -> Instance:
    """An option goes before a line file, and both go before the plan."""
    remembered = {"start": memory.start, "unit": memory.unit} | memory.settings
    covered = set(given)
    if line := given.get("line"):
        covered |= {"machines", "no_idle", *(f"{role}_column" for role in line.columns)}
        covered |= {"unit"} if line.unit else set()
    taken = {key: one for key, one in remembered.items() if one is not None and key not in covered}
    if "machines" in given:
        # The names may not be on the new route. The line file, if any, still tells.
        taken = {key: one for key, one in taken.items() if key != "no_idle" or "line" not in taken}
    words = [key.replace("_", "-") for key in taken if key != "no_idle" or "line" not in taken]
    try:
        instance = io.read(orders, objective=objective, **taken, **given)
    except InputError as error:
        # A table's route and columns mean nothing to the same orders in another format.
        general = {
            key: one for key, one in taken.items() if not key.endswith(("_column", "machines"))
        }
        with suppress(InputError):
            if general != taken and not is_from_table(
                instance := io.read(orders, objective=objective, **general, **given)
            ):
                return instance
        origin = f" (from {label}: {', '.join(words)})" if words else ""
        raise InputError(f"{error}{origin}") from None
    words += ["objective"] * (objective == memory.objective != _DEFAULT_OBJECTIVE)
    if not words:
        return instance
    return instance.replace(notes=[*instance.notes, f"From {label}: {', '.join(words)}"])


def _differences(memory: Memory, instance: Instance, objective: str) -> Iterator[str]:
    if not memory.route:
        return
    pairs: dict[str, tuple[Any, Any]] = {
        "the start": (memory.start, instance.start),
        "the unit": (memory.unit, instance.unit),
        "the objective": (memory.objective, objective),
        "the route": (memory.route, instance.machine_names),
        "the no-idle machines": (memory.no_idle, no_idle_names(instance)),
    }
    old, new = (_line_keys(settings) for settings in (memory.settings, instance.settings))
    pairs |= {key: (old.get(key), new.get(key)) for key in old | new}
    for what, (then, today) in pairs.items():
        if then != today:
            yield f"{what}: now {_shown(today)}, then {_shown(then)}"


def _line_keys(settings: dict[str, Any]) -> dict[str, Any]:
    """What the line file and the options say besides the route and the no-idle machines."""
    line = settings.get("line", {})
    columns = line.get("columns", {}) | {
        key.removesuffix("_column"): one for key, one in settings.items() if key.endswith("_column")
    }
    keys = {f"the {role} column": header for role, header in columns.items()}
    for machine in line.get("machine", ()):
        name, rule = machine["name"], machine.get("changeover", {})
        keys[f"{name}'s wait"] = machine.get("wait") or None
        for key in ("hours", "closed"):
            keys[f"{name}'s {key}"] = np.ravel(machine.get(key, [])).tolist() or None
        keys |= {f"{name}'s changeover {key}": rule.get(key) for key in ("column", "default")}
        for source, row in rule.get("times", {}).items():
            keys |= {f"{name}'s changeover from {source} to {to}": row[to] for to in row}
    return keys


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return listed(map(quoted, value)) or "none"
    return "none" if value is None else quoted(value)


def _scale(memory: Memory, instance: Instance) -> tuple[int, int]:
    """The seconds in the plan's unit and in today's."""
    if memory.unit is None or instance.unit in (None, memory.unit):
        return 1, 1
    return SECONDS_PER_UNIT[memory.unit], SECONDS_PER_UNIT[str(instance.unit)]


def _in_unit(running: Running, scale: tuple[int, int]) -> Running:
    old, new = scale
    begun = [Begun(*one[:2], *(time * old / new for time in one[2:])) for one in running.begun]
    return replace(running, now=running.now * old / new, begun=tuple(begun))


def _operations(plan: "Plan", names: list[str], instance: Instance) -> dict[str, Any]:
    columns: dict[str, Any] = plan.operations(
        names, instance.start, plan.memory.unit or instance.unit
    )
    old, new = _scale(plan.memory, instance)
    return columns | {key: [time * old / new for time in columns[key]] for key in Begun._fields[2:]}


def _elapsed(now: str | date | float, instance: Instance, day_first: bool | None) -> float:
    """The time from the plan's start to `now`, in the instance's unit."""
    start = instance.start
    if start and instance.unit and isinstance(now, str | date):
        moment = parse_start(now, day_first, called="--now")
        if not (moment.tzinfo and start.tzinfo):
            moment, start = moment.replace(tzinfo=None), start.replace(tzinfo=None)
        return (moment - start) // timedelta(seconds=1) / SECONDS_PER_UNIT[instance.unit]
    try:
        if np.isfinite(elapsed := float(str(now))):
            return elapsed
    except ValueError:
        pass
    raise InputError(
        f"it has no start, so --now {quoted(now)} is not on its calendar: add --start, or give the "
        "time since its beginning as a number"
    )


def _sequence(
    plan: "Plan", index: int, instance: Instance, written: list[str], may_differ: bool
) -> list[int]:
    """One of the plan's orders of work for today's jobs."""
    if not may_differ:
        return plan.sequence(instance.job_names, index)
    names = list(dict.fromkeys([*instance.job_names, *written]))
    kept = [job for job in plan.sequence(names, index, is_whole=False) if job < instance.n_jobs]
    due = np.zeros(instance.n_jobs) if instance.due_dates is None else instance.due_dates
    return list(dict.fromkeys([*kept, *np.argsort(due, kind="stable").tolist()]))
