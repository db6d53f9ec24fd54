import pytest

import happviz
from happviz.analysis.homes import home_costs, moved, wherever
from happviz.figures.home_map import home_map
from happviz.solvers.outcome import Watch


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["city", "city_everyday"])
def test_the_estimate_is_near_the_cost_solved_from_that_home(sample):
    scenario = happviz.load(sample)
    homes = home_costs(scenario, Watch())
    nodes = [homes.best, *homes.graph.connected[500::4000].tolist()]
    solved = [happviz.solve(moved(scenario, *homes.graph.xy[node].tolist())).cost for node in nodes]
    assert solved[0] == homes.solved[homes.best] < happviz.solve(scenario).cost
    assert homes.costs[nodes].tolist() == pytest.approx(solved, abs=8)
    assert "estimated from" in home_map(scenario, homes).layout.title.text


def test_moving_home_keeps_the_key_and_another_edit_changes_it():
    scenario = happviz.load("city")
    assert wherever(moved(scenario, -71.3, -29.96)) == wherever(scenario)
    assert wherever(happviz.load(scenario, {"run.benefit": 1})) != wherever(scenario)


def test_a_day_without_streets_has_no_map_of_homes():
    assert home_costs(happviz.load("case_a"), Watch()) is None
