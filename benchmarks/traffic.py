"""One loading of Chicago Sketch against Path4GMNS, and iterations on Chicago Regional."""

import contextlib
import io
import tempfile
import time
from pathlib import Path

import pandas as pd

import happviz
from benchmarks.measure import apart, data_folder
from happviz.formats.networks.demand import read_demand
from happviz.formats.networks.readers import read_network
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Network
from happviz.traffic.grid_town import grid_town
from happviz.traffic.loading import load_network
from happviz.traffic.network import queue_network
from happviz.traffic.simulation import binning, free_flow_paths
from happviz.traffic.trips import from_table

PAPER_SECONDS = 85


def sketch(tntp: Path):
    graph = read_network(tntp / "ChicagoSketch_net.tntp", Network(length_unit="mi"))
    return graph, read_demand(tntp / "ChicagoSketch_trips.tntp", graph)


def our_loading(tntp: Path) -> tuple[float, int]:
    happviz.simulate(grid_town(), 100, 2)  # loads the compiled kernels
    graph, table = sketch(tntp)
    network = queue_network(graph, 6, spatial=False)
    depart, paths = free_flow_paths(network, from_table(table, 60, 1, 0), Deadline())
    began = time.process_time()
    loading = load_network(network, depart, paths, *binning(network, depart))
    return time.process_time() - began, len(loading.arrival)


def path4gmns_loading(tntp: Path) -> tuple[float, int]:
    """The same network and trips as GMNS files. Its paths come first, and are not timed."""
    import path4gmns as pg

    graph, table = sketch(tntp)
    ids = pd.Series(graph.names).astype(int)
    minutes = (graph.seconds / 60).clip(0.1)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()):
        nodes = {"node_id": ids, "zone_id": [name if name in graph.zones else "" for name in graph.names]}
        pd.DataFrame(nodes | {"x_coord": graph.xy[:, 0], "y_coord": graph.xy[:, 1]}).to_csv("node.csv", index=False)
        links = {
            "link_id": range(len(minutes)),
            "from_node_id": ids.values[graph.tail],
            "to_node_id": ids.values[graph.head],
        }
        links |= {"length": minutes, "free_speed": 60, "lanes": 1, "capacity": graph.capacity, "link_type": 1}
        pd.DataFrame(links).to_csv("link.csv", index=False)
        rows = [(ids[origin], ids[destination], trips) for origin, destination, trips in table]
        pd.DataFrame(rows, columns=["o_zone_id", "d_zone_id", "volume"]).to_csv("demand.csv", index=False)
        network = pg.read_network()
        pg.read_demand(network)
        pg.find_ue(network, 1, 0)
        began = time.process_time()
        pg.perform_simple_simulation(network, "uniform")
        return time.process_time() - began, network.get_agent_num()


def regional(tntp: Path, iterations: int) -> dict:
    happviz.simulate(grid_town(), 100, 2)
    return happviz.simulate(tntp / "ChicagoRegional_net.tntp", 1_350_000, iterations, minutes=180).to_dict()


def main() -> None:
    tntp = data_folder(__doc__).resolve() / "data/tntp"
    (ours, vehicles), megabytes = apart(our_loading, tntp)
    print(f"Chicago Sketch, happviz: {vehicles:,} vehicles in {ours:.2f} CPU s, {megabytes:.0f} MB")
    (theirs, vehicles), megabytes = apart(path4gmns_loading, tntp)
    print(
        f"Chicago Sketch, Path4GMNS: {vehicles:,} in {theirs:.1f} CPU s, {megabytes:.0f} MB: "
        f"{theirs / ours:.0f} times (target 20)"
    )
    run, megabytes = apart(regional, tntp, 20)
    print(f"Chicago Regional: {run['arrived']:,} of {run['vehicles']:,} arrived, {megabytes:.0f} MB (target 4,000)")
    print(f"  seconds an iteration (target {PAPER_SECONDS / 3:.1f}): {[round(each, 1) for each in run['seconds']]}")
    print(f"  trip time index: {[round(each, 3) for each in run['trip_time_index']]}")


if __name__ == "__main__":
    main()
