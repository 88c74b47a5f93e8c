"""`resume`: today's orders under a saved plan, with all that the plan remembers."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.io.messages import about, add_notice, listed, quoted
from pymoo_nipfsp.io.sources import label_of
from pymoo_nipfsp.io.values.dates import parse_start
from pymoo_nipfsp.model import InputError, Instance, Schedule, parse_objectives
from pymoo_nipfsp.report.summary_changes import Changes, changes_since
from pymoo_nipfsp.resuming import begun_work, settings

if TYPE_CHECKING:
    from pymoo_nipfsp.io.plans.plan import Plan

_OVERTAKEN = (
    "by its times, work has begun on jobs that were moved or overtaken, so they stay ahead; "
    "if the line followed the edited order, first save it with evaluate --out"
)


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
    # It brings all the code for tables, which a command without a plan should not wait for.
    from pymoo_nipfsp.io.plans.reader import load_plan

    with about(label := label_of(plan)):
        saved = load_plan(plan)
        if pick is not None and not 1 <= pick <= len(saved.lists):
            raise InputError(f"choose one of its plans with --pick, from 1 to {len(saved.lists)}")
    memory = saved.memory
    objectives = parse_objectives(objective or memory.objective or settings.DEFAULT_OBJECTIVE)
    objective = ",".join(each.name for each in objectives)
    given = {key: value for key, value in options.items() if value is not None}
    start = parse_start(given["start"], given.get("day_first")) if "start" in given else None
    has_other_start = bool(start and memory.start and start != memory.start)
    if has_other_start and now is not None:
        del given["start"]
    instance = settings.read_orders(orders, objective, given, memory, label)

    with about(label):
        if memory.route and (changed := settings.differences(memory, instance, objective)):
            add_notice(f"changed since it was made: {listed(changed, separator='; ')}")
        elif saved.written and not memory.route:
            add_notice("it does not remember its line, so only the options given count")
        names = saved.written_names(instance.job_names)
        picked = range(len(saved.lists)) if pick is None else [pick - 1]
        if now is not None:
            if has_other_start:
                add_notice(f"with --now, times count from its start, {memory.start}")
            elapsed = begun_work.time_since_start(now, instance, given.get("day_first"))
            table, instance = instance, begun_work.as_it_is(instance, saved, names, elapsed)
            if instance.running and (work := begun_work.unlisted_work(table, instance.running)):
                add_notice(
                    f"it has {listed(work)} still at work at --now, so that stays, although the "
                    "orders no longer need it; if it is over, correct its end in the plan"
                )
            if early := listed(map(quoted, begun_work.begun_too_early(instance))):
                add_notice(
                    f"it begins {early} before the release date and before --now, so that work "
                    "stays; if it has not begun, delete its row from the plan"
                )
        rows = [_sequence(saved, at, instance, names, now is not None) for at in picked]
        if now is None and not has_other_start:
            instance = begun_work.as_it_was(instance, memory)
        elif now is None and memory.running:
            add_notice("with another start, the work that had begun is planned anew")
        order = [instance.job_names[job] for job in rows[0]]
        if instance.running and (fixed := list(instance.running.fixed)) != order[: len(fixed)]:
            add_notice(_OVERTAKEN)
    if first:
        instance = instance.replace(first=first)
    is_as_saved = now is None and not first and objective == memory.objective
    values = saved.values[picked[0]] if is_as_saved and names in ([], order) else ()
    late = frozenset(name for name, job in zip(names, saved.written, strict=True) if job.is_late)
    return Resumed(instance, objective, np.array(rows, dtype=np.int64), tuple(names), late, values)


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
