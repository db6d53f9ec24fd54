import html
import importlib
import re

import pytest

import happviz
from happviz.analysis.patterns import forget_patterns
from happviz.report import known_plans, page
from happviz.report.differences import differences
from happviz.report.page import file_stem, report_html
from happviz.report.plan_in_words import three_sentences, why_it_won
from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError


def words(report):
    return html.unescape(re.sub(r"<[^>]+>", " ", re.sub(r"<(script|style)\b.*?</\1>", "", report, flags=re.DOTALL)))


@pytest.mark.parametrize("sample", ["student", "errands"])
def test_a_report_reads_from_the_answer_to_the_inputs_to_the_reasons(sample):
    result = happviz.solve(
        happviz.load(sample, {"question": "Why <b>so</b>?", "author": "A. N. Other", "answer": "Because"})
    )
    kept = happviz.solve(happviz.load(sample, {"waiting_cost": 0.25}))
    report = report_html(result, kept=kept)
    order = ["A. N. Other", "Why <b>so</b>?", "Because", result.headline, *three_sentences(result), "What was entered"]
    order += ["Why this plan won", "Compared with the kept day", "waiting cost 0.25 →", "The prisms"]
    found = [words(report).index(each) for each in order]
    assert found == sorted(found)
    assert "<details><summary>The prisms" in report


def test_the_three_sentences_give_the_plans_own_times():
    day = {"rules": "everyday", "day_start": "8:00", "horizon": "12:00"}
    day["links"] = [{"from": "home", "to": "campus", "time": "20 min", "mode": "walk"}]
    lecture = {"name": "lecture", "at": "campus", "start": ["9:00", "9:00"], "duration": "1 h"}
    seminar = lecture | {"name": "seminar", "start": ["10:15", "10:15"]}
    clash = lecture | {"name": "coffee", "required": False, "benefit": 5}
    people = [{"name": "me", "modes": ["walk"]}]
    day["households"] = [{"name": "h", "home": "home", "people": people, "activities": [lecture, seminar, clash]}]
    result = happviz.solve(day)
    assert three_sentences(result) == [
        "The day holds lecture at 9:00 and seminar at 10:15.",
        "Travel takes 40 min on foot, between 8:40 and 11:35.",
        "The plan leaves out coffee, and paid waiting comes to 15 min.",
    ]


def test_the_reasons_say_why_someone_stays_home():
    result = happviz.solve(
        happviz.load("case_a", {f"{a}.{key}": 0 for a in ("a2", "a3") for key in ("required", "benefit")})
    )
    assert any(point.startswith("p2 stays home") for point in why_it_won(result, [], Deadline()))


def test_no_figure_or_reason_calls_a_named_activity_by_its_code():
    report = report_html(happviz.solve(happviz.load("case_b", {"a3.benefit": 20})), kept=happviz.solve("case_b"))
    drawn = re.findall(r'<script type="application/json">(.*?)</script>', report)
    told = re.findall(r"<(?:li|p)>(.*?)</", report.partition("<footer>")[0])
    assert len(drawn) > 8
    assert [found for text in drawn + told for found in re.findall(r".{0,30}(?<![\w(])a[234]\b.{0,30}", text)] == []


def test_no_title_puts_an_s_on_me():
    day = {"horizon": 9, "links": [{"from": "home", "to": "shop", "time": 2}]}
    own = {"vehicles": [{"name": "car"}], "people": [{"name": "me", "drives": ["car"]}]}
    day["households"] = [{"name": "h", "home": "home", "activities": [{"name": "buy", "at": "shop"}], **own}]
    report = html.unescape(report_html(happviz.solve(day)).partition("<footer>")[0]).replace("\\u0027", "'")
    assert "The states" in report
    assert re.findall(r".{0,40}\bme's", report) == []


def test_analyses_that_run_out_of_time_are_named_as_left_out(monkeypatch):
    forget_patterns()  # a kept table would answer with no time at all
    monkeypatch.setattr(known_plans, "MOST_PATTERNS", 0)
    monkeypatch.setattr(page, "ANALYSIS_SECONDS", 0)
    told = words(report_html(happviz.solve("case_a")))
    assert "The next-best plans are left out" in told
    assert "Only 1 of the 4 activities were weighed" in told  # the first is required, and needs no solve


def test_a_ranking_that_is_cut_short_does_not_pass_for_the_only_plan(monkeypatch):
    def only_the_first(scenario, deadline):
        if scenario != result.scenario:
            raise LimitError("out of reach")
        return result

    result = happviz.solve("case_a")
    monkeypatch.setattr(importlib.import_module("happviz.analysis.alternatives"), "proven", only_the_first)
    assert why_it_won(result, [], Deadline())[-1].startswith("The next-best plans are left out")


@pytest.mark.parametrize(
    ("name", "author", "stem"),
    [("Jo's day: 2/3", "Zoë B.", "jos-day-2-3-zoë-b"), ("../..", "", "day"), ("CON", "", "con-day")],
)
def test_a_file_is_named_after_its_scenario(name, author, stem):
    assert file_stem(happviz.load("case_a").model_copy(update={"name": name, "author": author}), signed=True) == stem


def test_differences_pass_over_order_and_signature():
    before = happviz.load("student")
    after = happviz.load(before, {"training.benefit": 2, "bus.fare": 5, "author": "Me", "answer": "Two"})
    after = after.model_copy(update={"links": after.links[:0:-1]})
    assert differences(before, after) == [
        "activity training: benefit 30 → 2",
        "link campus to flat by walk is removed",
        "link campus to flat by bus: fare 4 → 5",
    ]
