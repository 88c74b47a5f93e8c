"""How far a study is: a bar on a terminal, and a line now and then in a log."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from pymoo_nipfsp.study.design.task import Task
from pymoo_nipfsp.study.execution.estimate import duration_text
from pymoo_nipfsp.study.storage.records import Failure, Outcome

_SECONDS_BETWEEN_LINES = 30
_FAILURES_SHOWN = 10


@contextmanager
def show_progress(tasks: Sequence[Task], shown: bool) -> Iterator[Callable[[Outcome], None]]:
    """Yield the function that is told of each outcome."""
    console = Console(stderr=True, quiet=not shown, markup=False, emoji=False, highlight=False)
    work = {task.key: _work(task) for task in tasks}
    total, done, ended, failed = sum(work.values()), 0.0, 0, 0
    started = last_line = monotonic()
    bar = Progress(
        BarColumn(),
        TextColumn("{task.description}"),
        console=console,
        transient=True,
        refresh_per_second=2,
        redirect_stdout=False,
        disable=not (shown and console.is_terminal),
    )
    row = bar.add_task(f"0 of {len(tasks)} runs", total=total)

    def advance(outcome: Outcome) -> None:
        nonlocal done, ended, failed, last_line
        done, ended = done + work[outcome.key], ended + 1
        if isinstance(outcome, Failure):
            failed += 1
            if failed <= _FAILURES_SHOWN:
                console.print(f"Failed: {outcome}", soft_wrap=True)
        left = duration_text((monotonic() - started) * (total - done) / done)
        text = f"{ended} of {len(tasks)} runs{f', {failed} failed' if failed else ''}, {left} left"
        bar.update(row, completed=done, description=text)
        if bar.disable and monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            console.print(text)
            last_line = monotonic()

    bar.start()
    try:
        yield advance
    finally:
        if not bar.disable:
            bar.stop()


def _work(task: Task) -> float:
    """In proportion to the time that the run will take, as far as that is known beforehand."""
    instance = task.case.instance
    return task.budget.seconds(instance) or instance.n_jobs * (task.budget.generations or 1)
