"""Each bound, dominance rule and symmetry rule of the routing methods, on a day where a slip in it would show.

Each day's cost can be worked out on paper, and the 0-1 program must agree with it.
"""

import json
import math
from typing import NamedTuple

import pytest

import happviz
from happviz.runtime.deadline import Deadline
from happviz.solvers.routing import cp_sat
from happviz.solvers.routing.cp_sat_model import RoutingModel
from happviz.solvers.routing.cp_sat_text import scale_for
from happviz.solvers.routing.problem import RoutingProblem
from happviz.solvers.routing.subsets_with_lifts import best_routes_with_lifts
from happviz.solvers.rule_sets import routing_problem
from tests.builders import document
from tests.solvers.corners.reference import optimum

MUM, DAD = ({"name": name, "drives": ["car", "van"]} for name in ("mum", "dad"))
ANN, BOB = ({"name": name, "rides_with": ["mum"]} for name in ("ann", "bob"))
CARS = [{"name": "car"}, {"name": "van"}]


class Day(NamedTuple):
    problem: RoutingProblem
    cost: float


def street(origin, to, time, **keys):
    return {"from": origin, "to": to, "time": time, **keys}


def activity(name, at="shop", begins=None, **keys):
    return {"name": name, "at": at, **keys} | ({} if begins is None else {"start": [begins, begins]})


def day(cost, activities, people=(MUM,), vehicles=CARS, **settings):
    """A day whose optimum is `cost`. Unless it has links of its own, the shop is two steps from home."""
    settings = {"horizon": 16, "links": [street("home", "shop", 2)]} | settings
    scenario = happviz.load(document(activities, people, vehicles, **settings))
    assert optimum(scenario) == pytest.approx(cost)
    return Day(routing_problem(scenario, scenario.households[0], Deadline()), cost)


def subsets_bound(problem, to_beat=math.inf):
    assert problem.suits_subsets
    return best_routes_with_lifts(problem, to_beat, Deadline()).bound


def full_model(problem):
    return RoutingModel(problem, dict(enumerate(problem.stops)), sketch=False, timed=True)


@pytest.fixture(scope="module")
def bound_of():
    """CP-SAT's bound on a model."""
    worker = cp_sat.start_worker()

    def solve(model):
        question = json.dumps({"model": model.text(), "parameters": cp_sat.PARAMETERS})
        return json.loads(worker.ask(question).result())["bound"] / model.scale.factor

    yield solve
    worker.stop()


# relaxation.py and trips.py


def test_a_passenger_needs_no_stop_between_two_activities_at_one_place(bound_of):
    lessons = activity("lessons", begins=2, duration=4, who=["ann"], end=[6, 6])
    club = activity("club", begins=6, duration=4, who=["ann"], end=[10, 10])
    work = activity("work", "office", begins=5, duration=2, who=["mum"])
    links = [street("home", "shop", 2), street("home", "office", 1)]
    problem, cost = day(14, [lessons, club, work], [MUM, ANN], rules="everyday", links=links)
    assert bound_of(full_model(problem)) <= cost


def test_a_passenger_needs_no_stop_to_leave_and_enter_the_parked_car(bound_of):
    work = activity("work", begins=2, duration=8, who=["mum"])
    lesson = activity("lesson", begins=4, duration=2, who=["ann"], end=[6, 6])
    problem, cost = day(14, [work, lesson], [MUM, ANN], rules="everyday")
    assert bound_of(full_model(problem)) <= cost


def test_a_lone_lift_holds_the_driver_to_its_windows(bound_of):
    lesson = activity("lesson", begins=2, duration=8, who=["ann"], end=[10, 10])
    problem, cost = day(12, [lesson], [MUM, ANN], rules="everyday")
    assert bound_of(full_model(problem)) == cost - 4  # all but the passenger's time


def test_the_second_person_at_a_joint_activity_does_not_wait(bound_of):
    joint = activity("joint", begins=2, duration=3, who=["mum", "dad"], together=True)
    errands = [activity(f"errand {step}", begins=step, who=["dad"]) for step in (2, 5)]
    problem, cost = day(8, [joint, *errands], [MUM, DAD], rules="everyday")
    assert bound_of(full_model(problem)) == cost


@pytest.mark.parametrize(
    ("cost", "settings"),
    [(4, {"links": [street("home", "shop", 2), street("shop", "park", 1, cost=0)]}), (6, {"waiting_cost": 3})],
)
def test_driving_about_may_be_cheaper_than_waiting(cost, settings, bound_of):
    settings = {"links": [street("home", "shop", 2), street("shop", "park", 1)]} | settings
    problem, _ = day(cost, [activity("a", begins=2), activity("b", begins=4)], **settings)
    assert bound_of(full_model(problem)) <= cost


