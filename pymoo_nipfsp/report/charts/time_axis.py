"""The Gantt chart's horizontal axis, in the instance's unit or in calendar time."""

from datetime import UTC

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from pymoo_nipfsp.model import SECONDS_PER_UNIT, InputError, Schedule

_FARTHEST = 0.4


class TimeAxis:
    """Converts times to x. With a start, x is a Matplotlib date, so users can add datetimes."""

    def __init__(self, schedule: Schedule) -> None:
        instance = schedule.instance
        self._unit = instance.unit
        self._origin, self._scale = 0.0, 1.0
        self._calendar = False

        # A distant due date must not squeeze the work: its line runs off the edge instead.
        length = float(schedule.makespan) or 1.0
        due = np.zeros(0) if instance.due_dates is None else instance.due_dates
        near = due[(due >= -_FARTHEST * length) & (due <= (1 + _FARTHEST) * length)]
        self.first = float(near.min(initial=0))
        self.last = max(float(near.max(initial=0)), length)

        if instance.start is not None and instance.unit is not None:
            try:
                instance.calendar_time(2 * self.last)
            except InputError:
                return
            self._calendar = True
            self._origin = float(dates.date2num(instance.start.replace(tzinfo=None)))
            self._scale = SECONDS_PER_UNIT[instance.unit] / SECONDS_PER_UNIT["d"]

    def __call__(self, times: ArrayLike) -> NDArray[np.float64]:
        return self._origin + self._scale * np.asarray(times, dtype=float)

    def draw(self, ax: Axes, margins: tuple[float, float]) -> None:
        """Set the limits, with margins as shares of the whole span, and the ticks."""
        span = self.last - self.first
        ax.set_xlim(*self([self.first - margins[0] * span, self.last + margins[1] * span]))
        ax.tick_params(axis="x", labelsize=9)
        ax.grid(axis="x", color="#e6e6e6", linewidth=0.6)
        ax.set_axisbelow(True)
        if not self._calendar:
            ax.set_xlabel(f"Time ({self._unit})" if self._unit else "Time", fontsize=9)
            return
        locator = dates.AutoDateLocator(tz=UTC, minticks=4, maxticks=12)
        ax.xaxis_date(UTC)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(
            dates.ConciseDateFormatter(
                locator,
                tz=UTC,
                formats=["%Y", "%b", "%a\n%d %b", "%H:%M", "%H:%M", "%H:%M:%S"],
                zero_formats=["", "%b\n%Y", "%a\n%d %b", "%H:%M\n%a %d %b", "%H:%M", "%H:%M:%S"],
                offset_formats=["", "%Y", "%Y", "%Y", "%a %d %b %Y", "%a %d %b %Y"],
            )
        )
        ax.xaxis.get_offset_text().set_fontsize(9)
