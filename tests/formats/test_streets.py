"""Snapping, access, barriers and turns, on maps drawn in metres. A residential street takes 0.12 s a metre."""

import bz2
import itertools
import json
import math
import random
import runpy
import shutil
from pathlib import Path

import geopandas
import networkx as nx
import numpy as np
import pytest

import happviz
from happviz.formats.networks import builder, layers, osm_files
from happviz.formats.networks.readers import read_network
from happviz.scenario.model import Network
from happviz.scenario.router import Router
from tests.formats.test_networks import on, trip_times

ROAD = {"highway": "residential"}
# A 500 m street from 1 to 2 by way of 5, and a way round of 1,500 m.
BLOCK = {1: (0, 0), 5: (250, 0), 2: (500, 0), 3: (500, 500), 4: (0, 500)}
ROUND = ([2, 3, 4, 1], ROAD)


def degrees(x, y):
    return 10 + x / 111_195, y / 111_195


def osm(nodes, ways, node_tags=(), relations=()):
    def tagged(tags):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())

    parts = [
        '<node id="{}" lon="{}" lat="{}">{}</node>'.format(n, *degrees(*xy), tagged(dict(node_tags).get(n, {})))
        for n, xy in nodes.items()
    ]
    for number, (refs, tags) in enumerate(ways, 1):
        parts += [f'<way id="{number}">', *(f'<nd ref="{n}"/>' for n in refs), tagged(tags), "</way>"]
    for members, tags in relations:
        listed = (f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        parts += ['<relation id="1">', *listed, tagged({"type": "restriction"} | tags), "</relation>"]
    return f"<osm>{''.join(parts)}</osm>"


@pytest.fixture
def day(tmp_path):
    numbers = itertools.count()

    def build(text, home=(0, 0), shop=(500, 0), name="a.osm", network=(), **settings):
        (path := tmp_path / f"{next(numbers)}{name}").write_bytes(text if isinstance(text, bytes) else text.encode())
        places = [
            dict(zip(("name", "x", "y"), (n, *degrees(*xy)), strict=True)) for n, xy in (("home", home), ("shop", shop))
        ]
        return happviz.load(on({"file": str(path), **dict(network)}, places, step_seconds=1, **settings))

    return build


def there_and_back(scenario, mode=None):
    times = {(link.origin, link.destination): link.time for link in scenario.links if link.mode == mode}
    return pytest.approx((times["home", "shop"], times["shop", "home"]), abs=1)


@pytest.mark.parametrize(
    ("tags", "seconds"),
    [
        ({"access": "destination"}, (60, 60)),
        ({"access": "delivery"}, (180, 180)),
        ({"access": "agricultural;forestry"}, (180, 180)),
        ({"access": "yes", "motor_vehicle": "private"}, (180, 180)),
        ({"vehicle": "no", "motorcar": "yes"}, (60, 60)),
        ({"highway": "track", "access": "yes"}, (180, 180)),
        ({"highway": "track", "motorcar": "yes"}, (60, 60)),
        ({"motor_vehicle:backward": "no"}, (60, 180)),
        ({"maxspeed": "60", "maxspeed:backward": "20"}, (30, 90)),
        ({"junction": "roundabout"}, (60, 180)),
        ({"oneway": "-1"}, (180, 60)),
        ({"highway": "motorway"}, (18, 180)),
        ({"highway": "motorway", "oneway": "no"}, (18, 18)),
    ],
)
def test_a_file_and_a_layer_read_tags_alike(day, tags, seconds):
    ways = [([1, 5, 2], ROAD | tags), ROUND]
    assert there_and_back(day(osm(BLOCK, ways))) == seconds
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": [degrees(*BLOCK[n]) for n in refs]},
            "properties": {"HIGHWAY": own["highway"], "other_tags": ",".join(f'"{k}"=>"{v}"' for k, v in own.items())},
        }
        for refs, own in ways
    ]
    assert there_and_back(day(json.dumps({"features": features}), name="a.geojson")) == seconds


@pytest.mark.parametrize(
    ("tags", "seconds"),
    [
        ({"barrier": "block"}, 180),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, 60),
        ({"barrier": "gate"}, 60),
        ({"barrier": "gate", "access": "private"}, 180),
        ({"barrier": "toll_booth"}, 60),
    ],
)
def test_barriers(day, tags, seconds):
    text = bz2.compress(osm(BLOCK, [([1, 5, 2], ROAD), ROUND], {5: tags}).encode())
    assert there_and_back(day(text, name="a.osm.bz2")) == (seconds, seconds)


