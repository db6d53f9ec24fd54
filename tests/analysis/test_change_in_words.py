import re
from dataclasses import replace

import pytest

import happviz
from happviz.analysis.benefits import benefit_map, margins
from happviz.analysis.compare import describe_change
from happviz.analysis.titles import input_title
from happviz.figures.benefit_ranking import ranking
from happviz.figures.plan_map import plan_map
from happviz.report.plan_in_words import three_sentences, why_it_won
from happviz.runtime.deadline import Deadline
from tests.builders import everyday, tiny


def told(scenario, changes):
    return describe_change(happviz.solve(scenario), happviz.solve(happviz.load(scenario, changes)), with_cost=False)


@pytest.mark.parametrize(("name", "verbs"), [("Mum", ("Mum", "walks")), ("me", ("I", "walk"))])
def test_a_way_of_travel_that_is_kept_is_not_called_new(name, verbs):
    links = [{"from": "home", "to": "shop", "time": 5, "mode": "bus"}, {"from": "shop", "to": "gym", "time": 1}]
    activities = [{"name": "buy", "at": "shop"}, {"name": "lift", "at": "gym", "required": False}]
    day = everyday(activities, [{"name": name, "modes": ["bus", "walk"]}], [], links=links)
    assert told(day, {"lift.benefit": 50}).endswith(" lift. {} now also {}.".format(*verbs))
    assert told(happviz.load(day, {"lift.benefit": 50}), {"lift.benefit": 0}) == (
        "lift is dropped. {} no longer {}.".format(*verbs)
    )


DAY = [
    {"name": "work", "at": "shop", "start": [10, 10], "duration": 5},
    {"name": "tea", "at": "shop", "start": [15, 15], "benefit": 5, "required": False},
    {"name": "film", "at": "shop", "start": [30, 30], "benefit": 2, "required": False},
]


@pytest.mark.parametrize("build", [tiny, everyday])
@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"work.benefit": 3}, "work is required, so its benefit changes only the cost."),
        ({"tea.benefit": 6}, "tea was already done, so a higher benefit only lowers the cost."),
        ({"tea.benefit": 1}, "Even at a benefit of 1, no day without tea is cheaper."),
        ({"film.benefit": 4}, "Even at a benefit of 4, no day with film is cheaper."),
        ({"film.benefit": 1}, "film was already left out, so a lower benefit changes nothing."),
        ({"film.duration": 1}, "film is still left out: no day that holds it is cheaper."),
        ({"p.home_by": 30}, "The plan already keeps to the new limits, and they allow no cheaper one."),
        ({"waiting_cost": 0.9}, "On balance the change costs this plan nothing"),
        ({"travel_cost": 2}, "The change alters what this plan costs, but no other plan beats it."),
        ({"work.start": [9, 9]}, "work now begins at 9, not 10."),
        ({"home-shop.time": 4}, "Every activity begins as before, but a route or a time of travel differs."),
    ],
)
def test_a_change_that_leaves_the_plan_alone_says_why(build, changes, why):
    assert told(build(DAY), changes).startswith(f"The same people do the same things. {why}")


def test_no_reason_is_given_without_proof():
    before, after = happviz.solve(tiny(DAY)), happviz.solve(happviz.load(tiny(DAY), {"film.benefit": 4}))
    assert describe_change(before, replace(after, status="feasible"), False) == "The same people do the same things."


def test_sentences_and_figures_call_an_activity_by_its_name():
    activities = [{"name": "a4", "at": "shop", "benefit": 12, "required": False}, {"name": "nap", "at": "home"}]
    day = tiny(activities, description="Perhaps a swim (a4).")
    result, curve = happviz.solve(day), happviz.sensitivity(day, "a4.benefit", 0, 20)
    weighed = margins(result, Deadline())
    impossible = happviz.solve(happviz.load(day, {"a4.required": True, "a4.start": [1, 2]}))
    for shown in (
        told(day, {"a4.benefit": 1}),
        happviz.explain(day, "a4"),
        impossible.reasons[:-1],  # the last is the repair, as one would type it
        three_sentences(result),
        why_it_won(result, weighed, Deadline()),
        happviz.figures.cost_curve.spec(curve),
        happviz.figures.timeline.spec(result),
        ranking.spec(weighed),
        plan_map.spec(benefit_map(day, "a4.benefit", "nap.benefit", Deadline())),
    ):
        assert "swim (a4)" in str(shown)
        assert not re.findall(r".{0,30}(?<![(#\w])a4\b.{0,30}", str(shown))
    assert [input_title(day, path) for path in ("h.a4.start_last", "waiting_cost")] == [
        "latest begin of swim (a4) of h",
        "waiting cost",
    ]
