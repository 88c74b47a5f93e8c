"""What a person at a terminal sees during the search."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from pymoo_nipfsp.cli.terminal import is_terminal
from pymoo_nipfsp.model.text import format_number

OnProgress = Callable[[float, Sequence[float]], None]


@contextmanager
def progress_bar(labels: Sequence[str]) -> Iterator[OnProgress | None]:
    """Yield the callback of a bar on standard error, or None where that is no terminal."""
    if not is_terminal(sys.stderr):
        yield None
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    bar = Progress(
        BarColumn(bar_width=20),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(file=sys.stderr),
        refresh_per_second=5,
        transient=True,
    )
    task = bar.add_task("starting", total=None)
    hint = " (Ctrl-C stops)" if len(labels) == 1 else ""

    def show(fraction: float, values: Sequence[float]) -> None:
        pairs = zip(labels, values, strict=False)
        best = ", ".join(f"{label} {format_number(value)}" for label, value in pairs)
        bar.update(task, total=1, completed=fraction, description=f"best {best}{hint}")

    with bar:
        yield show
