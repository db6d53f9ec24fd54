"""The sentences of tests/cases/sentences/, whose README says what the columns mean."""

import csv
from pathlib import Path

import pytest

from happviz.formats.scenarios.sentences import hear, write_sentence
from happviz.scenario.clock import Clock
from happviz.scenario.errors import InputError

DAY = {"day_start": "6:00", "horizon": "24:00"}
CLOCK = Clock(60, 6 * 3600)
CASES = [
    row
    for path in sorted((Path(__file__).parents[1] / "cases" / "sentences").glob("*.csv"))
    for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines())
]


def meaning(cells):
    """The earliest and latest beginning, the length and the preferred beginning, in minutes from 6:00."""
    defaults = {"start_first": "6:00", "start_last": "24:00", "end_first": "6:00", "end_last": "24:00"}
    at = {cell: CLOCK.latest(cells.get(cell, default)) for cell, default in defaults.items()}
    minutes = CLOCK.length(cells["duration"]) if "duration" in cells else at["end_first"] - at["start_last"]
    return {
        "earliest": max(at["start_first"], at["end_first"] - minutes),
        "latest": min(at["start_last"], at["end_last"] - minutes),
        "minutes": minutes,
        "prefer": CLOCK.latest(cells["prefer_first"]) if "prefer_first" in cells else None,
    }


def misread_columns(case, cells):
    found = meaning(cells)
    right = {
        "name": case["name"].lower() in cells["name"].lower(),
        "at": cells["at"].lower() == (case["at"] or cells["name"]).lower(),
        "optional": (cells.get("required") == "no") == (case["optional"] == "yes"),
        "minutes": str(found["minutes"]) == case["minutes"],
    }
    for column in ("earliest", "latest", "prefer"):
        ends = [CLOCK.latest(each) for each in case[column].split("-") if each not in ("", "*")]
        right[column] = not ends if found[column] is None else bool(ends) and ends[0] <= found[column] <= ends[-1]
    return [column for column, is_right in right.items() if not is_right and case[column] != "*"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["sentence"])
def test_a_sentence_is_read_as_it_is_meant_and_written_so_that_it_reads_back(case):
    if case["name"] == "ask":
        with pytest.raises(InputError):
            hear(case["sentence"], DAY)
        return
    cells = hear(case["sentence"], DAY)
    assert misread_columns(case, cells) == []
    again = hear(write_sentence(cells, DAY), DAY)
    assert (again["name"], again["at"], meaning(again)) == (cells["name"], cells["at"], meaning(cells))
