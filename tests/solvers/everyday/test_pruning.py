"""Each bound and pruning rule of the everyday search, on days where it matters, against the 0-1 program."""

import pytest

import happviz
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Activity
from happviz.solvers.engines import run_engine
from happviz.solvers.everyday import engine, search
from happviz.solvers.everyday.bound import HouseholdBound
from happviz.solvers.everyday.close_orders import close_pairs
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.parts import parts_of
from happviz.solvers.everyday.route_bound import RouteBound, drivers_by_route
from happviz.solvers.everyday.state_space import StateSpace
from happviz.solvers.stages import TO_THE_END, Stage, solve_in_stages
from tests.builders import CASES, assert_optimum, everyday, expected_costs

KNOWN = {name: cost for name, cost in expected_costs(CASES / "everyday").items() if cost is not None}
PARENT = {"name": "p", "drives": ["car"]}
CHILD = {"name": "k", "rides_with": ["p"]}


def indexed(scenario):
    return IndexedHousehold(scenario, scenario.households[0], Deadline())


def assert_search_finds(cost, scenario):
    found = solve_in_stages(scenario, scenario.households[0], Deadline(), stages=[Stage("search", TO_THE_END)])
    assert found.gap_closed
    assert found.cost == pytest.approx(cost)
    assert_optimum(run_engine(scenario, "cbc"), cost)


def links(*rows):
    return [{"from": a, "to": b, "time": time, **dict(*more)} for a, b, time, *more in rows]


BOUNDED = [
    (name, bound)
    for name in KNOWN
    for bound in engine.BOUNDS
    if bound is not RouteBound or drivers_by_route(indexed(happviz.load(CASES / "everyday" / name)))
]


@pytest.mark.parametrize(("name", "bound"), BOUNDED)
def test_with_no_plan_to_prune_by_the_least_bound_never_passes_the_optimum(name, bound):
    space = StateSpace(indexed(happviz.load(CASES / "everyday" / name)))
    day = search.DaySearch(space, bound(space))
    while day.upper > KNOWN[name] + 1e-6:
        assert day.lower <= KNOWN[name] + 1e-6
        day.prove(1)


def test_a_day_too_wide_for_one_bound_is_finished_with_the_other(monkeypatch):
    monkeypatch.setattr("happviz.solvers.everyday.bound._MOST_SHARED_BY_TWO", 0)
    people = [{"name": name, "modes": ["bike"]} for name in "pq"]
    scenario = everyday([{"name": "a", "at": "shop"}], people)
    with pytest.raises(engine.TooWideError):
        search.DaySearch(space := StateSpace(indexed(scenario)), HouseholdBound(space))
    assert_search_finds(20, scenario)


def test_the_bound_is_exact_for_three_people_who_divide_the_errands():
    people = [{"name": name, "modes": ["bike"]} for name in "pqr"]
    errands = [{"name": name, "at": "shop", "start": [10, 10], "duration": 5} for name in "abc"]
    scenario = everyday(errands, people)
    space = StateSpace(indexed(scenario))
    assert search.DaySearch(space, HouseholdBound(space)).lower == 60
    assert_search_finds(60, scenario)


def test_a_running_cost_is_not_counted_twice_for_two_drivers_in_one_car():
    people = [{"name": a, "drives": ["car"], "rides_with": [b]} for a, b in ("pq", "qp")]
    outing = {"name": "a", "at": "shop", "together": True, "required": False, "benefit": 51}
    assert_search_finds(-1, everyday([outing], people, [{"name": "car", "running_cost": 3}]))


def test_a_walk_that_is_put_off_for_its_regret_is_still_taken():
    people = [
        {"name": "p", "drives": ["car"], "modes": ["bike"], "rides_with": ["q"]},
        {"name": "q", "drives": ["car"]},
    ]
    errands = [
        {"name": a, "at": at, "who": [a], "start": [12, 12], "duration": 9} for a, at in (("p", "x"), ("q", "y"))
    ]
    scenario = everyday(errands, people, links=links(("home", "x", 5), ("home", "y", 8)))
    assert HouseholdBound(StateSpace(indexed(scenario))).regret(0, 0, 1) == 5
    assert_search_finds(36, scenario)


def test_a_dearer_state_with_an_optional_activity_still_open_is_not_dominated():
    errands = [
        {"name": "early", "at": "shop", "group": "g", "required": False, "start": [5, 5], "benefit": 3},
        {"name": "must", "at": "shop", "start": [5, 5]},
        {"name": "late", "at": "shop", "group": "g", "required": False, "start": [25, 25], "benefit": 30},
    ]
    assert_search_finds(-10, everyday(errands))


@pytest.mark.parametrize(("aboard", "cost"), [([], 16), (["k"], 23)])
def test_the_number_aboard_decides_between_a_toll_road_and_a_slow_one(aboard, cost):
    roads = links(("home", "shop", 3, {"fare": 5.5}), ("home", "x", 4), ("x", "shop", 4))
    outing = {"name": "a", "at": "shop", "who": ["p", *aboard], "together": True}
    assert_search_finds(cost, everyday([outing], [PARENT, CHILD], links=roads))


