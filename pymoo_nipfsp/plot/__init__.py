"""Charts. Each takes an optional Matplotlib Axes and returns the Axes that it drew on."""

from pymoo_nipfsp.plot.convergence import plot_convergence
from pymoo_nipfsp.plot.figures import save_chart
from pymoo_nipfsp.plot.front import plot_front
from pymoo_nipfsp.plot.gantt import plot_gantt

__all__ = ["plot_convergence", "plot_front", "plot_gantt", "save_chart"]
