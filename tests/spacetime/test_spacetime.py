import pytest

import happviz
from benchmarks.families import family
from happviz.lessons.released_notebooks import two_errands
from happviz.spacetime.arcs import expand, model_slots
from happviz.spacetime.crews import build_roster
from happviz.spacetime.prism import build_prisms
from happviz.spacetime.states import state_graph
from tests.builders import tiny


def state_count(scenario):
    (crew,) = build_roster(scenario, scenario.households[0]).crews
    return len(state_graph(crew).states)


@pytest.mark.parametrize(("case", "states"), [("both are required", 8), ("exactly one of the two", 5)])
def test_the_states_of_fig_5(case, states):
    assert state_count(two_errands(case)) == states


def test_example_b_has_24_states_of_which_the_8_of_fig_12_lie_on_a_feasible_day():
    scenario = happviz.load("case_b")
    (prism,) = build_prisms(scenario, scenario.households[0]).prisms
    network = expand(scenario, prism, model_slots(scenario, prism))
    vertices = {vertex for arc in network.arcs for vertex in (arc.tail, arc.head)}
    assert state_count(scenario) == 24
    assert {"".join(map(str, spot.state)) for spot, _ in vertices} == {
        "000",
        "100",
        "101",
        "201",
        "202",
        "211",
        "212",
        "222",
    }
    assert len(vertices) == 211


def test_a_prism_runs_from_the_earliest_arrival_to_the_latest_departure():
    scenario = tiny([{"name": "a", "at": "shop", "start": [12, 14], "duration": 3}], horizon=30)
    (prism,) = build_prisms(scenario, scenario.households[0]).prisms
    assert {spot.state: span for spot, span in prism.spans.items() if spot.place == "shop"} == {
        (0,): (5, 14),
        (2,): (15, 25),
    }


def test_a_prism_leaves_out_what_would_strand_someone_else():
    scenario = happviz.load("case_a")
    prisms = build_prisms(scenario, scenario.households[0]).prisms
    assert all(end.state[0] == 2 for prism in prisms if prism.crew.driver == "p1" for end in prism.ends)


def test_an_infeasible_day_still_has_prisms():
    scenario = happviz.load("case_a", {"a1.start": [2, 3]})
    prisms = build_prisms(scenario, scenario.households[0])
    assert not prisms.feasible
    assert [prism.crew.driver for prism in prisms.prisms] == ["p1", "p2"]


def test_building_a_prism_can_be_interrupted_and_is_bounded():
    scenario, ticks = happviz.load(family(0, "open", 30, open_ends=True)), []
    with pytest.raises(happviz.LimitError, match="too large to build"):
        build_prisms(scenario, scenario.households[0], limit=20_000, tick=lambda: ticks.append(1))
    assert 4 <= len(ticks) <= 8
