import pytest
from playwright.sync_api import expect

from tests.browser.pages import download, open_lesson, open_offline, verdict

pytestmark = pytest.mark.slow


def test_the_map_moves_home_and_adds_an_activity(page, address, tmp_path):
    open_lesson(page, address, "city")
    plot = page.locator(".happviz-plot").first
    expect(plot).to_contain_text("OpenStreetMap contributors")
    box = plot.get_by_text("university").bounding_box()
    page.mouse.click(box["x"] - 30, box["y"] + 50)
    expect(verdict(page)).to_contain_text(" to -")
    page.locator("select").filter(has_text="moves home").select_option("adds an optional activity")
    expect(page.locator("select").filter(has_text="moves home")).to_have_value("adds an optional activity")
    page.wait_for_timeout(500)
    page.mouse.click(box["x"] - 20, box["y"] + 30)
    expect(verdict(page)).to_contain_text("now does stop 1")
    assert '"layer": "areas"' in download(page, "GeoJSON", tmp_path).read_text()
    open_offline(page, download(page, "Report", tmp_path))
    expect(page.locator(".plot").first).to_contain_text("stop 1")


def test_closing_the_shortcut_shows_the_paradox(page, address):
    open_lesson(page, address, "congestion")
    expect(page.get_by_text("and 20 at equilibrium")).to_be_visible()
    expect(verdict(page).locator("strong")).to_have_text("Cost 20 at equilibrium.")
    page.get_by_role("checkbox", name="3-2").click()
    expect(verdict(page)).to_contain_text("Closing 3-2 lowers it from 20 to 18: the Braess paradox.")
    expect(page.get_by_text("18 in the system optimum and 18 at equilibrium")).to_be_visible()
    expect(page.get_by_text("The price of anarchy is at least")).to_be_visible()


def test_the_simulation_runs_and_exports(page, address, tmp_path):
    open_lesson(page, address, "simulation", "30,000 of 30,000 vehicles arrived")
    open_offline(page, download(page, "Report", tmp_path))
    expect(page.locator(".plot").first).to_contain_text("toward user equilibrium")


def test_two_visitors_do_not_see_each_others_work(page, browser, address):
    open_lesson(page, address, "sharing_cars")
    page.get_by_role("slider", name="benefit of a4").fill("30")
    expect(verdict(page)).to_contain_text("Cost 16,")
    with browser.new_context() as other:
        open_lesson(other.new_page(), address, "sharing_cars", "Cost 24,")


@pytest.mark.parametrize(("name", "slider"), [("sensitivity", "a2"), ("city", "run"), ("studio", "workout")])
def test_an_edit_redraws_in_place_and_resets_no_control(page, address, name, slider):
    open_lesson(page, address, name)
    parts = page.locator(".happviz-plot, .editor")
    expect(page.locator(".editor")).to_be_attached()
    page.wait_for_timeout(1000)
    parts.evaluate_all("all => { window.before = all; }")
    page.get_by_role("slider", name=f"benefit of {slider}").press("ArrowRight")
    expect(verdict(page)).to_contain_text("The same people")
    page.wait_for_timeout(1000)
    assert page.evaluate("before.map(part => part.isConnected)") == [True] * parts.count()


def test_a_dearer_bus_makes_a_second_car_pay(page, address):
    open_lesson(page, address, "second_car", "No, one car will do.")
    expect(page.get_by_text("A second car pays above a fare of exactly 8.")).to_be_attached()
    page.get_by_role("slider").nth(1).press("End")
    expect(verdict(page)).to_contain_text("Yes, a second car pays.")


def test_another_observed_day_needs_other_benefits_and_a_larger_sample_adds_rows(page, address):
    open_lesson(page, address, "benefits", "change the benefits by 9.")
    page.get_by_role("combobox").select_option("went only shopping")
    expect(verdict(page)).to_contain_text("These benefits explain the day.")
    page.get_by_role("slider").nth(3).press("End")
    expect(page.get_by_text("3,200 households say that")).to_be_visible()
    page.get_by_role("button", name="Back to the first values").click()
    expect(verdict(page)).to_contain_text("gym from 14 to 23")


def test_a_cheaper_early_minute_or_a_school_run_sends_the_commuter_before_the_rush(page, address):
    open_lesson(page, address, "when_to_leave", "Leave at 8:20.")
    for change in (lambda: page.get_by_role("slider").first.press("Home"), page.get_by_role("switch").click):
        change()
        expect(verdict(page)).to_contain_text("Leave at 8:00, 20 min earlier")
        expect(page.locator(".happviz-plot").first).to_contain_text("leave at 8:00")
        page.get_by_role("button", name="Back to the first values").click()
        expect(verdict(page)).to_contain_text("Leave at 8:20.")
        expect(page.get_by_role("slider").first).to_have_attribute("aria-valuenow", "0.6")
