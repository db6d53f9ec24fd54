import re

import pytest
from playwright.sync_api import expect

import happviz
from happviz.lessons.ride_sharing import free_roles
from happviz.report.page import report_html
from happviz.ui.course import LESSONS
from tests.browser.pages import download, open_lesson, open_offline, type_into, verdict
from tests.builders import tiny


def test_the_landing_page_leads_to_every_lesson(page, address):
    page.goto(address)
    assert page.locator(".lessons a").evaluate_all("links => links.map(a => a.pathname)") == [
        f"/{each.name}/" for each in LESSONS
    ]


@pytest.mark.parametrize(
    ("name", "cost", "slider", "benefit", "moved", "edited"),
    [
        ("prisms", 2, None, "11", "Cost 2 to -1.", -6),
        ("sharing_cars", 24, "benefit of a4", "23", "p1 now does swim (a4). Cost 24 to 23.", 28),
        ("ride_sharing", 40, "benefit of a3", "20", "p2 now does sport (a3). Cost 40 to 37.", 42),
    ],
)
def test_a_lesson_reacts_to_edits_and_exports(page, address, tmp_path, name, cost, slider, benefit, moved, edited):
    open_lesson(page, address, name, f"Cost {cost}, proven optimal")
    page.get_by_role("tab", name="Activities").click()
    if slider:
        page.get_by_role("slider", name=slider).fill(benefit)
    else:  # both of its activities must be done
        type_into(page, "activities 2 benefit", benefit)
    expect(verdict(page)).to_contain_text(moved)
    type_into(page, "activities 1 benefit", "15")
    expect(verdict(page)).to_contain_text(f"Cost {edited},")

    type_into(page, "activities 2 duration", "3o")
    expect(page.get_by_role("alert").filter(has_text="a2")).to_contain_text(
        'activity "a2": duration = "3o" is not a whole number'
    )
    expect(page.get_by_label("activities 2 duration")).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_label("activities 1 benefit")).to_have_value("15")
    page.get_by_role("button", name="Undo").click()
    expect(verdict(page)).to_contain_text(f"Cost {edited},")

    assert happviz.solve(download(page, "Scenario", tmp_path)).cost == edited
    assert "Minimize" in download(page, "LP file", tmp_path).read_text()
    report = download(page, "Report", tmp_path)
    page.get_by_role("button", name="Reset to the paper").click()
    expect(verdict(page)).to_contain_text(f"Cost {cost},")

    open_offline(page, report)
    expect(page.locator(".verdict")).to_contain_text(f"Cost {edited}, proven optimal")
    assert page.locator(".plot:not(.solid) .main-svg").count() >= 8


@pytest.mark.slow
def test_rows_come_and_go_and_an_infeasible_day_shows_its_gap(page, address):
    open_lesson(page, address, "prisms")
    page.get_by_role("tab", name="Activities").click()
    page.get_by_role("button", name="Add a row").click()
    type_into(page, "activities 3 name", "<b>x</b>")
    expect(verdict(page)).to_contain_text('activity "<b>x</b>": at is missing')
    type_into(page, "activities 3 at", "shop")
    type_into(page, "activities 3 start_last", "2")
    expect(verdict(page)).to_contain_text("No feasible day")
    prism = page.locator(".happviz-plot").first
    prism.scroll_into_view_if_needed()
    expect(prism).to_contain_text("the two reaches do not meet")
    expect(prism).to_contain_text("<b>x</b>")
    page.get_by_label("delete activities 3").click()
    expect(verdict(page)).to_contain_text("Cost 2,")


@pytest.mark.slow
def test_the_3d_view_keeps_its_angle_and_the_clock_plays(page, address):
    open_lesson(page, address, "sharing_cars")
    flat, solid = page.locator(".happviz-plot").nth(4), page.locator(".happviz-plot").nth(5)
    flat.scroll_into_view_if_needed()
    flat.get_by_text("Play").click()
    expect(flat.locator(".slider-label").first).not_to_have_text("Step 0")
    flat.get_by_text("Pause").click()

    solid.scroll_into_view_if_needed()
    expect(solid).to_have_attribute("data-drawn", re.compile(r"\d"))
    eye = "div => Object.values(div._fullLayout.scene._scene.getCamera().eye)"
    start, box = solid.evaluate(eye), solid.bounding_box()
    page.mouse.move(box["x"] + 400, box["y"] + 250)
    page.mouse.down()
    page.mouse.move(box["x"] + 600, box["y"] + 270, steps=4)
    page.mouse.up()
    page.wait_for_timeout(700)
    before, turned = start, solid.evaluate(eye)
    while turned != pytest.approx(before, abs=1e-4):  # until it has glided to rest
        page.wait_for_timeout(700)
        before, turned = turned, solid.evaluate(eye)
    drawn = solid.get_attribute("data-drawn")
    page.get_by_role("slider", name="benefit of a4").fill("30")
    expect(solid).not_to_have_attribute("data-drawn", drawn)
    assert turned != pytest.approx(start, abs=0.2)
    assert solid.evaluate(eye) == pytest.approx(turned, abs=0.05)


@pytest.mark.slow
def test_the_solver_decides_who_drives(page, address):
    open_lesson(page, address, "ride_sharing")
    free = page.locator(".verdict:visible").nth(1)
    expect(free).to_contain_text(happviz.solve(free_roles(happviz.load("case_b"), 1, 1)).headline)
    expect(free).to_contain_text("now drives")


def test_a_report_shows_names_as_typed(page, tmp_path):
    name = "<b>x</b></script><script>window.hit=1</script>"
    scenario = tiny([{"name": "<b>x</b>", "at": "shop", "duration": 20}], name=name, description=name)
    (tmp_path / "day.html").write_text(report_html(happviz.solve(scenario)), encoding="utf-8")
    open_offline(page, tmp_path / "day.html")
    expect(page.locator("h1")).to_have_text(name)
    expect(page.locator(".plot .main-svg").nth(1)).to_contain_text("<b>x</b>")
    assert page.evaluate("window.hit") is None
    expect(page.locator(".plot.solid img[src]")).to_have_count(2)  # the 3D figures, for printing
    assert happviz.load(download(page, "Save the scenario", tmp_path)) == scenario


def test_renaming_a_car_renames_it_for_its_drivers(page, address):
    open_lesson(page, address, "sharing_cars")
    page.get_by_role("tab", name="Vehicles").click()
    type_into(page, "vehicles 2 name", "van")
    page.get_by_role("tab", name="People").click()
    assert "van" in page.get_by_label("people 2 drives").input_value()
    expect(verdict(page)).to_contain_text("Cost 24, proven optimal")
