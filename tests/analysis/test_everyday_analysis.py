import json

import pytest

import happviz
from happviz import figures
from happviz.analysis.second_car import saving, with_second_car
from happviz.report.page import report_html
from happviz.runtime.deadline import Deadline
from happviz.spacetime.person_prism import person_prism
from tests.builders import everyday, random_everyday, tiny

LECTURE = {"name": "lecture", "at": "shop", "start": [30, 30], "duration": 10}


def test_someone_with_no_car_is_offered_walking_before_skipping_the_lecture():
    result = happviz.solve(everyday([LECTURE], [{"name": "Sam"}], [], horizon=100))
    assert [repair.words for repair in result.repairs] == ["Let Sam walk", "Add a car for Sam", "Give up an activity"]
    assert result.repair == {"Sam.modes": ["walk"]}
    assert [happviz.solve(happviz.load(result.scenario, each.changes)).cost for each in result.repairs] == [60, 10, 0]


def test_a_second_car_mends_two_jobs_at_once():
    result = happviz.solve(happviz.load("second_car", {"Mum.modes": []}))
    (car,) = [repair for repair in result.repairs if repair.words == "Add a car"]
    assert happviz.solve(happviz.load(result.scenario, car.changes)).cost == 108


def test_the_papers_rules_offer_the_switch():
    result = happviz.solve(tiny([LECTURE], [{"name": "Sam"}], [], horizon=100))
    assert result.repair == {"rules": "everyday", "Sam.modes": ["walk"]}
    assert any("The paper's rules are in the way" in reason for reason in result.reasons)


@pytest.mark.parametrize("seed", range(60))
def test_any_day_is_explained_and_drawn(seed):
    result = happviz.solve(random_everyday(seed))
    if result.status == "infeasible":
        assert result.repairs
        assert all(happviz.solve(happviz.load(result.scenario, r.changes)).status == "optimal" for r in result.repairs)
    for name in ("timeline", "costs", "trajectories", "trajectories_3d", "prism", "prism_3d", "network", "state_graph"):
        assert json.dumps(getattr(figures, name).spec(result), allow_nan=False)
    assert sum(row["cost"] for row in result.rows()) == pytest.approx(result.cost or 0)


@pytest.mark.parametrize("seed", range(60))
def test_each_persons_plan_lies_in_their_prism(seed):
    result = happviz.solve(random_everyday(seed))
    household = result.scenario.households[0]
    for person, day in zip(household.people, result.households[0].people if result.households else (), strict=False):
        spans = [phase.spans for phase in person_prism(result.scenario, household, person).phases]
        for leg in (leg for leg in day.legs if leg.link is not None):
            for place, step in ((leg.origin, leg.start), (leg.destination, leg.end)):
                assert any(each[place][0] <= step <= each[place][1] for each in spans if place in each)


@pytest.mark.parametrize(
    ("path", "low", "high"),
    [
        ("bus.fare", 0, 80),
        ("bus.cost", 0.5, 4),
        ("car.running_cost", 0, 4),
        ("Mum.vehicle_cost", 0, 50),
        ("travel_cost", 0.5, 4),
        ("waiting_cost", 0, 1),
        ("bus.every", 18, 22),
    ],
)
def test_a_curve_matches_a_solve_at_each_of_its_points_and_between(path, low, high):
    curve = happviz.sensitivity("second_car", path, low, high)
    for regime in curve.regimes:
        (a, first), (b, second) = regime.points[0], regime.points[min(1, len(regime.points) - 1)]
        for value, cost in [*regime.points, *[((a + b) / 2, (first + second) / 2)] * (not curve.stepwise)]:
            typed = {"car": value} if path.endswith("vehicle_cost") else value
            assert happviz.solve(happviz.load("second_car", {path: typed})).cost == pytest.approx(cost)


def test_a_regime_ends_where_the_mode_changes():
    first, second = happviz.sensitivity("second_car", "bus.fare", 0, 80).regimes
    assert (first.high, first.performed) == (36, second.performed)
    assert (first.name, second.name) == ("Mum goes by bus home", "Mum rides with Dad home")


def test_the_flip_is_where_the_two_costs_meet():
    ((fare, pays_above),) = saving(happviz.load("second_car"), "bus.fare", range(31), 30, Deadline()).flips
    one = happviz.load("second_car", {"bus.fare": fare})
    assert (fare, pays_above, happviz.solve(one).cost - happviz.solve(with_second_car(one)).cost) == (8, True, 30)


def test_alternatives_why_not_and_the_report_take_joint_activities():
    plans = happviz.alternatives("student", 3)
    assert [plan.cost for plan in plans] == sorted(plan.cost for plan in plans)
    assert all(set(plan.households[0].participants["dinner"]) == {"Sam", "Kim"} for plan in plans)
    optional = happviz.load("student", {"dinner.required": False, "dinner.benefit": -5})
    assert "dinner is left out, and would be done above a benefit of 0" in happviz.explain(optional, "dinner")
    assert "goes by bus from flat to campus" in report_html(plans[0])
