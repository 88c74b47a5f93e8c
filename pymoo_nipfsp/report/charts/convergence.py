"""The best value of a search over time."""

from collections.abc import Iterable
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pymoo_nipfsp.model import InputError
from pymoo_nipfsp.report.charts.figures import axes_or_new, style_value_axes
from pymoo_nipfsp.report.charts.labels import literal_style, shortened


def plot_convergence(
    trace: Iterable[tuple[float, int, float]],
    ax: Axes | None = None,
    *,
    label: str | None = None,
    x: Literal["seconds", "generation"] = "seconds",
) -> Axes:
    """Draw the best value so far as steps. Call it again with the same Axes to compare runs.

    Args:
        trace: Rows of (seconds, generation, best value), such as `Run.trace`.
        ax: Where to draw; a new figure by default.
        label: The curve's name in the legend.
        x: What the horizontal axis counts.
    """
    if x not in ("seconds", "generation"):
        raise InputError(f"x must be 'seconds' or 'generation', not {x!r}")
    rows = list(trace)
    if not rows:
        raise InputError("the trace is empty: give rows of (seconds, generation, best value)")
    seconds, generations, values = zip(*rows, strict=True)

    ax = axes_or_new(ax)
    # The dot on the last value also shows a run that ended at its first schedule.
    (curve,) = ax.step(
        seconds if x == "seconds" else generations,
        values,
        where="post",
        marker="o",
        markersize=4,
        markevery=[len(rows) - 1],
    )
    if ax.get_xscale() == "linear":
        ax.update_datalim([(0, values[0])])
    ax.set_xlabel("Search time (s)" if x == "seconds" else "Generation")
    if x == "generation" and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    if not ax.get_ylabel():
        ax.set_ylabel("Best value")
    style_value_axes(ax)
    if label is not None:
        curve.set_label(shortened(label, 60))
        texts = ax.legend(frameon=False, loc="upper right").get_texts()
        style = literal_style(text.get_text() for text in texts)
        for text in texts:
            text.set(**style)
    return ax
