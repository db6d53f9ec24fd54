import json
from pathlib import Path

import pytest
import shapely

import happviz
from benchmarks.families import family
from happviz import figures
from happviz.figures.diamond import diamond
from happviz.figures.routes import routes
from happviz.figures.view import View
from happviz.lessons.ride_sharing import free_roles
from happviz.scenario.words import activity_titles, home_words
from happviz.solvers.engines import run_engine
from happviz.spacetime.reach_gap import find_gap
from tests.builders import random_document, tiny
from tests.figures.test_figures import DAY_FIGURES, title

CASES = Path(__file__).parents[1] / "cases"


def covers(spec, step, row):
    shape = next(trace for trace in spec["data"] if trace.get("fill"))
    rings = [[]]
    for x, y in zip(shape["x"], shape["y"], strict=True):
        rings[-1].append((x, y)) if x is not None else rings.append([])
    return sum(shapely.Polygon(ring).contains(shapely.Point(step, row)) for ring in rings if ring) % 2 == 1


def test_the_prism_is_pinched_at_a_fixed_activity_and_holds_the_plan():
    result = happviz.solve("school_run")
    spec, view = figures.prism.spec(result, "Dad"), View(result)
    noon = [key for key, row in view.rows.items() if covers(spec, 300, row)]
    assert noon == [("activity", "shift")]
    assert all(covers(spec, leg.end, view.rows["place", leg.destination]) for leg in view.tour_of("Dad").trips[0])


def test_single_arcs_are_drawn_only_on_a_toy():
    keys = {
        n: [t.get("name") for t in figures.prism.spec(happviz.solve(n))["data"]] for n in ("three_places", "school_run")
    }
    assert "one arc" in keys["three_places"]
    assert "one arc" not in keys["school_run"]


def test_a_family_with_too_many_states_gets_an_outer_bound():
    assert "An outer bound" in title(figures.prism.spec(happviz.load(family(0))))


def gaps(scenario):
    return [gap for h in scenario.households for person in h.people if (gap := find_gap(scenario, h, person))]


def test_a_gap_is_never_found_in_a_day_that_is_feasible():
    scenarios = [happviz.load(random_document(seed)) for seed in range(250)]
    scenarios += map(happviz.load, sorted(CASES.glob("everyday/*.toml")))
    broken = [scenario for scenario in scenarios if gaps(scenario)]
    assert len(broken) > 10
    assert {run_engine(scenario, congestion="ignore").status for scenario in broken} == {"infeasible"}


@pytest.mark.parametrize(
    ("sample", "changes", "short"),
    [
        ("three_places", {"horizon": 28}, 1),
        ("three_places", {"a1.start": [3, 4]}, 3),  # either person may do it
        ("case_b", {"a4.start": [20, 22]}, 5),  # a passenger's, after another's drop-off
        ("second_car", {"work.start": ["7:05", "7:10"]}, 8),
    ],
)
def test_the_gap_is_as_wide_as_the_day_is_short(sample, changes, short):
    result = happviz.solve(happviz.load(sample, changes))
    assert gaps(result.scenario)[0].short == short
    assert all("No prism" in title(drawing.spec(result)) for drawing in (figures.prism, figures.prism_3d))


def test_a_conflict_between_people_is_not_called_a_prism():
    spec = figures.prism.spec(happviz.solve(happviz.load("case_a", {"p1.drives": ["v2"]})))
    assert "What p1 could reach alone" in title(spec)


@pytest.mark.parametrize(("minutes", "words"), [(60, "leaves 30 minutes"), (25, "is out of reach")])
def test_the_diamond_says_what_is_left_for_the_shop(minutes, words):
    assert words in title(diamond.spec(minutes, 12))


@pytest.mark.parametrize("source", ["case_b", CASES / "weekdays" / "weekday_4.toml"])
def test_every_figure_has_its_sentence(source):
    result = happviz.solve(source)
    for drawing in DAY_FIGURES:
        layout = json.loads(json.dumps(drawing.spec(result), allow_nan=False))["layout"]
        assert len(layout["meta"]["alt"].split()) > 7
        assert "<" not in layout["meta"]["alt"]


def test_compared_days_share_one_time_axis():
    short, long = (happviz.solve(happviz.load("case_a", {"a4.benefit": benefit})) for benefit in (0, 40))
    axes = [
        figures.timeline.spec(*args)["layout"]["xaxis"]["range"] for args in ([short], [short, None, [long]], [long])
    ]
    assert axes[0] != axes[1] == axes[2]


def test_the_routes_say_who_goes_which_way():
    alt = routes.spec(happviz.solve("case_c", congestion="equilibrium"))["layout"]["meta"]["alt"]
    assert "H1 goes 1-3-2-4; H1 goes 4-2-3-1; H2 goes 1-4; H2 goes 4-1" in alt


def test_a_coded_activity_takes_its_word_from_the_description_or_its_place():
    household = tiny([{"name": name, "at": "shop"} for name in ("a1", "a2", "gym")]).households[0]
    assert activity_titles(household, "A call (a1).") == {"a1": "call (a1)", "a2": "shop (a2)", "gym": "gym"}


def test_staying_home_and_going_home_are_explained():
    def words(name):
        result = happviz.solve(name)
        return home_words(result.scenario, result.scenario.households[0], result.households[0])

    assert words("three_places") == ["p2 stays home, which is free: p1 does meeting (a1)."]
    assert words("second_car")[0].startswith("Mum is home from ")


def test_a_passenger_who_turns_driver_does_not_pay_for_the_activity_as_waiting():
    result = happviz.solve(free_roles(happviz.load("case_b"), 1, 1))
    assert [tour.breakdown["waiting"] < 10 for tour in result.households[0].tours] == [True, True]
    assert happviz.solve(free_roles(happviz.load("case_b"), 0, 4)).cost <= 40
