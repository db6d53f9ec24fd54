"""The searches that all patterns share, each alone, against the 0-1 program of each pattern."""

import copy
import math
import random

import pytest

import happviz
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.scenario.edit import performing, replaced, without_benefits
from happviz.solvers import efforts, rule_sets
from happviz.solvers.efforts import candidate_sets, count_sets, efforts_of, plan_for, solve_each
from happviz.solvers.everyday import every_pattern
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.lone_traveller import travels_alone
from happviz.solvers.rule_sets import rules_of
from tests.builders import CASES, document, everyday, random_document, tiny
from tests.solvers.corners.days import day_of
from tests.solvers.corners.reference import optimum

SHOP = {"name": "shop", "at": "shop", "required": False}


def plain(source):
    scenario = happviz.load(source)
    return without_benefits(scenario, scenario.households[0])


def shared_efforts(scenario):
    household = scenario.households[0]
    search = rules_of(scenario).search_patterns(scenario, household, candidate_sets(household), Deadline())
    settled = dict(filter(None, search))
    if len(settled) < count_sets(household):
        return None
    return {performed: effort for performed, effort in settled.items() if effort.cost < math.inf}


def assert_true_efforts(scenario, found):
    """Each set has the optimum of its own 0-1 program, and a plan that performs just that set at that cost."""
    household = scenario.households[0]
    for performed in candidate_sets(household):
        least = optimum(replaced(scenario, ("households",), (performing(household, performed),)))
        assert (found[performed].cost if performed in found else math.inf) == pytest.approx(least), sorted(performed)
        if performed in found:
            plan = plan_for(scenario, household, performed, found[performed])
            assert (set(plan.performed), check(scenario, [plan])) == (performed, pytest.approx(least))


def living_alone(day, seed):
    """A day with only its first person, who may do all activities."""
    day, dice = copy.deepcopy(day), random.Random(seed)
    household = day["households"][0]
    cars = [vehicle["name"] for vehicle in household["vehicles"]][: dice.choice([0, 1, 1, 2])]
    own = {key: value for key, value in household["people"][0].items() if key not in ("rides_with", "vehicle_cost")}
    household["people"] = [own | {"drives": cars, "vehicle_cost": {car: dice.choice([0, 2]) for car in cars}}]
    for activity in household["activities"]:
        activity["required"] = dice.random() < 0.15
        for key in ("who", "after"):
            activity.pop(key, None)
    return day


@pytest.mark.parametrize("seed", range(60))
def test_the_papers_search_finds_every_effort(seed):
    scenario = plain(random_document(seed))
    assert_true_efforts(scenario, shared_efforts(scenario))


def test_someone_who_lives_alone_has_every_effort_from_one_program():
    days = (plain(living_alone(day, seed)) for seed in range(90) if (day := day_of(seed))["rules"] == "everyday")
    suited = [day for day in days if travels_alone(IndexedHousehold(day, day.households[0], Deadline()))]
    assert len(suited) > 25
    for scenario in suited:
        assert_true_efforts(scenario, shared_efforts(scenario))


@pytest.mark.parametrize("by_route", [False, True])
def test_everyday_searches_that_share_their_tables_find_every_effort(by_route, monkeypatch):
    if by_route:
        monkeypatch.setattr(every_pattern, "_SHORT_TRY", -1)
        monkeypatch.setattr(every_pattern, "_SHORTEST_TRY", -1)
    days = [
        plain(day) for seed in range(45 * by_route, 45 + 45 * by_route) if (day := day_of(seed))["rules"] == "everyday"
    ]
    settled = [(day, found) for day in days if count_sets(day.households[0]) <= 8 and (found := shared_efforts(day))]
    assert len(settled) > 12
    for scenario, found in settled:
        assert_true_efforts(scenario, found)


