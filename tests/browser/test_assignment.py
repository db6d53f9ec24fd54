"""A day entered as people say it, its warnings, and its way from a teacher's link to a mark."""

import csv
import re
import threading

import pytest
import uvicorn
from playwright.sync_api import expect
from starlette.responses import HTMLResponse

import happviz
from happviz.cli import main
from happviz.formats.scenarios.share_link import write_link
from happviz.ui.access import RequireToken
from happviz.ui.server import listen
from tests.browser.pages import download, open_lesson, open_offline, type_into, verdict
from tests.browser.test_studio import add_row, blank_page, tab

pytestmark = pytest.mark.slow
SENTENCES = (
    "lecture at campus from 9:00 to 11:00",
    "lab at campus from 13:00 to 16:00",
    "workout at gym for an hour, some time between 16:00 and 20:00",
)


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def students_day(page):
    """Returns the number of actions. Filling a field is one, and pressing Enter another."""
    actions = []

    def act(call, *values):
        actions.append(call(*values))

    for number, sentence in enumerate(SENTENCES, 1):
        act(page.get_by_label("New activity").fill, sentence)
        act(page.keyboard.press, "Enter")
        expect(page.get_by_label(f"sentence {number}")).to_have_value(re.compile(sentence[:12]))
    act(page.get_by_label("Way of travel").select_option, "on foot")
    for pair, time in (("home to campus", "20 min"), ("home to gym", "15"), ("campus to gym", "10 min")):
        act(page.get_by_label(pair, exact=True).fill, time)
        act(page.keyboard.press, "Enter")
    expect(verdict(page)).to_contain_text("Cost 85, proven optimal")  # home and back at midday; then 10 and 15
    return len(actions)


def test_a_lecture_a_lab_and_the_gym_on_foot_take_fifteen_actions_or_fewer(page, address, tmp_path):
    blank_page(page, address)
    assert 1 + students_day(page) <= 15  # choosing the blank page is one
    legs = happviz.solve(download(page, "Scenario", tmp_path)).rows()
    assert {leg["mode"] for leg in legs if leg["from"] != leg["to"]} == {"walk"}
    assert [(leg["start_time"], leg["end_time"]) for leg in legs if leg["activity"] == "lecture"][-1][1] == "11:00"

    type_into(page, "sentence 3", "workout at gym for an hour between 4 and 8 pm, worth 4 min")
    expect(verdict(page)).to_contain_text("workout is dropped")  # the way home by the gym is 5 minutes longer

    add_row(page, "people", 2, name="flatmate")
    expect(verdict(page)).to_contain_text("The cost stays 80")
    day = happviz.load(download(page, "Scenario", tmp_path))
    assert {activity.who for activity in day.households[0].activities} == {("me",)}


def test_each_slip_gets_a_word_and_a_way_back(page, address):
    blank_page(page, address)
    students_day(page)
    warnings = page.locator(".messages")
    tab(page, "Links")
    type_into(page, "links 1 to", "campas")
    expect(warnings).to_contain_text('"campas" is a new place')
    click(page, "Use campus")
    expect(page.get_by_label("links 1 to")).to_have_value("campus")
    tab(page, "Activities")
    for typed in ("17", "17.00"):
        type_into(page, "activities 3 start_first", typed)
        click(page, "Make it 17:00")
        expect(page.get_by_label("activities 3 start_first")).to_have_value("17:00")
    type_into(page, "activities 3 start_first", "16:00")
    tab(page, "Draw")
    page.locator('[data-place="campus"] .body').click()
    click(page, "Delete place")
    expect(warnings).to_contain_text("with it the activities lecture, lab and 2 links")
    click(page, "Put it back")
    expect(verdict(page)).to_contain_text("Cost 85,")

    tab(page, "Compare")
    click(page, "Keep this day")
    expect(page.get_by_text("The inputs are the same.")).to_be_visible()
    tab(page, "Activities")
    type_into(page, "activities 1 at", "campsu")
    expect(verdict(page)).to_contain_text("not applied yet")
    page.reload()
    expect(verdict(page)).to_contain_text("not applied yet")
    tab(page, "Compare")
    expect(page.get_by_text("The inputs are the same.")).to_be_visible()
    timeline = page.locator(".happviz-plot").first
    timeline.scroll_into_view_if_needed()
    expect(timeline).to_contain_text("lecture")
    click(page, "Report")
    expect(page.get_by_text("Nothing was saved")).to_contain_text("campsu")


