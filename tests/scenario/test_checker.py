from dataclasses import replace

import pytest

import happviz
from happviz.scenario.checker import check
from happviz.scenario.errors import PlanError
from happviz.scenario.plan import HouseholdPlan, Leg, Tour


def printed_tour(scenario, driver, vehicle, passengers, rows):
    """A tour from the paper's rows, each (kind, place at its end, step at its end, activity)."""
    legs, place, step = [], scenario.households[0].home, rows[0]
    activities = {a.name: a for a in scenario.households[0].activities}
    for kind, there, end, *named in rows[1:]:
        link = next((i for i, k in enumerate(scenario.links) if {k.origin, k.destination} == {place, there}), None)
        activity = activities[named[0]] if named else None
        cost = end - step if not activity else 0 if kind == "pick_up" else -activity.benefit
        legs.append(
            Leg(kind, step, end, place, there, cost, link, activity and activity.name, activity and activity.who[0])
        )
        place, step = there, end
    return Tour(driver, vehicle, passengers, tuple(legs))


def stop(kind, place, begin, end, activity):
    return [("access", place, begin), (kind, place, end, activity), ("access", place, end + 1)]


def table_5(scenario):
    p1 = [3, ("leave", "home", 5), ("drive", "meeting", 15), *stop("activity", "meeting", 16, 76, "a1")]
    p1 += [("drive", "home", 87), ("park", "home", 88)]
    p2 = [1, ("leave", "home", 3), ("drive", "mall 1", 15), *stop("activity", "mall 1", 16, 46, "a2")]
    p2 += [("drive", "home", 59), ("park", "home", 60)]
    return [
        HouseholdPlan(
            "household", (printed_tour(scenario, "p1", "v1", (), p1), printed_tour(scenario, "p2", "v2", (), p2))
        )
    ]


def table_8(scenario):
    """The step that the paper waits at a1's door is waited on the node, at the same cost."""
    rows = [3, ("leave", "1", 3), ("drive", "4", 15), *stop("drop_off", "4", 16, 16, "a2")]
    rows += [("drive", "5", 27), *stop("drop_off", "5", 28, 28, "a4")]
    rows += [("drive", "2", 39), ("wait", "2", 42), *stop("activity", "2", 43, 103, "a1")]
    rows += [("drive", "4", 112), ("wait", "4", 113), *stop("pick_up", "4", 114, 114, "a2")]
    rows += [("drive", "5", 125), ("wait", "5", 126), *stop("pick_up", "5", 127, 127, "a4")]
    rows += [("drive", "2", 138), ("drive", "1", 148), ("park", "1", 148)]
    return [HouseholdPlan("household", (printed_tour(scenario, "p1", "v1", ("p2", "p3"), rows),))]


A, B = happviz.load("case_a"), happviz.load("case_b")


def test_the_papers_printed_plans_replay_at_the_printed_costs():
    assert check(A, table_5(A)) == 24
    assert check(B, table_8(B)) == 40


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"v1.seats": 1}, "more passengers than seats"),
        ({"p2.depart": [0, 2]}, "outside a depart window"),
        ({"p3.home_by": 147}, "home too late"),
        ({"horizon": 147}, "home too late"),
        ({"p1.travel_budget": 69}, "budget"),
        ({"p2.rides_with": []}, "may not ride"),
        ({"p1.drives": []}, "may not drive"),
        ({"a1.start": [41, 42]}, "begins outside"),
        ({"a1.end": [0, 102]}, "ends outside"),
        ({"a1.end": [104, 110]}, "stay leg must come next"),
        ({"a1.duration": 59}, "must take 59"),
        ({"a2.duration": 99}, "cut short"),
        ({"a2.end": [115, 116]}, "pick-up from a2 is outside"),
        ({"a2.pickup_at": "5"}, "not picked up here"),
        ({"a2.who": ["p3"]}, "may not do"),
        ({"a3.required": True}, "required but left out"),
        ({"a2.group": "g", "a4.group": "g"}, "performed 2 times"),
        ({"1-4.times": [[3, 13]]}, "must take 13"),
        ({"link1.two_way": False}, "does not leave from here"),
        ({"1-4.cost": 3}, "must cost 3"),
        ({"waiting_cost": 2}, "must cost 6"),
        ({"p1.vehicle_cost": {"v1": 2}}, "vehicle cost"),
    ],
)
def test_each_broken_rule_is_named(changes, rule):
    with pytest.raises(PlanError, match=rule):
        check(happviz.load(B, changes), table_8(B))


def test_two_drivers_cannot_share_a_vehicle():
    one, two = table_5(A)[0].tours
    with pytest.raises(PlanError, match="two drivers"):
        check(A, [HouseholdPlan("household", (replace(one, vehicle="v2"), two))])
