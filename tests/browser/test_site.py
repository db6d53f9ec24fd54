"""A teacher's course as a site, under a sub-path of a plain file server."""

import pytest
from playwright.sync_api import expect

import happviz
from benchmarks.browser import compressed_megabytes, file_server
from benchmarks.families import family
from happviz.cli import main
from happviz.formats.scenarios.share_link import write_link
from happviz.ui.course import LESSONS
from happviz.ui.course_folder import copy_course
from tests.browser.pages import download, verdict

pytestmark = pytest.mark.slow

STORED = {"city": "proven optimal", "simulation": "Trip time index"}
OWN_NOTEBOOK = """import marimo

app = marimo.App()


@app.cell
def _():
    import marimo as mo

    import happviz
    from helper import SAMPLE

    mo.md(f"# Ours\\n{happviz.solve(SAMPLE).headline}")
"""


@pytest.fixture(scope="module")
def site(web_runtime, tmp_path_factory):
    """The site's address, and the list of files that the server sends."""
    folder = tmp_path_factory.mktemp("site")
    copy_course(folder / "course")
    (folder / "course/notebooks/ours.py").write_text(OWN_NOTEBOOK, encoding="utf-8-sig", newline="\r\n")
    (folder / "course/notebooks/helper.py").write_text('SAMPLE = "ours"')
    happviz.save(happviz.load("case_a", {"a4.benefit": 23}), folder / "course/sample_data/ours.toml")
    assert main(["site", str(folder / "www/a course/2027"), "--course", str(folder / "course")]) == 0
    with file_server(folder / "www") as (address, sent):
        yield f"{address}a%20course/2027/", sent


def started(profile, address):
    page = profile.new_page()
    page.goto(address)
    page.locator("#happviz-opening").wait_for(state="detached")
    return page


def test_every_lesson_runs_on_one_runtime(offline, site):
    address, sent = site
    page = offline.new_page()
    page.goto(address)
    assert page.locator(".lessons a").count() == len(LESSONS) + 1
    page.close()
    for number, lesson in enumerate(LESSONS):
        sent.clear()
        page = started(offline, f"{address}{lesson.name}/")
        expect(page.get_by_role("heading", name=lesson.question)).to_be_visible()
        expect(page.locator(".happviz-plot[data-drawn]").first).to_be_visible()
        expect(page.locator("#happviz-stored")).to_have_count(int(lesson.name in STORED))
        if lesson.name in STORED:
            expect(verdict(page)).to_contain_text(STORED[lesson.name])
        else:
            expect(page.locator(".predictions").first, lesson.name).to_be_attached()  # the last cell ran
            expect(page.get_by_role("button", name="Stop", exact=True)).to_have_count(0)
        for trouble in ("Not solved", "went wrong", "not part of this page", "Traceback"):
            assert not page.get_by_text(trouble).count(), (lesson.name, trouble)
        assert compressed_megabytes(sent) < (1 if number else 20)
        page.close()


def test_a_teachers_own_notebook_module_and_sample(offline, site):
    page = offline.new_page()
    page.goto(f"{site[0]}ours/")
    page.get_by_text(happviz.solve(happviz.load("case_a", {"a4.benefit": 23})).headline).wait_for()


def test_congestion_solves_the_small_example_and_stores_the_town(offline, site):
    page = started(offline, f"{site[0]}congestion/")
    expect(verdict(page)).to_contain_text("cost 18, proven optimal")
    expect(verdict(page).get_by_text("Optimum by highs")).to_be_visible()
    expect(page.get_by_text("18 in the system optimum and 20 at equilibrium")).to_be_attached()
    page.get_by_text("3-2", exact=True).click()
    expect(page.get_by_text("18 in the system optimum and 18 at equilibrium")).to_be_attached()
    expect(page.get_by_text("computed when the site was built")).to_be_visible()
    expect(page.get_by_text("The price of anarchy is").filter(has_text="at equilibrium")).to_have_count(2)
    page.get_by_role("slider").last.press("ArrowRight")
    expect(page.get_by_text("needs a compiler")).to_be_attached()


def test_the_studio_opens_a_link_stops_and_hands_out(offline, site, tmp_path):
    day = happviz.load("one_car", {"question": "Does Joe go?"})
    page = started(offline, f"{site[0]}studio/{write_link(day)}")
    expect(verdict(page)).to_contain_text(happviz.solve(day).headline)
    happviz.save(happviz.load(family(0, "open", 30, open_ends=True)), tmp_path / "hard.toml")
    page.locator("input[type=file]").set_input_files(tmp_path / "hard.toml")
    page.get_by_role("button", name="Stop").click()
    expect(verdict(page)).to_contain_text("Stopped.")
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text(happviz.solve(day).headline)
    live = download(page, "Live report", tmp_path)
    page.goto(live.as_uri())
    page.wait_for_selector("body[data-live=ready]")
    expect(page.get_by_label("Question")).to_have_value("Does Joe go?")
