"""CPU seconds of every reader and writer at a usual size and at ten times that. A ratio near 10 is linear.

With --memory, the most that each job holds at once instead. That counts Python's and numpy's memory, and not what
libosmium or GDAL keep for themselves. Tracing is slow, so name the jobs: --memory town long lines link zip.
"""

import argparse
import bz2
import gc
import json
import math
import random
import tempfile
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from urllib.parse import quote

import geopandas as gpd
import networkx as nx
import osmium
import shapely

import happviz
from happviz.formats.networks.demand import read_demand
from happviz.formats.networks.layers import read_places, write_layers
from happviz.formats.networks.readers import read_network
from happviz.formats.scenarios.share_link import read_link, write_link
from happviz.scenario.errors import suggest
from happviz.scenario.model import Network
from happviz.scenario.travel_warnings import travel_warnings
from happviz.traffic.trips import from_table, generated

Jobs = Iterator[tuple[str, Callable[[], object]]]
HOUSEHOLDS, NODES = 200, 2000


def table(path: Path, header: str, rows: list[tuple], separator: str = ",") -> Path:
    """Write rows under a header."""
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([header, *(separator.join(map(str, row)) for row in rows)]))
    return path


def write_pbf(xml: Path, path: Path) -> None:
    """An extract in OpenStreetMap's binary format."""
    with osmium.SimpleWriter(str(path)) as writer:
        osmium.apply(str(xml), writer)


def town(side: int) -> str:
    """A grid of streets in which each block has a footway and a house, and every tenth a square and a ferry too."""
    nodes, ways, relations = [], [], []

    def node(x: float, y: float) -> int:
        nodes.append(f'<node id="{len(nodes) + 1}" lon="{10 + x / 1000:.7f}" lat="{50 + y / 1000:.7f}"/>')
        return len(nodes)

    def way(refs: list[int], **tags: str) -> None:
        tagged = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        ways.append(f'<way id="{len(ways) + 1}">' + "".join(f'<nd ref="{n}"/>' for n in refs) + tagged + "</way>")

    at = {(x, y): node(x, y) for x, y in product(range(side), repeat=2)}
    for number, (x, y) in enumerate(product(range(side - 1), repeat=2)):
        corners = [at[x, y], at[x + 1, y], at[x + 1, y + 1], at[x, y + 1]]
        way(corners[:3], highway="residential")
        way(corners[::2], highway="footway")
        house = [node(x + dx, y + dy) for dx, dy in ((0.6, 0.1), (0.9, 0.1), (0.9, 0.4), (0.6, 0.4))]
        way([*house, house[0]], building="yes")
        if number % 10 == 0:
            way(corners[1::2], route="ferry", duration="5")
            way([*corners, corners[0]])
            tags = '<tag k="type" v="multipolygon"/><tag k="highway" v="pedestrian"/>'
            relations.append(f'<relation id="{number + 1}"><member type="way" ref="{len(ways)}"/>{tags}</relation>')
    return f'<osm version="0.6">{"".join(nodes + ways + relations)}</osm>'


def everyday_jobs(folder: Path, count: int) -> Jobs:
    """What walkers, riders and teachers bring, at sizes that grow with `count`."""
    (folder / "town.osm").write_text(town(math.isqrt(count // 4)))
    write_pbf(folder / "town.osm", folder / "town.osm.pbf")
    for name, mode in (("town.osm", "walk"), ("town.osm.pbf", "bike")):
        yield f"read {name}, {mode}", partial(read_network, folder / name, Network(), mode)
    pairs = list(product(range(math.isqrt(count * 2)), repeat=2))
    rows = [(a, b, abs(a - b) or "", mode) for mode in ("CAR", "TRANSIT") for a, b in pairs]
    long = table(folder / "long.csv", "from_id,to_id,travel_time,mode", rows)
    yield "read long.csv", partial(read_network, long, Network())
    stops, departs = [f"stop {n}" for n in range(10)], [f"{5 + n // 3}:{n % 3 * 20:02}" for n in range(50)]
    lines = [{"name": n, "stops": stops, "run_times": [2] * 9, "departs": departs} for n in range(count // 50)]
    visits = [{"name": n, "at": stops[1], "prefer": "9:00"} for n in range(count // 100)]
    household = {"name": "h", "home": stops[0], "people": [{"name": "p", "modes": ["bus"]}], "activities": visits}
    day = {"rules": "everyday", "day_start": "6:00", "horizon": "20:00", "lines": lines, "households": [household]}
    happviz.save(happviz.load(day), folder / "lines.toml")
    yield "read lines.toml", lambda: travel_warnings(happviz.load(folder / "lines.toml"))
    link = write_link(happviz.load("case_a", {"description": random.Random(0).randbytes(count // 5).hex()}))
    yield "read a link 20 times", lambda: [read_link(quote(link)) for _ in range(20)]
    happviz.write_report(happviz.solve("three_places"), folder / "day.html")
    with zipfile.ZipFile(folder / "class.zip", "w") as archive:
        for student in range(max(1, count // 1000)):
            archive.write(folder / "day.html", f"student {student}/week 1/day.html")
    yield "mark class.zip", partial(happviz.mark, folder / "class.zip")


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
    (folder / "a.osm").write_text(f'<osm version="0.6">{xml}</osm>')
    (folder / "a.osm.bz2").write_bytes(bz2.compress(f"<osm>{xml}</osm>".encode()))
    write_pbf(folder / "a.osm", folder / "a.osm.pbf")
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


def cpu_seconds(job: Callable[[], object]) -> float:
    """Of all threads."""
    began = time.process_time()
    job()
    return time.process_time() - began


def peak_megabytes(job: Callable[[], object]) -> float:
    """Beyond what was held before."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def measured(size: float, measure: Callable[[Callable[[], object]], float], words: list[str]) -> dict[str, float]:
    """The figure of each job whose name has one of the `words`, or of all, at a multiple of the usual size."""
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        for jobs, count in ((scenario_jobs, HOUSEHOLDS), (network_jobs, NODES), (everyday_jobs, NODES)):
            for name, job in jobs(Path(folder), round(count * size)):
                if not words or any(word in name for word in words):
                    gc.collect()
                    gc.freeze()  # so that no job pays for sweeping what the others have left
                    figures[name] = measure(job)
                elif name.startswith("write") and any(word in name.replace("write", "read") for word in words):
                    job()  # its file is to be read
    return figures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--memory", action="store_true")
    parser.add_argument("words", nargs="*", help="run only the jobs whose names have one of these")
    args = parser.parse_args()
    measure, unit = (peak_megabytes, "MB") if args.memory else (cpu_seconds, "s")
    measured(0.1, cpu_seconds, args.words)  # pays for the imports
    usual, large = measured(1, measure, args.words), measured(10, measure, args.words)
    print(f"The usual size is {HOUSEHOLDS} households ({HOUSEHOLDS // 10} in a result) or {NODES:,} nodes.\n")
    print(f"| Job | Usual ({unit}) | Ten times ({unit}) | Ratio |\n|---|---|---|---|")
    for name in usual:
        print(f"| {name} | {usual[name]:.3f} | {large[name]:.2f} | {large[name] / usual[name]:.1f} |")
