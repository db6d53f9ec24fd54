"""CPU seconds of every reader and writer at a usual size and at ten times that. A ratio near 10 is linear."""

import argparse
import bz2
import gc
import json
import math
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise, product
from pathlib import Path

import geopandas as gpd
import networkx as nx
import shapely

import happviz
from happviz.formats.networks.demand import read_demand
from happviz.formats.networks.layers import read_places, write_layers
from happviz.formats.networks.readers import read_network
from happviz.scenario.errors import suggest
from happviz.scenario.model import Network
from happviz.traffic.trips import from_table, generated

Jobs = Iterator[tuple[str, Callable[[], object]]]
HOUSEHOLDS, NODES = 200, 2000


def table(path: Path, header: str, rows: list[tuple], separator: str = ",") -> Path:
    """Write rows under a header."""
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([header, *(separator.join(map(str, row)) for row in rows)]))
    return path


def pbf(xy: list[tuple[float, float]], links: list[tuple[int, int]]) -> bytes:
    """Residential streets in OpenStreetMap's binary format."""

    def varint(n: int) -> bytes:
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + varint(n >> 7)

    def field(number: int, value: int | bytes) -> bytes:
        plain = isinstance(value, int)
        return varint(number << 3) + varint(value) if plain else varint(number << 3 | 2) + varint(len(value)) + value

    def deltas(values: object) -> bytes:
        return b"".join(varint((b - a) << 1 ^ (b - a) >> 63) for a, b in pairwise([0, *values]))

    lons, lats = ([round(point[axis] * 1e7) for point in xy] for axis in (0, 1))
    nodes = field(2, field(1, deltas(range(len(xy)))) + field(8, deltas(lats)) + field(9, deltas(lons)))
    ways = (field(3, field(1, i) + field(2, 1) + field(3, 2) + field(8, deltas(ends))) for i, ends in enumerate(links))
    words = field(1, b"".join(field(1, word) for word in (b"", b"highway", b"residential")))
    blob = field(3, zlib.compress(words + field(2, nodes) + field(2, b"".join(ways))))
    header = field(1, b"OSMData") + field(3, len(blob))
    return len(header).to_bytes(4, "big") + header + blob


