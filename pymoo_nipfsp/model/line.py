"""What a real line adds to a flow shop, as the arrays that timetables and kernels read."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.model.calendars import Clock
from pymoo_nipfsp.model.changeovers import NO_CLASS, ChangeoverTable
from pymoo_nipfsp.model.errors import InputError
from pymoo_nipfsp.model.running import Running
from pymoo_nipfsp.model.validation import indices_of

if TYPE_CHECKING:
    from pymoo_nipfsp.model.instance import Instance

_ALWAYS_OPEN = Clock(np.empty((0, 2), dtype=np.int64))


class Step(NamedTuple):
    """One machine of the route.

    Attributes:
        queued: Per job, whether it has work here that is still to be planned.
        waiting: Whether it takes any number of jobs at once.
        no_idle: Whether it starts so late that it never pauses.
        may_pause: Whether it is a no-idle machine at work, whose gaps count as the pause.
        free: When it can begin anything new.
        clock: Its working hours.
        changeover: Its changeovers, if it has any.
        begun: The jobs whose changeover or work here has begun.
        begun_times: Their changeover start, start and end, in three rows.
    """

    queued: NDArray[np.bool_]
    waiting: bool
    no_idle: bool
    may_pause: bool
    free: float
    clock: Clock = _ALWAYS_OPEN
    changeover: ChangeoverTable | None = None
    begun: NDArray[np.int64] = np.empty(0, dtype=np.int64)
    begun_times: NDArray = np.empty((3, 0), dtype=np.int64)

    def most_work(self, times: NDArray) -> float:
        """A bound on the open time that it needs for these processing times, once all are there."""
        changeovers = 0 if self.changeover is None else self.changeover.longest()
        work = np.where(self.queued, times.astype(float) + changeovers, 0)
        return float(work.max() if self.waiting else work.sum())


class Line(NamedTuple):
    """An instance's machines, and the jobs that go first, in their order."""

    steps: tuple[Step, ...]
    leading: NDArray[np.int64]
    is_plain: bool

    def in_order(self, sequence: NDArray[np.int64]) -> NDArray[np.int64]:
        """The order of work that `sequence` stands for: the leading jobs, then the others."""
        if not len(self.leading):
            return sequence
        return np.concatenate([self.leading, sequence[~np.isin(sequence, self.leading)]])

    def mean_changeover(self) -> float:
        """The typical changeover before an operation, taken over the jobs in their own order."""
        tables = [step.changeover for step in self.steps if step.changeover]
        means = [table.along(np.arange(len(table.classes))).mean() for table in tables]
        return float(sum(means)) / len(self.steps)

    def moments(self) -> list[NDArray]:
        """All its times, which the unit of the ticks has to divide."""
        tables = [step.changeover.times for step in self.steps if step.changeover]
        tables += [clock.closed for clock in {step.clock for step in self.steps}]
        tables += [np.append(step.begun_times, step.free) for step in self.steps]
        return [] if self.is_plain else [table.ravel() for table in tables]

    def converted(self, convert: Callable[[NDArray], NDArray]) -> Self:
        """The same line in another unit of time. Machines that share a clock go on sharing it."""
        if self.is_plain:
            return self
        clocks = {clock: Clock(convert(clock.closed)) for clock in {s.clock for s in self.steps}}
        steps = [
            step._replace(
                free=convert(np.array(step.free)).item(),
                clock=clocks[step.clock],
                changeover=step.changeover
                and step.changeover._replace(times=convert(step.changeover.times)),
                begun_times=convert(step.begun_times),
            )
            for step in self.steps
        ]
        return self._replace(steps=tuple(steps))

    def horizon(self, times: NDArray, release: NDArray) -> float:
        """A bound on every completion time: each machine waits until the one before is done."""
        latest = float(release.max())
        for step, column in zip(self.steps, times.T, strict=True):
            begin = step.clock.reading(max(latest, step.free, step.begun_times.max(initial=0)))
            latest = float(step.clock.latest(begin + step.most_work(column)))
        return latest


