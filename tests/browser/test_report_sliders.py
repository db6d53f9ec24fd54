import pytest
from playwright.sync_api import expect

import happviz
from happviz.report import known_plans
from tests.browser.pages import download, open_lesson, open_offline


def open_report(page, tmp_path):
    happviz.write_report(happviz.solve("case_a"), tmp_path / "day.html")
    open_offline(page, tmp_path / "day.html")
    expect(page.locator(".explore .cost")).to_have_text("Cost 24, proven optimal.")
    return page.locator(".explore")


def test_the_sliders_work_together_and_the_day_follows(page, tmp_path):
    panel = open_report(page, tmp_path)
    mall = panel.locator(".benefit").filter(has_text="(a3)")
    expect(mall).to_contain_text("Left out, and done above 16")
    page.get_by_role("slider", name="(a4)").fill("30")
    page.get_by_role("slider", name="(a2)").fill("2")
    solved = happviz.solve(happviz.load("case_a", {"a4.benefit": 30, "a2.benefit": 2}))
    expect(panel.locator(".cost")).to_have_text(solved.headline)
    expect(mall).to_contain_text("Done, and dropped below 8")
    for part in (".change", ".sentences", ".day"):
        expect(panel.locator(part)).to_contain_text("(a3)")
        expect(panel.locator(part)).to_contain_text("swim (a4)")
    page.get_by_role("button", name="Back to the given benefits").click()
    expect(panel.locator(".cost")).to_have_text("Cost 24, proven optimal.")
    expect(panel.locator(".day")).not_to_contain_text("swim")


def test_without_a_table_only_one_slider_at_a_time_is_called_optimal(page, tmp_path, monkeypatch):
    monkeypatch.setattr(known_plans, "MOST_PATTERNS", 2)
    panel = open_report(page, tmp_path)
    page.get_by_role("slider", name="(a4)").fill("30")
    expect(panel.locator(".cost")).to_have_text("Cost 16, proven optimal.")
    expect(panel.locator(".benefit").filter(has_text="(a3)")).to_contain_text("as far as is known")
    page.get_by_role("slider", name="(a2)").fill("2")
    expect(panel.locator(".cost")).to_have_text("Cost 24, the best known.")


@pytest.mark.slow
def test_the_studio_downloads_a_hand_out(page, address, tmp_path):
    open_lesson(page, address, "studio")
    page.get_by_text("Set a question").click()
    page.get_by_label("A hand-out").check()
    report = download(page, "Report", tmp_path).read_text("utf-8")
    assert "This is a hand-out" in report
    assert 'class="explore"' not in report
