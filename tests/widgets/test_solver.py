from dataclasses import replace

import pytest

import happviz
from happviz.widgets.solver import Solver


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        (20, "Another could save at most 4: no plan costs less than 20."),
        (23.999, "Another could save at most 0.1: no plan costs less than 23.9."),
        (None, "It is not known how much cheaper another could be."),
    ],
)
def test_an_unproven_plan_says_how_much_better_one_could_be_and_never_too_little(bound, words):
    box, unproven = Solver(), replace(happviz.solve("case_a"), status="feasible", bound=bound)
    title, sentence = box._words_for(unproven)
    assert title == "Best plan so far: cost 24."
    assert sentence.endswith(f"goes on. {words}")
    box._say_result(unproven)
    assert box.words["title"] == "Best plan found: cost 24."
    assert box.words["lines"][0].endswith(f"before a proof. {words}")