def scenario_jobs(folder: Path, count: int) -> Jobs:
    """Scenarios of so many households, and their results."""
    scenario = happviz.generate("case_a", count)
    for name in ("day.toml", "day.xlsx", "tables"):
        yield f"write {name}", partial(happviz.save, scenario, folder / name)
        yield f"read {name}", partial(happviz.load, folder / name)
    result = happviz.solve(happviz.generate("case_a", count // 10))
    yield "write plan.csv", partial(happviz.export, result, folder / "plan.csv")
    yield "write report.html", partial(happviz.write_report, result, folder / "report.html")
    yield "read report.html", partial(happviz.load, folder / "report.html")


def network_jobs(folder: Path, count: int) -> Jobs:
    """A grid of about so many nodes, in every format."""
    side = math.isqrt(count)
    xy = [(10 + x / 1000, 50 + y / 1000) for x, y in product(range(side), repeat=2)]
    links = [(a, b) for a in range(len(xy)) for b in (a + 1, a + side) if b < len(xy) and (b > a + 1 or b % side)]
    nodes, both = [(n, *point) for n, point in enumerate(xy)], links + [link[::-1] for link in links]
    table(folder / "gmns/node.csv", "node_id,x_coord,y_coord", nodes)
    table(folder / "gmns/link.csv", "from_node_id,to_node_id,length,free_speed", [(*ends, 100, 30) for ends in both])
    table(folder / "a_net.tntp", "", [(a + 1, b + 1, 900, 1, 1) for a, b in both], " ")
    places = range(math.isqrt(len(both)))
    table(
        folder / "matrix.csv", ",".join(["", *map(str, places)]), [(a, *(abs(a - b) for b in places)) for a in places]
    )
    xml = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, x, y in nodes) + "".join(
        f'<way id="{i}"><nd ref="{a}"/><nd ref="{b}"/><tag k="highway" v="residential"/></way>'
        for i, (a, b) in enumerate(links)
    )
    (folder / "a.osm").write_text(f"<osm>{xml}</osm>")
    (folder / "a.osm.bz2").write_bytes(bz2.compress(f"<osm>{xml}</osm>".encode()))
    (folder / "a.osm.pbf").write_bytes(pbf(xy, links))
    nx.write_graphml(nx.Graph([(a, b, {"length": 100}) for a, b in links]), folder / "a.graphml")
    lines = [{"highway": "residential", "geometry": shapely.LineString([xy[a], xy[b]])} for a, b in links]
    gpd.GeoDataFrame(lines, crs=4326).to_file(folder / "a.shp")
    for name in ("a.geojson", "a.gpkg"):
        path = folder / name
        yield f"write {name}", lambda path=path: path.write_bytes(write_layers({"lines": lines}, path.suffix, ""))
    for name in (
        "gmns",
        "a_net.tntp",
        "matrix.csv",
        "a.osm",
        "a.osm.bz2",
        "a.osm.pbf",
        "a.graphml",
        "a.geojson",
        "a.gpkg",
        "a.shp",
    ):
        yield f"read {name}", partial(read_network, folder / name, Network())
    points = [
        {"geometry": {"type": "Point", "coordinates": point}, "properties": {"name": n}} for n, point in enumerate(xy)
    ]
    (folder / "places.geojson").write_text(json.dumps({"features": points}))
    yield "read places.geojson", partial(read_places, folder / "places.geojson", Network())
    table(folder / "input_node.csv", "node_id,x,y", nodes)
    table(folder / "input_link.csv", "from_node_id,to_node_id,length,speed_limit", [(*ends, 1, 30) for ends in both])
    columns = "agent_id,agent_type,from_node_id,to_node_id,voivtt_per_hour,vowt_per_hour"
    windows = ",".join(f"{a}_time_{b}" for a in ("departure", "arrival") for b in ("start", "window"))
    agents = table(folder / "input_agent.csv", f"{columns},{windows}", [(1, 1, 0, 0, 60, 60, 0, 1, 90, 1)])
    yield "read Agent-Plus", partial(happviz.load, agents)
    graph, cells = read_network(folder / "a_net.tntp", Network()), [(a + 1, b + 1, 0.4) for a, b in both]
    csv = table(folder / "demand.csv", "o_zone_id,d_zone_id,volume", cells)
    tntp = table(folder / "a_trips.tntp", "", [(f"Origin {a}\n{b} : {trips};",) for a, b, trips in cells])
    yield from ((f"read {path.name}", partial(read_demand, path, graph)) for path in (csv, tntp))
    yield "round a trip table", partial(from_table, cells, 60, 1, 0)
    yield "generate 200 trips", partial(generated, graph, 200, 60, 0)
    yield "suggest a spelling", partial(suggest, "12345x", graph.names)


def timed(size: float) -> dict[str, float]:
    """Each job's CPU seconds at a multiple of the usual size."""
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        for jobs, count in ((scenario_jobs, HOUSEHOLDS), (network_jobs, NODES)):
            for name, job in jobs(Path(folder), round(count * size)):
                gc.collect()
                gc.freeze()  # so that no job pays for sweeping what the others have left
                began = time.process_time()
                job()
                seconds[name] = time.process_time() - began
    return seconds


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    timed(0.1)  # pays for the imports
    usual, large = timed(1), timed(10)
    print(f"The usual size is {HOUSEHOLDS} households ({HOUSEHOLDS // 10} in a result) or {NODES:,} nodes.\n")
    print("| Job | Usual (s) | Ten times (s) | Ratio |\n|---|---|---|---|")
    for name in usual:
        print(f"| {name} | {usual[name]:.3f} | {large[name]:.2f} | {large[name] / usual[name]:.1f} |")