# What the verdict and the first figure say, at each frame from the moment that the opening screen has gone.
ON_SHOW = """window.shown = new Set();
const deep = (root, selector) => [...root.querySelectorAll("*")].flatMap(
  (each) => (each.matches(selector) ? [each] : each.shadowRoot ? deep(each.shadowRoot, selector) : []));
(function look() {
  if (!document.getElementById("happviz-opening")) {
    for (const each of deep(document, ".verdict strong, .happviz-plot")) shown.add(each.textContent);
  }
  requestAnimationFrame(look);
})();"""


def test_the_sample_is_never_on_show_to_someone_who_brings_a_day(page, address):
    page.set_viewport_size({"width": 1280, "height": 2400})
    page.add_init_script(ON_SHOW)
    sample, own = happviz.solve("school_run"), happviz.solve("errands")
    for arrive in (lambda: page.goto(f"{address}studio/{write_link(own.scenario)}"), page.reload):
        arrive()
        page.wait_for_function("[...shown].some((words) => words.includes('check-up at dentist'))")
        shown = " ".join(page.evaluate("[...shown]"))
        assert own.headline in shown
        assert sample.headline not in shown
        assert "Mum" not in shown


def test_from_a_teachers_link_to_a_mark(page, address, tmp_path):
    open_lesson(page, address, "studio")
    page.get_by_text("Set a question").click()
    page.get_by_label("Question").fill("What must the workout be worth?")
    page.get_by_label("Your answer").fill("The teacher's key")
    click(page, "Copy link")
    link = page.get_by_label("The link").input_value()
    assert link.startswith(f"{address}studio/#day=")

    page.evaluate("localStorage.clear()")  # the student's browser, which holds a day of their own
    page.goto(address)
    blank_page(page, address)
    page.goto(address)
    page.goto(link)
    expect(page.get_by_text('Open it in place of your own "My day"?')).to_be_visible()
    expect(verdict(page)).to_contain_text("Cost 0,")
    click(page, "Open the link's day")
    expect(page.get_by_label("Question")).to_have_value("What must the workout be worth?")
    expect(page.get_by_label("Your answer")).to_have_value("")
    assert "#" not in page.url
    tab(page, "Compare")
    click(page, "Keep this day")
    expect(page.get_by_text("The inputs are the same.")).to_be_visible()
    page.get_by_role("slider", name="benefit of workout").fill("1")
    page.get_by_label("Your name").fill("<i>A student</i>")
    page.get_by_label("Your answer").fill("=more than 1")
    report = download(page, "Report", tmp_path)
    assert report.name == "the-school-run-i-a-student-i.html"

    assert main(["report", str(tmp_path), "--against", link]) == 0
    (row,) = csv.DictReader((tmp_path / "marked/marks.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["name"], row["answer"], row["stated cost is true"]) == ("<i>A student</i>", "'=more than 1", "yes")
    assert row["differs from the teacher's"] == "activity workout: benefit 12 → 1"
    open_offline(page, report)
    expect(page.get_by_role("heading", name="Compared with the kept day")).to_be_visible()
    page.goto((tmp_path / "marked/index.html").as_uri())
    page.get_by_role("link", name="<i>A student</i>").click()
    expect(page.locator("dl")).to_contain_text("=more than 1")


def test_a_link_opens_in_a_lesson_and_a_damaged_one_changes_nothing(page, address):
    link = write_link(happviz.load("case_a", {"a4.benefit": 23}))
    page.goto(f"{address}sharing_cars/{link}")
    expect(verdict(page)).to_contain_text("Cost 23,")
    page.goto(f"{address}sharing_cars/{link[:-20]}")
    expect(page.get_by_text("damaged or cut short")).to_be_visible()
    expect(verdict(page)).to_contain_text("Cost 23,")


def test_a_link_opens_after_a_mail_program_has_encoded_and_wrapped_it(page, address):
    link = write_link(happviz.load("case_a", {"a4.benefit": 23})).replace("=", "%3D")
    page.goto(f"{address}sharing_cars/{link[:60]}%0A%20{link[60:]}%3E.")
    expect(verdict(page)).to_contain_text("Cost 23,")


def test_a_link_opens_after_a_mail_program_has_encoded_its_hash(page, address):
    link = write_link(happviz.load("case_a", {"a4.benefit": 23})).replace("#", "%23")
    assert page.goto(f"{address}sharing_cars/{link}").ok
    expect(verdict(page)).to_contain_text("Cost 23,")


def test_a_link_survives_the_token_page(page):
    listener = listen("127.0.0.1", 0)
    guarded = RequireToken(HTMLResponse("<h1>Inside</h1>"), "abcd")
    server = uvicorn.Server(uvicorn.Config(guarded, lifespan="off", log_level="warning", timeout_graceful_shutdown=1))
    thread = threading.Thread(target=server.run, args=([listener],))
    thread.start()
    try:
        link = f"http://127.0.0.1:{listener.getsockname()[1]}/studio/#day=abc"
        page.goto(link)
        for token, heading in (("wrong", "That token is not right"), ("abcd", "Inside")):
            type_into(page, "Access token", token)
            expect(page.get_by_text(heading)).to_be_visible()
        assert page.url == link
    finally:
        server.should_exit = True
        thread.join()


def test_a_simple_day_fills_one_screen_and_prints_on_three_pages(page, tmp_path):
    signed = {"question": "Is the bus worth its fare?", "author": "A student", "answer": "Only in the morning."}
    happviz.write_report(happviz.solve(happviz.load("student", signed)), tmp_path / "day.html")
    open_offline(page, tmp_path / "day.html")
    expect(page.locator(".plot").first).to_be_in_viewport(ratio=1)
    assert 1 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 3


def test_the_canvas_and_windows_work_from_the_keyboard(page, address):
    blank_page(page, address)
    tab(page, "Draw")
    page.get_by_role("button", name="Add a place").press("Enter")
    expect(page.get_by_label("Place name")).to_be_focused()
    page.keyboard.type("pool")
    for key in ("Enter", "Tab", "Enter", "Tab", "Tab", "Enter"):  # name it, add an activity, connect it to home
        page.keyboard.press(key)
    expect(page.get_by_label("Link time")).to_be_focused()
    page.keyboard.type("10\n")
    expect(verdict(page)).to_contain_text("Cost -10,")

    pool = page.get_by_role("button", name="place pool")
    pool.focus()
    drawn = page.locator('[data-place="pool"]')
    before = drawn.get_attribute("transform")
    page.keyboard.press("ArrowDown")
    expect(drawn).not_to_have_attribute("transform", before)
    expect(pool).to_be_focused()
    tab(page, "Windows")
    page.get_by_role("slider", name="pool: earliest start").focus()
    for key in ("PageUp", "ArrowRight", "Tab", "Tab", "PageDown"):
        page.keyboard.press(key)
    tab(page, "In words")
    expect(page.get_by_label("sentence 1")).to_have_value("pool for 30 min, starting between 7:05 and 23:00")
    tab(page, "Draw")
    pool.press("Delete")
    expect(verdict(page)).to_contain_text("Cost 0,")


def test_the_editor_fits_a_phone_and_a_tablet_with_handles_of_24_pixels(page, address):
    open_lesson(page, address, "studio")
    for width in (390, 820):
        page.set_viewport_size({"width": width, "height": 800})
        boxes = []
        for name in ("Draw", "Windows", "In words"):
            tab(page, name)
            page.wait_for_timeout(700)
            boxes += page.locator(".grip, .port, .body, .day select, .day input").evaluate_all(
                "all => all.map(e => e.getBoundingClientRect().toJSON())"
            )
        assert len(boxes) > 20
        assert min(min(box["width"], box["height"]) for box in boxes) >= 23.99
        assert max(box["right"] for box in boxes) <= width
        assert page.locator(".editor").evaluate("editor => editor.scrollWidth <= editor.clientWidth")
