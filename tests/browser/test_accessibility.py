"""axe-core finds nothing serious in our pages, on a laptop or a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import happviz
from tests.browser.pages import open_lesson, open_offline

pytestmark = pytest.mark.slow
SCREENS = ({"width": 1280, "height": 720}, {"width": 390, "height": 800})
MARIMOS_MENU = "button[id^=radix-][aria-haspopup=menu]"  # it has no name


def findings(page):
    """Each serious or critical finding on each screen, as its rule, the screen's width and the element."""
    found = []
    for screen in SCREENS:
        page.set_viewport_size(screen)
        page.wait_for_timeout(500)  # figures fit themselves to the new width
        for rule in Axe().run(page, {"exclude": [[MARIMOS_MENU]]}).response["violations"]:
            if rule["impact"] in ("serious", "critical"):
                found += [(rule["id"], screen["width"], node["html"][:200]) for node in rule["nodes"]]
    return found


def test_the_landing_page(page):
    assert findings(page) == []
    page.evaluate("""() => {
      const widget = document.querySelector("main").appendChild(document.createElement("div"));
      widget.attachShadow({ mode: "open" }).innerHTML = "<button></button>";
    }""")
    assert {rule for rule, _, _ in findings(page)} == {"button-name"}  # so it does look inside widgets


def test_a_report_and_the_marks(page, tmp_path):
    handed_in = happviz.load("school_run", {"question": "Why?", "author": "Me", "answer": "3"})
    happviz.write_report(happviz.solve(handed_in), tmp_path / "day.html")
    open_offline(page, tmp_path / "day.html")
    page.evaluate("document.querySelectorAll('details').forEach((fold) => { fold.open = true; })")
    assert findings(page) == []
    happviz.mark(tmp_path, expect=4)
    page.goto((tmp_path / "marked/index.html").as_uri())
    assert findings(page) == []


@pytest.mark.parametrize("name", ["studio", "ride_sharing", "congestion"])
def test_a_lesson(page, address, name):
    open_lesson(page, address, name)
    expect(page.get_by_role("heading", name="Predict, then try")).to_be_attached()
    assert findings(page) == []
