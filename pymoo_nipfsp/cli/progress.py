"""What a person at a terminal sees during the search."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from pymoo_nipfsp.cli.terminal import is_terminal
from pymoo_nipfsp.model.text import format_number
from pymoo_nipfsp.report.summary import percent_above


@contextmanager
def progress_bar(labels: Sequence[str]) -> Iterator[dict[str, Callable[..., None]]]:
    """Yield the callbacks of `solve` for a bar on standard error, if that is a terminal."""
    if not is_terminal(sys.stderr):
        yield {}
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    bar = Progress(
        BarColumn(bar_width=12),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(file=sys.stderr),
        refresh_per_second=5,
        transient=True,
    )
    task = bar.add_task("starting", total=None)
    bounds = [0.0]

    def show(fraction: float, values: Sequence[float]) -> None:
        pairs = zip(labels, values, strict=False)
        text = "best " + ", ".join(f"{label} {format_number(value)}" for label, value in pairs)
        if len(labels) == 1:
            gap = percent_above(values[0], bounds[-1])
            text += f" ({'' if gap is None else f'gap {gap:.1f}%, '}Ctrl-C stops)"
        # A search for a proof has no limit, and so no share that is done.
        bar.update(task, total=1 if fraction else None, completed=fraction, description=text)

    with bar:
        yield {"on_progress": show, "on_bound": bounds.append}
