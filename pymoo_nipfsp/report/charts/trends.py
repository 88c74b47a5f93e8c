"""Means of a study: the trend over a factor's levels, and algorithms with their intervals."""

from collections.abc import Mapping

from matplotlib.axes import Axes

from pymoo_nipfsp.model.text import format_number
from pymoo_nipfsp.report.charts.figures import BLUE, axes_or_new, style_value_axes
from pymoo_nipfsp.report.charts.labels import literal_style, shortened


def plot_trend(
    means: Mapping[float, float], ax: Axes | None = None, *, factor: str, response: str
) -> Axes:
    """Draw the mean response at each level of a factor, with the levels evenly spaced."""
    ax = axes_or_new(ax)
    ax.plot(list(means.values()), color=BLUE, marker="o")
    style_value_axes(ax)
    ax.set_xticks(range(len(means)), [format_number(level) for level in means])
    ax.set_xlabel(factor, **literal_style([factor]))
    ax.set_ylabel(response, **literal_style([response]))
    ax.margins(0.12)
    return ax


def plot_intervals(
    means: Mapping[str, tuple[float, float | None, float | None]],
    ax: Axes | None = None,
    *,
    label: str,
) -> Axes:
    """Draw a row per name: its (mean, low, high) as a dot on a bar, or a dot alone."""
    ax = axes_or_new(ax)
    for row, (mean, low, high) in enumerate(means.values()):
        ax.plot(mean, row, color=BLUE, marker="o")
        if low is not None and high is not None:
            ax.plot([low, high], [row, row], color=BLUE, marker="|")
    style_value_axes(ax)
    names = [shortened(name, 30) for name in means]
    ax.set_yticks(range(len(names)), names, **literal_style(names))
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.set_xlabel(label, **literal_style([label]))
    return ax
