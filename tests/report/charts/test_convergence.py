import pytest

from pymoo_nipfsp import InputError
from pymoo_nipfsp.plot import plot_convergence
from pymoo_nipfsp.report.charts.figures import offscreen_axes

TRACE = [(0.1, 1, 90), (0.4, 7, 70), (2.0, 30, 70)]


@pytest.mark.parametrize(
    ("x", "expected"), [("seconds", [0.1, 0.4, 2]), ("generation", [1, 7, 30])]
)
def test_a_value_holds_until_the_next_improvement(x, expected):
    (curve,) = plot_convergence(TRACE, offscreen_axes(), x=x).lines
    assert (list(curve.get_xdata()), list(curve.get_ydata())) == (expected, [90, 70, 70])
    assert curve.get_drawstyle() == "steps-post"


def test_runs_share_axes_and_their_names_stay_text():
    ax = offscreen_axes()
    for label in ("$^$", "ig"):
        assert plot_convergence(TRACE, ax, label=label) is ax
    ax.figure.draw_without_rendering()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["$^$", "ig"]


def test_bad_arguments_are_explained():
    with pytest.raises(InputError, match="empty"):
        plot_convergence([])
    with pytest.raises(InputError, match="'seconds' or 'generation'"):
        plot_convergence(TRACE, x="time")


def test_the_axis_begins_where_the_search_does():
    assert plot_convergence([(0.003, 1, 58)]).get_xlim()[0] <= 0