def line_of(instance: "Instance", seconds_per_unit: int) -> Line:
    """The line of an instance whose arguments are checked, in the instance's own unit."""
    running = instance.running or Running(0)
    jobs, machines = instance.job_names, instance.machine_names
    fixed = indices_of(running.fixed, jobs, "job", "to keep in its place")
    at_work = indices_of(running.at_work, machines, "machine", "to be at work")
    indices_of(running.set_up_for, machines, "machine", "to be set up")
    begun_jobs = np.array(indices_of([each.job for each in running.begun], jobs, "job"), dtype=int)
    places = np.array(indices_of([each.machine for each in running.begun], machines, "machine"))
    begun_times = np.array([each[2:] for each in running.begun], dtype=float).reshape(-1, 3).T
    leading = np.array(list(dict.fromkeys([*fixed, *instance.first])), dtype=np.int64)

    steps, unfinished = [], np.full(len(jobs), -1)
    for machine, name in enumerate(machines):
        no_idle, waiting = bool(instance.no_idle[machine]), bool(instance.waiting[machine])
        may_pause = no_idle and machine in at_work
        queued = instance.visits[:, machine].copy()
        step = Step(queued, waiting, no_idle and not may_pause, may_pause, running.now)
        if changeover := instance.changeovers[machine]:
            before = [running.set_up_for[name]] if name in running.set_up_for else []
            step = step._replace(changeover=changeover.table(before))
        if (here := places == machine).any():
            step = _with_begun(step, begun_jobs[here], begun_times[:, here], leading)
            for job in step.begun[~queued[step.begun] & (unfinished[step.begun] >= 0)]:
                raise InputError(
                    f"job {jobs[job]!r} has begun on machine {name!r} but not on "
                    f"{machines[unfinished[job]]!r}, which comes before it: let it skip that one"
                )
        if running.begun:
            unfinished[queued] = machine
        steps.append(step)
    if any(instance.calendars):
        steps = _with_clocks(steps, instance, seconds_per_unit)
    return Line(tuple(steps), leading, is_plain=not instance.has_line_features)


def _with_begun(step: Step, jobs: NDArray, times: NDArray, leading: NDArray) -> Step:
    """Take the begun work out of the queue, and keep the machine for it."""
    _, start, end = times
    stays = start < step.free
    step.queued[jobs[stays]] = False
    free = step.free if step.waiting else end[stays].max(initial=step.free)
    # A changeover that has begun holds only if its job is still the next one.
    changing = ~stays & np.isin(jobs, leading[step.queued[leading]][:1]) & (not step.waiting)
    if changing.any():
        free = max(free, start[changing][0])
        step = step._replace(
            changeover=step.changeover and step.changeover._replace(before=NO_CLASS)
        )
    return step._replace(
        free=free, begun=jobs[stays | changing], begun_times=times[:, stays | changing]
    )


def _with_clocks(steps: list[Step], instance: "Instance", seconds: int) -> list[Step]:
    """Write out the closed spans as far as any timetable can reach, as in `Line.horizon`."""
    assert instance.start is not None
    latest = 0.0 if instance.release_dates is None else float(instance.release_dates.max())
    for step, calendar, times in zip(
        steps, instance.calendars, instance.processing_times.T, strict=True
    ):
        latest, work = (
            max(latest, step.free, step.begun_times.max(initial=0)),
            step.most_work(times),
        )
        if calendar:
            latest = calendar.finish(instance.start, latest * seconds, work * seconds) / seconds
        else:
            latest += work
    # Whole days, so that a span which is cut off there does not make the ticks finer.
    until = (latest * seconds // 86_400 + 1) * 86_400
    clocks = {
        calendar: Clock(calendar.closed_spans(instance.start, until) / seconds)
        for calendar in set(instance.calendars)
        if calendar
    }
    return [
        step._replace(clock=clocks[calendar]) if calendar else step
        for step, calendar in zip(steps, instance.calendars, strict=True)
    ]
