import json

import networkx as nx
import numpy as np
import pytest

import happviz
from happviz.cli import main
from happviz.formats.networks.graphml import from_networkx
from happviz.report.simulation_page import simulation_html
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Network
from happviz.traffic import routing
from happviz.traffic.grid_town import grid_town
from happviz.traffic.network import queue_network
from happviz.traffic.simulation import run_simulation
from happviz.traffic.trips import Trips, from_table


def simulated(links, trips, iterations=1, objective="optimal", spatial=False):
    """Links are (from, to, seconds, vehicles an hour, vehicles of storage); trips are (from, to, second)."""
    graph = nx.DiGraph()
    for a, b, seconds, capacity, storage in links:
        graph.add_edge(a, b, travel_time=seconds, capacity=capacity, length=7.5 * storage)
    roads = from_networkx(graph, Network())
    origin, destination = (np.array([roads.index[trip[end]] for trip in trips], np.int32) for end in (0, 1))
    vehicles = Trips(origin, destination, np.array([trip[2] for trip in trips]), 0)
    return run_simulation(queue_network(roads, 6, spatial), vehicles, iterations, objective, 0, Deadline())


@pytest.mark.parametrize(("capacity", "headway"), [(600, 1), (300, 2), (1200, 0.5)])
def test_a_bottleneck_serves_one_vehicle_a_headway(capacity, headway):
    """Sixty vehicles reach the end together at step 10, and the k-th leaves k headways later."""
    run = simulated([("a", "b", 60, capacity, 999)], [("a", "b", 0)] * 60)
    assert run.loading.arrival.tolist() == [10 + int(k * headway) for k in range(60)]


def test_a_bottlenecks_delay_is_the_area_between_its_cumulative_curves():
    """3,600 an hour into 1,800 for half an hour: the queue peaks at 900, and the mean delay is a quarter of an hour."""
    run = simulated([("a", "b", 300, 1800, 9999)], [("a", "b", second) for second in range(1800)])
    assert run.queues().max() == 900
    assert run.trip_time_index[0] == pytest.approx((5 + 15) / 5, abs=0.011)


@pytest.mark.parametrize(("objective", "index"), [("optimal", 1.490), ("equilibrium", 1.958)])
def test_two_routes(objective, index):
    """3,600 an hour choose between 5 minutes at a capacity of 1,800, and a free 10 minutes.

    At equilibrium the queue grows to 5 minutes, and all but the first 5 minutes' vehicles take 10. At the optimum the
    short route runs at capacity with no queue, but for the last 2.5 minutes: a queue that starts then clears
    within the 5 minutes that the long route loses. That saves 11,250 s of the 1.5 x 3,600 x 300.
    """
    links = [("a", "b", 300, 1800, 9999), ("a", "c", 300, 99999, 9999), ("c", "b", 300, 99999, 9999)]
    run = simulated(links, [("a", "b", second) for second in range(3600)], 300, objective)
    assert run.trip_time_index[-1] == pytest.approx(index, rel=0.02)


@pytest.mark.parametrize(("spatial", "arrival"), [(False, 2), (True, 54)])
def test_spillback_holds_up_a_vehicle_that_never_uses_the_bottleneck(spatial, arrival):
    """Eight vehicles head for a link that holds two and lets one out every 10 steps, from step 2.

    The sixth leaves it at step 52, so the eighth enters at 53. Only then can the vehicle behind turn off.
    """
    links = [("a", "b", 6, 99999, 999), ("b", "c", 6, 60, 2), ("b", "d", 6, 99999, 999)]
    run = simulated(links, [("a", "c", 0)] * 8 + [("a", "d", 0)], spatial=spatial)
    assert run.loading.arrival[:8].tolist() == [2 + 10 * k for k in range(8)]
    assert run.loading.arrival[8] == arrival


def test_every_vehicle_is_accounted_for_in_gridlock_or_without_a_route():
    ring = [(a, b, 6, 60, 2) for a, b in ("ab", "bc", "ca")]
    trips = [(a, b, 0) for a, b in ("ac", "ba", "cb") for _ in range(5)] + [("z", "a", 0)]
    run = simulated([*ring, ("a", "z", 6, 600, 9)], trips, spatial=True)
    assert (run.vehicles, run.arrived, run.stuck, run.unreachable) == (16, 0, 15, 1)


def test_fractional_trips_keep_their_total():
    trips = from_table([(0, 1, 0.4)] * 1000 + [(2, 2, 7.0)], 60, 1, 0)
    assert (len(trips.origin), trips.intrazonal) == (400, 7)


def test_a_seed_repeats_on_any_number_of_cores(monkeypatch):
    first = happviz.simulate(grid_town(), 25_000, 5, seed=1)
    monkeypatch.setattr(routing, "cores", lambda: 1)
    assert happviz.simulate(grid_town(), 25_000, 5, seed=1).trip_time_index == first.trip_time_index
    assert happviz.simulate(grid_town(), 25_000, 5, seed=2).trip_time_index != first.trip_time_index
    assert "25,000 of 25,000 vehicles arrived" in simulation_html([first])


def test_marginal_costs_end_below_selfish_routing():
    best, selfish = (
        happviz.simulate(grid_town(), 30_000, 30, objective=goal).trip_time_index for goal in ("optimal", "equilibrium")
    )
    assert best[-1] < selfish[-1] < best[0]


def test_tntp_demand(outside, capsys):
    tntp = outside / "data/tntp"
    assert (
        main(
            [
                "simulate",
                str(tntp / "Anaheim_net.tntp"),
                str(tntp / "Anaheim_trips.tntp"),
                "--iterations",
                "3",
                "--json",
            ]
        )
        == 0
    )
    answer = json.loads(capsys.readouterr().out)
    assert answer["vehicles"] == answer["arrived"] == 104_694
    assert answer["trip_time_index"][0] > answer["trip_time_index"][2] >= 1


def test_gmns_demand_and_its_errors(tmp_path):
    (tmp_path / "node.csv").write_text("node_id,zone_id,x_coord,y_coord\nn1,A,10.0,50.0\nn2,B,10.014,50.0\n")
    (tmp_path / "link.csv").write_text("from_node_id,to_node_id,length,free_speed,capacity\nn1,n2,1000,60,900\n")
    (demand := tmp_path / "demand.csv").write_text("o_zone_id,d_zone_id,volume\nA,B,10.5\nB,A,2.5\n")
    run = happviz.simulate(tmp_path, demand, 2)
    assert (run.vehicles, run.arrived, run.unreachable) == (13, 11, 2)
    demand.write_text("o_zone_id,d_zone_id,volume\nA,C,1\n")
    with pytest.raises(happviz.InputError, match='line 2: the zone "C" is not in the network'):
        happviz.simulate(tmp_path, demand)


def test_solved_plans_become_vehicles():
    run = happviz.simulate(happviz.solve("case_a"), "plans", 1)
    assert (run.vehicles, run.arrived, run.trip_time_index) == (4, 4, [1.0])
