"""Days with preferred times or lines, against optima that were found by other solvers."""

import csv

import pytest

import happviz
from happviz.solvers.engines import run_engine
from tests.builders import CASES, assert_optimum, expected_costs

TIMING = expected_costs(CASES / "timing")


@pytest.mark.parametrize("name", TIMING)
@pytest.mark.parametrize("engine", ["dp", pytest.param("cbc", marks=pytest.mark.slow)])
def test_the_optimum_is_proven(name, engine):
    assert_optimum(run_engine(happviz.load(CASES / "timing" / name), engine), TIMING[name])


def test_every_surveyed_day_is_proven_with_a_preferred_time_in_the_middle_of_each_start(outside):
    with (outside / "diaries" / "expected_preferring.csv").open() as file:
        expected = {row["file"]: float(row["cost"]) for row in csv.DictReader(file)}
    for name, cost in expected.items():
        plain = happviz.load(outside / "diaries" / name)
        changes = {f"{a.name}.prefer": sum(a.start) // 2 for a in plain.households[0].activities if a.start}
        assert_optimum(run_engine(happviz.load(plain, changes)), cost)
