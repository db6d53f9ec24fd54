"""An infeasible day in short, and a day that only lacks a travel time."""

import pytest

import happviz
from happviz.analysis.missing_times import missing_time
from happviz.widgets.editor import Editor
from happviz.widgets.repair_labels import repair_label
from happviz.widgets.solver import Solver

LECTURE = {"name": "lecture", "at": "campus", "start": ["9:00", "9:00"], "end": ["11:00", "11:00"]}
SWIM = {"name": "swim", "at": "pool", "start": ["11:05", "11:05"], "duration": "1 h"}
FROM_HOME = [("home", "campus", 10), ("home", "pool", 10)]


def day(links, activities=(LECTURE, SWIM)):
    people = [{"name": "me", "drives": ["car"]}]
    household = {"name": "h", "home": "home", "vehicles": [{"name": "car"}], "people": people}
    return happviz.load(
        {
            "name": "An example day",
            "rules": "everyday",
            "day_start": "6:00",
            "horizon": "22:00",
            "nodes": [{"name": name} for name in ("home", "campus", "pool")],
            "links": [{"from": a, "to": b, "time": time} for a, b, time in links],
            "households": [household | {"activities": list(activities)}],
        }
    )


def verdict_on(scenario):
    solver = Solver()
    solver.solve(Editor(scenario, "test", False))
    return solver.words


def test_a_clash_names_the_limit_that_is_missed_and_draws_the_overrun():
    clash = happviz.solve(day([*FROM_HOME, ("campus", "pool", 15)])).clash
    assert clash.sentence == (
        "There is no time for both lecture and swim: "
        "swim must begin by 11:05, and the tightest plan misses that by 10 min."
    )
    lecture, swim = clash.rows
    assert [mark.words for mark in (*lecture.marks, *swim.marks)] == ["until 11:00", "begins at 11:05"]
    assert set(swim.stretches) == {("travel", 300, 315), ("activity", 315, 375), ("overrun", 305, 315)}
    assert clash.first < 300 < 315 < clash.last


def test_the_verdict_on_no_day_is_one_sentence_with_the_rest_folded():
    words = verdict_on(day([*FROM_HOME, ("campus", "pool", 15)]))
    assert (words["title"], len(words["lines"])) == ("No feasible day.", 1)
    assert words["buttons"][0] == "Let lecture end as early as 10:50"
    assert words["more"][0].startswith("These cannot all hold")


@pytest.mark.parametrize(
    ("source", "changes", "sentence", "label"),
    [
        ("table_9", {}, "must be home by 121, and the tightest plan misses that by 2", "Let driver 1 be home by 123"),
        (
            "case_b",
            {"v1.seats": 1},
            "There is no room for both school (a2) and daycare (a4)",
            "Set the seats of v1 to 2",
        ),
    ],
)
def test_other_limits_clash_too(source, changes, sentence, label):
    result = happviz.solve(happviz.load(source, changes))
    assert sentence in result.clash.sentence
    assert result.clash.rows
    assert repair_label(result.scenario, result.repairs[0]).startswith(label)


@pytest.mark.parametrize(
    ("links", "pair"),
    [([], ("home", "campus")), (FROM_HOME[:1], ("home", "pool")), (FROM_HOME, ("campus", "pool"))],
)
def test_a_day_that_lacks_a_time_is_asked_for_the_next_and_offered_no_repair(links, pair):
    words = verdict_on(day(links))
    assert (words["title"], words["buttons"]) == ("A travel time is missing.", [])
    assert words["lines"][0].startswith("How long does it take from {} to {}?".format(*pair))


def test_an_optional_activity_is_not_dropped_in_silence_for_want_of_a_time():
    words = verdict_on(day(FROM_HOME[:1], [LECTURE, SWIM | {"required": False}]))
    assert words["lines"][-1] == "How long does it take from home to pool?"


def test_no_time_is_asked_for_where_none_could_help():
    overlapping = SWIM | {"start": ["10:00", "10:00"]}
    assert missing_time(happviz.solve(day(FROM_HOME, [LECTURE, overlapping]))) is None


def test_nor_on_a_network_of_roads_that_has_its_own_way_between_the_places():
    links = [*FROM_HOME, ("home", "corner", 5), ("campus", "corner", 8), ("corner", "pool", 8)]
    assert verdict_on(day(links))["title"] == "No feasible day."
