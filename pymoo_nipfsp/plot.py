"""Charts. Each takes an optional Matplotlib Axes and returns the Axes that it drew on."""

from pymoo_nipfsp.report.charts.convergence import plot_convergence, plot_run
from pymoo_nipfsp.report.charts.figures import save_chart
from pymoo_nipfsp.report.charts.front import plot_front
from pymoo_nipfsp.report.charts.gantt import plot_gantt

__all__ = ["plot_convergence", "plot_front", "plot_gantt", "plot_run", "save_chart"]