def test_a_pattern_that_is_too_hard_for_the_shared_search_gets_a_solve(monkeypatch):
    scenario = plain(CASES / "choice/after_school_club.toml")
    shared = shared_efforts(scenario)
    for limit in ("_SHORT_TRY", "_SHORTEST_TRY", "_MOST_STATES"):
        monkeypatch.setattr(every_pattern, limit, 3)
    assert shared_efforts(scenario) is None
    found = efforts_of(scenario, scenario.households[0], Deadline())
    assert {done: each.cost for done, each in found.items()} == {done: each.cost for done, each in shared.items()}


BUS = {"from": "home", "to": "shop", "time": 2, "mode": "bus", "every": 15}
AT_SEVEN = SHOP | {"start": [7, 7]}


@pytest.mark.parametrize(
    "day",
    [
        document([AT_SEVEN], [{"name": "p", "modes": ["bus"]}], links=[BUS]),
        document([AT_SEVEN], links=[{"from": "home", "to": "shop", "time": 5, "times": [[20, 1]]}]),
        document([AT_SEVEN | {"after": ["call"]}, {"name": "call", "at": "home", "start": [20, 20]}]),
        document(
            [AT_SEVEN],
            [{"name": "p", "drives": ["car", "van"], "vehicle_cost": {"car": 9}}],
            [{"name": "car"}, {"name": "van", "running_cost": 1}],
        ),
        document(
            [AT_SEVEN, {"name": "pool", "at": "pool", "required": False}],
            links=[{"from": "home", "to": "shop", "time": 5}, {"from": "shop", "to": "pool", "time": 1}],
            nodes=[{"name": "shop", "through": False}],
        ),
    ],
    ids=["timetable", "rush hour", "after", "two kinds of vehicle", "zone"],
)
def test_a_lone_travellers_effort_counts_what_a_bound_would_leave_out(day):
    scenario = plain(day | {"rules": "everyday"})
    assert_true_efforts(scenario, efforts_of(scenario, scenario.households[0], Deadline()))


def test_an_errand_whose_window_has_closed_is_not_forgotten():
    found = shared_efforts(plain(tiny([AT_SEVEN, {"name": "late", "at": "shop", "start": [20, 20]}])))
    assert {tuple(sorted(done)): each.cost for done, each in found.items()} == {("late",): 10, ("late", "shop"): 20}


def test_alternatives_are_told_apart_whoever_does_them():
    people = [{"name": "p", "drives": ["car"]}, {"name": "q", "drives": ["van"], "vehicle_cost": {"van": 1}}]
    group = [SHOP | {"group": "g", "who": ["p"]}, SHOP | {"name": "other", "group": "g", "who": ["q"]}]
    found = shared_efforts(plain(tiny(group, people, [{"name": "car"}, {"name": "van"}])))
    assert {tuple(done): each.cost for done, each in found.items()} == {(): 0, ("shop",): 10, ("other",): 11}


def test_a_search_that_takes_too_long_gives_way_to_a_solve_each(monkeypatch):
    scenario = plain("case_a")
    shared = shared_efforts(scenario)
    monkeypatch.setattr(rule_sets, "PAPER", rule_sets.PAPER._replace(steps_for_a_pattern=-1))
    calls = []
    monkeypatch.setattr(efforts, "solve_each", lambda *args: calls.append(args) or solve_each(*args))
    found = efforts_of(scenario, scenario.households[0], Deadline())
    assert [len(sets) for _, _, sets, _ in calls] == [4]
    assert {done: each.cost for done, each in found.items()} == {done: each.cost for done, each in shared.items()}


def test_sets_respect_required_and_groups():
    group = [SHOP | {"name": "x", "group": "g"}, SHOP | {"name": "y", "group": "g", "required": True}]
    household = everyday([SHOP, SHOP | {"name": "g", "required": True}, *group]).households[0]
    assert count_sets(household) == 4
    assert {"".join(sorted(each)) for each in candidate_sets(household)} == {"gx", "gy", "gshopx", "gshopy"}
