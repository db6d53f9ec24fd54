from pathlib import Path

import pytest
from playwright.sync_api import expect

import happviz
from happviz.formats.scenarios.share_link import write_link
from happviz.widgets.opener import NOTHING
from tests.browser.pages import download, open_lesson, open_offline, type_into, verdict

pytestmark = pytest.mark.slow

SAVED = Path(__file__).parents[1] / "saved"


def centre(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=5)
    page.mouse.up()


def test_a_day_is_built_from_nothing_with_the_mouse(page, address, tmp_path):
    def place(name, part="body"):
        return page.locator(f'[data-place="{name}"] .{part}')

    open_lesson(page, address, "studio")
    page.locator("select").filter(has_text=NOTHING).select_option(NOTHING)
    expect(verdict(page)).to_contain_text("Cost 0,")
    tab(page, "Draw")
    for name, dx, minutes in (("pool", 220, "10 min"), ("shop", -220, "4 min")):
        x, y = centre(place("home"))
        page.mouse.click(x + dx, y - 60)
        expect(page.get_by_label("Place name")).to_have_value("place 1")
        type_into(page, "Place name", name)
        page.get_by_role("button", name="Add an activity here").click()
        drag(page, centre(place("home", "port")), centre(place(name)))
        type_into(page, "Link time", minutes)
    expect(verdict(page)).to_contain_text("Cost -32, proven optimal")

    x, y = centre(place("pool"))
    drag(page, (x, y), (x + 40, y + 90))
    assert abs(centre(place("pool"))[1] - (y + 90)) < 4
    tab(page, "Windows")
    page.wait_for_timeout(500)  # it is drawn again once it knows its width
    x, y = centre(page.locator('[data-window="1 start"] .first'))
    drag(page, (x, y), (x + 200, y))
    tab(page, "Activities")
    expect(page.get_by_label("activities 1 start_first")).not_to_have_value("")
    type_into(page, "activities 1 required", "no")
    tab(page, "Draw")
    place("shop").click()
    page.get_by_role("button", name="Delete place").click()
    expect(verdict(page)).to_contain_text("Cost -10,")

    page.reload()
    expect(verdict(page)).to_contain_text("Cost -10,")
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text("Cost -32,")
    saved, report = download(page, "Scenario", tmp_path), download(page, "Report", tmp_path)
    assert happviz.load(saved).places == ["home", "pool", "shop"]

    (tmp_path / "bad.toml").write_text("horizon = ")
    page.locator("input[type=file]").set_input_files(tmp_path / "bad.toml")
    expect(page.get_by_text("bad.toml is not valid TOML")).to_be_visible()
    for file in (saved, report):
        page.get_by_role("button", name="Reset", exact=True).click()
        expect(verdict(page)).to_contain_text(happviz.solve("school_run").headline)
        page.locator("input[type=file]").set_input_files(file)
        expect(verdict(page)).to_contain_text("Cost -32,")

    open_offline(page, report)
    expect(page.locator(".explore .day")).to_contain_text("pool")
    page.get_by_role("slider", name="benefit").fill("19")
    assert all(plot.bounding_box()["height"] > 100 for plot in page.locator(".explore .js-plotly-plot").all())
    expect(page.locator(".explore .cost")).to_have_text("Cost -22, proven optimal.")
    expect(page.locator(".explore .change")).to_have_text("pool is dropped.")
    expect(page.locator(".explore .day")).not_to_contain_text("pool")


def test_a_repair_is_one_click_and_two_days_compare(page, address):
    open_lesson(page, address, "studio")
    tab(page, "Compare")
    page.get_by_role("button", name="Keep this day").click()
    expect(page.get_by_text("The inputs are the same.")).to_be_visible()
    page.locator("select").filter(has_text=NOTHING).select_option("table_9")
    expect(verdict(page)).to_contain_text("a6 must not end before 110")
    page.get_by_role("button", name="Let driver 1 be home by 123").click()
    expect(verdict(page)).to_contain_text("Cost -784.203, proven optimal")
    expect(page.get_by_role("row").filter(has_text="cost").first).to_contain_text("-784.203")


def test_a_click_on_the_map_loads_that_point(page, address, tmp_path):
    open_lesson(page, address, "sensitivity")
    plans = page.locator(".happviz-plot").nth(2)
    plans.scroll_into_view_if_needed()
    page.mouse.click(*centre(plans.get_by_text("with mall 2 (a3), with swim (a4)", exact=True)))
    expect(verdict(page)).to_contain_text("p1 now does swim (a4).")
    assert "a1,20.0,yes,never" in download(page, "Ranking CSV", tmp_path).read_text(encoding="utf-8-sig")


def test_a_long_solve_shows_progress_and_can_be_stopped(page, address, tmp_path):
    from benchmarks.families import family
    from happviz.formats.scenarios.toml import write_toml

    (tmp_path / "huge.toml").write_text(write_toml(happviz.load(family(0, "open", 30, open_ends=True))))
    open_lesson(page, address, "studio")
    page.locator("input[type=file]").set_input_files(tmp_path / "huge.toml")
    expect(verdict(page)).to_contain_text("labels")
    page.get_by_role("button", name="Stop").click()
    expect(verdict(page)).to_contain_text("Stopped.")
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text("proven optimal")


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def add_row(page, table, number, **cells):
    tab(page, table.capitalize())
    page.get_by_role("button", name="Add a row").click()
    for column, text in cells.items():
        type_into(page, f"{table} {number} {column.removesuffix('_')}", text)


def blank_page(page, address):
    open_lesson(page, address, "studio")
    page.get_by_role("button", name="Start my own day").click()
    expect(verdict(page)).to_contain_text("Cost 0,")


