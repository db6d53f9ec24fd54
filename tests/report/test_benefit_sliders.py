import base64
import json
import random
import zlib
from dataclasses import replace

import pytest

import happviz
from happviz.analysis import benefits
from happviz.cli import main
from happviz.formats.scenarios.share_link import read_link, write_link
from happviz.formats.source import samples
from happviz.report import benefit_sliders, known_plans
from happviz.report.benefit_sliders import what_if
from happviz.report.page import report_html
from happviz.runtime.deadline import Deadline
from tests.report.test_page import words


def unpacked(panel):
    return json.loads(zlib.decompress(base64.b64decode(panel.packed)))


def least_cost(data, values):
    """What the page's script works out."""
    gains = [value - slider["benefit"] for value, slider in zip(values, data["sliders"], strict=True)]
    return min(plan["cost"] - sum(gains[i] for i in plan["does"]) for plan in data["plans"])


def paths_of(data):
    return [slider["title"].rpartition("(")[2].rstrip(")") + ".benefit" for slider in data["sliders"]]


@pytest.mark.parametrize("sample", ["case_a", "case_b", "errands"])
def test_all_sliders_together_give_the_cost_of_a_solve(sample):
    found, chance = what_if(happviz.solve(sample), Deadline()), random.Random(0)
    data = unpacked(*found.panels)
    assert (found.caveats, data["complete"], len(data["days"])) == ([], True, len(data["plans"]))
    for _ in range(6):
        values = [round(chance.uniform(slider["low"], slider["high"]), 1) for slider in data["sliders"]]
        solved = happviz.solve(happviz.load(sample, dict(zip(paths_of(data), values, strict=True))))
        assert least_cost(data, values) == pytest.approx(solved.cost)


def test_with_a_table_no_break_point_is_solved_for(monkeypatch):
    monkeypatch.setattr(benefits, "proven", lambda *_: pytest.fail("solved again"))
    thresholds = {each.name: each.threshold for each in what_if(happviz.solve("case_a"), Deadline()).margins}
    assert thresholds == {"a1": None, "a2": 9, "a3": 16, "a4": 22}


def test_without_a_table_each_slider_alone_is_still_exact(monkeypatch):
    monkeypatch.setattr(known_plans, "MOST_PATTERNS", 2)
    found = what_if(happviz.solve("errands"), Deadline())
    data = unpacked(*found.panels)
    assert "too many to solve for a report" in found.caveats[0]
    assert not data["complete"]
    given = [slider["benefit"] for slider in data["sliders"]]
    for i, (slider, path) in enumerate(zip(data["sliders"], paths_of(data), strict=True)):
        assert slider["weighed"]
        for value in (slider["low"], slider["high"]):
            solved = happviz.solve(happviz.load("errands", {path: value}))
            assert least_cost(data, [*given[:i], value, *given[i + 1 :]]) == pytest.approx(solved.cost)


def test_an_unproven_table_is_offered_but_not_called_complete(monkeypatch):
    result = happviz.solve("case_a")
    table = known_plans.table_for_report(result, 0, Deadline())
    (last, effort) = list(table.efforts.items())[-1]
    unproven = replace(table, efforts={**table.efforts, last: effort._replace(bound=effort.cost - 1)})
    monkeypatch.setattr(benefit_sliders, "table_for_report", lambda *_: unproven)
    found = what_if(result, Deadline())
    data = unpacked(*found.panels)
    assert found.caveats[0].startswith("Only 3 of the 4 possible sets of activities were solved with a proof")
    assert (data["complete"], len(data["plans"])) == (False, 4)


def test_plans_without_a_timeline_are_counted(monkeypatch):
    monkeypatch.setattr(benefit_sliders, "MOST_DAYS_DRAWN", 3)
    found = what_if(happviz.solve("case_a"), Deadline())
    assert found.caveats == ["Of the 4 plans, the 3 nearest to this one have a timeline."]
    assert len(unpacked(*found.panels)["days"]) == 3


@pytest.mark.parametrize(
    ("congestion", "label", "costs"), [("optimal", "Total cost", [6, 18 - 20]), ("ignore", "H2: cost", [0, 6 - 20])]
)
def test_households_that_share_roads_are_not_given_the_costs_of_empty_ones(congestion, label, costs):
    result = happviz.solve(happviz.load("case_c", {"A2.required": False}), congestion=congestion)
    found = what_if(result, Deadline())
    data = unpacked(*found.panels)
    assert (data["cost_words"], [least_cost(data, [value]) for value in (0, 20)]) == (label, costs)
    assert bool(found.caveats) == (congestion == "optimal")


def test_a_hand_out_gives_no_break_point_away(tmp_path):
    result, secrets = happviz.solve("case_a"), ("What if a benefit", "The break points", "fitting it in", "next-best")
    assert all(secret in words(report_html(result)) for secret in secrets)
    happviz.write_report(result, tmp_path / "api.html", hand_out=True)
    assert main(["report", "case_a", "--hand-out", "-o", str(tmp_path / "command.html")]) == 0
    from_link = read_link(write_link(happviz.load(tmp_path / "api.html")))
    for report in (*(page.read_text("utf-8") for page in tmp_path.iterdir()), report_html(happviz.solve(from_link))):
        assert [secret for secret in secrets if secret in words(report)] == []
        assert 'class="explore"' not in report
        assert "This is a hand-out" in report


@pytest.mark.slow
@pytest.mark.parametrize("sample", samples())
def test_the_report_of_a_sample_is_small_enough_to_mail(sample):
    assert len(report_html(happviz.solve(sample, time_limit=3)).encode()) < 2_500_000
