from dataclasses import replace

import pytest

import happviz
from tests.builders import tiny


@pytest.mark.parametrize(
    ("gap", "words"),
    [
        (2.5, "at most 2.5 lower (25.0% of"),
        (0.0004, "at most 0.0004 lower (under 0.1% of"),
        (0.0000023, "at most 0.0000023 lower (under 0.1% of"),
    ],
)
def test_the_headline_never_rounds_a_gap_to_nothing(gap, words):
    result = happviz.solve(tiny([{"name": "a", "at": "shop"}]))
    assert words in replace(result, status="feasible", bound=10 - gap).headline
