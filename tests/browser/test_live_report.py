"""A live report, opened from disk with the network off."""

import pytest
from playwright.sync_api import expect

import happviz
from benchmarks.families import family
from happviz.cli import main
from happviz.widgets import worker
from happviz.widgets.editor import Editor
from happviz.widgets.solver import Solver
from tests.browser.pages import download, type_into, verdict

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("web_runtime")]

HOSTILE = '</script><img src=x onerror="window.ran=1"><!--<script>'
QUESTION = f"What does the day cost if a3 is worth 17? {HOSTILE}"
# Put in front of the worker's script, this makes Chromium a browser that cannot pause a call.
NO_PAUSING = """{
  const Real = Worker, first = encodeURIComponent("delete WebAssembly.Suspending; delete WebAssembly.promising;");
  window.Worker = function (address, options) { return new Real(address.replace(",", `,${first}`), options); };
}"""


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    path = tmp_path_factory.mktemp("live") / "handout.html"
    scenario = happviz.load("case_a").model_copy(update={"question": QUESTION, "name": HOSTILE})
    happviz.write_report(happviz.solve(scenario), path, live=True)
    return path


@pytest.fixture
def hard_day(tmp_path):
    """Thirty errands at any time: a plan comes soon, and no proof does."""
    happviz.save(happviz.load(family(0, "open", 30, open_ends=True)), tmp_path / "hard.toml")
    return tmp_path / "hard.toml"


def opened(profile, path):
    profile.set_offline(True)
    page = profile.new_page()
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-live]")
    expect(page.locator("#live-status")).to_contain_text("Change anything")
    return page


def open_file(page, path):
    page.locator("input[type=file]").set_input_files(path)


def test_a_student_answers_and_the_teacher_marks(offline, handout, tmp_path):
    assert handout.stat().st_size < 16e6
    assert happviz.load(handout).question == QUESTION
    changed = happviz.solve(happviz.load("case_a", {"a3.benefit": 17}))
    page = opened(offline, handout)
    expect(verdict(page)).to_contain_text("Cost 24, proven optimal")
    page.get_by_role("slider", name="benefit of a3").fill("17")
    expect(verdict(page)).to_contain_text(changed.headline)
    for name in page.locator(".happviz-tabs").get_by_role("tab").all_inner_texts():
        page.locator(".happviz-tabs").get_by_role("tab", name=name).click()
        page.wait_for_timeout(300)
        expect(page.locator(".happviz-tabs").get_by_role("button", name="Stop")).to_be_hidden()
        assert not page.get_by_text("went wrong").or_(page.get_by_text("not part of this page")).count(), name
    type_into(page, "Your name", "Kim")
    page.get_by_label("Your answer").fill(f"{changed.cost:g}")
    page.get_by_label("Your answer").blur()
    assert page.evaluate("window.ran") is None
    page.close()

    page = opened(offline, handout)
    expect(verdict(page)).to_contain_text(changed.headline)
    (tmp_path / "in").mkdir()
    assert download(page, "Report", tmp_path / "in").stat().st_size < 4e6
    [row] = happviz.mark(tmp_path / "in", expect=changed.cost)
    assert {"Kim", "right"} <= set(row.values())

    workbook, second = download(page, "Workbook", tmp_path), download(page, "Live report", tmp_path)
    page.get_by_role("button", name="Start my own day").click()
    expect(verdict(page)).to_contain_text("Cost 0,")
    other = opened(offline, second)  # a hand-out made in a hand-out, with work of its own
    expect(verdict(other)).to_contain_text(changed.headline)
    other.get_by_role("slider", name="benefit of a3").fill("0")
    expect(verdict(other)).to_contain_text("Cost 24,")
    other.close()
    page.reload()
    expect(verdict(page)).to_contain_text("Cost 0,")
    open_file(page, workbook)
    expect(verdict(page)).to_contain_text(changed.headline)
    page.get_by_role("button", name="The report as handed out").click()
    expect(verdict(page)).to_contain_text("Cost 24, proven optimal")


def test_costs_are_the_native_ones(offline, handout, outside, monkeypatch):
    monkeypatch.setattr(worker, "_WAIT_SECONDS", 120)
    page = opened(offline, handout)
    page.add_style_tag(content=".happviz-timeline, .happviz-tabs { display: none; }")  # drawing would double the time
    files = [path for name in ("cases", "everyday", "timing") for path in sorted((outside / name).glob("*.toml"))]
    assert len(files) > 100
    title = verdict(page).locator("strong").first
    for path in files:
        native = Solver()
        assert native.solve(Editor(happviz.load(path), "native", False)).status in ("optimal", "infeasible")
        words = native.words["title"]
        if words in title.inner_text():  # or the last day's verdict would pass for this one's
            page.get_by_role("button", name="Start my own day").click()
            expect(title).not_to_contain_text(words)
        open_file(page, path)
        expect(title, path.name).to_contain_text(words)


def test_a_hard_day_can_be_stopped_or_ends_at_the_limit(offline, handout, hard_day):
    page = opened(offline, handout)
    open_file(page, hard_day)
    expect(verdict(page)).to_contain_text("Best plan so far")
    type_into(page, "Your name", "typed during the search")
    page.get_by_role("button", name="Stop").click()
    expect(verdict(page)).to_contain_text("Stopped.")
    expect(page.get_by_label("Your name")).to_have_value("typed during the search")
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text("Best plan so far")
    expect(verdict(page)).to_contain_text("the search ended before a proof")
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text("Cost 24, proven optimal")


def test_a_browser_that_cannot_pause_or_store(offline, handout, hard_day):
    offline.add_init_script(NO_PAUSING)
    offline.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw Error('denied'); } })")
    page = opened(offline, handout)
    expect(page.get_by_text("This browser will not store your work")).to_be_visible()
    open_file(page, hard_day)
    page.get_by_role("button", name="Stop").click()
    expect(verdict(page)).to_contain_text("Stopped.")
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text("Cost 24, proven optimal")
    page.get_by_role("button", name="Redo").click()
    expect(verdict(page)).to_contain_text("this browser cannot pause a search")
    expect(verdict(page)).to_contain_text("Best plan found")
    page.get_by_label("Start from").select_option("case_c")
    expect(verdict(page)).to_contain_text(happviz.solve("case_c").headline)
    expect(verdict(page)).to_contain_text("HiGHS stood in")
    page.get_by_label("Start from").select_option("town")
    expect(verdict(page)).to_contain_text("install happviz")


def test_it_reads_without_scripts_and_without_webassembly(browser, offline, handout):
    with browser.new_context(java_script_enabled=False) as plain:
        page = plain.new_page()
        page.goto(handout.as_uri())
        expect(verdict(page)).to_contain_text("Cost 24, proven optimal")
        expect(page.locator("#live-status")).to_contain_text("needs JavaScript")
    offline.add_init_script("delete window.WebAssembly")
    page = offline.new_page()
    page.goto(handout.as_uri())
    expect(page.locator("#live-status")).to_contain_text("WebAssembly turned off")
    expect(verdict(page)).to_contain_text("Cost 24, proven optimal")


def test_a_day_on_streets_is_handed_out_as_links(offline, tmp_path):
    assert main(["report", "city", "--live", "-o", str(tmp_path / "city.html")]) == 0
    page = opened(offline, tmp_path / "city.html")
    expect(verdict(page)).to_contain_text(happviz.solve("city").headline)
