"""Files as each release wrote them. Never regenerate these: users hold files like them.

The reports lack their copy of plotly.js, which no reader of ours looks at.
"""

from pathlib import Path

import pytest

import happviz
from happviz.formats.scenarios.share_link import read_link

SAVED = Path(__file__).parents[1] / "saved"
EVERYDAY = SAVED / "release_90b250d"


@pytest.mark.parametrize("name", ["day.toml", "day.xlsx", "tables", "report.html"])
@pytest.mark.parametrize(("folder", "cost"), [(SAVED, -70), (EVERYDAY, 136)])
def test_a_saved_file_opens_whole(folder, cost, name):
    scenario = happviz.load(folder / name)
    assert scenario == happviz.load(folder / "day.toml")
    assert happviz.solve(scenario).cost == cost


def test_a_saved_link_opens_whole_but_for_the_author_and_the_answer():
    handed_out = happviz.load(EVERYDAY / "day.toml").model_copy(update={"author": "", "answer": ""})
    assert read_link((EVERYDAY / "link.txt").read_text()) == handed_out
