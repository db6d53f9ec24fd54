import pytest
from playwright.sync_api import expect

from happviz.ui.course import LESSONS
from tests.browser.pages import open_lesson, verdict

pytestmark = pytest.mark.slow
# In the first three every activity must be done, and the studio's sliders are under its timeline.
NO_DOCKED_SLIDER = ("prisms", "algorithms", "congestion", "studio")


@pytest.mark.parametrize(("name", "width"), [*((lesson.name, 390) for lesson in LESSONS), ("ride_sharing", 820)])
def test_a_lesson_fits_a_narrow_screen_and_keeps_its_result_in_view(page, address, name, width):
    page.set_viewport_size({"width": width, "height": 800})
    open_lesson(page, address, name, "arrived" if name == "simulation" else "proven optimal")
    page.get_by_role("heading", name="Predict, then try").scroll_into_view_if_needed()
    expect(verdict(page).locator("strong")).to_be_in_viewport(ratio=1)
    docked = page.locator(".happviz-side").get_by_role("slider")
    if name in NO_DOCKED_SLIDER:
        expect(docked).to_have_count(0)
    else:
        expect(docked.first).to_be_in_viewport()
    sizes = (
        page.get_by_role("slider")
        .filter(visible=True)
        .evaluate_all("all => all.map(each => each.getBoundingClientRect())")
    )
    assert [size for size in sizes if min(size["width"], size["height"]) <= 23.9] == []
    assert page.locator("#App").bounding_box()["y"] == 0
    too_wide = (
        "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.innerHTML.slice(0, 300))"
    )
    assert page.locator("#App, #App .output, #App .output-area").evaluate_all(too_wide) == []


def test_an_exercise_is_done_from_the_keyboard(page, address):
    open_lesson(page, address, "prisms", "Cost 2,")
    form = page.locator(".predictions form").filter(has_text="still do both")
    form.get_by_role("button").press("Enter")  # no prediction, no answer
    expect(form.get_by_role("status")).to_be_empty()
    form.get_by_role("radio", name="Yes").focus()
    for key in ("ArrowRight", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(form.get_by_role("status")).to_contain_text("You were right: no.")
    expect(verdict(page)).to_contain_text("Cost 16,")
    expect(form.get_by_role("radio", name="Yes")).to_be_disabled()


def test_an_exercise_changes_a_lesson_without_an_editor_and_can_be_undone(page, address):
    open_lesson(page, address, "second_car", "No, one car will do.")
    form = page.locator(".predictions form").last
    form.get_by_role("radio", name="No").check()
    form.get_by_role("button").click()
    expect(form).to_contain_text("Not so. The answer: yes.")
    expect(verdict(page)).to_contain_text("one car is not enough")
    page.get_by_role("button", name="Undo the exercise's change").click()
    expect(verdict(page)).to_contain_text("No, one car will do.")


def test_the_question_shows_before_marimo_has_loaded(page, address):
    page.route("**/assets/*.js", lambda route: route.abort())
    page.goto(f"{address}city/")
    expect(page.locator("#happviz-opening")).to_contain_text("Where should this family live?")
    expect(page.locator("#happviz-opening img")).to_be_in_viewport()


def test_compared_days_line_up(page, address):
    page.set_viewport_size({"width": 1280, "height": 900})
    open_lesson(page, address, "second_car")
    one, two = (page.locator(".happviz-plot[data-drawn] .nsewdrag").nth(n).bounding_box() for n in range(2))
    assert (one["x"], one["width"]) == (two["x"], two["width"])
