"""The route bound and its parts: on days where each matters against the 0-1 program, and on random days."""

import math
import random

import pytest

import happviz
from happviz.runtime.deadline import Deadline
from happviz.solvers.engines import run_engine
from happviz.solvers.everyday.bound import HouseholdBound
from happviz.solvers.everyday.close_orders import close_pairs
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.route_bound import RouteBound, drivers_by_route
from happviz.solvers.everyday.search import DaySearch
from happviz.solvers.everyday.state_space import StateSpace
from tests.builders import assert_optimum, everyday, random_everyday

PARENT, CHILD = {"name": "p", "drives": ["car"]}, {"name": "k", "rides_with": ["p"]}
COUPLE = [{"name": a, "drives": ["car"], "rides_with": [b]} for a, b in ("pq", "qp")]
LESSONS = {"name": "lessons", "at": "shop", "who": ["k"], "start": [5, 5], "end": [25, 35]}
TWO_PLACES = [{"from": "home", "to": place, "time": 3} for place in "xy"]


def space_of(scenario):
    return StateSpace(IndexedHousehold(scenario, scenario.households[0], Deadline()))


def first_and_highest_bound(space, bound):
    """The bound of the empty day, and the highest that the search ever claims."""
    search = DaySearch(space, bound(space))
    first = highest = search.lower
    while not search.proven:
        highest = max(highest, search.lower)
        search.prove(1)
    return first, max(highest, search.lower)


def assert_bounds(scenario, first, optimum):
    assert_optimum(run_engine(scenario, "cbc"), optimum)
    assert first_and_highest_bound(space_of(scenario), RouteBound) == pytest.approx((first, optimum))


def test_it_counts_the_drivers_trips_for_a_lift():
    scenario = everyday([LESSONS], [PARENT, CHILD])
    assert first_and_highest_bound(space_of(scenario), HouseholdBound)[0] == 10
    assert_bounds(scenario, 30, 30)


def test_it_counts_a_childs_wait_for_a_late_pick_up():
    call = {"name": "call", "at": "home", "who": ["p"], "start": [10, 10], "duration": 18}
    assert_bounds(everyday([LESSONS, call], [PARENT, CHILD]), 38, 38)


def test_a_child_who_stays_on_for_a_club_is_not_charged_for_waiting():
    club = {"name": "club", "at": "shop", "who": ["k"], "start": [25, 25], "duration": 8}
    assert_bounds(everyday([LESSONS, club], [PARENT, CHILD]), 30, 30)


def test_a_walker_may_leave_a_lift_out_at_the_surcharge():
    scenario = everyday(
        [LESSONS], [PARENT, CHILD | {"modes": ["walk"]}], modes=[{"name": "walk", "factor": 1, "cost": 2}]
    )
    assert_bounds(scenario, 20, 20)


def test_one_walk_between_two_activities_is_not_surcharged_twice():
    rows = [{"name": at, "at": at, "who": ["k"], "start": [step, step]} for at, step in (("x", 6), ("y", 8))]
    call = {"name": "call", "at": "home", "who": ["p"], "start": [0, 0], "duration": 30}
    links = [*TWO_PLACES, {"from": "x", "to": "y", "time": 1}]
    assert_bounds(everyday([*rows, call], [PARENT, CHILD | {"modes": ["bike"]}], links=links), 14, 14)


@pytest.mark.parametrize(("cars", "cost"), [(["car"], 24), (["car", "van"], 12)])
def test_one_car_cannot_stand_by_at_two_jobs(cars, cost):
    jobs = [
        {"name": "early", "at": "x", "who": ["p"], "start": [3, 3], "duration": 26},
        {"name": "late", "at": "y", "who": ["q"], "start": [9, 9], "duration": 14},
    ]
    people = [person | {"drives": cars} for person in COUPLE]
    assert_bounds(everyday(jobs, people, [{"name": name} for name in cars], links=TWO_PLACES), cost, cost)


def test_a_passenger_may_run_an_errand_while_the_car_drives_on():
    errands = [{"name": at, "at": at, "duration": 12} for at in "xy"]
    links = [{"from": "home", "to": "x", "time": 2}, {"from": "x", "to": "y", "time": 1}]
    assert_bounds(everyday(errands, [PARENT, CHILD], links=links, horizon=18), 6, 12)


def test_an_errand_that_anyone_may_do_can_fill_the_drivers_wait():
    links = [{"from": "home", "to": "shop", "time": 5}, {"from": "shop", "to": "x", "time": 1}]
    assert_bounds(everyday([LESSONS, {"name": "a", "at": "x", "duration": 18}], [PARENT, CHILD], links=links), 22, 22)


