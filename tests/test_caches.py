"""Nothing that is kept for one scenario, file or visitor may change the answer for another."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import happviz
from happviz.analysis import program_size
from happviz.analysis.second_car import solved
from happviz.figures import street_backdrop
from happviz.figures.positions import positions
from happviz.figures.view import View
from happviz.formats.networks.readers import read_network
from happviz.formats.networks.snapping import snap
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.cache_keys import cache_key
from happviz.scenario.model import Network
from happviz.solvers.paper.engine import solve_dp
from happviz.solvers.paper.travel import forget_tables, tables_for
from happviz.ui import result_panels
from tests.builders import tiny
from tests.formats.test_streets import BLOCK, ROAD, ROUND, degrees, osm
from tests.solvers.counted_deadline import CountedDeadline

ERRAND = [{"name": "a", "at": "shop"}]
RUSH_HOUR = [{"from": "home", "to": "shop", "time": 5, "times": [[3, 7], [20, 4]]}]


@pytest.fixture
def street_file(tmp_path):
    path = tmp_path / "block.osm"
    path.write_text(osm(BLOCK, [([1, 5, 2], ROAD), ROUND]))
    return path


def with_geography(scenario, **changes):
    return scenario.on(replace(scenario.geography, **changes))


def test_equal_scenarios_with_other_zones_share_no_prisms():
    scenario = happviz.load("city")
    graph = scenario.geography.graph
    zoned = with_geography(scenario, graph=replace(graph, through=~graph.through))
    assert zoned == scenario
    assert [View(each).prisms.roads.zones for each in (scenario, zoned)] == [scenario.zones, zoned.zones]
    assert scenario.zones != zoned.zones


def test_a_key_tells_other_streets_apart_but_not_a_second_reading():
    scenario = happviz.load("city")
    graph = scenario.geography.graph
    whole = graph.uncut or graph
    again, slower = replace(whole), replace(whole, seconds=whole.seconds + 1)
    assert cache_key(with_geography(scenario, graph=replace(graph, uncut=again))) == cache_key(scenario)
    assert cache_key(with_geography(scenario, graph=replace(graph, uncut=slower))) != cache_key(scenario)


def test_travel_tables_know_each_place_on_the_map():
    scenario = happviz.load("city")
    wider = with_geography(scenario, nodes=scenario.geography.nodes | {"island": 0})
    assert "island" not in tables_for(scenario).roads.out
    assert "island" in tables_for(wider).roads.out


def test_one_visitors_notes_do_not_reach_another():
    scenario = tiny(ERRAND)
    assert solved(scenario.noting(["A column was ignored."])).notes == ("A column was ignored.",)
    assert solved(scenario).notes == ()


def test_a_time_out_leaves_no_half_built_travel_table():
    scenario = tiny(ERRAND, links=RUSH_HOUR)
    for looks in range(4):
        forget_tables()
        with pytest.raises(OutOfTimeError):
            solve_dp(scenario, scenario.households[0], CountedDeadline(looks))
        assert solve_dp(scenario, scenario.households[0], Deadline()).cost == 8


def test_threads_that_share_travel_tables_get_their_own_answers():
    days = [tiny([ERRAND[0] | {"benefit": benefit}], links=RUSH_HOUR) for benefit in range(20)]
    forget_tables()
    with ThreadPoolExecutor(4) as pool:
        costs = pool.map(lambda day: solve_dp(day, day.households[0], Deadline()).cost, days)
    assert list(costs) == [8 - benefit for benefit in range(20)]


def test_a_file_that_changes_but_keeps_its_size_and_date_is_read_again(street_file):
    before, stat = read_network(street_file, Network()), street_file.stat()
    other = street_file.with_name("other")
    other.write_text(street_file.read_text().replace('"5"', '"6"'))
    os.utime(other, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    other.replace(street_file)
    assert read_network(street_file, Network()) is not before


def test_the_streets_are_drawn_alike_whichever_cut_asks_first(street_file):
    graph = read_network(street_file, Network())
    cut = snap(graph, {"door": degrees(100, 5)}).graph
    assert cut.uncut is graph
    assert street_backdrop.backdrop(cut) == street_backdrop.backdrop(replace(graph))
    assert street_backdrop.main_roads(cut) == street_backdrop.main_roads(replace(graph))


def test_changing_what_was_handed_out_spoils_nothing(street_file):
    graph, scenario = read_network(street_file, Network()), tiny(ERRAND)
    for ask in (
        lambda: positions(scenario),
        lambda: street_backdrop.backdrop(graph),
        lambda: street_backdrop.main_roads(graph),
        lambda: snap(graph, {"door": degrees(100, 5)}).nodes,
    ):
        ask().clear()
        assert ask()


def test_a_busy_moment_is_not_remembered_as_a_large_model(monkeypatch):
    result = happviz.solve(tiny(ERRAND, name="counted once the machine is free"))
    with monkeypatch.context() as patch:
        patch.setattr(program_size, "Deadline", lambda _seconds: CountedDeadline(0))
        patch.setattr(program_size, "cpu_seconds", lambda: 0.0)
        assert "too large" in result_panels.model_size(result).text
    assert "Binary variables" in result_panels.model_size(result).text
