"""Moving a place in the sample city, against osmnx finding the same trips."""

import itertools
import time

import networkx as nx
import osmnx as ox

import happviz
from benchmarks.measure import cold


def main() -> None:
    scenario, moves = happviz.load("city"), itertools.count(1)
    ours = cold(lambda: happviz.solve(happviz.load(scenario, {"home.x": -71.256 - 0.002 * next(moves)})), 15)

    streets, graph = scenario.geography.graph, nx.MultiDiGraph()
    graph.add_weighted_edges_from(
        zip(streets.tail.tolist(), streets.head.tolist(), streets.seconds.tolist(), strict=True), "travel_time"
    )
    nodes = scenario.geography.nodes
    trips = [(nodes[link.origin], nodes[link.destination]) for link in scenario.links]
    moved = [trip for trip in trips if nodes["home"] in trip]
    print(f"move home, route and solve: {ours * 1000:.0f} ms")
    for name, pairs in (("all", trips), ("only home's", moved)):
        began = time.perf_counter()
        ox.shortest_path(graph, *map(list, zip(*pairs, strict=True)), weight="travel_time", cpus=1)
        seconds = time.perf_counter() - began
        print(
            f"osmnx.shortest_path, {name} {len(pairs)} trips: {seconds * 1000:.0f} ms, "
            f"{seconds / ours:.1f} times as long"
        )


if __name__ == "__main__":
    main()
