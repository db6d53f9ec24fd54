import json
import math
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx as ox
import pyproj
import pytest
import shapely

import happviz
from happviz.analysis.reach import reach
from happviz.formats.networks import download
from happviz.formats.networks.readers import read_network
from happviz.formats.samples import shipped
from happviz.formats.scenarios.toml import write_toml
from happviz.formats.source import load_upload
from happviz.lessons.city import in_town
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Network
from tests.builders import document

# A block of about 1 km a side. The south street is one-way eastward, and a footpath cuts across.
CORNERS = {1: (10.0, 50.0), 2: (10.014, 50.0), 3: (10.014, 50.009), 4: (10.0, 50.009)}
WAYS = [
    ([1, 2], {"highway": "primary", "oneway": "yes", "maxspeed": "60"}),
    ([2, 3, 4, 1], {"highway": "residential"}),
    ([2, 1], {"highway": "footway"}),
]
PLACES = [{"name": "home", "x": 10.0, "y": 50.0}, {"name": "shop", "x": 10.014, "y": 50.0}]


def on(network, nodes=PLACES, at="shop", home="home", **settings):
    day = document(
        [{"name": "a", "at": at}], **{"links": [], "nodes": nodes, "network": network, "horizon": 500} | settings
    )
    day["households"][0]["home"] = home
    return day


def trip_times(scenario):
    return {(link.origin, link.destination): link.time for link in scenario.links}


def write_osm(path):
    nodes = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in CORNERS.items())
    clipped = [*WAYS, ([3, 99], {"highway": "residential"}), ([2, 1], {"building": "yes"})]
    ways = "".join(
        f'<way id="{i}">'
        + "".join(f'<nd ref="{n}"/>' for n in refs)
        + "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items())
        + "</way>"
        for i, (refs, tags) in enumerate(clipped, 1)
    )
    path.write_text(f'<osm version="0.6">{nodes}{ways}</osm>')


def ways_frame():
    return gpd.GeoDataFrame(
        [tags | {"geometry": shapely.LineString([CORNERS[n] for n in refs])} for refs, tags in WAYS], crs=4326
    )


def osmnx_graph(folder):
    write_osm(file := folder / "whole.osm")
    text = file.read_text()
    file.write_text(text[: text.index('<way id="3">')] + "</osm>")
    return ox.graph_from_xml(file, simplify=False)


WRITERS = {
    "a.osm": write_osm,
    "a.geojson": lambda path: ways_frame().to_file(path),
    "projected.gpkg": lambda path: ways_frame().to_crs(32632).to_file(path),
    "osmnx.graphml": lambda path: ox.save_graphml(osmnx_graph(path.parent), path),
    "projected.graphml": lambda path: ox.save_graphml(ox.project_graph(osmnx_graph(path.parent)), path),
    "osmnx.gpkg": lambda path: ox.save_graph_geopackage(osmnx_graph(path.parent), path),
}
# 1 km at 60 km/h, and back round the block: 3 km at the 30 km/h of a residential street.
BLOCK = {("home", "shop"): 7, ("shop", "home"): 37}