def test_places_keep_to_their_own_side_of_a_bollard(day):
    text = osm(BLOCK, [([1, 5, 2], ROAD), ROUND], {5: {"barrier": "bollard"}})
    assert there_and_back(day(text, (200, 10), (300, 10))) == (228, 228)


def test_two_places_on_one_one_way_street(day):
    scenario = day(osm(BLOCK, [([1, 2], ROAD | {"oneway": "yes"}), ROUND]), (100, -20), (350, 20))
    assert there_and_back(scenario) == (30, 210)
    ends = np.array([degrees(100, 0), degrees(350, 0)])
    assert scenario.geography.path("home", "shop")[0] == pytest.approx(ends, abs=1e-8)  # a millimetre


@pytest.mark.parametrize("tags", [{"highway": "motorway", "oneway": "no"}, ROAD | {"tunnel": "yes"}])
def test_no_place_goes_where_one_cannot_stop(day, tags):
    assert there_and_back(day(osm(BLOCK, [([1, 5, 2], tags), ROUND]), (10, 100), (200, 50))) == (6, 6)


def test_a_place_stays_on_its_own_bank(day):
    river = {8: (-100, 100), 9: (400, 100)}
    text = osm(BLOCK | river, [([1, 5, 2], ROAD), ROUND, ([8, 9], {"waterway": "river"})])
    assert there_and_back(day(text, (0, 300), (200, 120))) == (22, 22)  # the south street is nearer, but over the water


def test_a_street_that_is_cut_off_serves_if_all_are_on_it_and_is_noted_otherwise(day):
    text = osm(BLOCK | {8: (0, -200), 9: (500, -200)}, [([1, 5, 2], ROAD), ROUND, ([8, 9], ROAD | {"maxspeed": 10})])
    assert there_and_back(day(text, (0, -190), (100, -190))) == (36, 36)
    assert any('nearest to "shop" has no way' in note for note in day(text, shop=(100, -190)).notes)


# A crossroads at 0. From the west (way 1), the left turn is north (way 2); way 3 goes on east to a dead end.
CROSS = {0: (0, 0), 1: (-500, 0), 2: (0, 500), 6: (50, 0), 3: (250, 0)}
ARMS = [([1, 0], ROAD), ([0, 2], ROAD), ([0, 6, 3], ROAD)]
LEFT = [("way", 1, "from"), ("node", 0, "via"), ("way", 2, "to")]


@pytest.mark.parametrize(
    ("members", "tags", "seconds"),
    [
        (LEFT, {"restriction": "no_left_turn"}, 156),
        ([*LEFT[:2], ("way", 3, "to")], {"restriction": "only_straight_on"}, 156),
        (LEFT, {"restriction": "no_left_turn", "except": "psv;motorcar"}, 96),
        (LEFT, {"restriction:hgv": "no_left_turn"}, 96),
    ],
)
def test_a_banned_turn_means_turning_round_at_the_dead_end(day, members, tags, seconds):
    scenario = day(osm(CROSS, ARMS, relations=[(members, tags)]), (-400, 0), (0, 400))
    assert there_and_back(scenario) == (seconds, 96)


def test_a_ban_by_way_of_a_street_and_the_note_where_bans_are_not_followed(day):
    ways = [
        ([4, 1], ROAD | {"oneway": "yes"}),
        ([1, 5, 2], ROAD),
        ([2, 3], ROAD),
        ([3, 4], ROAD | {"maxspeed": 3}),
        ([2, 7], ROAD),
    ]
    ban = [("way", 1, "from"), ("way", 2, "via"), ("way", 3, "to")], {"restriction": "no_u_turn"}
    text = osm(BLOCK | {7: (600, 0)}, ways, relations=[ban])
    assert trip_times(day(text, (0, 100), (500, 100)))["home", "shop"] == pytest.approx(108, abs=1)
    assert trip_times(day(text, (100, 0), (500, 100)))["home", "shop"] == pytest.approx(60, abs=1)
    by_link = day(text, (0, 100), (500, 100), network={"rounding": "link"})
    assert any("Turn restrictions are not followed" in note for note in by_link.notes)


