import base64
from xml.etree import ElementTree

import pytest

from pymoo_nipfsp import Run, Schedule


def displayed(result):
    block = ElementTree.fromstring(result._repr_html_())
    picture, summary = block
    assert base64.b64decode(picture.get("src").split(",")[1]).startswith(b"\x89PNG")
    return picture.get("alt"), summary.text


def test_a_schedule_shows_its_chart_and_summary_and_names_stay_text(plant):
    names = ["</pre><script>", "a&b", "c", "d"]
    chart, summary = displayed(Schedule(plant.replace(job_names=names), range(4)))
    assert chart == "Gantt chart"
    assert "</pre><script>" in summary


@pytest.mark.parametrize(
    ("objective", "chart"), [("makespan", "Gantt chart"), ("makespan,tardy-jobs", "Trade-off")]
)
def test_a_run_shows_its_plan_or_its_front(plant, objective, chart):
    plans = [Schedule(plant, range(4), objective)]
    shown, summary = displayed(Run(plans, "neh", 7, 0.1, 1, 4, False, "finished", "done", []))
    assert shown == chart
    assert "neh, seed 7" in summary