def test_a_traveller_who_rides_pays_no_toll_nor_for_a_vehicle(bound_of):
    errands = [activity(name, begins=2, who=[name]) for name in ("mum", "dad")]
    dad = DAD | {"rides_with": ["mum"], "vehicle_cost": {"car": 50, "van": 50}}
    problem, cost = day(28, errands, [MUM, dad], rules="everyday", links=[street("home", "shop", 2, fare=10)])
    assert bound_of(full_model(problem)) <= cost


def test_a_traveller_has_the_best_of_their_vehicles(bound_of):
    vehicles = [{"name": "car", "leave_time": 3, "park_time": 3, "seats": 0}, {"name": "van"}]
    problem, cost = day(4, [activity("a", begins=2, who=["ann"])], [MUM, ANN], vehicles, horizon=4)
    assert bound_of(full_model(problem)) == cost


@pytest.mark.parametrize("rules", ["paper", "everyday"])
def test_a_stop_opens_the_way_through_a_zone(rules, bound_of):
    links, nodes = [street("home", "shop", 1), street("shop", "park", 1)], [{"name": "shop", "through": False}]
    errands = [activity("a"), activity("b", "park"), activity("c")]
    problem, cost = day(4, errands, rules=rules, links=links, nodes=nodes)
    assert bound_of(full_model(problem)) == subsets_bound(problem) == cost


def test_the_steps_of_a_slow_cheap_trip_are_not_paid_again_as_waiting(bound_of):
    links = [street("home", "shop", 3), street("shop", "park", 1, fare=9), street("park", "home", 3)]
    errands = [activity("a", begins=3), activity("b", "park", begins=7)]
    problem, cost = day(10, errands, rules="everyday", links=[*links, street("shop", "park", 4)])
    assert bound_of(full_model(problem)) == cost


def test_without_travel_each_goal_costs_its_cheapest_way_or_nothing():
    either = [activity("a", benefit=3, group="g"), activity("b", "home", benefit=5, group="g")]
    chores = [activity("c", "home", benefit=-2), activity("d", benefit=-4, required=False)]
    problem, cost = day(-3, [*either, *chores], rules="everyday")
    assert problem.cost_without_travel(problem.goals) == cost


# cp_sat.py, cp_sat_model.py and cp_sat_text.py


@pytest.mark.parametrize(
    ("dad", "cost", "interchangeable"),
    [
        ({}, 8, True),
        ({"vehicle_cost": {"car": 3, "van": 3}}, 11, False),
        ({"home_by": 5}, math.inf, False),
        ({"depart": [1, 9]}, math.inf, False),
    ],
)
def test_only_alike_travellers_are_interchangeable(dad, cost, interchangeable, bound_of):
    problem, _ = day(cost, [activity(name, begins=2, duration=2) for name in "ab"], [MUM, DAD | dad])
    model = full_model(problem)
    assert (not model.made_by, bound_of(model)) == (interchangeable, cost)


@pytest.mark.parametrize(
    ("second", "cost"),
    [([5, 5], 5.5), ([6, 6], 6), ([10, 10], 8), ([12, 12], 8), ([3, 14], 4.5), ([7, 14], 6.5), ([11, 14], 8)],
)
def test_the_cheaper_of_waiting_and_going_home_is_never_left_out(second, cost, bound_of):
    problem, _ = day(cost, [activity("a", begins=2), activity("b", start=second)], waiting_cost=0.5)
    assert bound_of(full_model(problem)) == cost


def test_the_way_by_home_stays_where_only_a_long_wait_is_dearer(bound_of):
    problem, cost = day(8, [activity("a", begins=2), activity("b", start=[3, 14], duration=2, end=[12, 14])])
    assert bound_of(full_model(problem)) == cost


def test_the_straight_way_stays_where_going_home_does_not_always_fit(bound_of):
    links = [street("home", "shop", 2), street("home", "park", 2), street("shop", "park", 1, fare=9)]
    errands = [activity("a", begins=2), activity("b", "park", start=[3, 9])]
    problem, cost = day(14, errands, [MUM | {"home_by": 5}], rules="everyday", links=links)
    assert bound_of(full_model(problem)) <= cost


def test_a_sketch_with_no_clock_lets_a_passenger_do_what_the_driver_has_no_time_for(bound_of):
    problem, cost = day(4, [activity(name, duration=6) for name in "ab"], [MUM, ANN], waiting_cost=0, horizon=10)
    sketch, _ = cp_sat.models_of(problem._replace(stops=[stop._replace(opens=0, closes=9) for stop in problem.stops]))
    assert (sketch.sketch, len(sketch.stops), bound_of(sketch)) == (True, 2, cost)


