"""Lines and timetables: reading, saving, riding, checking, telling and varying them."""

import random
from itertools import accumulate, combinations, pairwise
from operator import le

import pytest

import happviz
from happviz.analysis.compare import side_by_side
from happviz.formats.scenarios.share_link import read_link, write_link
from happviz.runtime.deadline import Deadline
from happviz.scenario.checker import check
from happviz.scenario.document import to_document
from happviz.scenario.edit import read_assignments
from happviz.scenario.errors import PlanError
from happviz.solvers.everyday.trips import Table
from happviz.spacetime.person_prism import person_prism
from tests.builders import assert_optimum, document, everyday, tiny

SEVEN = {"name": "7", "stops": ["home", "market", "campus"], "run_times": [2, 3], "every": 10, "fare": 2}
RIDER = {"name": "p", "modes": ["bus"]}
LECTURE = {"name": "lecture", "at": "campus", "duration": 5}
CLOCK = {"day_start": "8:00", "step_seconds": 300, "horizon": "10:00"}


def on_line(line=(), activity=(), people=(RIDER,), make=everyday, **settings):
    """There and back takes 10 steps and two fares."""
    changed = {key: value for key, value in (SEVEN | dict(line)).items() if value is not None}
    return make([LECTURE | dict(activity)], people, (), **{"lines": [changed], "links": [], **settings})


def rides(result):
    return [
        (leg.origin, leg.start, leg.destination, leg.end) for leg in result.households[0].people[0].legs if leg.line
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ({"stops": ["home"]}, "needs two stops or more"),
        ({"stops": ["home", "home", "campus"]}, 'names "home" twice in a row'),
        ({"run_times": [2]}, "run_times lists 1, but 3 stops need 2"),
        ({"run_times": [2, 0]}, "has a time that must be more than 0"),
        ({"run_times": [2, "soon"]}, "has a time that is not a whole number of steps"),
        ({"run_times": None}, "run_times is missing"),
        ({"every": None}, "it has no timetable"),
        ({"every": 0}, "every = 0 must be more than 0"),
        ({"departs": [3]}, "give either every or departs"),
        ({"every": None, "departs": [3], "last": 9}, "last goes with every"),
        ({"every": None, "departs": []}, "is empty"),
        ({"first": 9, "last": 3}, "last = 3 is before first = 9"),
        ({"first": -1}, "has a negative step"),
        ({"first": "6:10"}, "needs a day_start"),
        ({"fare": -1}, "must be 0 or more"),
        ({"every": "1 s"}, "over 20,000 departures"),
        ({"stop": "x"}, 'Did you mean "stops"'),
    ],
)
def test_a_bad_value_names_its_row_and_cause(line, words):
    with pytest.raises(happviz.InputError, match=f'line "7": .*{words}'):
        on_line(line, horizon=400)


def test_the_papers_rules_have_no_lines():
    with pytest.raises(happviz.InputError, match=r'line "7": lines need everyday rules. Set rules = "everyday"'):
        on_line(people=[{"name": "p"}], make=tiny)


@pytest.mark.parametrize("engine", ["dp", "cbc"])
@pytest.mark.parametrize(
    ("line", "settings", "cost"),
    [
        ({}, {}, 14),
        ({}, {"nodes": [{"name": "market", "through": False}]}, 14),
        ({"stops": ["market", "home", "campus"], "run_times": [2, 5], "every": 2}, {}, 14),
        ({"every": 12}, {}, 16),
        ({"every": None, "departs": [1, 14]}, {}, 17),
        ({"first": 3, "last": 12}, {}, None),
        ({"two_way": False}, {}, None),
        ({"two_way": False, "stops": ["home", "market", "campus", "home"], "run_times": [2, 3, 1]}, {}, 15),
    ],
)
def test_a_ride_is_paid_once_and_does_not_linger(line, settings, cost, engine):
    assert_optimum(happviz.solve(on_line(line, **settings), engine=engine), cost)


def test_a_ride_past_home_is_one_leg_and_the_plan_names_its_line():
    line = {"stops": ["market", "home", "campus"], "every": 1}
    errands = [{"name": "a", "at": "market", "start": [5, 5]}, {"name": "b", "at": "campus", "start": [10, 10]}]
    result = happviz.solve(everyday(errands, [RIDER], (), lines=[SEVEN | line], links=[]))
    assert rides(result)[1] == ("market", 5, "campus", 10)
    assert "takes bus line 7 from market to campus" in result.summary()
    assert [row["line"] for row in result.rows() if row["kind"] == "travel"] == ["7"] * 3