def test_the_last_bus_that_is_in_time_is_kept_among_the_trips():
    bus = links(("home", "shop", 3, {"mode": "bus", "departs": [2, 9, 16, 23]}))
    errand = {"name": "a", "at": "shop", "start": [14, 15], "duration": 2}
    assert_search_finds(8, everyday([errand], [{"name": "p", "modes": ["bus"]}], links=bus))


@pytest.mark.parametrize(("second", "cost"), [({}, 40), ({"running_cost": 0.5}, 35)])
def test_only_vehicles_that_are_alike_stand_in_for_each_other(second, cost):
    vehicles = [{"name": "car", "running_cost": 1}, {"name": "van", "running_cost": 1} | second]
    people = [{"name": name, "drives": ["car", "van"]} for name in "pq"]
    errands = [{"name": name, "at": "shop", "who": [name], "start": [5, 5]} for name in "pq"]
    assert_search_finds(cost, everyday(errands, people, vehicles))
    assert_search_finds(15 if second else 20, everyday(errands[:1], people, vehicles))


def test_an_idle_driver_may_have_set_out_before_the_passenger_was_ready():
    """The walker is slow and the stay is short, so the car must leave while she is still on her way."""
    walker = CHILD | {"modes": ["bike"], "home_by": 16}
    errands = [
        {"name": "a", "at": "shop", "who": ["k"], "start": [10, 10], "duration": 1},
        {"name": "call", "at": "home", "who": ["p"], "start": [0, 0], "duration": 6},
    ]
    assert_search_finds(10 + 5 + 10, everyday(errands, [PARENT, walker]))


def test_an_idle_driver_may_have_set_out_ahead_of_the_rush_hour():
    roads = links(("home", "shop", 2, {"times": [[9, 30], [20, 2]]}))
    lessons = {"name": "a", "at": "shop", "who": ["k"], "start": [2, 2], "end": [20, 20]}
    lunch = {"name": "lunch", "at": "home", "who": ["p"], "start": [4, 4]}
    assert_search_finds(4 + 2 + 2 + 10 + 4, everyday([lessons, lunch], [PARENT, CHILD], links=roads))


def test_a_duty_that_is_just_in_reach_is_not_pruned():
    errands = [
        {"name": "extra", "at": "x", "required": False, "benefit": 9, "duration": 3},
        {"name": "duty", "at": "shop", "start": [8, 8], "duration": 2},
    ]
    roads = links(("home", "x", 2), ("x", "shop", 3))
    assert_search_finds(1, everyday(errands, [PARENT | {"home_by": 15}], links=roads))
    assert_search_finds(
        10, everyday([errands[0] | {"duration": 4}, errands[1]], [PARENT | {"home_by": 15}], links=roads)
    )


@pytest.mark.parametrize(("tie", "parts", "cost"), [({}, 2, 40), ({"after": ["p"]}, 1, 40), ({"group": "g"}, 1, 20)])
def test_people_are_searched_apart_only_if_nothing_ties_them(tie, parts, cost):
    first = {"name": "p", "at": "shop", "who": ["p"], "duration": 5} | ({"group": "g"} if "group" in tie else {})
    people = [{"name": name, "modes": ["bike"]} for name in "pq"]
    scenario = everyday([first, {"name": "q", "at": "shop", "who": ["q"]} | tie], people)
    assert len(parts_of(indexed(scenario))) == parts
    assert_search_finds(cost, scenario)


def test_an_activity_at_home_may_be_over_while_a_child_still_walks_to_the_door():
    errands = [
        {"name": "call", "at": "home", "who": ["p"], "start": [2, 2]},
        {"name": "lessons", "at": "shop", "who": ["k"], "start": [4, 4], "after": ["call"]},
    ]
    scenario = everyday(errands, [PARENT, CHILD], links=links(("home", "shop", 1)), access_time=3)
    assert close_pairs(scenario, scenario.households[0])
    assert_search_finds(4 + 2 + 6, scenario)


def test_the_search_refuses_a_key_that_it_does_not_know():
    class Discounted(Activity):
        discount: float = 0

    scenario = everyday()
    household = scenario.households[0].model_copy(update={"activities": (Discounted(name="a", at="shop", discount=3),)})
    with pytest.raises(happviz.InputError, match=r"activities\.discount"):
        solve_in_stages(scenario, household, Deadline())


def test_a_slow_trip_beats_a_quick_one_with_a_fare_where_one_would_wait_anyway():
    """Walking from x to y fills the wait. A bound that knew only the bus would prove the day without the visit."""
    roads = links(("home", "x", 4), ("home", "y", 4), ("x", "y", 4), ("x", "y", 1, {"mode": "bus", "fare": 2}))
    errands = [
        {"name": "a", "at": "x", "start": [4, 4], "required": False, "benefit": 6},
        {"name": "b", "at": "y", "start": [8, 8], "required": False, "benefit": 7},
    ]
    walker = {"name": "p", "modes": ["walk", "bus"]}
    assert_search_finds(-1, everyday(errands, [walker], links=roads, modes=[{"name": "walk", "factor": 1}]))
