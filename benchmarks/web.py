"""The live report and the site, against the usual report and the served app in the same run. It needs the web extra."""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import Page

import happviz
from benchmarks.browser import chromium, compressed_megabytes, file_server, running_app
from benchmarks.redraw import PLOT_DRAWN, WATCH
from happviz.formats.samples import shipped
from happviz.ui.site import build_site

EDITS = 7
WINDOW = {"width": 1280, "height": 720}


def seconds_to_first_paint(page: Page, address: str) -> float:
    """From asking for a page until its first words or picture are on the screen."""
    page.goto(address, wait_until="commit")
    painted = page.wait_for_function("performance.getEntriesByName('first-contentful-paint')[0]?.startTime")
    return painted.json_value() / 1000


def seconds_to_editable(page: Page) -> float:
    """From asking for the page until it has the editor and a verdict from the solver."""
    page.locator(".hv.editor").first.wait_for(timeout=60_000)
    page.locator(".hv.verdict").get_by_text("proven optimal").first.wait_for(timeout=60_000)
    return page.evaluate("performance.now()") / 1000


def seconds_for_an_edit(page: Page) -> float:
    """The median, from a key on a benefit's slider to the new verdict and the redrawn timeline."""
    plot = page.locator(".happviz-timeline .happviz-plot[data-drawn]")
    page.locator(".happviz-timeline").scroll_into_view_if_needed()
    plot.evaluate(PLOT_DRAWN)
    page.locator(".hv.verdict").first.evaluate(WATCH % "{ childList: true, subtree: true }")
    seconds = []
    for _ in range(EDITS):
        page.wait_for_timeout(600)
        page.get_by_role("slider", name="benefit of").last.press("ArrowRight")
        page.wait_for_function("times.drawn")
        page.wait_for_timeout(400)
        seconds.append(page.evaluate("times.drawn - times.edit") / 1000)
    return statistics.median(seconds[1:])


def tab_megabytes() -> float:
    """The memory of the largest tab's process, with its workers, and its share of what processes share (Linux)."""
    tabs = [each for each in psutil.Process().children(recursive=True) if "--type=renderer" in " ".join(each.cmdline())]
    return max(tab.memory_full_info().pss for tab in tabs) / 1e6


def build(folder: Path) -> None:
    """Both reports of the school run, and a site of three lessons."""
    result = happviz.solve("school_run")
    happviz.write_report(result, folder / "usual.html")
    happviz.write_report(result, folder / "live.html", live=True)
    (folder / "notebooks").mkdir()
    for name in ("prisms", "sharing_cars", "studio"):
        shutil.copy(shipped("notebooks") / f"{name}.py", folder / "notebooks")
    build_site(folder / "site", folder, lambda _: None)


def main() -> None:
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        build(folder)
        with browser.new_page(viewport=WINDOW) as page, running_app() as (address, _):
            page.goto(f"{address}studio/")
            seconds_to_editable(page)
            served = seconds_for_an_edit(page)
            print(f"served app: an edit {served * 1000:.0f} ms")

        def edit(page: Page) -> str:
            seconds = seconds_for_an_edit(page)
            return (
                f"an edit {seconds * 1000:.0f} ms, {seconds / served:.2f} times the served app's (target 2); "
                f"{tab_megabytes():.0f} MB a tab (target 500)"
            )

        with browser.new_page(viewport=WINDOW) as page:
            usual = seconds_to_first_paint(page, (folder / "usual.html").as_uri())
        with browser.new_page(viewport=WINDOW) as page:
            live = seconds_to_first_paint(page, (folder / "live.html").as_uri())
            megabytes, editable = (folder / "live.html").stat().st_size / 1e6, seconds_to_editable(page)
            print(
                f"live report: {megabytes:.1f} MB (target 16); readable in {live:.2f} s, "
                f"the usual one in {usual:.2f} s; editable in {editable:.1f} s (target 4); {edit(page)}"
            )
        with browser.new_page(viewport=WINDOW) as page, file_server(folder) as (address, sent):
            for lesson, target in (("prisms", 20), ("sharing_cars", 1), ("studio", 1)):
                sent.clear()
                shown, editable = seconds_to_first_paint(page, f"{address}site/{lesson}/"), seconds_to_editable(page)
                time.sleep(1)
                print(
                    f"site, {lesson}: its question in {shown:.2f} s, editable in {editable:.1f} s; "
                    f"{compressed_megabytes(sent):.2f} MB compressed (target {target}); "
                    f"the tab has {tab_megabytes():.0f} MB"
                )
            print(f"site, studio: {edit(page)}")


if __name__ == "__main__":
    main()