@pytest.mark.parametrize("engine", ["dp", "cbc"])
def test_a_time_between_steps_is_never_a_later_departure_nor_an_earlier_arrival(engine):
    """The 7:58 is at home at 8:04 and at campus at 8:13. The 8:26 back is at home at 8:35."""
    line = {"stops": ["market", "home", "campus"], "run_times": ["6 min", "9 min"], "first": "7:58", "every": "28 min"}
    result = happviz.solve(on_line(line | {"last": "8:30"}, {"duration": 2}, **CLOCK), engine=engine)
    assert rides(result) == [("home", 0, "campus", 3), ("campus", 5, "home", 7)]
    assert any("calls at market at 7:58, between two steps" in note for note in result.notes)
    assert happviz.solve(happviz.load(result.scenario, {"lecture.duration": 3}), engine).status == "infeasible"


@pytest.mark.parametrize("engine", ["dp", "cbc"])
@pytest.mark.parametrize("timetable", [{"departs": ["7:40", "8:00", "8:14", "8:28"]}, {"every": "14 min"}])
def test_a_links_departure_is_not_moved_later_either(timetable, engine):
    bus = {"from": "home", "to": "campus", "time": 1, "mode": "bus", **timetable}
    lecture = LECTURE | {"start": ["8:05", "8:05"], "duration": 2}
    result = happviz.solve(everyday([lecture], [RIDER], (), links=[bus], **CLOCK), engine=engine)
    assert result.households[0].people[0].legs[-1][:3] == ("travel", 5, 7)
    assert any("leaves at 8:14, between two steps" in note for note in result.notes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"7.first": 1}, "no run of line 7"),
        ({"7.last": 0}, "no run of line 7"),
        ({"7.two_way": False}, "no run of line 7"),
        ({"7.run_times": [2, 4]}, "no run of line 7"),
        ({"7.fare": 3}, "the travel leg must cost"),
        ({"7.name": "8"}, "the line is unknown"),
        ({"p.modes": []}, "may not go by bus"),
    ],
)
def test_the_checker_refuses_a_ride_that_no_run_makes(changes, words):
    with pytest.raises(PlanError, match=words):
        check(happviz.load(on_line(), changes), happviz.solve(on_line()).households)


def as_links(line, horizon):
    """One link for each ride, as the rules define a line."""
    for order in (1, -1) if line["two_way"] else (1,):
        calls = zip(line["stops"][::order], accumulate(line["run_times"][::order], initial=0), strict=True)
        for (a, leaves), (b, arrives) in combinations(calls, 2):
            departs = [start + leaves for start in range(line["first"], horizon + 1, line["every"])]
            ends = {"from": a, "to": b, "two_way": False, "mode": "bus"}
            yield ends | {"time": arrives - leaves, "fare": line["fare"], "departs": departs}


@pytest.mark.parametrize("vehicle", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_the_trips_on_lines_are_those_on_one_link_for_each_ride(seed, vehicle):
    rng, places, lines = random.Random(seed), ["home", *"abcde"], []
    for name in "78":
        stops = rng.sample(places, rng.randint(3, 6))
        stops += stops[:1] * rng.randint(0, 1)
        timetable = {"first": rng.randint(0, 4), "every": rng.randint(2, 7), "two_way": rng.random() < 0.6}
        run_times = [rng.randint(1, 3) for _ in stops[1:]]
        lines.append({"name": name, "stops": stops, "run_times": run_times, "fare": rng.choice([0, 2]), **timetable})
    streets = [{"from": a, "to": b, "time": 1} for a, b in rng.sample(list(combinations(places, 2)), 4)]
    modes = [{"name": "walk", "factor": 3, "cost": rng.choice([1, 2])}, {"name": "bus", "cost": rng.choice([1, 3])}]
    day = document(rules="everyday", horizon=30, modes=modes, nodes=[{"name": name} for name in places])

    def best_by_step(**network):
        """For each trip and step of setting out, the arrivals and costs that nothing beats."""
        table = Table(happviz.load(day | network), frozenset({"walk", "bus"}), frozenset({"home", "a"}), vehicle)
        for trips in (trips for row in table.between(places, Deadline()) for trips in row):
            for step in range(31):
                ways = {(max(step + t.lead, t.first), t.price, t.moving) for t in trips if step <= t.due}
                ways = {way for way in ways if way[0] <= 30}
                yield {w for w in ways if not any(o != w and all(map(le, o, w)) for o in ways)}

    written_out = [link for line in lines for link in as_links(line, 30)]
    assert list(best_by_step(links=streets, lines=lines)) == list(best_by_step(links=streets + written_out))


def test_a_long_frequent_line_beside_a_street_is_solved_and_has_a_prism():
    stops = ["home", *(f"stop {n}" for n in range(28)), "campus"]
    streets = [{"from": a, "to": b, "time": 2} for a, b in pairwise(stops)]
    line, walker = {"stops": stops, "run_times": [2] * 29, "every": 5}, RIDER | {"modes": ["bus", "walk"]}
    scenario = on_line(line, {"duration": 2}, [walker], links=streets, horizon=1080)
    assert_optimum(happviz.solve(scenario), 2 * 58 + 4)
    (household,) = scenario.households
    assert person_prism(scenario, household, household.people[0]).phases[0].earliest["campus"] == 58


def test_a_bus_written_as_two_links_gets_a_note_that_points_to_lines():
    links = [{"from": a, "to": b, "time": 2, "mode": "bus", "every": 5} for a, b in (("home", "x"), ("x", "campus"))]
    (note,) = happviz.solve(everyday([LECTURE], [RIDER], (), links=links)).notes
    assert "at x" in note
    assert "write it in lines" in note
    errands = [LECTURE | {"at": "x", "name": f"a{step}", "start": [step, step], "duration": 3} for step in (2, 27)]
    assert happviz.solve(everyday(errands, [RIDER], (), links=links)).notes == ()  # home lies between the two links


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ({"first": 50}, 'Line "7" never runs'),
        ({"every": None, "departs": [39, 90]}, 'Line "7" never runs'),
        ({"stops": ["home", "shopp", "campus"]}, 'calls at "shopp", which nothing else names. Did you mean "shop"?'),
    ],
)
def test_a_doubtful_line_gets_a_note(line, words):
    result = happviz.solve(on_line(line, links=[{"from": "home", "to": "shop", "time": 5}]))
    assert any(words in note for note in result.notes)
    assert happviz.solve(on_line()).notes == ()


