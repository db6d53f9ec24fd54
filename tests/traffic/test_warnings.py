import numba
import numpy as np
import pytest

import happviz
from happviz.runtime import compiled
from happviz.traffic.trips import from_table
from tests.traffic.test_traffic import simulated


@pytest.mark.parametrize(
    ("seconds", "capacity", "words"),
    [(60, 1800, []), (2, 1800, ["rounded to whole steps"]), (60, 1, ["placeholder", "time ran out"])],
)
def test_a_misleading_index_is_noted(seconds, capacity, words):
    notes = simulated([("a", "b", seconds, capacity, 99)], [("a", "b", 0)] * 20).to_dict()["notes"]
    assert len(notes) == len(words)
    assert all(each in note for each, note in zip(words, notes, strict=True))


@pytest.mark.parametrize("seed", range(3))
def test_a_scaled_table_keeps_each_zones_share(seed):
    trips = from_table([(a, 100 + b, 1 + b % 2) for a in range(60) for b in range(10)], 60, 0.1, seed)
    assert len(trips.origin) == 90
    assert set(np.bincount(trips.origin)) == {1, 2}
    assert np.abs(np.bincount(trips.destination)[100:] - [6, 12] * 5).max() <= 2


def test_a_kernel_compiles_where_no_cache_can_be_written(monkeypatch):
    real_njit = numba.njit

    def njit(cache=False, **options):
        if cache:
            raise RuntimeError("cannot cache function: no locator available")
        return real_njit(**options)

    monkeypatch.setattr(numba, "njit", njit)
    assert compiled.compiled(lambda x: x + 1)(1) == 2


@pytest.mark.parametrize("congestion", ["optimal", "equilibrium"])
def test_a_household_behind_a_closed_road_leaves_the_others_their_plans(congestion):
    def household(name, at):
        people, activities = [{"name": "p", "drives": ["car"]}], [{"name": "a", "at": at, "duration": 2}]
        return {"name": name, "home": "x", "vehicles": [{"name": "car"}], "people": people, "activities": activities}

    links = [{"from": "x", "to": to, "time": 3, "capacity": room} for to, room in (("y", 1), ("z", 0))]
    day = {
        "horizon": 20,
        "links": links,
        "households": [household("H1", "y"), household("H2", "z"), household("H3", "y")],
    }
    result = happviz.solve(day, congestion=congestion)
    assert (result.status, [plan.name for plan in result.partial]) == ("infeasible", ["H1", "H3"])
    assert len({plan.tours[0].legs[0].start for plan in result.partial}) == 2
    assert "H2 has no plan." in result.notes


@pytest.mark.parametrize(("hours", "warned"), [(11, False), (13, True)])
def test_a_trip_of_over_twelve_hours_questions_the_unit_of_time(hours, warned):
    notes = simulated([("a", "b", hours * 3600, 1800, 99)], [("a", "b", 0)]).to_dict()["notes"]
    assert any(f"takes {hours} h on empty roads" in note for note in notes) == warned
