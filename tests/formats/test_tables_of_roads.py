"""Matrices and GMNS tables."""

import openpyxl
import pytest

import happviz
from happviz.formats.networks.readers import read_network
from happviz.scenario.model import Network
from tests.formats.test_networks import on, trip_times


def day(path, at="shop", home="home"):
    return happviz.load(on({"file": str(path)}, [], at, home))


@pytest.mark.parametrize(
    "text",
    [
        ",home,shop\nhome,0,10\nshop,25,0\n",
        "SHOP,place,HOME,Remarks\n10,home,0,uphill\n0,shop,25,\n",
        "Minutes by car\n\nfrom/to;shop;home\nhome;9,5;-\nshop;;24,5\n",
        '"home"\t"shop"\n"home"\t0\t10 min\n"shop"\t0:25\t0\n',
    ],
)
def test_a_matrix_keeps_its_directions(tmp_path, text):
    (tmp_path / "times.csv").write_text(text, encoding="utf-16")
    assert trip_times(day(tmp_path / "times.csv")) == {("home", "shop"): 10, ("shop", "home"): 25}
    assert len(happviz.generate(tmp_path / "times.csv", 2, changes={"horizon": 200}).households) == 2


def test_half_a_matrix_in_a_workbook_with_a_faster_way_round(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, "home", "shop", 7], ["home", 0, 30, 4], ["shop", None, 0, 5], [7, None, None, 0]):
        book.active.append(row)
    book.save(tmp_path / "times.xlsx")
    scenario = day(tmp_path / "times.xlsx")
    assert trip_times(scenario) == {("home", "shop"): 9, ("shop", "home"): 9}
    assert all(any(words in note for note in scenario.notes) for words in ("half", "minutes", "other places"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",home,shop,gym\nhome,0,1,2\nshop,1,0,2\n", '"gym" must name exactly one row'),
        (",home,shop\nhome,0,soon\nshop,1,0\n", 'row 2: shop = "soon" is not a number'),
        (",home,shop\nhome,0,-4\nshop,1,0\n", "must be 0 or more"),
    ],
)
def test_a_bad_matrix_is_explained(tmp_path, text, words):
    (tmp_path / "times.csv").write_text(text)
    with pytest.raises(happviz.InputError, match=words):
        day(tmp_path / "times.csv")


def test_gmns_with_units_in_its_cells_nested_groups_and_numbered_types(tmp_path):
    (tmp_path / "Node.CSV").write_text("node_id\n1.0\n2.0\n")
    (tmp_path / "use_group.csv").write_text('use_group,uses\ngp,"light, truck"\nlight,SOV\npool,"hov2,pool"\n')
    (tmp_path / "link_type.csv").write_text("link_type,link_type_name\n3,Minor Arterial\n")
    rows = ["1,2,1 mi,60 mph,,GP", "2,1,500 m,,3.0,", "2,1,1 m,99 km/h,,pool"]
    (tmp_path / "LINK.csv").write_text(
        "\n".join(["from_node_id,to_node_id,length,free_speed,link_type,allowed_uses", *rows])
    )
    graph = read_network(tmp_path, Network())
    assert graph.names == ["1", "2"]
    assert graph.seconds == pytest.approx([60, 36])
