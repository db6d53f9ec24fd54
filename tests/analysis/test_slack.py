import json
from itertools import count

import pytest

import happviz
from happviz.analysis import slack as slack_module
from happviz.analysis.restrict import proven
from happviz.report.page import report_html
from happviz.solvers.engines import run_engine
from tests.builders import document, everyday, random_document, random_everyday, tiny


def cost_at_each_step(scenario, name):
    """The best cost with an activity held to each step of its window, for the steps that have a day."""
    household = scenario.households[0]
    activity = next(each for each in household.activities if each.name == name)
    first, last = scenario.window(activity.start)
    costs = {}
    for step in range(first, last + 1):
        held = activity.model_copy(update={"start": (step, step), "required": True, "group": None})
        others = [a for a in household.activities if a is not activity and not (a.group and a.group == activity.group)]
        names = {a.name for a in (held, *others)}
        rows = [a.model_copy(update={"after": tuple(n for n in a.after if n in names)}) for a in (held, *others)]
        day = scenario.model_copy(update={"households": (household.model_copy(update={"activities": tuple(rows)}),)})
        costs[step] = run_engine(day, "dp").cost
    return {step: cost for step, cost in costs.items() if cost is not None}


@pytest.mark.parametrize("build", [random_document, random_everyday])
def test_the_moves_are_those_of_trying_every_step(build):
    moved = 0
    for seed in range(40):
        scenario = happviz.load(build(seed))
        result, found = run_engine(scenario, "dp"), happviz.slack(scenario)
        assert sorted(each.activity for each in found.activities) == result.performed
        for row in found.to_dict()["activities"]:
            costs = cost_at_each_step(scenario, row["activity"])
            free = [step for step, cost in costs.items() if cost == pytest.approx(result.cost)]
            assert row["begins"] in free
            assert not row["unproven"]
            for steps, kind in ((free, "at_no_cost"), (costs, "at_all")):
                ends = row["begins"] - row[f"earlier_{kind}"], row["begins"] + row[f"later_{kind}"]
                assert ends == (min(steps), max(steps)), (seed, row)
            moved += 1 < len(free) < len(costs)
    assert moved >= 3


def test_a_later_bus_is_found_beyond_the_times_that_cost_more():
    bus = [{"from": "home", "to": "shop", "time": 5, "mode": "bus", "every": 10}]
    day = everyday([{"name": "buy", "at": "shop", "duration": 5}], [{"name": "p", "modes": ["bus"]}], [], links=bus)
    (buy,) = happviz.slack(day).activities
    assert (buy.begins - buy.earlier_at_no_cost.steps, buy.begins + buy.later_at_no_cost.steps) == (5, 25)


WAITING = [
    {"name": "class", "at": "shop", "start": [20, 20], "end": [25, 25], "duration": 5},
    {"name": "tea", "at": "shop", "start": [33, 60], "duration": 5},
]


@pytest.mark.parametrize("build", [tiny, everyday])
def test_the_limits_that_bind_come_with_what_easing_them_saves(build):
    day = build(WAITING, horizon=60)
    found = happviz.slack(day)
    assert {each.limit: each.saves for each in found.binding} == {
        "tea must not begin before 33": 8,
        "class must begin by 20 and class must end by 25": 8,
    }
    assert happviz.solve(day).cost - happviz.solve(happviz.load(day, {"tea.start": [18, 60]})).cost == 8
    assert "tea must not begin before 33: 15 steps more room would save 8." in found.summary()
    assert json.loads(json.dumps(found.to_dict()))["activities"] == found.to_frame().to_dict("records")


def test_a_deadline_that_keeps_an_activity_out_binds():
    film = {"name": "film", "at": "shop", "start": [20, 20], "duration": 10, "benefit": 14, "required": False}
    day = tiny([film], [{"name": "p", "drives": ["car"], "home_by": 30}], day_start="8:00", step_seconds=180)
    assert ("h", "p must be home by 9:30", 5, 4) in happviz.slack(day).binding
    assert "No one window or deadline binds" in happviz.slack(happviz.load(day, {"p.home_by": 40})).summary()


def test_each_household_has_its_own_slack():
    both = document(WAITING, horizon=60)
    both["households"].insert(0, document([{"name": "tea", "at": "shop"}])["households"][0] | {"name": "g"})
    found, alone = happviz.slack(both), happviz.slack(tiny(WAITING, horizon=60))
    assert (found.activities[1:], found.binding) == (alone.activities, alone.binding)


@pytest.mark.parametrize("solves", [0, 2, 12])
def test_what_the_time_limit_leaves_unproven_is_said(monkeypatch, solves):
    day, calls = tiny(WAITING, horizon=60), count()
    whole = happviz.slack(day)

    def running_out(*args):
        if next(calls) >= solves:
            raise happviz.LimitError("Out of time.")
        return proven(*args)

    monkeypatch.setattr(slack_module, "proven", running_out)
    part = happviz.slack(day)
    assert "could not be proven the farthest" in part.summary()
    assert "No one window" not in part.summary()
    for some, full in zip(part.activities, whole.activities, strict=True):
        for name, move in some.moves.items():
            assert move == full.moves[name] if move.proven else move.steps <= full.moves[name].steps


def test_a_day_without_a_plan_has_no_slack_and_says_so():
    found = happviz.slack(tiny([{"name": "buy", "at": "shop", "start": [1, 2]}]))
    assert found.to_frame().empty
    assert found.summary().endswith("No feasible day.")


def test_the_report_shows_the_slack():
    page = report_html(happviz.solve(tiny(WAITING, horizon=60)))
    assert all(words in page for words in ("How much slack is there?", "later at no cost", "would save 8."))
