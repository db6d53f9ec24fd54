import pytest

from happviz import load, solve
from happviz.lessons.congestion import Cases, equilibrium_change, with_closed_links

OPEN = load("case_c")
SHUT = with_closed_links(OPEN, ["3-2"])


def cases(scenario):
    optimum = solve(scenario)
    return Cases(optimum, optimum, solve(scenario, congestion="equilibrium"))


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (OPEN, SHUT, "Closing 3-2 lowers it from 20 to 18: the Braess paradox."),
        (SHUT, OPEN, "Opening 3-2 raises it from 18 to 20."),
        (OPEN, load(OPEN, {"1-4.time": 6}), "This change lowers it from 20 to 18."),
        (OPEN, load(SHUT, {"1-2.time": 2}), "This change lowers it from 20 to 16."),
        (OPEN, OPEN, "This change leaves it at 20."),
    ],
)
def test_the_verdict_says_what_moved_the_equilibrium(before, after, words):
    assert equilibrium_change(cases(before), cases(after)) == words
