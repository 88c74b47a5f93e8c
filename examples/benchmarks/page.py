"""How fast the HTML page opens and zooms in headless Chromium, without a graphics card."""

import shutil
import statistics
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from common import generated, heading, parser_for, row
from playwright.sync_api import sync_playwright

from pymoo_nipfsp import Schedule
from pymoo_nipfsp.report.page import write_page

SIZES = [(14, 5), (40, 20), (100, 60), (800, 60), (10_000, 20)]

# Zooms in and out again with one turn of the wheel per frame, and returns each frame's length.
ZOOM = """async () => {
  const chart = Bokeh.index.roots[0].canvas_view.events_el;
  const { x, y, width } = chart.getBoundingClientRect();
  const wheel = { ctrlKey: true, bubbles: true, clientX: x + width / 2, clientY: y + 80 };
  const whole = charts.gantt.range.span;
  const frames = [];
  let before = await new Promise(requestAnimationFrame);
  for (let turn = 0; turn < 60; turn++) {
    chart.dispatchEvent(new WheelEvent("wheel", { ...wheel, deltaY: turn < 30 ? -50 : 50 }));
    await new Promise(requestAnimationFrame);
    frames.push(-before + (before = performance.now()));
    if (turn === 29 && charts.gantt.range.span > whole / 2) throw new Error("it did not zoom");
  }
  return frames;
}"""


def measure(browser, path):
    """Seconds until the chart is drawn, and the milliseconds of each frame of a zoom."""
    page = browser.new_page(viewport={"width": 1400, "height": 1100})
    page.goto(path.as_uri())
    opened = page.wait_for_function("window.charts && performance.now()").json_value() / 1000
    page.wait_for_timeout(500)
    frames = page.evaluate(ZOOM)
    page.close()
    return opened, frames


def main():
    quick = parser_for(__doc__).parse_args().quick
    program = shutil.which("chromium") or shutil.which("google-chrome")
    if program is None:
        print("Nothing was measured: this needs chromium or google-chrome on the PATH")
        return
    frame_columns = "zoom: median frame, ms", "9 in 10 within, ms"
    heading("jobs x machines", "file, MB", "writes, s", "opens, s", "of 14 x 5", *frame_columns)
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        path, smallest = Path(folder, "plan.html"), None
        write_page(Schedule(generated(2, 2), [0, 1]), path)  # Loads the libraries.
        for jobs, machines in SIZES[:1] if quick else SIZES:
            instance = generated(jobs, machines, 3).replace(start=datetime(2027, 3, 15), unit="min")
            began = perf_counter()
            write_page(Schedule(instance, range(jobs)), path)
            written = perf_counter() - began
            runs = [measure(browser, path) for _ in range(1 if quick else 3)]
            opened = statistics.median(seconds for seconds, _ in runs)
            smallest = smallest or opened
            deciles = statistics.quantiles([each for _, frames in runs for each in frames], n=10)
            row(
                f"{jobs} x {machines}",
                *(f"{path.stat().st_size / 1e6:.1f}", f"{written:.2f}", f"{opened:.2f}"),
                *(f"{opened / smallest:.1f}", round(deciles[4]), round(deciles[8])),
            )


if __name__ == "__main__":
    main()
