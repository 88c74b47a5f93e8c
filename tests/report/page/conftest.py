import io
import os
import shutil

import pytest
from PIL import Image

from pymoo_nipfsp.report.page import write_page

PROGRAMS = ("chromium", "chromium-browser", "google-chrome")
# Chromium itself would otherwise call home.
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if program is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up(f"the page's browser test needs one of {', '.join(PROGRAMS)} on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


class Viewer:
    """A page as a person meets it: by what is written on it, and by where things are drawn."""

    def __init__(self, page):
        self.page = page

    def point(self, machine, time):
        """The place of a time on the chart, at the height of the machine's name."""
        self.page.locator("#gantt").scroll_into_view_if_needed()
        row = self.page.locator("#machines li").nth(machine).bounding_box()
        frame = self.page.locator("#gantt-chart").bounding_box()
        first, last = self.view()
        across = frame["x"] + frame["width"] * (time - first) / (last - first)
        return across, row["y"] + 0.25 * row["height"]

    def view(self):
        """The times at the chart's edges."""
        return self.page.evaluate(
            """() => {
              const { range, time } = charts.gantt;
              return [range.start, range.end].map((x) => (x - time.origin) / time.scale);
            }"""
        )

    def colour(self, machine, time):
        x, y = self.point(machine, time)
        self.page.evaluate("new Promise((done) => setTimeout(requestAnimationFrame, 200, done))")
        picture = self.page.screenshot(clip={"x": round(x), "y": round(y), "width": 1, "height": 1})
        return "#{:02x}{:02x}{:02x}".format(*Image.open(io.BytesIO(picture)).getpixel((0, 0)))

    def rows(self, table):
        return self.page.locator(f"{table} tbody tr").evaluate_all(
            "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
        )

    def jobs(self):
        return [row[1] for row in self.rows("#jobs")]


@pytest.fixture
def view(browser, tmp_path):
    """Opens a result's page. Afterwards, nothing may have gone wrong or been fetched."""
    page = browser.new_page(viewport={"width": 1200, "height": 900}, offline=True)
    path = tmp_path / "plan.html"
    faults = []
    page.on("console", lambda line: line.type in ("error", "warning") and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def opened(result, **options):
        write_page(result, path, **options)
        page.goto(path.as_uri())
        page.wait_for_selector("main[aria-busy=false]")
        return Viewer(page)

    yield opened
    page.close()
    assert faults == []
