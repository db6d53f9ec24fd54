"""What the paper's methods decline to claim, and that their proven plans do not depend on the clock."""

import itertools

import pytest

import happviz
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import replaced
from happviz.solvers.known_keys import unknown_keys
from happviz.solvers.paper.engine import KNOWN_KEYS, search_in_steps
from happviz.solvers.paper.lagrangian import relax
from happviz.solvers.paper.travel import forget_tables
from tests.builders import tiny
from tests.solvers.counted_deadline import CountedDeadline

ERRAND = [{"name": "a", "at": "shop"}]


@pytest.mark.parametrize(
    ("where", "value", "key"),
    [
        (("links", 0, "fare"), 2.0, "links.fare"),
        (("households", 0, "vehicles", 0, "running_cost"), 1.0, "vehicles.running_cost"),
        (("households", 0, "people", 0, "modes"), ("walk",), "people.modes"),
        (("households", 0, "activities", 0, "together"), True, "activities.together"),
        (("rules",), "everyday", "settings.rules"),
    ],
)
def test_a_day_with_an_unknown_key_is_declined(where, value, key):
    scenario = replaced(tiny(ERRAND), where, value)
    day = scenario, scenario.households[0], Deadline()
    with pytest.raises(happviz.InputError, match=f"dp engine was not written for {key}"):
        list(search_in_steps(*day))
    with pytest.raises(happviz.InputError, match=f"lagrangian engine was not written for {key}"):
        relax(*day)


def test_an_unknown_key_is_seen_in_an_edit_of_a_large_network_that_was_clear():
    scenario = tiny(ERRAND, links=[{"from": "home", "to": f"shop{n or ''}", "time": 5} for n in range(200)])
    edited = replaced(scenario, ("links", 150, "fare"), 2.0)
    found = [unknown_keys(KNOWN_KEYS, each, *each.households) for each in (scenario, edited, scenario, edited)]
    assert found == [[], ["links.fare"], [], ["links.fare"]]


def test_a_remembered_search_takes_as_many_steps_as_a_new_one():
    errands = [{"name": f"a{n}", "at": "shop", "duration": 1} for n in range(8)]
    scenario = tiny(errands)
    forget_tables()
    new, remembered = (list(search_in_steps(scenario, scenario.households[0], Deadline())) for _ in range(2))
    assert len(new) > 2
    assert new == remembered


@pytest.mark.parametrize("sample", ["case_a", "case_b", "ties"])
def test_wherever_time_runs_out_a_plan_that_the_relaxation_proves_is_the_same(sample):
    drivers = [{"name": name, "drives": ["red", "blue"]} for name in "pq"]
    errands = [{"name": f"a{n}", "at": "shop", "start": [5, 5], "duration": 3} for n in range(2)]
    scenario = tiny(errands, drivers, [{"name": "red"}, {"name": "blue"}]) if sample == "ties" else happviz.load(sample)
    proven = []
    for checks in itertools.count():
        outcome, finished = relax(scenario, scenario.households[0], CountedDeadline(checks))
        if outcome.gap_closed:
            proven.append(outcome.plans)
        if finished:
            break
    assert proven
    assert all(plans == outcome.plans for plans in proven)


def test_a_plan_guessed_after_a_time_out_is_not_given_as_proven():
    """The way back is free, so the bound that needs no search is the optimum, 5."""
    links = [{"from": "home", "to": "shop", "time": 5}, {"from": "shop", "to": "home", "time": 5, "cost": 0}]
    scenario = tiny(ERRAND, links=[link | {"two_way": False} for link in links])
    guessed, finished = relax(scenario, scenario.households[0], CountedDeadline(0))
    assert (guessed.cost, guessed.gap_closed, finished) == (5, False, False)
    assert relax(scenario, scenario.households[0], Deadline()).outcome.gap_closed