@pytest.mark.parametrize(("seats", "cost"), [(2, 4), (1, math.inf)])
def test_under_the_papers_rules_each_passenger_takes_a_seat_all_day(seats, cost, bound_of):
    lessons = [activity(name, who=[name]) for name in ("ann", "bob")]
    problem, _ = day(cost, lessons, [MUM, ANN, BOB], [car | {"seats": seats} for car in CARS], horizon=6)
    assert bound_of(full_model(problem)) == cost


@pytest.mark.parametrize("cost", [1 / 3, -1 / 3, math.pi / 10, -math.pi / 10, 0.1234567891])
def test_a_scaled_cost_is_no_higher_than_the_real_one_and_hardly_lower(cost):
    scale = scale_for([cost, 1 / 999_983, 1 / 999_979], 1000)  # no common denominator is small enough
    assert 0 <= cost - scale.whole(cost) / scale.factor < 1e-9


# subsets.py and subsets_with_lifts.py


def test_a_dearer_label_stays_if_it_is_earlier():
    """Going round by x, y and z is cheapest. But x opens late, and only y, x, z is in time for the last errand."""
    links = [street(*ends, 1) for ends in (("home", "x"), ("x", "y"), ("y", "z"), ("z", "home"))]
    errands = [activity("x", "x", start=[4, 4]), activity("y", "y", start=[0, 6], duration=1)]
    errands += [activity("z", "z", start=[5, 7]), activity("last", "home", begins=7)]
    problem, cost = day(6, errands, links=links, waiting_cost=0)
    assert subsets_bound(problem) == cost


def test_a_pick_up_may_follow_its_drop_off_if_only_a_passenger_may_do_the_activity():
    problem, cost = day(4, [activity("lesson", duration=3, who=["ann"])], [MUM, ANN], waiting_cost=0)
    assert subsets_bound(problem) == cost


@pytest.mark.parametrize(("children", "cost"), [([], -6), ([ANN], -16), ([ANN, BOB], -26)])
def test_each_passenger_can_do_one_more_activity_at_the_same_time(children, cost):
    errands = [activity(name, begins=2, duration=3, benefit=10, required=False) for name in "abcd"]
    problem, _ = day(cost, errands, [MUM, *children], waiting_cost=0, horizon=7)
    assert subsets_bound(problem) == cost


@pytest.mark.parametrize("benefit", [-30, 0, 1 / 3, 30])
def test_the_completions_never_cut_off_the_best_routes(benefit):
    errands = [activity(name, begins=2, duration=3, benefit=benefit) for name in "abc"]
    errands.append(activity("not worth it", benefit=-20, required=False))
    ann = ANN | {"rides_with": ["mum", "dad"]}
    problem, cost = day(8 - 3 * benefit, errands, [MUM, DAD, ann], waiting_cost=0, horizon=7)
    assert subsets_bound(problem, cost + 1e-3) == pytest.approx(cost, rel=0, abs=1e-6)


@pytest.mark.parametrize("benefit", [1e6 + 1 / 3, 1e6 + 2 / 3])
def test_rounding_the_completions_to_single_precision_cuts_off_nothing(benefit):
    problem, cost = day(4 - 2 * benefit, [activity(name, benefit=benefit) for name in "ab"])
    assert subsets_bound(problem, cost + 1e-3) == pytest.approx(cost, rel=0, abs=1e-6)


@pytest.mark.parametrize(("cars", "cost"), [(CARS, -12), (CARS[:1], -6)])
def test_one_table_of_routes_serves_as_many_alike_travellers_as_have_a_car(cars, cost):
    errands = [activity(name, begins=2, duration=3, benefit=10, required=False) for name in "abc"]
    people = [person | {"drives": [car["name"] for car in cars]} for person in (MUM, DAD)]
    problem, _ = day(cost, errands, people, cars)
    assert subsets_bound(problem) == cost


@pytest.mark.parametrize("dad", [{"home_by": 9}, {"depart": [1, 9]}, {"vehicle_cost": {"car": 1, "van": 1}}])
def test_subsets_declines_travellers_who_are_not_alike(dad):
    assert not day(4, [activity("a")], [MUM, DAD | dad]).problem.suits_subsets


def test_under_everyday_rules_a_lift_costs_its_passengers_ride():
    links = [street("home", "shop", 2), street("shop", "park", 1)]
    errands = [activity("a", begins=2, duration=5), activity("b", "park", begins=3, duration=3)]
    problem, cost = day(10, errands, [MUM, ANN], rules="everyday", links=links, waiting_cost=0)
    assert subsets_bound(problem) == cost
