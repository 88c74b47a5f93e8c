"""The Gantt chart of a schedule."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, offset_copy
from numpy.typing import NDArray

from pymoo_nipfsp.model import Instance, Schedule
from pymoo_nipfsp.model.text import format_number
from pymoo_nipfsp.report.charts.colours import job_colours, text_colour
from pymoo_nipfsp.report.charts.figures import GREY, INK, axes_or_new
from pymoo_nipfsp.report.charts.job_rows import draw_job_rows, has_named_rows, job_rows_inches
from pymoo_nipfsp.report.charts.labels import (
    BarLabel,
    label_rows,
    literal_style,
    short_forms,
    shortened,
)
from pymoo_nipfsp.report.charts.time_axis import TimeAxis

_HALF_BAR = 0.4
_MOST_LABELS = 2000
_MOST_VECTOR_BARS = 10_000
_MOST_BARS = 60_000


def plot_gantt(schedule: Schedule, ax: Axes | None = None) -> Axes:
    """Draw a row per machine with one colour per job, and below it each job's dates.

    A bar carries its job's name where that fits. A square marks the machines that must not
    pause. The time axis shows calendar times if the instance has a start.
    """
    instance = schedule.instance
    ax = axes_or_new(ax, gantt_size(instance))
    x = TimeAxis(schedule)
    colours = job_colours(instance.n_jobs)
    style = literal_style([instance.name, *instance.job_names, *instance.machine_names])

    if schedule.start.size <= _MOST_BARS:
        _draw_bars(ax, schedule, x, colours)
        _label_bars(ax, schedule, x, colours, style)
    else:
        _draw_pixels(ax, schedule, x, colours)
    legend = _label_machines(ax, instance, style)

    bottom = instance.n_machines - 0.5
    row_inches = _machine_row_inches(instance)
    gap = 0.08 / row_inches
    ax.set_ylim(bottom + gap, -0.5 - gap)
    if inches := job_rows_inches(instance):
        band = (bottom + 2 * gap, bottom + 2 * gap + inches / row_inches)
        ax.set_ylim(bottom=band[1] + gap)
        ax.axhline(bottom + gap, color=GREY, linewidth=0.6)
        legend += draw_job_rows(ax, schedule, x, colours, band, style)
    # Lateness is written to the right of a job's finish.
    last_late = max(schedule.completion[schedule.late_jobs], default=x.first)
    room = 0.085 - (x.last - last_late) / (x.last - x.first) if has_named_rows(instance) else 0
    x.draw(ax, margins=(0.012, max(room, 0.012)))
    ax.tick_params(axis="y", which="both", length=0, pad=9)
    ax.spines[["top", "right", "left"]].set_visible(False)

    title = textwrap.fill(_title(schedule), max(int(13 * ax.bbox.width / ax.figure.dpi), 20))
    ax.set_title(title, loc="left", fontsize=11, pad=20 if legend else 6, **style)
    if legend:
        ax.legend(
            handles=legend,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=len(legend),
            frameon=False,
            fontsize=8,
            borderaxespad=0.1,
            borderpad=0.2,
            handlelength=1.2,
            handletextpad=0.5,
            columnspacing=1.4,
        )
    return ax


def gantt_size(instance: Instance) -> tuple[float, float]:
    """The width and height in inches at which the chart reads well."""
    per_job = 0.12 if max(map(len, instance.job_names)) <= 3 else 0.3
    width = float(np.clip(7 + per_job * instance.n_jobs + 0.12 * instance.n_machines, 9, 14))
    machines = instance.n_machines * _machine_row_inches(instance)
    return width, machines + job_rows_inches(instance) + 1.3


def _machine_row_inches(instance: Instance) -> float:
    machines = instance.n_machines
    return min(float(np.clip(4.6 / machines, 0.115, 0.62)), 9 / machines)


def _draw_bars(ax: Axes, schedule: Schedule, x: TimeAxis, colours: NDArray[np.float64]) -> None:
    jobs, machines = np.nonzero(schedule.end > schedule.start)
    left, right = x(schedule.start[jobs, machines]), x(schedule.end[jobs, machines])
    top, bottom = machines - _HALF_BAR, machines + _HALF_BAR
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    bars = PolyCollection(
        corners.transpose(2, 0, 1),  # type: ignore[arg-type]
        facecolors=colours[jobs],
        edgecolors="white",
        linewidths=0.5 if len(colours) <= 60 else 0,
        rasterized=len(jobs) > _MOST_VECTOR_BARS,
        zorder=2,
    )
    ax.add_collection(bars, autolim=False)


def _draw_pixels(ax: Axes, schedule: Schedule, x: TimeAxis, colours: NDArray[np.float64]) -> None:
    """Bars far thinner than a pixel: look up which job each machine works on at each pixel."""
    moments = np.linspace(0, schedule.makespan, 4001)[1::2]
    machines = schedule.instance.n_machines
    image = np.zeros((machines, len(moments), 4), dtype=np.float32)
    for machine in range(machines):
        ends = schedule.end[schedule.sequence, machine]
        jobs = schedule.sequence[np.searchsorted(ends, moments).clip(max=len(ends) - 1)]
        busy = (schedule.start[jobs, machine] <= moments) & (moments <= ends[-1])
        image[machine, busy] = colours[jobs[busy]]
    left, right = x([0, schedule.makespan])
    extent = (left, right, machines - 0.5, -0.5)
    ax.imshow(image, extent=extent, origin="upper", aspect="auto", interpolation="none", zorder=2)


def _label_bars(
    ax: Axes, schedule: Schedule, x: TimeAxis, colours: NDArray[np.float64], style: dict[str, Any]
) -> None:
    times = schedule.instance.processing_times
    sizes = (8.0, 6.5) if len(times) <= 12 else (6.5,) if len(times) <= 30 else (5.5,)
    texts = short_forms(schedule.instance.job_names)
    longest = np.argsort(-times, axis=None, kind="stable")[:_MOST_LABELS]
    # Thinner bars hold no character even on a poster.
    longest = longest[times.flat[longest] > (x.last - x.first) / 600]
    for job, machine in zip(*np.unravel_index(longest, times.shape), strict=True):
        left, right = x([schedule.start[job, machine], schedule.end[job, machine]])
        bar = Bbox.from_extents(left, machine - _HALF_BAR, right, machine + _HALF_BAR)
        colour = text_colour(colours[job])
        ax.add_artist(BarLabel(bar, texts[job], sizes, color=colour, clip_on=True, **style))


def _label_machines(ax: Axes, instance: Instance, style: dict[str, Any]) -> list[Artist]:
    names = [shortened(name) for name in instance.machine_names]
    size = 9 if len(names) <= 25 else 7
    label_rows(ax.yaxis, range(len(names)), names, minor=False, fontsize=size, **style)
    ax.grid(False, axis="y")
    rows = np.flatnonzero(instance.no_idle)
    if not rows.size:
        return []
    if rows.size < len(names):
        for row in rows:
            ax.axhspan(row - 0.5, row + 0.5, color="#ececec", linewidth=0, zorder=0.4)
    look: dict[str, Any] = {"marker": "s", "ms": size / 2, "mew": 0, "color": INK, "ls": ""}
    beside_names = offset_copy(ax.get_yaxis_transform(), ax.figure.figure, x=-4, units="points")
    marks = Line2D(np.zeros(rows.size), rows, label="Must not pause", clip_on=False, **look)
    marks.set_transform(beside_names)
    return [ax.add_artist(marks)]


def _title(schedule: Schedule) -> str:
    instance = schedule.instance
    facts = []
    for objective, value in zip(schedule.objectives, schedule.values, strict=True):
        unit = f" {instance.unit}" if instance.unit and objective.is_time else ""
        facts.append(f"{objective.label(instance)} {format_number(round(value, 2) or value)}{unit}")
    if instance.due_dates is not None and len(facts) < 3:
        facts.append(f"{len(schedule.late_jobs)} of {instance.n_jobs} jobs late")
    text = ", ".join(facts)
    return f"{shortened(instance.name, 40)}: {text}" if instance.name else text.capitalize()
