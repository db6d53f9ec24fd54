"""From an edit to the redrawn page, against a bare marimo slider that redraws one plot in the same run."""

import argparse
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Locator, Page

from benchmarks.browser import chromium, running_app
from happviz.ui.server import listen

EDITS = 15

# Notes when the next key or click arrives, and each time the element (or anything in it) changes.
WATCH = """(element) => {
  window.times = {};
  const edited = () => { times = { edit: performance.now() }; };
  for (const type of ["keydown", "pointerup"]) addEventListener(type, edited, true);
  new MutationObserver(() => requestAnimationFrame(() => { times.drawn = performance.now(); }))
    .observe(element, %s);
}"""
PLOT_DRAWN = WATCH % "{ attributes: true, attributeFilter: ['data-drawn'] }"


def median_redraw(page: Page, edit: Callable[[int], None], pause_ms: int = 1200) -> float:
    """Median seconds from the input event to the frame after the last watched change."""
    seconds = []
    for count in range(EDITS + 2):
        edit(count)
        page.wait_for_function("times.drawn")
        page.wait_for_timeout(pause_ms)
        seconds.append(page.evaluate("times.drawn - times.edit") / 1000)
    return statistics.median(seconds[2:])


def nudge(slider: Locator) -> Callable[[int], None]:
    """Edits that each give a slider a value it has not had."""
    return lambda _: slider.press("ArrowRight")


@contextmanager
def bare_app() -> Iterator[str]:
    with listen("127.0.0.1", 0) as probe:
        port = probe.getsockname()[1]
    notebook = Path(__file__).with_name("bare_slider.py")
    command = [sys.executable, "-m", "marimo", "-q", "run", str(notebook), "--headless", "--port", str(port)]
    with subprocess.Popen(command) as process:
        time.sleep(5)
        try:
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


def bare_slider(page: Page) -> float:
    """The floor."""
    with bare_app() as address:
        page.goto(address)
        page.get_by_text("value 1").wait_for()
        page.evaluate("""() => {
          window.times = {};
          addEventListener("keydown", () => { times = { edit: performance.now() }; }, true);
          let shown = "";
          (function look() {
            const title = document.querySelector("marimo-plotly")?.shadowRoot?.querySelector(".gtitle")?.textContent;
            if (title && title !== shown) [shown, times.drawn] = [title, performance.now()];
            requestAnimationFrame(look);
          })();
        }""")
        seconds = median_redraw(page, nudge(page.get_by_role("slider")), 500)
        page.goto("about:blank")
        return seconds


def lesson(page: Page, address: str, name: str, engine: str) -> float:
    """Raise the benefit of an activity that is performed, and wait for the cost figure and all else on screen."""
    page.goto(f"{address}{name}/")
    page.locator(".verdict:visible").get_by_text("proven optimal").first.wait_for()
    page.locator("select:visible").first.select_option(engine)
    page.locator(".happviz-plot").nth(1 if name == "sharing_cars" else 2).scroll_into_view_if_needed()
    page.wait_for_timeout(2000)
    for plot in page.locator(".happviz-plot").all():
        plot.evaluate(PLOT_DRAWN)
    slider = page.get_by_role("slider", name="benefit of").last
    slider.fill("23")
    return median_redraw(page, nudge(slider))


def studio(page: Page, address: str, label: str) -> float:
    """Raise the workout's benefit or a travel time in the school run, and wait for the verdict and the timeline."""
    page.goto(f"{address}studio/")
    page.get_by_text("dropped below").wait_for()
    page.wait_for_timeout(2000)
    page.locator(".happviz-plot").first.evaluate(PLOT_DRAWN)
    page.locator(".verdict:visible").first.evaluate(WATCH % "{ childList: true, subtree: true }")
    control = page.get_by_label(label, exact=True)
    if control.get_attribute("type") == "range":
        return median_redraw(page, nudge(control))

    def retype(count: int) -> None:
        control.fill(f"{8 + count % 4} min")
        control.press("Enter")

    return median_redraw(page, retype)


def second_car(page: Page, address: str, slider: int) -> float:
    """Move the headway, the fare or the car's cost, and wait for the answer and the days on screen."""
    page.goto(f"{address}second_car/")
    page.locator(".happviz-plot[data-drawn]").first.wait_for()
    page.wait_for_timeout(3000)
    for plot in page.locator(".happviz-plot").all():
        plot.evaluate(PLOT_DRAWN)
    page.locator(".verdict:visible").first.evaluate(WATCH % "{ childList: true, subtree: true }")
    handle = page.get_by_role("slider").nth(slider)
    return median_redraw(
        page, lambda count: handle.press("ArrowLeft" if not slider and count >= 8 and count < 16 else "ArrowRight")
    )


def city(page: Page, address: str) -> float:
    """Click the map to move home, and wait for the new routes."""
    page.goto(f"{address}city/")
    plot = page.locator(".happviz-plot[data-drawn]").first
    plot.get_by_text("lighthouse").wait_for()
    page.wait_for_timeout(2000)
    plot.evaluate(PLOT_DRAWN)
    box = plot.get_by_text("university").bounding_box()
    return median_redraw(page, lambda count: page.mouse.click(box["x"] - 15 - 2 * count, box["y"] + 30 + 12 * count))


class Case(NamedTuple):
    """An edit to time. `measure` takes the page and the app's address; `target` is in times the bare slider."""

    words: str
    measure: Callable[[Page, str], float]
    target: float


CASES = {
    "a-cbc": Case("example A, CBC", partial(lesson, name="sharing_cars", engine="CBC"), 4),
    "b-cbc": Case("example B, CBC", partial(lesson, name="ride_sharing", engine="CBC"), 4),
    "a-dp": Case("example A, dp", partial(lesson, name="sharing_cars", engine="dp"), 1.5),
    "b-dp": Case("example B, dp", partial(lesson, name="ride_sharing", engine="dp"), 1.5),
    "studio-slider": Case("the studio, a benefit", partial(studio, label="benefit of workout"), 1.5),
    "studio-time": Case("the studio, a travel time", partial(studio, label="home to school"), 1.5),
    "headway": Case("a second car, the headway", partial(second_car, slider=0), 1.5),
    "fare": Case("a second car, the fare", partial(second_car, slider=1), 1.5),
    "car": Case("a second car, the cost of a car", partial(second_car, slider=2), 1.5),
    "city": Case("moving home in the city", city, 3),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"measure only these, of {', '.join(CASES)}")
    names = parser.parse_args().cases or list(CASES)
    if unknown := [name for name in names if name not in CASES]:
        parser.error(f"no case is called {unknown[0]}. There are {', '.join(CASES)}.")
    with chromium() as browser, running_app() as (address, _):
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        floor = bare_slider(page)
        print(f"bare slider: {floor * 1000:.0f} ms")
        for words, measure, target in (CASES[name] for name in names):
            seconds = measure(page, address)
            print(f"{words}: {seconds * 1000:.0f} ms, {seconds / floor:.2f} times the bare slider (target {target})")


if __name__ == "__main__":
    main()
