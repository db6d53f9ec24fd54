import datetime
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import happviz
from happviz.formats.samples import samples
from happviz.formats.scenarios.tables import Cell, from_tables, to_tables
from happviz.formats.scenarios.toml import write_toml
from happviz.scenario.edit import read_assignments
from happviz.scenario.words import about, cost_sum
from tests.builders import document, random_document, tiny


def errand(**keys):
    return [{"name": "swim", "at": "shop", **keys}]


@pytest.mark.parametrize(
    ("faulty", "words"),
    [
        (
            document(errand(at="shpo")),
            'activity "swim": at = "shpo" is not a place in the network. Did you mean "shop"?',
        ),
        (document(errand(benfit=3)), 'activity "swim": "benfit" is not a known key. Did you mean "benefit"?'),
        (document(errand(duration=8.5)), "duration = 8.5 is not a whole number"),
        (document(errand(duration=True)), "duration = true is not a whole number"),
        (document(errand(benefit=float("nan"))), "is not a finite number"),
        (document(errand(start=[9, 3])), "start = [9, 3] closes before it opens"),
        (document(errand(start=["7:00", "8:00"])), "needs a day_start"),
        (document(errand(start=["0:30", "1:10"]), day_start="6:00"), 'write "25:10"'),
        (document(errand(start=["7:01", "7:04"]), day_start="6:00", step_seconds=300), "holds no whole step"),
        (document(errand(who=["q"])), 'who = "q" is not a person'),
        (document(errand() * 2), "rows 1 and 2 share this name"),
        (document([3]), "activity 1: the row"),
        (
            document(links=[{"from": "home", "to": "shop", "time": 0}]),
            "link 1 (home to shop): time = 0 must be 1 or more",
        ),
        (document(waiting_cost=-1), "waiting_cost = -1 must be 0 or more"),
        (document(horizon=10**7), "over the limit of 100,000"),
        (document(format=2), "reads format 1"),
        ({"horizon": 3}, "households is missing"),
    ],
)
def test_errors_name_the_place_and_the_cause(faulty, words):
    with pytest.raises(happviz.InputError) as raised:
        happviz.load(faulty)
    assert words in str(raised.value)


def test_windows_round_inward_and_lengths_upward():
    keys = {"start": ["7:41", "5:34 pm"], "end": [datetime.time(5, 0), "25:10"], "duration": "1 h 1 min"}
    scenario = tiny(errand(**keys), day_start="6:00", step_seconds=300, horizon="20 h")
    swim = scenario.households[0].activities[0]
    assert (swim.start, swim.end, swim.duration, scenario.horizon) == ((21, 138), (0, 230), 13, 240)


def test_set_reaches_every_kind_of_row():
    words = [
        "a3.benefit=17",
        "household.p1.depart=[1,2]",
        "home-mall 1.time=9",
        "waiting_cost=0",
        "a4.who=[p1, p2]",
        "a2.group=",
    ]
    scenario = happviz.load("case_a", read_assignments(words))
    household = scenario.households[0]
    assert (household.activities[2].benefit, household.people[0].depart, scenario.links[1].time) == (17, (1, 2), 9)
    assert (scenario.waiting_cost, household.activities[3].who, household.activities[1].group) == (
        0,
        ("p1", "p2"),
        None,
    )


@pytest.mark.parametrize(
    ("path", "words"), [("a9.benefit", "no activity"), ("a3.benefits", 'Did you mean "benefit"'), ("horizn", "horizon")]
)
def test_a_wrong_path_is_refused(path, words):
    with pytest.raises(happviz.InputError, match=words):
        happviz.load("case_a", {path: 1})


@given(st.integers(0, 10**6), st.sampled_from([{}, {"day_start": "6:00"}, {"day_start": "23:50", "step_seconds": 45}]))
def test_toml_and_tables_keep_a_scenario(seed, clock):
    scenario = happviz.load(random_document(seed) | clock)
    assert happviz.load(tomllib.loads(write_toml(scenario))) == scenario
    assert from_tables(to_tables(scenario)) == scenario


@pytest.mark.parametrize("name", ['a, "b"; c=d', "007", "<b>x</b>", "Zoë 🚗", "back\\slash"])
def test_awkward_names_survive(name):
    scenario = tiny(errand(who=[name]), [{"name": name, "drives": [name], "vehicle_cost": {name: 2}}], [{"name": name}])
    assert happviz.load(tomllib.loads(write_toml(scenario))) == scenario
    assert from_tables(to_tables(scenario)) == scenario


def test_a_wrong_cell_is_found_past_blank_rows():
    tables = to_tables(happviz.load("case_a"))
    tables["activities"].insert(0, {})
    tables["activities"][2]["duration"] = "3o"
    with pytest.raises(happviz.InputError) as raised:
        from_tables(tables)
    assert raised.value.problems[0].location == Cell("activities", 2, "duration")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_reads_the_same_in_any_common_encoding(tmp_path, encoding):
    text = samples()["case_a"].read_text().replace("pool", "café")
    (tmp_path / "day.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert happviz.load(tmp_path / "day.toml") == happviz.load(tomllib.loads(text))


def test_a_cost_is_given_with_its_sum():
    assert (
        cost_sum(happviz.solve("second_car").households)
        == "128 = 144 travel + 4 waiting + 34 vehicle + 6 fares - 60 benefit"
    )


@pytest.mark.parametrize(
    ("name", "does", "said"),
    [
        ("me", "walks, goes by bus and rides with Jo", "I walk, go by bus and ride with Jo"),
        ("me", "now does", "I now do"),
        ("I", "is home", "I am home"),
        ("Mel", "walks and cycles", "Mel walks and cycles"),
    ],
)
def test_a_person_called_me_speaks_in_the_first_person(name, does, said):
    assert about(name, does) == said
