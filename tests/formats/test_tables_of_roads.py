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


@pytest.mark.parametrize(
    "text",
    [
        "from_id,to_id,travel_time\nhome,home,0\nhome,shop,10.0\nshop,home,25.0\nshop,gym,\n",
        ",from_id,to_id,travel_time_p25,travel_time_p50\n0,home,shop,8,10\n1,shop,home,20,25\n",
        '"","from_id","to_id","travel_time_p50"\n"1","home","shop",10\n"2","shop","home",25\n"3","gym","home",NA\n',
        '"fromId" "toId" "travel_time_p050"\n"1" "home" "shop" 10\n"2" "shop" "home" 25\n'.replace(" ", "\t"),
        "By car\n\nOrigin;Destination;Minutes;km\nhome;shop;9,5;3\nshop;home;24,5;4\nhome;shop;9,5;3\n",
        "to,from,duration_s\nshop,home,600\nto,from,duration_s\nhome,shop,1500\n",
        "from_id,to_id,travel_time\nhome,shop,0 days 00:10:00\nshop,home,0 days 00:25:00\n",
        "from_id,to_id,travel_time,mode\nhome,shop,3,TRANSIT\nhome,shop,10,CAR\nshop,home,25,CAR\n",
    ],
)
def test_a_row_for_each_pair_keeps_its_directions(tmp_path, text):
    (tmp_path / "times.csv").write_text(text)
    assert trip_times(day(tmp_path / "times.csv")) == {("home", "shop"): 10, ("shop", "home"): 25}


def test_a_pair_with_no_row_is_not_mirrored_and_a_workbook_will_do(tmp_path):
    book = openpyxl.Workbook()
    for row in (["from_id", "to_id", "travel_time"], [1, 2, 10], [2, 1, None], [2, 3, 4]):
        book.active.append(row)
    book.save(tmp_path / "times.xlsx")
    scenario = day(tmp_path / "times.xlsx", "3", "1")
    assert trip_times(scenario) == {("1", "3"): 14}
    assert happviz.solve(scenario).status == "infeasible"


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("home,shop,soon", 'row 2: travel_time = "soon" is not a number'),
        ("home,shop,-1", "row 2: .*must be 0 or more"),
        ("home,,4", "row 2: to_id is blank"),
        ("home,shop,4\nhome,shop,5", "row 3: the trip from home to shop has another time"),
        ("home,shop,4,5", "row 2: a cell stands under no header"),
        ("home,shop,\nhome,home,0", "has no trip"),
    ],
)
def test_a_bad_row_is_named(tmp_path, rows, words):
    (tmp_path / "times.csv").write_text(f"from_id,to_id,travel_time\n{rows}\n")
    with pytest.raises(happviz.InputError, match=words):
        day(tmp_path / "times.csv")


BY_MODE = {"CAR": (10, 10), "TransportMode.BICYCLE": (12, 13), "WALK;TRANSIT": (20, 14), "Tram": (30, "")}


def by_mode(tmp_path, modes, left_out=(), **settings):
    rows = [
        f"{ends},{minutes},{mode}"
        for mode, both in BY_MODE.items()
        for ends, minutes in zip(("home,shop", "shop,home"), both, strict=True)
        if mode not in left_out
    ]
    (tmp_path / "times.csv").write_text("\n".join(["from_id,to_id,travel_time,mode", *rows]))
    document = on({"file": str(tmp_path / "times.csv")}, [], **{"rules": "everyday"} | settings)
    if modes:
        document["households"][0] |= {"vehicles": [], "people": [{"name": "p", "modes": modes}]}
    return happviz.solve(document)


@pytest.mark.parametrize(
    ("modes", "cost"),
    [([], 20), (["bike"], 25), (["transit"], 34), (["transit", "bike"], 25), (["Tram"], None), (["walk"], 120)],
)
def test_each_mode_takes_its_own_rows(tmp_path, modes, cost):
    result = by_mode(tmp_path, modes)
    assert result.cost == cost
    assert any("no times by walk" in note for note in result.notes) == (modes == ["walk"])


def test_a_table_needs_no_rows_for_cars(tmp_path):
    result = by_mode(tmp_path, ["transit"], ["CAR"])
    happviz.write_report(result, tmp_path / "day.html")
    assert result.cost == happviz.solve(tmp_path / "day.html").cost == 34
    assert by_mode(tmp_path, [], ["CAR"]).status == "infeasible"
    with pytest.raises(happviz.InputError, match=r'none by car\. Set rules = "everyday"'):
        by_mode(tmp_path, [], ["CAR"], rules="paper")


def test_a_mode_in_two_spellings_is_one_and_a_place_in_two_is_pointed_out(tmp_path):
    rows = ["home,shop,5,vélo", "shop,home,6,Ve\u0301lo.", "home,Shop,1,vélo"]
    (tmp_path / "times.csv").write_text("\n".join(["from,to,time,mode", *rows]), encoding="utf-8")
    graph = read_network(tmp_path / "times.csv", Network())
    assert graph.timed_modes == ("vélo",)
    assert any('"shop" and "Shop" were taken as two places' in note for note in graph.notes)