@pytest.mark.parametrize("name", WRITERS)
def test_every_street_format_respects_one_way_streets_and_road_types(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert trip_times(happviz.load(on({"file": str(tmp_path / name)}, step_seconds=10))) == BLOCK


@pytest.fixture
def streets(tmp_path):
    write_osm(tmp_path / "a.osm")
    return {"file": str(tmp_path / "a.osm")}


def test_places_in_another_crs_or_in_a_layer(tmp_path, streets):
    to_utm = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform
    projected = [place | dict(zip("xy", to_utm(place["x"], place["y"]), strict=True)) for place in PLACES]
    assert trip_times(happviz.load(on(streets | {"crs": 32632}, projected, step_seconds=10))) == BLOCK
    buildings = [
        {"Name": place["name"], "geometry": shapely.Point(place["x"], place["y"]).buffer(20)} for place in projected
    ]
    gpd.GeoDataFrame(buildings, crs=32632).to_file(tmp_path / "places.gpkg")
    assert (
        trip_times(happviz.load(on(streets | {"places": str(tmp_path / "places.gpkg")}, [], step_seconds=10))) == BLOCK
    )
    with pytest.raises(happviz.InputError, match="Set crs"):
        happviz.load(on(streets, projected))


def test_far_and_swapped_places_are_pointed_out(streets):
    nodes = [{"name": "home", "x": 50.0, "y": 10.0}, {"name": "shop", "x": 10.05, "y": 50.0}]
    home, shop = (note for note in happviz.solve(on(streets, nodes)).notes if "far from a road" in note)
    assert "swapped" in home
    assert "2.6 km" in shop
    assert "swapped" not in shop


def test_rush_hour_slows_the_exact_time_before_rounding(streets):
    scenario = happviz.load(on(streets | {"rush_hour": [["7:30", 2], ["9:00", 1]]}, day_start="7:00"))
    assert [(link.time, link.times) for link in scenario.links] == [(2, ((30, 3), (120, 2))), (7, ((30, 13), (120, 7)))]


def test_link_rounding_warns_of_distortion_with_a_step_that_mends_it(streets):
    def warnings(step):
        scenario = happviz.load(on(streets | {"rounding": "link"}, step_seconds=step))
        return [note for note in scenario.geography.notes if "Rounding" in note]

    assert "step_seconds = 60 keeps" in warnings(300)[0]
    assert warnings(60) == []


def test_any_networkx_graph():
    graph = nx.path_graph(["home", "x", "shop"])
    nx.set_edge_attributes(graph, 40, "travel_time")
    scenario = happviz.load(document([{"name": "a", "at": "shop"}], links=[]), graph=graph)
    assert trip_times(scenario) == {("home", "shop"): 2, ("shop", "home"): 2}
    assert happviz.solve(happviz.load(scenario, {"a.benefit": 1})).cost == 3


def test_city_trips_are_within_a_step_of_networkx():
    scenario = happviz.load("city")
    streets, nodes, graph = scenario.geography.graph, scenario.geography.nodes, nx.MultiDiGraph()
    graph.add_weighted_edges_from(
        zip(streets.tail.tolist(), streets.head.tolist(), streets.seconds.tolist(), strict=True)
    )
    exact = {place: nx.single_source_dijkstra_path_length(graph, node) for place, node in nodes.items()}
    assert len(scenario.links) == 72
    assert all(0 <= link.time - exact[link.origin][nodes[link.destination]] / 60 < 1 for link in scenario.links)
    assert (shipped("sample_data") / "coquimbo.geojson.gz").stat().st_size < 2e6


def test_the_city_is_reported_exported_and_loaded_back(tmp_path):
    result = happviz.solve("city")
    happviz.write_report(result, tmp_path / "city.html")
    assert happviz.load(tmp_path / "city.html") == result.scenario
    assert "OpenStreetMap contributors" in json.dumps(happviz.figures.street_map.spec(result))
    for name in ("day.gpkg", "day.geojson"):
        happviz.export(result, tmp_path / name, between=("lecture", "meeting"))
    routes, areas = (gpd.read_file(tmp_path / "day.gpkg", layer=layer) for layer in ("routes", "areas"))
    assert routes.count_coordinates().min() > 10
    assert areas.geometry[0].contains(shapely.Point(-71.2435, -29.92))
    assert len(gpd.read_file(tmp_path / "day.geojson").query("layer == 'routes'")) == len(routes)


def test_the_stay_at_a_place_in_reach_is_just_what_the_solver_can_fit():
    scenario = happviz.load("city", {"meeting.start": ["12:55", "13:45"]})
    stay = next(
        row["minutes there"] for row in reach(scenario, "lecture", "meeting").candidates() if row["place"] == "beach"
    )
    visit = {"run.required": True, "run.start": ["12:30", "13:45"]}
    statuses = [happviz.solve(happviz.load(scenario, visit | {"run.duration": m})).status for m in (stay, stay + 1)]
    assert statuses == ["optimal", "infeasible"]


def test_a_report_and_a_copy_open_without_the_original_folder(tmp_path, streets):
    scenario = happviz.load(on(streets))
    happviz.write_report(happviz.solve(scenario), tmp_path / "day.html")
    happviz.save(scenario, tmp_path / "tables")
    assert happviz.load(tmp_path / "tables") == scenario
    assert "../a.osm" in (tmp_path / "tables/settings.csv").read_text()
    assert str(tmp_path) not in (tmp_path / "day.html").read_text(encoding="utf-8")
    (tmp_path / "a.osm").unlink()
    assert trip_times(happviz.load(tmp_path / "day.html")) == trip_times(scenario)


@pytest.mark.parametrize("key", ["file", "places"])
def test_an_upload_cannot_name_a_file_of_this_machine(streets, key):
    text = write_toml(happviz.load("city"))
    for name in (streets["file"], "../pyproject.toml"):
        named = text.replace(
            'file = "coquimbo.geojson.gz"',
            f'file = "{name}"' if key == "file" else f'file = "coquimbo.geojson.gz", places = "{name}"',
        )
        with pytest.raises(happviz.InputError, match="may only name a shipped sample"):
            load_upload({"day.toml": named.encode()})


class StandIn(BaseHTTPRequestHandler):
    """Answers as Nominatim and Overpass would."""

    def reply(self, content):
        self.server.asked.append(self.path.split("?")[0])
        self.send_response(200)
        self.end_headers()
        self.wfile.write(content.encode())

    def do_GET(self):
        if self.path == "/status":
            return self.reply("Rate limit: 0")
        box = {
            "boundingbox": ["49.99", "50.02", "9.99", "10.02"],
            "geojson": shapely.box(9.99, 49.99, 10.02, 50.02).__geo_interface__,
        }
        return self.reply(json.dumps([{"lat": "50", "lon": "10", "importance": 1, "display_name": "Blockton", **box}]))

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        nodes = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in CORNERS.items()]
        ways = [{"type": "way", "id": i, "nodes": refs, "tags": tags} for i, (refs, tags) in enumerate(WAYS[:2], 1)]
        self.reply(json.dumps({"elements": nodes + ways}))

    def log_message(self, *_):
        pass


