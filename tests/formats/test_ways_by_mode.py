"""Walking, cycling and ferries by OpenStreetMap's tags, on maps drawn in metres.

The way under test is 500 m long, and the way round 1,500 m. A metre takes 0.75 s on foot and 0.24 s by bicycle.
"""

import itertools
import json
import math

import osmnx
import pytest

import happviz
from happviz.formats.networks import road_tags
from happviz.formats.networks.squares import crossings
from tests.formats.test_networks import on
from tests.formats.test_streets import BLOCK, ROAD, ROUND, degrees, osm, there_and_back

WALKED, WALKED_ROUND, RIDDEN, RIDDEN_ROUND = 375, 1125, 120, 360
ONE_WAY, FOOTWAY, STEPS = ROAD | {"oneway": "yes"}, {"highway": "footway"}, {"highway": "steps"}
FERRY = {"route": "ferry", "duration": "0:02"}


def scenario_on(network, mode, home=(0, 0), shop=(500, 0), graph=None, **settings):
    """A day for someone who has just this mode."""
    places = [dict(zip(("x", "y"), degrees(*xy), strict=True), name=n) for n, xy in (("home", home), ("shop", shop))]
    document = on(network, places, step_seconds=1, rules="everyday", horizon=20_000) | settings
    if mode != "car":
        document["households"][0] |= {"vehicles": [], "people": [{"name": "p", "modes": [mode]}]}
    return happviz.load(document, graph=graph)


@pytest.fixture
def day(tmp_path):
    numbers = itertools.count()

    def build(text, mode, *places, name="a.osm", **settings):
        (path := tmp_path / f"{next(numbers)}{name}").write_text(text)
        return scenario_on({"file": str(path)}, mode, *places, **settings)

    return build


def layer(nodes, ways, *more):
    """The same ways as GeoJSON."""
    lines = [({"type": "LineString", "coordinates": [degrees(*nodes[n]) for n in refs]}, tags) for refs, tags in ways]
    return json.dumps({"features": [{"geometry": shape, "properties": tags} for shape, tags in (*lines, *more)]})


def said(scenario, *words):
    """Whether one note has all the words."""
    return any(all(word in note for word in words) for note in scenario.notes)