def test_a_link_whose_two_timetables_never_meet_gets_a_note():
    bus = {"from": "home", "to": "campus", "time": 1, "mode": "bus", "every": 10, "departs": [3, 13]}
    assert "no time in departs is a multiple of every" in happviz.solve(everyday(links=[bus])).notes[-1]


@pytest.mark.parametrize("clock", [{}, CLOCK])
@pytest.mark.parametrize("name", ["day.toml", "day.xlsx", "tables", "link", "report.html"])
def test_lines_and_preferred_times_survive_every_format(name, clock, tmp_path):
    loop = {"name": "08", "mode": "tram", "stops": ["home", "St. Mary's, north", "1.0", "home"], "two_way": False}
    loop |= {"run_times": ["90 s", 2, "7 min"], "departs": ["7:50", "8:07"] if clock else [3]}
    seven = SEVEN | {"first": "7:58" if clock else 1, "last": 20}
    activities = [LECTURE | {"prefer": 9, "early_cost": 0}, {"name": "b", "at": "home", "prefer": [3, 90]}]
    scenario = everyday(activities, [RIDER], (), lines=[seven, loop], links=[], late_cost=1.5, **clock)
    if name == "link":
        assert read_link(write_link(scenario)) == scenario
        return
    if name == "report.html":
        happviz.write_report(happviz.solve(scenario), tmp_path / name)
    else:
        happviz.save(scenario, tmp_path / name)
    assert happviz.load(tmp_path / name) == scenario


def test_set_reaches_a_line_by_its_name_or_its_mode_and_a_comparison_shows_it():
    before = happviz.solve(on_line())
    after = happviz.solve(happviz.load(on_line(), read_assignments(["7.every=12 min", "bus.fare=0"])))
    assert (before.cost, after.cost) == (14, 12)
    inputs = {row["what"]: (row["kept"], row["now"]) for row in side_by_side(before, after) if row["kind"] == "input"}
    assert inputs == {"7.every": ("10", "12"), "7.fare": ("2", "-")}


@pytest.mark.parametrize(("path", "flip"), [("7.fare", 5), ("bus.fare", 5), ("travel_cost", 1.6), ("bus.cost", 1.6)])
def test_a_sweep_of_a_price_counts_the_rides(path, flip):
    swept = happviz.sensitivity(on_line(activity={"required": False, "benefit": 20}), path, 1, 9)
    assert [(r.low, r.high, r.performed) for r in swept.regimes] == [(1, flip, ["lecture"]), (flip, 9, [])]


def test_a_sweep_of_the_headway():
    (regime,) = happviz.sensitivity(on_line(), "7.every", 9, 11).regimes
    assert regime.points == [(9, 22), (10, 14), (11, 15)]
    with pytest.raises(happviz.InputError, match="every must lie between 1 and"):
        happviz.sensitivity(on_line(), "7.every", 0, 3)
    with pytest.raises(happviz.InputError, match="leaves at the times in departs"):
        happviz.sensitivity(on_line({"every": None, "departs": [0]}), "7.every", 1, 3)


