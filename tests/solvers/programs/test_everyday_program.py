"""Solutions of the everyday 0-1 program that solvers seldom choose among ties, read back as plans."""

import pytest

from happviz.scenario.checker import check
from happviz.solvers.rule_sets import build_program
from happviz.spacetime.person_network import OUT
from tests.builders import everyday
from tests.solvers.corners.reference import best_solution, optimum

MUM, ANN = {"name": "mum", "drives": ["car"]}, {"name": "ann", "rides_with": ["mum"], "modes": ["walk"]}
WALK = [{"name": "walk", "factor": 1}]
ZONE = [{"name": "shop", "through": False}]


def lessons(second_begins, first_takes=1):
    first_begins = second_begins - first_takes
    return [
        {"name": "first", "at": "shop", "who": ["ann"], "start": [first_begins] * 2, "duration": first_takes},
        {"name": "second", "at": "shop", "who": ["ann"], "start": [second_begins] * 2, "duration": 1},
    ]


@pytest.mark.parametrize("first_takes", [0, 1])
def test_passing_through_the_layer_of_an_absent_car_is_going_straight_to_the_next_activity(first_takes):
    scenario = everyday(lessons(6, first_takes), [MUM, ANN], nodes=ZONE, modes=WALK, horizon=12)
    program = build_program(scenario)
    _, ann = program.flows[0]
    getting_in = [x for x, arc in ann.arcs if arc.tail == (OUT, "shop", 6) and arc.head[0].driver]
    program.limit("Ann gets in between her lessons", getting_in, "=")
    assert check(scenario, program.plans(best_solution(program))) == 10


def test_getting_in_and_out_at_once_still_opens_a_zone_to_the_driver():
    """The lessons are reached on foot before mum may leave, and her only way to the park leads through the shop."""
    links = [{"from": a, "to": b, "time": 1, "two_way": False} for a, b in (("shop", "park"), ("park", "home"))]
    links.append({"from": "home", "to": "shop", "time": 1})
    errand = {"name": "errand", "at": "park", "who": ["mum"], "start": [3, 3]}
    people = [MUM | {"depart": [1, 6]}, ANN]
    assert optimum(everyday([*lessons(2), errand], people, links=links, nodes=ZONE, modes=WALK, horizon=6)) == 5
