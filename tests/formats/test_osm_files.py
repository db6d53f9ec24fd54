"""OpenStreetMap's two forms of file, as tools write them. A 500 m street takes 60 s."""

import osmium
import pytest

import happviz
from happviz.formats.networks.readers import read_network
from happviz.scenario.model import Network
from tests.formats.test_streets import BLOCK, ROAD, ROUND, osm

STREETS = osm(BLOCK, [([1, 5, 2], ROAD), ROUND])


def write(path, xml, options=""):
    """The XML itself, or the same as PBF."""
    if path.suffix != ".pbf":
        path.write_text(xml)
        return path
    source = osmium.io.FileBuffer(xml.replace("<osm>", '<osm version="0.6">').encode(), "osm")
    with osmium.SimpleWriter(osmium.io.File(str(path), "pbf" + options)) as writer:
        for element in osmium.FileProcessor(source):
            writer.add(element)
    return path


def seconds(path):
    graph = read_network(path, Network())
    return round(graph.seconds_from(graph.index["1"])[graph.index["2"]])


@pytest.fixture(params=["a.osm", "a.osm.pbf"])
def path(request, tmp_path):
    return tmp_path / request.param


@pytest.mark.parametrize("options", [",pbf_compression=lz4", ",pbf_compression=none", ",pbf_dense_nodes=false"])
def test_each_kind_of_pbf(tmp_path, options):
    assert seconds(write(tmp_path / "a.osm.pbf", STREETS, options)) == 60


def test_ways_that_hold_their_own_points(path):
    points = '<nd ref="1" lon="10" lat="0"/><nd ref="2" lon="10.0044966" lat="0"/>'
    xml = f'<osm><way id="1">{points}<tag k="highway" v="residential"/></way></osm>'
    assert seconds(write(path, xml, ",locations_on_ways=true")) == 60
    assert not any("cut off" in note for note in read_network(path, Network()).notes)


def test_both_forms_take_keys_in_any_case(path):
    tags = {"Highway": "residential", "MAXSPEED": "60"}
    assert seconds(write(path, osm(BLOCK, [([1, 5, 2], tags), ROUND]))) == 30


def test_elements_in_any_order_and_with_an_editors_negative_ids(path):
    nodes = dict(reversed(BLOCK.items())) | {-7: BLOCK[5]}
    only_nodes, only_ways = osm(nodes, []), osm({}, [([1, -7, 2], ROAD), ROUND])
    assert seconds(write(path, only_ways.removesuffix("</osm>") + only_nodes.removeprefix("<osm>"))) == 60


@pytest.mark.parametrize(
    ("old", "new", "wanted"),
    [
        ('<way id="1">', "<way id='1' action='delete' visible='true'>", 180),
        ('<way id="1">', '<way id="1" visible="false">', 180),
        ('<way id="1">', '<way id="1" action="modify" timestamp="2020-01-01 10:00" uid="">', 60),
        ('<way id="1">', '<way id="1"><center lat="0" lon="10"/>', 60),
        ("</osm>", '<relation id="1"><member type="way" ref="1"><nd lat="0" lon="1"/></member></relation></osm>', 60),
    ],
)
def test_xml_as_editors_and_overpass_write_it(tmp_path, old, new, wanted):
    assert seconds(write(tmp_path / "a.osm", STREETS.replace(old, new))) == wanted


@pytest.mark.parametrize("latitude", ["95", "0,5", "north"])
def test_a_bad_coordinate_is_refused(tmp_path, latitude):
    with pytest.raises(happviz.InputError, match=r"a\.osm .*(coordinate|latitude)"):
        seconds(write(tmp_path / "a.osm", STREETS.replace('lat="0.0"', f'lat="{latitude}"', 1)))


def test_a_pbf_that_needs_an_unknown_feature_or_holds_history_or_is_cut_short(tmp_path):
    plain = write(tmp_path / "plain.osm.pbf", STREETS, ",pbf_compression=none").read_bytes()
    (tmp_path / "new.osm.pbf").write_bytes(plain.replace(b"DenseNodes", b"FancyNodes"))
    with pytest.raises(happviz.InputError, match=r"FancyNodes\. Save it as a plain extract"):
        seconds(tmp_path / "new.osm.pbf")
    with pytest.raises(happviz.InputError, match="history"):
        seconds(write(tmp_path / "old.osm.pbf", STREETS, ",history=true"))
    (tmp_path / "short.osm.pbf").write_bytes(plain[:-20])
    with pytest.raises(happviz.InputError, match="cut short"):
        seconds(tmp_path / "short.osm.pbf")