@pytest.mark.parametrize(
    ("mode", "tags", "seconds"),
    [
        ("bike", ONE_WAY, (RIDDEN, RIDDEN_ROUND)),
        ("bike", ONE_WAY | {"oneway:bicycle": "no"}, RIDDEN),
        ("bike", ONE_WAY | {"cycleway": "opposite_lane"}, RIDDEN),
        ("bike", ONE_WAY | {"cycleway:left": "opposite_track"}, RIDDEN),
        ("bike", ONE_WAY | {"cycleway:left": "lane", "cycleway:left:oneway": "-1"}, RIDDEN),
        ("bike", ONE_WAY | {"cycleway:right": "track", "cycleway:right:oneway": "no"}, RIDDEN),
        ("bike", ONE_WAY | {"cycleway:right": "lane", "cycleway:right:oneway": "yes"}, (RIDDEN, RIDDEN_ROUND)),
        ("bike", ONE_WAY | {"bicycle:backward": "yes"}, RIDDEN),
        ("bike", ROAD | {"oneway": "-1", "cycleway": "opposite"}, RIDDEN),
        ("bike", ROAD | {"oneway:motor_vehicle": "yes"}, RIDDEN),
        ("bike", ROAD | {"oneway:motorcar": "yes"}, RIDDEN),
        ("bike", ROAD | {"oneway:vehicle": "yes"}, (RIDDEN, RIDDEN_ROUND)),
        ("bike", ROAD | {"oneway:bicycle": "-1"}, (RIDDEN_ROUND, RIDDEN)),
        ("bike", ROAD | {"bicycle:forward": "no"}, (RIDDEN_ROUND, RIDDEN)),
        ("bike", ROAD | {"junction": "roundabout"}, (RIDDEN, RIDDEN_ROUND)),
        ("bike", ROAD | {"bicycle": "use_sidepath"}, RIDDEN_ROUND),
        ("bike", ROAD | {"motorroad": "yes"}, RIDDEN_ROUND),
        ("bike", ROAD | {"access": "no", "bicycle": "designated"}, RIDDEN),
        ("bike", FOOTWAY | {"bicycle": "yes"}, RIDDEN),
        ("bike", {"highway": "busway", "cycleway": "share_busway"}, RIDDEN),
        ("walk", ONE_WAY, WALKED),
        ("walk", FOOTWAY | {"oneway": "yes"}, WALKED),
        ("walk", FOOTWAY | {"oneway:foot": "yes"}, (WALKED, WALKED_ROUND)),
        ("walk", ROAD | {"foot:backward": "no"}, (WALKED, WALKED_ROUND)),
        ("walk", STEPS | {"conveying": "backward"}, (WALKED_ROUND, WALKED)),
        ("walk", STEPS | {"oneway": "yes"}, (WALKED, WALKED_ROUND)),
        ("walk", ROAD | {"foot": "use_sidepath"}, WALKED_ROUND),
        ("walk", FOOTWAY | {"access": "private"}, WALKED_ROUND),
        ("walk", ROAD | {"vehicle": "no"}, WALKED),
        ("walk", {"highway": "busway"}, WALKED_ROUND),
        ("walk", {"highway": "busway", "sidewalk": "left"}, WALKED),
        ("walk", {"railway": "platform"}, WALKED),
        ("walk", {"public_transport": "platform"}, WALKED),
        ("walk", {"man_made": "pier"}, WALKED),
        ("walk", {"railway": "rail"}, WALKED_ROUND),
        ("car", {"railway": "platform"}, 180),
        ("wheelchair", FOOTWAY, WALKED),
        ("wheelchair", STEPS, WALKED_ROUND),
        ("wheelchair", STEPS | {"ramp:wheelchair": "yes"}, WALKED),
        ("wheelchair", ROAD | {"wheelchair": "no"}, WALKED_ROUND),
        ("wheelchair", FOOTWAY | {"wheelchair": "yes", "access": "private"}, WALKED_ROUND),
        ("walk", FERRY, 120),
        ("walk", FERRY | {"foot": "no", "motorcar": "yes"}, WALKED_ROUND),
        ("walk", FERRY | {"oneway": "yes"}, (120, WALKED_ROUND)),
        ("walk", {"route": "ferry"}, 120),
        ("bike", FERRY | {"duration": "3"}, 180),
        ("bike", FERRY | {"bicycle": "no"}, RIDDEN_ROUND),
        ("car", FERRY, 180),
        ("car", FERRY | {"motor_vehicle": "yes"}, 120),
        ("car", FERRY | {"ferry": "primary"}, 120),
    ],
)
def test_each_mode_follows_its_own_tags_in_a_file_and_in_a_layer(day, mode, tags, seconds):
    ways, own = [([1, 5, 2], tags), ROUND], {"modes": [{"name": "wheelchair", "speed": 4.8}]}
    wanted = seconds if isinstance(seconds, tuple) else (seconds, seconds)
    assert there_and_back(day(osm(BLOCK, ways), mode, **own), mode) == wanted
    assert there_and_back(day(layer(BLOCK, ways), mode, name="a.geojson", **own), mode) == wanted


