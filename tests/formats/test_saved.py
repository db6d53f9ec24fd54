"""Files as format 1 wrote them. Never regenerate these: users hold files like them."""

from pathlib import Path

import pytest

import happviz

SAVED = Path(__file__).parents[1] / "saved"


@pytest.mark.parametrize("name", ["day.toml", "day.xlsx", "tables", "report.html"])
def test_a_saved_file_opens_whole(name):
    scenario = happviz.load(SAVED / name)
    assert scenario == happviz.load(SAVED / "day.toml")
    assert happviz.solve(scenario).cost == -70