@pytest.mark.parametrize("network", [{"place": "Blockton"}, {"bbox": [9.99, 49.99, 10.02, 50.02]}])
def test_a_download_is_cached_and_being_offline_is_explained(tmp_path, monkeypatch, network):
    server = HTTPServer(("127.0.0.1", 0), StandIn)
    server.asked, heard = [], []
    for name in ("OVERPASS", "NOMINATIM"):
        monkeypatch.setenv(f"HAPPVIZ_{name}_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("HAPPVIZ_CACHE", str(tmp_path / "cache"))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        assert trip_times(happviz.load(on(network, step_seconds=10), progress=heard.append)) == BLOCK
    finally:
        server.shutdown()
        server.server_close()
    assert "/interpreter" in server.asked
    assert "downloading the streets" in heard[0]
    assert trip_times(happviz.load(on(network, step_seconds=10))) == BLOCK
    monkeypatch.setenv("HAPPVIZ_CACHE", str(tmp_path / "empty"))
    with pytest.raises(happviz.InputError, match="Go online, or name a file"):
        happviz.load(on(network))


@pytest.mark.parametrize(
    ("name", "nodes", "links"),
    [("SiouxFalls", 24, 76), ("Anaheim", 416, 914), ("ChicagoSketch", 933, 2950), ("ChicagoRegional", 12_979, 39_018)],
)
def test_tntp_networks_load(outside, name, nodes, links):
    graph = read_network(outside / f"data/tntp/{name}_net.tntp", Network())
    assert (len(graph.names), len(graph.tail)) == (nodes, links)


@pytest.mark.parametrize("rounding", ["trip", "link"])
def test_anaheims_zones_are_not_driven_through(outside, rounding):
    network = {"file": str(outside / "data/tntp/Anaheim_net.tntp"), "rounding": rounding}
    day = on(network, [{"name": str(zone)} for zone in range(1, 39)], "10", "1", step_seconds=6)
    result = happviz.solve(day)
    (tour,) = result.households[0].tours
    assert (tour.stops[0].start - tour.legs[0].start) / 10 == pytest.approx(
        10.06, abs=0.1 if rounding == "trip" else 0.4
    )


@pytest.mark.parametrize(
    ("name", "feet"), [("Arlington_Signals", False), ("Cambridge_Intersection", True), ("Freeway_Interchange", True)]
)
def test_gmns_examples_that_hold_feet_are_noticed(outside, name, feet):
    graph = read_network(outside / "data/gmns" / name, Network())
    assert any("they are in feet" in note for note in graph.notes) == feet
    assert graph.seconds.max() < 200


def test_gmns_as_it_comes(tmp_path):
    (tmp_path / "node.csv").write_text("node_id,x_coord,y_coord\n1 a,10.0,50.0\n007,10.014,50.0\n")
    header = "from_node_id,to_node_id,directed,dir_flag,length,free_speed,lanes,capacity,allowed_uses\n"
    (tmp_path / "link.csv").write_text(
        header + "1 a,007,,-1,1000,60,2,900,Bike; AUTO\n007,1 a,FALSE,,,,0,,\n007,1 a,1,,1000,99,1,,walk\n"
    )
    graph = read_network(tmp_path, Network())
    assert list(zip(graph.tail, graph.head, strict=True)) == [(0, 1), (1, 0), (0, 1)]
    assert graph.seconds == pytest.approx([60, 120, 120], abs=0.2)
    assert np.array_equal(graph.capacity, [1800, math.nan, math.nan], equal_nan=True)
    assert len(graph.notes) == 8


def test_tntp_as_it_comes(tmp_path):
    lines = [
        "<NUMBER OF LINKS> 4",
        "~ note",
        "1.00000 2 900 1 0;",
        "1 2 900 1 3",
        "2\t1\t900\t1\t2.5\t;",
        "2 1 900 1 inf ;",
    ]
    (tmp_path / "a_net.tntp").write_text("\n".join(lines))
    assert trip_times(happviz.load(on({"file": str(tmp_path / "a_net.tntp")}, [], "2", "1"))) == {
        ("1", "2"): 1,
        ("2", "1"): 3,
    }
    (tmp_path / "a_net.tntp").write_text("\n".join(lines[:-1]))
    with pytest.raises(happviz.InputError, match="cut short"):
        read_network(tmp_path / "a_net.tntp", Network())


@pytest.mark.parametrize("name", ["a.osm", "a.geojson", "a.geojson.gz", "a.gpkg", "a.graphml", "a.tntp", "a.shp"])
@pytest.mark.parametrize("content", [b"", b"<osm>\x00\xff", b"[1, 2]"])
def test_a_broken_network_file_is_named(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(happviz.InputError, match=name):
        read_network(tmp_path / name, Network())


def test_graphml_resaved_as_utf_16(tmp_path):
    WRITERS["osmnx.graphml"](path := tmp_path / "a.graphml")
    path.write_bytes(path.read_text().encode("utf-16"))
    assert trip_times(happviz.load(on({"file": str(path)}, step_seconds=10))) == BLOCK


def test_a_coordinate_that_is_no_number_is_refused(tmp_path):
    line = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[math.nan, 50], [10, 50]]}}
    (tmp_path / "a.geojson").write_text(json.dumps({"features": [line]}))
    with pytest.raises(happviz.InputError, match="feature 1: a coordinate is not a finite number"):
        read_network(tmp_path / "a.geojson", Network())


