import numpy as np
import pytest

import happviz
from happviz.analysis.home_costs import home_costs, moved, wherever
from happviz.figures.home_map import home_map
from happviz.runtime.deadline import Deadline
from happviz.scenario.document import to_document


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["city", "city_everyday"])
def test_the_estimate_is_near_the_cost_solved_from_that_home(sample):
    scenario = happviz.load(sample)
    homes = home_costs(scenario, Deadline())
    nodes = [homes.best, *homes.graph.connected[500::4000].tolist()]
    solved = [happviz.solve(moved(scenario, *homes.graph.xy[node].tolist())).cost for node in nodes]
    assert solved[0] == homes.solved[homes.best] < happviz.solve(scenario).cost
    assert homes.costs[nodes].tolist() == pytest.approx(solved, abs=8)
    assert "estimated from" in home_map(scenario, homes).layout.title.text


def test_open_windows_leave_no_home_blank():
    document = to_document(happviz.load("city"))
    for activity in document["households"][0]["activities"][1:]:
        del activity["start"]
    scenario = happviz.load(document)
    homes = home_costs(scenario, Deadline())
    assert np.isfinite(homes.costs[homes.graph.connected]).mean() > 0.99
    nodes = homes.graph.connected[500::6000].tolist()
    solved = [happviz.solve(moved(scenario, *homes.graph.xy[node].tolist())).cost for node in nodes]
    assert homes.costs[nodes].tolist() == pytest.approx(solved, abs=8)


def test_at_the_deadline_the_homes_solved_so_far_serve():
    class OverAfterOneHome(Deadline):
        left = 60

        def report(self, message):
            self.left = 0 if message == "1 homes solved" else self.left

    assert 1 <= len(home_costs(happviz.load("city"), OverAfterOneHome()).solved) <= 2


@pytest.mark.parametrize("mode", ["car", "walk"])
def test_trips_kept_across_a_move_are_those_of_a_new_search(mode):
    scenario = happviz.load("city_everyday")
    for x, y in ((-71.3, -29.96), (-71.2446, -29.9346), (-71.25, -29.91)):  # the second is on the school's street
        graph, nodes = moved(scenario, x, y).geography.ways_of(mode)
        places = list(nodes.values())
        assert len(graph._router._trees) == 2  # from home and to it
        searched = [graph.seconds_from(node)[places] for node in places]
        assert graph.seconds_between(places) == pytest.approx(np.array(searched), abs=1e-5)


def test_moving_home_keeps_the_key_and_another_edit_changes_it():
    scenario = happviz.load("city")
    assert wherever(moved(scenario, -71.3, -29.96)) == wherever(scenario)
    assert wherever(happviz.load(scenario, {"run.benefit": 1})) != wherever(scenario)


def test_a_day_without_streets_has_no_map_of_homes():
    assert home_costs(happviz.load("case_a"), Deadline()) is None


def test_a_walker_is_priced_along_footways_that_cars_lack(tmp_path):
    points = {10 * row + n: (10 + 0.003 * n, 50 + 0.002 * row) for row in (0, 1) for n in range(1, 10)}
    ways = {"footway": [1, *range(11, 20), 9], "residential": range(1, 10)}
    xml = [f'<node id="{name}" lon="{x}" lat="{y}"/>' for name, (x, y) in points.items()]
    for number, (kind, nodes) in enumerate(ways.items()):
        xml += [f'<way id="{number}">', *(f'<nd ref="{n}"/>' for n in nodes), f'<tag k="highway" v="{kind}"/></way>']
    (tmp_path / "a.osm").write_text(f"<osm>{''.join(xml)}</osm>")
    household = {"name": "h", "home": "home", "people": [{"name": "p", "modes": ["walk"]}]}
    scenario = happviz.load(
        {
            "rules": "everyday",
            "horizon": 200,
            "network": {"file": str(tmp_path / "a.osm")},
            "nodes": [{"name": "home", "x": 10.003, "y": 50}, {"name": "shop", "x": 10.0255, "y": 50}],
            "households": [household | {"activities": [{"name": "errand", "at": "shop", "start": [60, 60]}]}],
        }
    )
    homes = home_costs(scenario, Deadline())
    nodes = homes.graph.connected.tolist()
    assert len(homes.solved) < len(nodes)
    solved = [happviz.solve(moved(scenario, *homes.graph.xy[node].tolist())).cost for node in nodes]
    assert homes.costs[nodes].tolist() == solved