def test_a_repair_offers_the_line_with_a_walk_to_it_if_need_be():
    nobody_rides = [{"name": "p"}]
    assert "Let p take bus line 7" in [repair.words for repair in happviz.solve(on_line(people=nobody_rides)).repairs]
    path = [{"from": "campus", "to": "lab", "time": 1, "mode": "walk"}]
    result = happviz.solve(on_line(activity={"at": "lab"}, people=nobody_rides, links=path))
    assert "Let p walk and take bus line 7" in [repair.words for repair in result.repairs]


def test_a_line_stands_beside_imported_streets():
    day = to_document(happviz.load("city_everyday"))
    household = day["households"][0]
    errand = {"name": "errand", "at": next(a["at"] for a in household["activities"] if a["at"] != household["home"])}
    day |= {"links": [], "households": [household | {"vehicles": [], "people": [RIDER], "activities": [errand]}]}
    line = {"name": "7", "stops": [household["home"], errand["at"]], "run_times": [1], "every": 1}
    assert_optimum(happviz.solve(day | {"lines": [line], "access_time": 0}), 2)
    with pytest.raises(happviz.InputError, match=r'"halt" is not a node of the network. Give it an x and a y'):
        happviz.load(day | {"lines": [line | {"stops": [household["home"], "halt"]}]})


@pytest.mark.parametrize("engine", ["dp", "cbc"])
def test_a_bus_more_frequent_than_the_steps_is_still_awaited(engine):
    """Free at 8:05, one takes the 8:08, and is there at 8:13: too late for 8:10, and in time for 8:15."""
    bus = {"from": "home", "to": "campus", "time": "5 min", "mode": "bus", "every": "4 min"}
    rider = RIDER | {"depart": ["8:05", "10:00"]}
    for begins, status in (("8:10", "infeasible"), ("8:15", "optimal")):
        scenario = everyday([LECTURE | {"start": [begins, begins]}], [rider], (), links=[bus], **CLOCK)
        assert happviz.solve(scenario, engine).status == status


@pytest.mark.parametrize("as_line", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_every_ride_of_a_plan_lies_around_a_real_one(seed, as_line):
    rng = random.Random(seed)
    ride, every = rng.randint(1, 14), rng.randint(2, 23)
    listed = sorted(rng.sample(range(-30, 150), 25)) if rng.random() < 0.5 else None
    times = {"departs": [f"{8 + m // 60}:{m % 60:02}" for m in listed]} if listed else {"every": f"{every} min"}
    line = {"name": "7", "stops": ["home", "campus"], "run_times": [f"{ride} min"], **times}
    link = {"from": "home", "to": "campus", "time": f"{ride} min", "mode": "bus", **times}
    network = {"lines": [line], "links": []} if as_line else {"links": [link]}
    lecture = LECTURE | {"duration": rng.randint(0, 3), "start": [rng.randint(3, 9), 14]}
    result = happviz.solve(everyday([lecture], [RIDER], (), **network, **CLOCK))
    legs = [leg for leg in result.households[0].people[0].legs if leg.mode]
    assert len(legs) == 2
    for leg in legs:
        assert any(5 * leg.start <= m <= 5 * leg.end - ride for m in listed or range(0, 121, every))


@pytest.mark.parametrize("as_line", [False, True])
def test_departures_outside_the_day_are_passed_over_with_a_note(as_line):
    departs = {"departs": ["7:50", "8:30", "9:30", "10:20"]}
    link = {"from": "home", "to": "campus", "time": 5, "mode": "bus", "fare": 2, **departs}
    scenario = on_line(departs | {"every": None}, **CLOCK)
    result = happviz.solve(scenario if as_line else everyday([LECTURE], [RIDER], (), links=[link], **CLOCK))
    assert [leg.start for leg in result.households[0].people[0].legs if leg.mode] == [6, 18]
    assert any("outside the day, 8:00 to 10:00, which are passed over: 7:50, 10:20." in n for n in result.notes)


@pytest.mark.parametrize("timetable", [{"departs": [90]}, {"departs": [38]}, {"every": 10, "departs": [3]}])
def test_the_reason_for_no_day_names_a_link_that_never_runs(timetable):
    bus = {"from": "home", "to": "campus", "time": 5, "mode": "bus", **timetable}
    result = happviz.solve(everyday([LECTURE], [RIDER], (), links=[bus]))
    assert any("The bus from home to campus never runs" in reason for reason in result.reasons)


def test_every_line_that_never_runs_is_named_in_the_notes_and_the_reason():
    lines = [SEVEN | {"name": f"N{number}", "first": 50} for number in range(6)]
    result = happviz.solve(everyday([LECTURE], [RIDER], (), lines=lines, links=[]))
    for words in (" ".join(result.notes), " ".join(result.reasons)):
        assert all(f'"{line["name"]}"' in words for line in lines)
