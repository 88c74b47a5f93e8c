"""The trade-off between two or three objectives."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from pymoo_nipfsp.model import InputError, Schedule
from pymoo_nipfsp.report.charts.figures import (
    BLUE,
    INK,
    RED,
    axes_or_new,
    objective_label,
    style_value_axes,
)
from pymoo_nipfsp.report.charts.labels import literal_style, shortened


def plot_front(
    schedules: Sequence[Schedule], ax: Axes | None = None, *, chosen: int | None = None
) -> Axes:
    """Draw a point per schedule, numbered from 1 where there is room. A third objective is colour.

    Args:
        schedules: Schedules with the same two or three objectives, such as `Run.schedules`.
        ax: Where to draw; a new figure by default.
        chosen: The 0-based index of a schedule to ring.
    """
    kinds = {schedule.objectives for schedule in schedules}
    if len(kinds) != 1 or len(objectives := kinds.pop()) < 2:
        raise InputError("a front needs schedules that share the same two or three objectives")
    if chosen is not None and not 0 <= chosen < len(schedules):
        raise InputError(f"chosen must be an index from 0 to {len(schedules) - 1}, not {chosen}")
    instance = schedules[0].instance
    values = np.array([schedule.values for schedule in schedules], dtype=float)
    labels = [objective_label(objective, instance) for objective in objectives]

    ax = axes_or_new(ax)
    size = 30 if len(values) <= 40 else 14
    if len(objectives) == 2:
        ax.step(*values[values[:, 0].argsort()].T, where="post", color=BLUE, lw=0.8, alpha=0.5)
        ax.scatter(values[:, 0], values[:, 1], size, color=BLUE, zorder=3)
    else:
        points = ax.scatter(
            values[:, 0], values[:, 1], size * 1.4, values[:, 2], ec=INK, lw=0.4, zorder=3
        )
        scale = ax.figure.colorbar(points, ax=ax, label=labels[2])
        scale.locator = _locator(values[:, 2])
    if chosen is not None:
        x, y = values[chosen, :2]
        ax.scatter(x, y, 130, fc="none", ec=RED, lw=1.4, zorder=4)
    _number_points(ax, values[:, :2], chosen)

    ax.set(xlabel=labels[0], ylabel=labels[1])
    ax.xaxis.set_major_locator(_locator(values[:, 0]))
    ax.yaxis.set_major_locator(_locator(values[:, 1]))
    ax.margins(0.08)
    style_value_axes(ax)
    if instance.name:
        name = shortened(instance.name, 60)
        ax.set_title(name, loc="left", fontsize=11, **literal_style([name]))
    return ax


def _locator(values: NDArray[np.float64]) -> MaxNLocator:
    return MaxNLocator(6, steps=[1, 2, 5, 10], integer=not (values % 1).any(), min_n_ticks=1)


def _number_points(ax: Axes, points: NDArray[np.float64], chosen: int | None) -> None:
    places = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    last = len(points) - 1
    numbered: list[int] = []
    for index in [*([] if chosen is None else [chosen]), 0, last, *range(1, last)]:
        offsets = places - places[index]
        crowded = (np.abs(offsets[numbered]) < 0.05).all(axis=1).any()
        covers_point = ((offsets > 0) & (offsets < (0.06, 0.07))).all(axis=1).any()
        if index == chosen or not (crowded or covers_point):
            numbered.append(index)
            ax.annotate(
                f"Plan {index + 1}" if index == chosen else str(index + 1),
                tuple(points[index]),
                xytext=(6, 6) if index == chosen else (4, 4),
                textcoords="offset points",
                fontsize=8,
                color=RED if index == chosen else INK,
                bbox={"fc": "white", "lw": 0, "pad": 1} if index == chosen else None,
                zorder=5 if index == chosen else 4,
            )
