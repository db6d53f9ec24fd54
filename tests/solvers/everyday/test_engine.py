from unittest import mock

import pytest

import happviz
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.solvers.engines import run_engine
from happviz.solvers.everyday import bound, engine
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.search import DaySearch
from happviz.solvers.everyday.state_space import StateSpace
from tests.builders import CASES, assert_optimum, everyday, expected_costs

RANDOM, WEEKDAYS = expected_costs(CASES / "everyday"), expected_costs(CASES / "weekdays")


@pytest.mark.parametrize("name", RANDOM)
def test_the_engine_matches_two_independent_solvers(name):
    assert_optimum(run_engine(happviz.load(CASES / "everyday" / name)), RANDOM[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", RANDOM)
def test_cbc_matches_them_too(name):
    assert_optimum(run_engine(happviz.load(CASES / "everyday" / name), "cbc"), RANDOM[name])


@pytest.mark.parametrize("name", WEEKDAYS)
def test_a_family_weekday_is_proven(name):
    assert_optimum(run_engine(happviz.load(CASES / "weekdays" / name)), WEEKDAYS[name])


def test_every_surveyed_day_is_proven(outside):
    for name, cost in (expected_costs(outside / "diaries") | {"9000171017.toml": 640}).items():
        assert_optimum(run_engine(happviz.load(outside / "diaries" / name)), cost)


def test_three_children_and_one_seat_make_six_tours():
    children = [{"name": name, "rides_with": ["p"]} for name in "abc"]
    lessons = [{"name": name, "at": "shop", "who": [name], "start": [0, 30], "end": [40, 70]} for name in "abc"]
    lessons.append({"name": "lunch", "at": "home", "who": ["p"], "start": [35, 35]})
    people, vehicles = [{"name": "p", "drives": ["car"]}, *children], [{"name": "car", "seats": 1}]
    result = happviz.solve(everyday(lessons, people, vehicles, horizon=90, waiting_cost=0))
    assert (result.cost, len(result.households[0].tours)) == (6 * 10 + 6 * 5, 6)


def test_passing_home_ends_a_tour_so_a_longer_way_can_win():
    links = [{"from": a, "to": b, "time": t} for a, b, t in (("home", "x", 2), ("home", "y", 2), ("x", "y", 6))]
    errands = [{"name": place, "at": place} for place in "xy"]
    people = [{"name": "p", "drives": ["car"], "vehicle_cost": {"car": 3}}]
    result = happviz.solve(everyday(errands, people, links=links))
    assert (result.cost, len(result.households[0].tours)) == (13, 1)


def test_a_factor_is_exact():
    scenario = everyday(
        [{"name": "a", "at": "shop"}],
        [{"name": "p", "modes": ["walk"]}],
        links=[{"from": "home", "to": "shop", "time": 50}],
        modes=[{"name": "walk", "factor": 1.1}],
        horizon=200,
    )
    assert happviz.solve(scenario).cost == 110  # 1.1 * 50 is a little over 55 in floating point


@pytest.mark.parametrize("name", ["dp", "cbc"])
def test_nobody_is_taken_along_for_nothing(name):
    people = [{"name": "p", "drives": ["car"]}, {"name": "k", "rides_with": ["p"]}]
    errands = [
        {"name": "a", "at": "shop", "who": ["p"], "start": [5, 5]},
        {"name": "b", "at": "shop", "who": ["p"], "start": [30, 30]},
    ]
    plan = happviz.solve(everyday(errands, people, travel_cost=0, waiting_cost=0), name).households[0]
    assert [tour.passengers for tour in plan.tours] == [()]


def test_at_a_limit_the_best_plan_comes_with_an_honest_bound(monkeypatch):
    monkeypatch.setattr(engine, "MAX_STATES", 1500)
    result = happviz.solve(CASES / "weekdays/weekday_4.toml")
    assert result.status == "feasible"
    assert result.bound < 14 <= result.cost
    assert "over 1,500 states" in result.notes[0]


@pytest.mark.parametrize("name", ["lagrangian", "appendix"])
def test_an_engine_for_the_papers_rules_says_so(name):
    with pytest.raises(happviz.InputError, match="follows the paper's rules only"):
        happviz.solve("second_car", name)


def test_capacity_is_refused_unless_it_is_ignored():
    scenario = happviz.load("second_car", {"home-hall.capacity": 1})
    with pytest.raises(happviz.InputError, match="home to hall has a capacity"):
        happviz.solve(scenario)
    assert happviz.solve(scenario, congestion="ignore").cost == 128


def test_the_json_gives_each_persons_legs_and_each_outing():
    (family,) = happviz.solve("second_car").to_dict()["households"]
    mum, _, ada = family["people"]
    assert sum(person["cost"] for person in family["people"]) == family["cost"] == 128
    assert [(tour["driver"], tour["passengers"]) for tour in family["tours"]] == [("Dad", ["Ada"]), ("Mum", [])]
    assert [leg["mode"] for leg in mum["legs"] if leg["mode"]] == ["bus", "bus", "car", "car"]
    assert {(leg["vehicle"], leg["driver"]) for leg in ada["legs"] if leg["kind"] == "ride"} == {("car", "Dad")}
    assert [leg["kind"] for leg in family["tours"][0]["legs"] if leg.get("person") == "Ada"] == ["drop_off", "pick_up"]


def test_a_dive_that_leaves_no_state_is_a_proof():
    scenario = happviz.load(CASES / "everyday" / "after_01.toml")
    space = StateSpace(IndexedHousehold(scenario, scenario.households[0], Deadline()))
    search = DaySearch(space, bound.HouseholdBound(space))
    list(search.dive(10**6))
    search.prove(1)
    assert search.proven and search.lower == pytest.approx(RANDOM["after_01.toml"])


def test_a_solve_does_not_depend_on_the_places_of_the_one_before():
    for place in ("campus", "college"):  # no link reaches it yet
        nodes = [{"name": name} for name in ("home", "shop", place)]
        visit = {"name": "visit", "at": place, "benefit": 5, "required": False}
        assert_optimum(happviz.solve(everyday([visit], [{"name": "p", "modes": ["walk"]}], nodes=nodes)), 0)


def test_a_plan_from_a_dive_states_the_cost_of_its_own_legs():
    errands = [
        {"name": "a", "at": "shop", "start": [3, 4], "end": [6, 6]},
        {"name": "b", "at": "shop", "who": ["k"], "start": [6, 7], "end": [9, 12]},
        {"name": "c", "at": "shop", "duration": 1},
    ]
    people = [{"name": "p", "drives": ["car"]}, {"name": "k", "rides_with": ["p"]}]
    scenario = everyday(errands, people, horizon=13, links=[{"from": "home", "to": "shop", "time": 2}])
    with mock.patch.object(engine, "_STATES_IN_A_STEP", 1):
        steps = list(engine.search_in_steps(scenario, scenario.households[0], Deadline(), any_plan=True))
    found = [each for each in steps if each and each.plans]
    assert found[0].cost > found[-1].cost == 12
    assert [each.cost for each in found] == [check(scenario, each.plans) for each in found]
