"""How a bar of the Gantt chart tells its job: by name, by position, or by numbered neighbours."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from pymoo_nipfsp.model import Schedule
from pymoo_nipfsp.report.charts.colours import text_colour
from pymoo_nipfsp.report.charts.figures import INK
from pymoo_nipfsp.report.charts.labels import BarLabel, short_forms
from pymoo_nipfsp.report.charts.line_marks import bar_edges
from pymoo_nipfsp.report.charts.time_axis import TimeAxis
from pymoo_nipfsp.report.layout import Layout, has_short_names, position_mark, positions

_MOST_LABELS = 2000
_LEAST_BAR_POINTS = 5
_FLAG_POINTS = 22


def label_bars(
    ax: Axes,
    schedule: Schedule,
    layout: Layout,
    x: TimeAxis,
    colours: NDArray[np.float64],
    style: dict[str, Any],
) -> bool:
    """Label the bars, and return whether positions are among the labels."""
    instance = schedule.instance
    points_per_time = ax.bbox.width * 72 / ax.figure.dpi / (x.last - x.first)
    lengths = layout.label_end - layout.label_start
    if not lengths.any():
        return False
    mark = position_mark(instance)
    numbers = [f"{mark}{position}" for position in positions(schedule)]
    left, right = x(layout.label_start), x(layout.label_end)
    top, bottom = bar_edges(layout)

    bar_points = lengths.mean() * points_per_time
    if bar_points < _LEAST_BAR_POINTS:
        least = max(_FLAG_POINTS / bar_points, len(lengths) / (_MOST_LABELS / 2))
        round_numbers = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(least))
        every = round_numbers[np.searchsorted(round_numbers, least)]
        box = {"boxstyle": "square,pad=0.1", "facecolor": "white", "linewidth": 0}
        look: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 5.5, "color": INK}
        flagged = np.flatnonzero(positions(schedule)[layout.job] % every == 0)
        for bar in flagged:
            middle = (left[bar] + right[bar]) / 2, (top[bar] + bottom[bar]) / 2
            text = numbers[layout.job[bar]]
            ax.text(*middle, text, bbox=box, clip_on=True, in_layout=False, **look)
        if len(flagged):
            return True

    jobs = instance.n_jobs
    sizes = (8.0, 6.5) if jobs <= 12 else (6.5,) if jobs <= 30 else (5.5,)
    names = short_forms(instance.job_names)
    by_position = not has_short_names(instance)
    longest = np.argsort(-lengths, kind="stable")[:_MOST_LABELS]
    # Thinner bars hold no character even on a poster.
    for bar in longest[lengths[longest] > (x.last - x.first) / 600]:
        job = layout.job[bar]
        extent = Bbox.from_extents(left[bar], top[bar], right[bar], bottom[bar])
        choices = [names[job], [numbers[job]]] if by_position else [names[job]]
        colour = text_colour(colours[job])
        ax.add_artist(BarLabel(extent, choices, sizes, color=colour, clip_on=True, **style))
    return by_position