@pytest.mark.parametrize("point", [["n/a", 50], [None, 50], [10], "here"])
def test_a_geometry_that_cannot_be_read_is_named(tmp_path, point):
    lines = [{"type": "LineString", "coordinates": [start, [10, 50]]} for start in ([9, 50], point)]
    (tmp_path / "a.geojson").write_text(json.dumps({"features": [{"geometry": line} for line in lines]}))
    with pytest.raises(happviz.InputError, match="feature 2: its geometry needs"):
        read_network(tmp_path / "a.geojson", Network())


def test_agent_plus_files_and_a_blank_cost_rate(tmp_path):
    (tmp_path / "input_node.csv").write_text("node_id\n1\n2\n")
    (tmp_path / "input_link.csv").write_text("from_node_id,to_node_id,direction,length,speed_limit\n1,2,0,2.5,10\n")
    windows = "departure_time_start,departure_time_window,arrival_time_start,arrival_time_window"
    header = f"agent_id,agent_type,from_node_id,to_node_id,{windows},VOIVTT_per_hour,VOWT_per_hour\n"
    (agents := tmp_path / "input_agent.csv").write_text(header + "1,0,2,2,30,0,40,0,,\n1,1,1,1,1,1,120,0,60,30\n")
    assert happviz.solve(tmp_path).cost == 2 * 6 + 4 + 8 * 0.5  # at 25 mph; four access steps; waiting from 31 to 39
    agents.write_text(agents.read_text().replace(",30\n", ",\n"))
    with pytest.raises(happviz.InputError, match="row 3: vowt_per_hour is blank"):
        happviz.load(tmp_path)


def test_the_family_moves_to_a_downloaded_town(tmp_path, monkeypatch):
    WRITERS["osmnx.graphml"](saved := tmp_path / "a.graphml")
    monkeypatch.setattr(download, "download", lambda *_: saved)
    moved = happviz.load(in_town(happviz.load("city"), "Blockton", Deadline()))
    assert {(node.x, node.y) for node in moved.nodes} <= set(CORNERS.values())
    assert happviz.solve(moved).status == "optimal"