def test_a_student_with_no_car_walks_and_then_takes_the_bus(page, address):
    blank_page(page, address)
    tab(page, "People")
    type_into(page, "people 1 drives", "")
    type_into(page, "people 1 modes", "")
    add_row(page, "links", 1, from_="home", to="campus", time="25 min", mode="walk")
    add_row(page, "activities", 1, name="lecture", at="campus", start_first="9:00", start_last="9:00", duration="2 h")
    expect(verdict(page)).to_contain_text("me has no way to travel")
    page.get_by_role("button", name="Let me walk").click()
    expect(verdict(page)).to_contain_text("Cost 50, proven optimal")
    add_row(page, "links", 2, from_="home", to="campus", time="10 min", mode="bus", every="20 min", fare="2")
    tab(page, "People")
    type_into(page, "people 1 modes", "walk, bus")
    expect(verdict(page)).to_contain_text("Cost 29, proven optimal")  # 2 rides of 10, 2 fares, 10 minutes' wait
    expect(verdict(page)).to_contain_text("I now go by bus")


def test_one_car_serves_a_morning_driver_and_an_evening_one(page, address):
    blank_page(page, address)
    add_row(page, "links", 1, from_="home", to="town", time="10 min")
    add_row(page, "people", 2, name="Kim", drives="car")
    add_row(page, "activities", 1, name="work", at="town", who="me", start_last="9:00", end_first="16:00")
    add_row(page, "activities", 2, name="film", at="town", who="Kim", start_first="19:00", duration="2 h")
    expect(verdict(page)).to_contain_text("Cost 40, proven optimal")
    tab(page, "People")
    type_into(page, "people 1 modes", "")
    expect(verdict(page)).to_contain_text("The cost stays 40")
    tab(page, "Settings")
    type_into(page, "rules", "paper")
    expect(verdict(page)).to_contain_text("The paper's rules are in the way")
    page.get_by_role("button", name="Switch to everyday rules").click()
    expect(verdict(page)).to_contain_text("Cost 40, proven optimal")


def test_a_day_that_format_1_left_in_the_browser_opens_with_its_history(page, address):
    page.evaluate("text => localStorage.setItem('happviz-studio', text)", (SAVED / "studio.json").read_text())
    open_lesson(page, address, "studio", "Cost 16, proven optimal")
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text("Cost 24, proven optimal")


def test_an_everyday_day_that_a_release_left_in_the_browser_opens_whole(page, address, tmp_path):
    release = SAVED / "release_90b250d"
    page.evaluate("text => localStorage.setItem('happviz-studio', text)", (release / "studio.json").read_text())
    open_lesson(page, address, "studio", "Cost 136, proven optimal")
    assert (
        happviz.load(download(page, "Scenario", tmp_path)).households == happviz.load(release / "day.toml").households
    )


def test_a_line_and_a_preferred_time_are_typed_and_survive_other_edits(page, address, tmp_path):
    blank_page(page, address)
    tab(page, "People")
    type_into(page, "people 1 modes", "bus")
    add_row(page, "activities", 1, name="lecture", at="campus", duration="1 h", prefer_first="9:00", prefer_last="9")
    page.get_by_role("button", name="Make it 9:00").click()
    add_row(page, "lines", 1, name="7", stops="hom, market, campus", run_times="6 min, 9 min", every="1 h", fare="2")
    page.get_by_role("button", name="Use home").click()
    expect(verdict(page)).to_contain_text("Cost 56.5, proven optimal")  # 2 rides of 15, 2 fares, 45 minutes' wait
    tab(page, "Draw")
    expect(page.locator(".canvas .line")).to_have_text("line 7")
    tab(page, "What if?")
    page.get_by_label("Vary").select_option("late_cost")
    expect(page.locator(".happviz-plot").filter(has_text="late cost")).to_be_visible()

    tab(page, "In words")
    type_into(page, "sentence 1", "lecture at campus for 45 min")
    expect(verdict(page)).to_contain_text("Cost 61, proven optimal")
    tab(page, "Draw")
    page.locator('[data-place="market"] .body').click()
    type_into(page, "Place name", "square")
    page.get_by_role("button", name="Delete place").click()
    expect(page.get_by_text('"square" is deleted, and with it line 7.')).to_be_visible()
    page.reload()
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text("Cost 61, proven optimal")
    saved = happviz.load(download(page, "Scenario", tmp_path))
    assert saved.lines[0].stops == ("home", "square", "campus")
    assert saved.clock.window(saved.households[0].activities[0].prefer) == "9:00 to 9:00"

    page.evaluate("localStorage.clear()")
    page.goto("about:blank")
    page.goto(f"{address}studio/{write_link(saved)}")
    expect(verdict(page)).to_contain_text("Cost 61, proven optimal")


def test_an_assumed_hour_is_shown_with_a_button_for_the_other(page, address):
    blank_page(page, address)
    type_into(page, "New activity", "dinner at home around 7 for 1 h")
    expect(page.locator(".messages")).to_contain_text('dinner: Read "7" as 19:00.')
    page.get_by_role("button", name="No, around 07:00").click()
    expect(page.get_by_label("sentence 1")).to_have_value("dinner at home for 1 h, around 07:00")

    type_into(page, "sentence 1", '"Monday club" at home for 2 h')
    expect(page.get_by_label("sentence 1")).to_have_value('"Monday club" at home for 2 h, around 07:00')
    page.get_by_role("button", name="Drop the preferred time").click()
    expect(page.get_by_label("sentence 1")).to_have_value('"Monday club" at home for 2 h')