@pytest.mark.parametrize("seed", range(20))
def test_routes_with_bans_match_a_search_over_pairs_of_links(seed):
    rng = random.Random(seed)
    pairs = [(a, b) for a, b in itertools.combinations(range(9), 2) if rng.random() < 0.5]
    links = [pair[:: rng.choice((1, -1))] for pair in pairs]
    seconds = [rng.randint(1, 20) for _ in links]
    turns = [(a, b) for a, b in itertools.product(range(len(links)), repeat=2) if links[a][1] == links[b][0]]
    triples = [(a, b, d) for a, b in turns for c, d in turns if b == c]
    bans = [run for run in turns + triples if rng.random() < 0.2]
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(("start", (a,), seconds[a]) for a, link in enumerate(links) if link[0] == 0)
    graph.add_weighted_edges_from(((a,), (a, b), seconds[b]) for a, b in turns if (a, b) not in bans)
    graph.add_weighted_edges_from(
        ((a, b), (b, c), seconds[c]) for a, b, c in triples if {(b, c), (a, b, c)}.isdisjoint(bans)
    )
    graph.add_node("start")
    found = nx.single_source_dijkstra_path_length(graph, "start")
    router = Router(*np.array(links).T, np.array(seconds, float), np.ones(9, bool), bans)
    for node in range(1, 9):
        best = min(
            (time for run, time in found.items() if run != "start" and links[run[-1]][1] == node), default=math.inf
        )
        assert router.seconds(0, inward=False)[node] == pytest.approx(best)
        assert router.seconds(node, inward=True)[0] == pytest.approx(best)
        assert (sum(seconds[link] for link in router.route(0, node)) or math.inf) == best


@pytest.mark.parametrize(
    ("tags", "barrier", "walk", "bike"),
    [
        ({"highway": "footway"}, {}, 375, 360),
        ({"highway": "cycleway"}, {}, 375, 120),
        ({"highway": "path", "foot": "no"}, {}, 1125, 120),
        (ROAD, {"barrier": "bollard"}, 375, 120),
    ],
)
def test_walkers_and_cyclists_have_their_own_ways(day, tags, barrier, walk, bike):
    paper = day(osm(BLOCK, [([1, 5, 2], tags), ROUND], {5: barrier}))
    person = paper.households[0].people[0].name
    scenario = happviz.load(paper, {"rules": "everyday", f"{person}.modes": ["walk", "bike"]})
    for mode, seconds in (("car", 180), ("walk", walk), ("bike", bike)):
        assert there_and_back(scenario, mode) == (seconds, seconds)
    assert len(scenario.geography.path("home", "shop", "walk")[0]) == (3 if walk == 375 else 4)


@pytest.mark.parametrize("name", ["a.osm.pbf", "a.osm.bz2", "a.osm.gz", "a.csv", "a.zip"])
@pytest.mark.parametrize("content", [b"", b"\x00\x00\x00\x0d\x0a\x09OSMHeader\x18\x7f", b"plain words"])
def test_a_broken_file_is_named(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(happviz.InputError, match=name):
        read_network(tmp_path / name, Network())


def test_too_many_streets_are_refused_before_any_node_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(builder, "MAX_NODES", 3)
    streets = [([1, 5, 2], ROAD), ([2, 3, 4], {"highway": "footway"})]
    (tmp_path / "fits.osm").write_text(osm(BLOCK, streets))
    assert len(read_network(tmp_path / "fits.osm", Network()).tail) == 4
    (tmp_path / "large.osm").write_text(osm(BLOCK, [*streets, ROUND]).replace("lon=", "unreadable="))
    with pytest.raises(happviz.LimitError, match=r"large\.osm has over 3 nodes"):
        read_network(tmp_path / "large.osm", Network())

    case = Path(__file__).parent / "awkward/shapefile-and-pbf"
    shutil.copy(case / "streets.geojson", tmp_path)
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(case / "make.py"))
    read = []
    monkeypatch.setattr(osm_files, "_read_nodes", lambda *given: read.append(given))
    monkeypatch.setattr(builder, "MAX_LINKS", 1)
    with pytest.raises(happviz.LimitError, match="has over 1 links"):
        read_network(tmp_path / "streets.osm.pbf", Network())
    assert read == []


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_too_many_features_are_refused_before_they_are_read(tmp_path, monkeypatch, name):
    lines = geopandas.GeoSeries.from_wkt([f"LINESTRING ({n / 100} 0, {(n + 1) / 100} 0)" for n in range(4)], crs=4326)
    geopandas.GeoDataFrame(geometry=lines).to_file(tmp_path / name)
    monkeypatch.setattr(layers, "MAX_LINKS", 4)
    assert len(layers.read_layer(tmp_path / name, None, "streets", None)) == 4
    frames, read_file = [], geopandas.read_file
    monkeypatch.setattr(geopandas, "read_file", lambda *a, **k: frames.append(read_file(*a, **k)) or frames[-1])
    monkeypatch.setattr(layers, "MAX_LINKS", 3)
    with pytest.raises(happviz.LimitError, match="has over 3 features"):
        layers.read_layer(tmp_path / name, None, "streets", None)
    assert sum(map(len, frames)) == 1