@pytest.mark.parametrize(
    ("tags", "pushed"),
    [
        (ROAD | {"bicycle": "dismount"}, True),
        (ONE_WAY | {"bicycle": "dismount"}, True),
        (FOOTWAY, True),
        ({"highway": "pedestrian"}, True),
        (ROAD | {"vehicle": "no"}, True),
        (STEPS | {"ramp:bicycle": "yes"}, True),
        (STEPS, False),
        (FOOTWAY | {"bicycle": "no"}, False),
        (FOOTWAY | {"access": "private"}, False),
    ],
)
def test_a_bicycle_is_pushed_at_a_walkers_pace(day, tags, pushed):
    text = osm(BLOCK | {6: (450, 0)}, [([1, 6], ROAD), ([6, 2], tags), ROUND])
    scenario, seconds = day(text, "bike"), 450 * 0.24 + 50 * 0.75 if pushed else RIDDEN_ROUND
    assert there_and_back(scenario, "bike") == (seconds, seconds)
    assert said(scenario, "bike", "pushing") == pushed


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ({"barrier": "cycle_barrier", "bicycle": "dismount"}, ()),
        ({"barrier": "gate", "vehicle": "no"}, ()),
        ({"barrier": "gate", "bicycle": "no"}, ("bike",)),
        ({"barrier": "stile"}, ("bike", "wheelchair")),
        ({"barrier": "kissing_gate", "wheelchair": "yes", "bicycle": "yes"}, ()),
        ({"barrier": "kerb", "kerb": "raised"}, ("wheelchair",)),
        ({"barrier": "gate", "access": "private"}, ("walk", "bike", "wheelchair")),
        ({"barrier": "gate", "motor_vehicle": "yes", "foot": "no"}, ("walk", "wheelchair")),
    ],
)
def test_a_barrier_stops_each_mode_by_its_own_tags(day, tags, stopped):
    text = osm(BLOCK, [([1, 5, 2], ROAD), ROUND], {5: tags})
    for mode, direct in (("walk", WALKED), ("bike", RIDDEN), ("wheelchair", WALKED)):
        scenario = day(text, mode, modes=[{"name": "wheelchair", "speed": 4.8}])
        assert there_and_back(scenario, mode) == (direct * (3 if mode in stopped else 1),) * 2


# A square of 300 by 400 m, entered at two opposite corners.
SQUARE = {1: (-100, 0), 2: (0, 0), 3: (300, 0), 4: (300, 400), 5: (0, 400), 6: (400, 400)}
POND = {7: (100, 100), 8: (200, 100), 9: (200, 300), 10: (100, 300)}
APPROACHES, PLAZA = [([1, 2], ROAD), ([4, 6], ROAD)], {"highway": "pedestrian"}
ROUND_THE_POND = math.hypot(200, 100) + math.hypot(100, 300)


@pytest.mark.parametrize(
    ("ways", "members", "metres"),
    [
        ([([2, 3, 4, 5, 2], PLAZA | {"area": "yes"})], [], 500),
        ([([2, 3, 4, 5, 2], {"railway": "platform"})], [], 500),
        ([([2, 3, 4, 5, 2], PLAZA)], [], 700),
        ([([2, 3, 4], {}), ([2, 5, 4], {"barrier": "kerb"})], ["outer", "outer"], 500),
        ([([2, 3, 4, 5, 2], {}), ([7, 8, 9, 10, 7], {})], ["outer", "inner"], ROUND_THE_POND),
        ([([2, 3, 4], {}), ([4, 99, 2], {})], ["outer", "outer"], 700),
    ],
)
def test_a_square_is_crossed_by_the_shortest_way(day, ways, members, metres):
    relation = [("way", n, role) for n, role in enumerate(members, 3)], {"type": "multipolygon", **PLAZA}
    text = osm(SQUARE | POND, APPROACHES + ways, relations=[relation] if members else [])
    assert there_and_back(day(text, "walk", SQUARE[1], SQUARE[6]), "walk") == ((200 + metres) * 0.75,) * 2


def test_a_polygon_in_a_layer_is_a_square_too(day):
    rings = [[degrees(*(SQUARE | POND)[n]) for n in ring] for ring in ([2, 3, 4, 5, 2], [7, 8, 9, 10, 7])]
    text = layer(SQUARE, APPROACHES, ({"type": "Polygon", "coordinates": rings}, PLAZA))
    scenario = day(text, "walk", SQUARE[1], SQUARE[6], name="a.geojson")
    assert there_and_back(scenario, "walk") == ((200 + ROUND_THE_POND) * 0.75,) * 2


def test_a_square_with_a_thousand_doors_gets_a_bounded_number_of_crossings():
    ring = [(math.cos(n * math.tau / 1000) / 1000, math.sin(n * math.tau / 1000) / 1000) for n in range(1000)]
    assert len(crossings([[*ring, ring[0]]], set(ring))) == 40 * 39 / 2


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("20", 20), ("0:20", 20), ("01:05:30", 65.5), ("PT1H20M", 80), ("20 min", 20), ("1 h 5 min", 65), ("1.5 h", 90)],
)
def test_a_duration_as_it_is_written(text, minutes):
    assert road_tags.duration({"duration": text}) == minutes * 60
    assert math.isnan(road_tags.duration({"duration": "a while"}))


