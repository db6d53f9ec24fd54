"""The arithmetic of an activity's windows, against the rule as it is written, tried step by step."""

from itertools import product

from happviz.scenario.activity_times import DoorTimes, NodeTimes, access_steps, door_times, node_times
from happviz.scenario.model import Activity, Household, Scenario

HOUSEHOLD = Household(name="h", home="home")


def test_the_example_in_the_docstring():
    scenario = Scenario(horizon=30, access_time=2, households=())
    activity = Activity(name="a", at="shop", start=(10, 20), end=(18, 23), duration=5)
    assert door_times(scenario, activity) == DoorTimes(10, 18, 18, 23, 5)
    assert node_times(scenario, HOUSEHOLD, activity) == NodeTimes(8, 16, 9, 20, 25, 2)


def test_the_times_allow_exactly_the_visits_that_the_windows_allow():
    windows = [None, (0, 0), (1, 3), (4, 4), (3, 9), (8, 9)]
    for start, end, duration, access in product(windows, windows, (0, 2, 5), (0, 2)):
        scenario = Scenario(horizon=7, access_time=access, households=())
        activity = Activity(name="a", at="shop", start=start, end=end, duration=duration)
        (opens, closes), (may_end, must_end) = start or (0, 7), end or (0, 7)
        over = {begin: max(begin + duration, may_end) for begin in range(opens, min(closes, 7) + 1)}
        allowed = {begin: step for begin, step in over.items() if step <= min(must_end, 7)}

        door, node = door_times(scenario, activity), node_times(scenario, HOUSEHOLD, activity)
        assert door.possible == bool(allowed)
        if allowed:
            assert {begin: door.over(begin) for begin in range(door.first_begin, door.last_begin + 1)} == allowed
            from_node = {begin - access: step + access for begin, step in allowed.items() if begin >= access}
            assert {step: node.back(step) for step in range(node.opens, node.closes + 1)} == from_node
            assert node.leave_by == min(must_end, 7) + access


def test_only_everyday_rules_put_the_door_of_home_on_its_node():
    at_home, away = Activity(name="a", at="home"), Activity(name="b", at="shop")
    paper = Scenario(horizon=9, access_time=2, households=())
    everyday = Scenario(horizon=9, access_time=2, households=(), rules="everyday")
    steps = [access_steps(scenario, HOUSEHOLD, each) for scenario in (paper, everyday) for each in (at_home, away)]
    assert steps == [2, 2, 0, 2]