def test_a_child_may_leave_and_enter_the_car_while_its_driver_is_busy():
    work = {"name": "work", "at": "shop", "who": ["p"], "start": [5, 5], "duration": 15}
    assert_bounds(everyday([LESSONS | {"start": [10, 10], "end": [12, 12]}, work], [PARENT, CHILD]), 28, 33)


def test_a_child_who_waits_in_the_parked_car_is_not_early():
    work = {"name": "work", "at": "shop", "who": ["p"], "start": [5, 5], "duration": 20}
    lessons = LESSONS | {"start": [5, 20], "prefer": 15, "early_cost": 5}
    assert_bounds(everyday([lessons, work], [PARENT, CHILD]), 20, 30)


def test_a_walker_may_be_fetched_from_a_visit_after_its_window():
    people = [PARENT | {"depart": [10, 40]}, *(CHILD | {"name": name, "modes": ["bus"]} for name in "km")]
    links = [
        {"from": "home", "to": "shop", "time": 5},
        {"from": "home", "to": "shop", "time": 5, "mode": "bus", "two_way": False},
    ]
    visit = {"name": "a", "at": "shop", "who": ["k", "m"], "start": [5, 5], "duration": 10}
    assert_bounds(everyday([visit], people, links=links), 10, 20)


def test_someone_who_is_at_a_visits_door_needs_no_call():
    walkers = [{"name": name, "modes": ["walk"], "rides_with": ["p"]} for name in "km"]
    visit = {"name": "a", "at": "shop", "who": ["k", "m"], "together": True, "start": [5, 5]}
    modes = [{"name": "walk", "factor": 1, "cost": 1.25}]
    assert_bounds(everyday([visit], [PARENT, *walkers], modes=modes), 25, 25)


def test_a_walker_who_has_done_an_errand_owes_only_the_way_back():
    walkers = [{"name": name, "modes": ["walk"], "rides_with": ["p"]} for name in "km"]
    visit = {"name": "a", "at": "shop", "who": ["k", "m"]}
    assert_bounds(everyday([visit], [PARENT, *walkers], modes=[{"name": "walk", "factor": 1, "cost": 1.25}]), 2.5, 12.5)


def test_two_routes_divide_the_lifts():
    people = [*({"name": name, "drives": [name]} for name in "pq"), {"name": "k", "rides_with": ["p", "q"]}]
    busy = [
        {"name": name, "at": "x", "who": [name], "start": [step, step], "duration": 14}
        for name, step in (("p", 3), ("q", 20))
    ]
    links = [*TWO_PLACES, {"from": "home", "to": "shop", "time": 5}]
    assert_bounds(everyday([LESSONS, *busy], people, [{"name": name} for name in "pq"], links=links), 42, 42)


def test_it_declines_two_drivers_who_may_both_stand_by_at_one_activity():
    people, cars = [person | {"drives": ["car", "van"]} for person in COUPLE], [{"name": "car"}, {"name": "van"}]
    outing = {"name": "a", "at": "shop", "together": True}
    assert drivers_by_route(space_of(everyday([outing], people, cars)).household) == []


def family_day(seed):
    """A random day with more duties, lifts and preferred times than the 0-1 program could check in bulk."""
    document, dice = random_everyday(seed, horizon=44, most_activities=5), random.Random(seed)
    household = document["households"][0]
    names = [person["name"] for person in household["people"]]
    for activity in household["activities"]:
        if dice.random() < 0.5:
            first = dice.randint(3, 24)
            activity |= {
                "who": [dice.choice(names)],
                "required": True,
                "start": [first, first + dice.choice([2, 6, 14])],
            }
            activity["duration"] = dice.choice([0, 3, 9, 13])
            activity.pop("end", None)
        if dice.random() < 0.3:
            activity["prefer"] = dice.randint(3, 30)
    for person in household["people"]:
        if dice.random() < 0.7:
            person["rides_with"] = [name for name in names if name != person["name"]]
    return happviz.load(document)


def agrees_with_the_other_bound(seed):
    """Whether the day is feasible; None if the bound declines it. The corner days check the other bound."""
    scenario = family_day(seed)
    space = space_of(scenario)
    if not drivers_by_route(space.household) or close_pairs(scenario, scenario.households[0]):
        return None
    _, optimum = first_and_highest_bound(space, HouseholdBound)
    assert first_and_highest_bound(space, RouteBound)[1] == pytest.approx(optimum), f"seed {seed}"
    return optimum < math.inf


@pytest.mark.parametrize("first", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (100, 200, 300))])
def test_on_random_days_it_never_passes_the_optimum(first):
    assert sum(bool(agrees_with_the_other_bound(seed)) for seed in range(first, first + 100)) > 30