# A mainland road, 200 m of water, and an island's road.
COAST = {1: (0, 0), 2: (500, 0), 3: (600, 0), 4: (700, 0), 5: (720, 0), 6: (-500, 0)}
MAINLAND, ISLAND = ([6, 1, 2], ROAD), ([4, 5], ROAD)


def test_a_ferry_that_is_a_relation_shares_out_its_duration(day):
    route = [("way", 3, ""), ("way", 4, "")], {"type": "route", **FERRY, "duration": "0:10", "motorcar": "yes"}
    text = osm(COAST, [MAINLAND, ISLAND, ([2, 3], {}), ([3, 4], {"route": "ferry"})], relations=[route])
    scenario = day(text, "car", (0, 0), (720, 0))
    assert there_and_back(scenario, "car") == (663, 663)
    assert said(scenario, "ferry", "no wait")


@pytest.mark.parametrize(("mode", "seconds"), [("car", 180), ("walk", 495), ("bike", 240)])
def test_a_place_with_no_street_goes_on_the_landing_and_never_on_the_water(day, mode, seconds):
    text = osm(COAST, [MAINLAND, ([2, 3, 4], FERRY | {"motorcar": "yes"})])
    assert there_and_back(day(text, mode, (0, 0), (660, 10)), mode) == (seconds, seconds)


@pytest.mark.parametrize("island", [[], [ISLAND]])
def test_a_ferry_that_takes_no_cars_is_named_with_the_place_that_was_moved(day, island):
    text = osm(COAST, [MAINLAND, ([2, 3, 4], FERRY), *island])
    assert said(day(text, "car", (0, 0), (720, 0)), '"shop"', "ferry", "cars", "220 m")
    assert not said(day(text, "walk", (0, 0), (720, 0)), '"shop"')


def test_a_ferry_to_another_country_is_left_out(day):
    scenario = day(osm(COAST | {9: (90_000, 0)}, [MAINLAND, ([2, 9], FERRY | {"motorcar": "yes"})]), "car")
    assert "9" not in scenario.geography.graph.names
    assert said(scenario, "ferry", "left out")


@pytest.mark.parametrize("mode", ["car", "walk"])
@pytest.mark.parametrize(
    ("tags", "relation"),
    [({"natural": "coastline"}, {}), ({"natural": "water"}, {}), ({}, {"type": "multipolygon", "natural": "water"})],
)
def test_a_place_that_is_moved_across_water_is_named_however_near(day, mode, tags, relation):
    shore = {7: (400, 20), 8: (600, 20), 9: (600, 60), 10: (400, 60)}
    ways = [MAINLAND, ([7, 8, 9, 10, 7], tags), ([6, 1], FOOTWAY)]
    text = osm(COAST | shore, ways, relations=[([("way", 2, "inner")], relation)] if relation else [])
    assert said(day(text, mode, (0, 0), (500, 30)), '"shop"', "water")


def test_a_place_that_is_far_is_named_for_the_modes_that_are_used(day):
    text = osm(BLOCK, [([1, 2], ROAD), ([2, 3], FOOTWAY)])
    assert said(day(text, "car", (0, 0), (500, 300)), '"shop"', "0.3 km")
    assert not said(day(text, "walk", (0, 0), (500, 300)), '"shop"')
    assert said(day(text, "walk", (0, 0), (800, 300)), "walk", '"shop"', "0.3 km")


