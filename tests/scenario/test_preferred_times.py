"""The keys `prefer`, `early_cost` and `late_cost`: reading, saving, checking, telling and varying them."""

from dataclasses import replace

import pytest

import happviz
from happviz.analysis.varied_input import find_input
from happviz.formats.scenarios.toml import write_toml
from happviz.scenario.activity_times import preference
from happviz.scenario.checker import check
from happviz.scenario.edit import read_assignments
from happviz.scenario.errors import PlanError
from happviz.scenario.plan import Day
from happviz.scenario.words import cost_sum
from tests.builders import everyday, tiny

WORK = {"name": "work", "at": "shop", "duration": 2}
CLOCK = {"day_start": "8:00", "step_seconds": 300}


def work_of(scenario):
    return scenario.households[0].activities[0]


@pytest.mark.parametrize(
    ("typed", "steps", "noted"),
    [
        ("9:00", (12, 12), False),
        (["9:00", "9:30"], (12, 18), False),
        (["9:02", "9:13"], (13, 14), False),
        ("9:04", (12, 12), True),
        (["9:01", "9:04"], (12, 12), True),
        (["7:00", "8:30"], (0, 6), False),
        ("23:00", (180, 180), False),
    ],
)
def test_a_time_or_a_window_is_read_as_steps(typed, steps, noted):
    scenario = everyday([WORK | {"prefer": typed, "late_cost": 0}], **CLOCK)
    assert preference(scenario, work_of(scenario)) == (*steps, 0.6, 0)
    assert any("lies between two steps, and is read as 9:00" in note for note in scenario.notes) == noted


@pytest.mark.parametrize(
    ("make", "keys", "words"),
    [
        (tiny, {"prefer": 9}, 'prefer needs everyday rules. Set rules = "everyday"'),
        (tiny, {"late_cost": 9}, "late_cost needs everyday rules"),
        (everyday, {"prefer": [9, 8]}, r"prefer = \[9, 8\] closes before it opens"),
        (everyday, {"prefer": [1, 2, 3]}, "is neither one time nor a window"),
        (everyday, {"prefer": "9:00"}, "needs a day_start"),
        (everyday, {"prefer": -1}, "has a negative step"),
        (everyday, {"prefer": 10**12}, "is over the limit"),
        (everyday, {"early_cost": -1}, "early_cost = -1 must be 0 or more"),
    ],
)
def test_a_bad_value_names_its_row_and_cause(make, keys, words):
    with pytest.raises(happviz.InputError, match=f'activity "work": .*{words}'):
        make([WORK | keys])


def test_one_time_is_saved_as_one_time_and_a_plain_day_gains_no_key():
    assert 'prefer = "9:00" }' in write_toml(everyday([WORK | {"prefer": "9:00"}], **CLOCK))
    assert not {"prefer", "early_cost", "late_cost", "lines"} & set(write_toml(everyday([WORK])).split())


def test_a_table_may_give_one_time_under_the_heading_prefer(tmp_path):
    happviz.save(everyday([WORK], **CLOCK), tmp_path / "day")
    (table := tmp_path / "day" / "activities.csv").write_text("name,at,prefer\nwork,shop,9:00\n")
    assert work_of(happviz.load(tmp_path / "day")).prefer == (12, 12)
    table.write_text("name,at,prefer,prefer_last\nwork,shop,9:00,9:30\n")
    with pytest.raises(happviz.InputError, match="row 2: give either prefer, or prefer_first and prefer_last"):
        happviz.load(tmp_path / "day")


def test_set_reaches_the_time_and_both_levels_of_cost():
    changes = read_assignments(["work.prefer=8:30", "late_cost=5", "work.early_cost=2"])
    scenario = happviz.load(everyday([WORK], **CLOCK), changes)
    assert preference(scenario, work_of(scenario)) == (6, 6, 2, 5)


@pytest.mark.parametrize("engine", ["dp", "cbc"])
def test_a_joint_activity_is_late_once_and_says_so(engine):
    people = [{"name": "p", "drives": ["car"]}, {"name": "q", "rides_with": ["p"]}]
    result = happviz.solve(everyday([WORK | {"prefer": 2, "together": True}], people, horizon=14), engine=engine)
    assert cost_sum(result.households) == "27.2 = 20 travel + 7.2 late"
    legs = [leg for day in result.to_dict()["households"][0]["people"] for leg in day["legs"]]
    assert [leg["late"] for leg in legs if "late" in leg] == [7.2]
    assert "(late, which costs 7.2)" in result.summary()
    assert result.to_frame()["late"].sum() == 7.2


def test_the_checker_works_out_what_is_early_or_late_for_itself():
    scenario = everyday([WORK | {"prefer": 30, "start": [0, 20]}])
    (plan,) = happviz.solve(scenario).households
    assert cost_sum([plan]) == "16 = 10 travel + 6 early"
    for changes in ({"work.prefer": 31}, {"early_cost": 1}, {"work.early_cost": 0}, {"work.prefer": None}):
        with pytest.raises(PlanError, match=r"work must cost .* for being early"):
            check(happviz.load(scenario, changes), [plan])
    unpaid = tuple(leg._replace(cost=0.0) if leg.early else leg for leg in plan.people[0].legs)
    with pytest.raises(PlanError, match="the activity leg must cost"):
        check(scenario, [replace(plan, people=(Day("p", unpaid),))])


@pytest.mark.parametrize("path", ["late_cost", "work.late_cost"])
def test_a_sweep_of_the_late_cost_finds_where_the_activity_is_dropped(path):
    scenario = everyday([WORK | {"prefer": 1, "required": False, "benefit": 22}])  # 10 of travel, and 4 steps late
    swept = happviz.sensitivity(scenario, path, 0, 5)
    assert [(r.low, r.high, r.performed) for r in swept.regimes] == [(0, 3, ["work"]), (3, 5, [])]
    assert swept.current == 2.4


def test_a_sweep_moves_a_preferred_time_even_where_there_was_none():
    (regime,) = happviz.sensitivity(everyday([WORK]), "work.prefer", 3, 6).regimes
    assert regime.points == [(3, 14.8), (4, 12.4), (5, 10), (6, 10)]
    scenario, varied = find_input(everyday([WORK | {"prefer": [8, 9]}]), "work.prefer_first")
    assert work_of(varied.set(scenario, 12)).prefer == (12, 12)
