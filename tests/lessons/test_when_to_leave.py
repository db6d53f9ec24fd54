import runpy
from itertools import product

import pytest

from happviz import load
from happviz.figures.departure_costs import departure_costs
from happviz.formats.samples import shipped
from happviz.lessons.when_to_leave import flip_words, flips

NOTEBOOK = runpy.run_path(str(shipped("notebooks") / "when_to_leave.py"))


def commute(**changed):
    return NOTEBOOK["commute"](**NOTEBOOK["FIRST"] | changed)


def test_the_lesson_starts_on_the_sample():
    assert commute().result.scenario == load("when_to_leave")


@pytest.mark.parametrize("school_run", [False, True])
def test_the_lowest_bar_is_the_solvers_optimum_at_each_end_of_each_slider(school_run):
    for early, late, peak, delay in product(*NOTEBOOK["PRICES"].values(), (-30, 20, 55), (0, 20, 50)):
        result, options, chosen = commute(early=early, late=late, peak=peak, delay=delay, school_run=school_run)
        assert result.status == "optimal"
        assert result.cost == chosen.cost == min(each.cost for each in options), (early, late, peak, delay)


def test_the_bars_stack_up_to_each_cost_and_the_arrow_is_on_the_choice():
    choice = commute()
    spec = departure_costs.spec(choice.options, choice.chosen, choice.clock, NOTEBOOK["MORNING"])
    at = {step: {bars["name"]: bars["y"][bars["x"].index(step)] for bars in spec["data"]} for step in (60, 80, 140)}
    assert at[60] == {"travel": 40, "early": 24, "late": 0}  # before the queue, and 40 minutes early
    assert at[80] == {"travel": 60, "early": 0, "late": 0}
    assert at[140] == {"travel": 40, "early": 0, "late": 96}
    assert [(words["x"], words["y"]) for words in spec["layout"]["annotations"] if words["showarrow"]] == [(80, 60)]


@pytest.mark.parametrize(
    ("part", "start", "words"),
    [
        ("early", 0.6, "early cost less than 0.5, Sam would leave at 8:00"),
        ("early", 0.3, "early cost more than 0.5, Sam would leave at 8:20"),
        ("late", 2.4, "late cost less than 0.5, Sam would leave at 9:20"),
    ],
)
def test_the_solver_changes_its_choice_exactly_at_the_flip(part, start, words):
    first = commute(**{part: start})
    ((price, other),) = (flip for flip in flips(first, part) if flip[0] > 0)
    onward = 0.001 if price > start else -0.001
    assert commute(**{part: price - onward}).chosen.leaves == first.chosen.leaves
    assert commute(**{part: price + onward}).chosen.leaves == other.leaves != first.chosen.leaves
    assert words in " ".join(flip_words(first, NOTEBOOK["PRICES"]))


def test_with_no_queue_nothing_flips_and_with_a_school_run_sam_dodges_it():
    assert flip_words(commute(delay=0), NOTEBOOK["PRICES"])[0].startswith("Neither")
    choice = commute(school_run=True)
    assert (choice.clock.time(choice.chosen.leaves), choice.chosen.queued) == ("8:00", 0)