@pytest.mark.parametrize(
    ("row", "seconds"),
    [
        ({"ways": "walk"}, (WALKED, WALKED)),
        ({"ways": "walk", "speed": 9.6}, (WALKED / 2, WALKED / 2)),
        ({"ways": "bike", "speed": 30}, (60, 180)),
        ({"speed": 30}, (180, 180)),
    ],
)
def test_a_mode_of_ones_own_says_which_ways_it_uses(day, tmp_path, row, seconds):
    text = osm(BLOCK, [([1, 5, 2], {"highway": "cycleway", "oneway": "yes"}), ROUND])
    scenario = day(text, "scooter", modes=[{"name": "scooter", **row}])
    assert there_and_back(scenario, "scooter") == seconds
    assert said(scenario, "scooter", "roads for cars", "ways =") == ("ways" not in row)
    assert happviz.solve(scenario).status == "optimal"
    happviz.save(scenario, tmp_path / "day.xlsx")
    assert happviz.load(tmp_path / "day.xlsx") == scenario


def test_unknown_ways_are_refused(day):
    with pytest.raises(happviz.InputError, match=r'mode "scooter".*ways.*bike'):
        day(osm(BLOCK, [ROUND]), "walk", modes=[{"name": "scooter", "ways": "air"}])


def test_those_who_do_not_drive_need_no_road(day, tmp_path):
    text = osm(BLOCK, [([1, 5, 2], STEPS)])
    result = happviz.solve(day(text, "walk", step_seconds=60, horizon=60))
    assert result.cost == 14
    assert {link.mode for link in result.scenario.links} == {"walk"}
    happviz.write_report(result, tmp_path / "day.html")
    assert happviz.solve(tmp_path / "day.html").cost == 14
    for mode in ("car", "bike"):
        with pytest.raises(happviz.InputError, match="no road that a car may use"):
            day(text, mode)


def test_a_mode_with_no_ways_is_named_and_holds_up_no_other(day):
    text = osm(BLOCK, [([1, 5, 2], ROAD | {"foot": "no"})])
    assert there_and_back(day(text, "car"), "car") == (60, 60)
    assert said(day(text, "walk"), "no way that walkers may use")


def test_a_walker_may_name_a_node_that_no_road_has(tmp_path):
    (tmp_path / "a.osm").write_text(osm(BLOCK, [([1, 2], ROAD), ([2, 3], FOOTWAY)]))
    document = on({"file": str(tmp_path / "a.osm")}, [], "3", "1", rules="everyday", step_seconds=10)
    document["households"][0] |= {"vehicles": [], "people": [{"name": "p", "modes": ["walk"]}]}
    assert happviz.solve(document).cost == pytest.approx(150, abs=2)


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize(
    ("mode", "ways", "seconds"),
    [
        ("car", [([1, 5, 2], ONE_WAY), ROUND], (60, 180)),
        ("walk", [([1, 5, 2], FOOTWAY), ([2, 3, 4, 1], STEPS)], (WALKED, WALKED)),
        ("walk", [([1, 5, 2], ONE_WAY), ([2, 3, 4, 1], FOOTWAY)], (WALKED, WALKED)),
        ("bike", [([1, 5, 2], {"highway": "cycleway", "oneway": "yes"}), ROUND], (RIDDEN, RIDDEN_ROUND)),
        ("bike", [([1, 5, 2], {"highway": "path"}), ([2, 3, 4, 1], {"highway": "cycleway"})], (RIDDEN, RIDDEN)),
    ],
)
def test_a_graph_straight_from_osmnx_loads_and_solves(tmp_path, mode, ways, seconds, simplify, saved):
    """These are the graphs that `graph_from_place` makes of such ways, with each `network_type`."""
    spurs = [([1, 6], ways[1][1]), ([2, 7], ways[1][1])]
    (tmp_path / "a.osm").write_text(osm(BLOCK | {6: (-50, 0), 7: (550, 0)}, ways + spurs))
    graph = osmnx.graph_from_xml(tmp_path / "a.osm", bidirectional=mode == "walk", simplify=simplify)
    if saved:
        osmnx.save_graphml(graph, tmp_path / "a.graphml")
    network = {"file": str(tmp_path / "a.graphml")} if saved else {}
    scenario = scenario_on(network, mode, graph=None if saved else graph)
    assert there_and_back(scenario, mode) == seconds
    assert happviz.solve(scenario).cost == pytest.approx(sum(seconds), abs=2)
