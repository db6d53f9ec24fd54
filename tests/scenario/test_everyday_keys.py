from dataclasses import replace

import pytest

import happviz
from happviz.cli import main
from happviz.scenario.checker import check
from happviz.scenario.errors import PlanError
from happviz.scenario.plan import Day
from tests.builders import everyday, random_everyday, tiny

BUS = {"from": "home", "to": "shop", "time": 2, "mode": "bus"}
A = {"name": "a", "at": "shop"}


@pytest.mark.parametrize(
    ("make", "keys", "words"),
    [
        (tiny, {"links": [BUS]}, r'link 1 \(home to shop\): mode needs everyday rules. Set rules = "everyday"'),
        (tiny, {"modes": [{"name": "walk"}]}, "modes need everyday rules"),
        (tiny, {"activities": [A | {"together": True}]}, 'activity "a": together needs everyday rules'),
        (everyday, {"links": [BUS | {"cost": 1}]}, "cost has no meaning under everyday rules. Give the link a fare"),
        (everyday, {"vehicles": [{"name": "car", "leave_time": 1}]}, 'vehicle "car": leave_time has no meaning'),
        (everyday, {"links": [{"from": "home", "to": "shop", "time": 2, "every": 5}]}, "every needs a mode"),
        (everyday, {"people": [{"name": "p", "modes": ["wlak"]}]}, 'Did you mean "walk"'),
        (everyday, {"people": [{"name": "p", "modes": ["car"]}]}, 'modes cannot hold "car"'),
        (everyday, {"modes": [{"name": "walk", "cost": 0.5}]}, 'mode "walk": cost = 0.5 is below waiting_cost'),
        (everyday, {"modes": [{"name": "walk", "factor": 0}]}, "factor = 0 must be more than 0"),
        (everyday, {"waiting_cost": 2}, "travel_cost = 1 is below waiting_cost"),
        (everyday, {"activities": [A | {"after": ["g"]}, A | {"name": "b", "group": "g"}]}, '"g" is a group'),
        (everyday, {"activities": [A | {"after": ["b"]}, A | {"name": "b", "after": ["a"]}]}, "in a circle"),
        (everyday, {"links": [BUS | {"departs": [-1]}]}, "has a negative step"),
    ],
)
def test_a_bad_value_names_its_row_and_cause(make, keys, words):
    with pytest.raises(happviz.InputError, match=words):
        make(**keys)


@pytest.mark.parametrize("suffix", [".toml", ".xlsx", ""])
def test_every_key_survives_every_format(suffix, tmp_path):
    for source in (
        *(random_everyday(n) | ({"day_start": "6:00"} if n % 2 else {}) for n in range(12)),
        "city_everyday",
    ):
        happviz.save(scenario := happviz.load(source), tmp_path / f"day{suffix}")
        assert happviz.load(tmp_path / f"day{suffix}") == scenario


def test_set_reaches_a_whole_line_and_a_mode_with_no_row(capsys):
    assert main(["solve", "second_car", "--set", "bus.fare=0", "--set", "bus.cost=2", "--set", "Dad.modes=[walk]"]) == 0
    assert "Cost 186," in capsys.readouterr().out  # 128, less two fares of 3, and 64 minutes at 1 more
    assert happviz.load("second_car", {"home-office.every": "5 min"}).links[-1].every == 5


def test_what_is_passed_over_is_noted():
    notes = happviz.solve(everyday(people=[{"name": "p", "depart": [0, 5], "modes": ["walk"]}], links=[BUS])).notes
    assert "The last time of depart does not apply to p" in notes[0]
    assert "No link can be taken by walk." in notes


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"car.seats": 0}, "more passengers than seats"),
        ({"Ada.rides_with": ["Mum"]}, "may not ride with this driver"),
        ({"Mum.modes": []}, "may not go by bus"),
        ({"Mum.drives": []}, "may not drive this vehicle"),
        ({"bus.every": 17}, "nothing departs at this step"),
        ({"bus.fare": 4}, "the travel leg must cost"),
        ({"car.running_cost": 1}, "the drive leg must cost"),
        ({"Mum.home_by": "20:00"}, "away after home_by"),
        ({"Dad.depart": ["8:25", "22:00"]}, "away before depart"),
        ({"lessons.end": ["15:00", "15:00"], "lessons.start": ["8:00", "8:10"]}, "begins outside its window"),
        ({"shift.after": ["lessons"]}, "shift is not after lessons"),
        ({"choir.who": ["Mum", "Dad"], "choir.together": True}, "choir lacks someone"),
        ({"school.through": False, "hall.through": False, "choir.group": "g", "work.group": "g"}, "g is performed 2"),
    ],
)
def test_the_checker_refuses_a_plan_once_a_rule_is_tightened(changes, words):
    with pytest.raises(PlanError, match=words):
        check(happviz.load("second_car", changes), happviz.solve("second_car").households)


def test_the_checker_refuses_a_ride_in_no_vehicle_and_a_car_with_two_drivers():
    people = [{"name": name, "drives": ["car", "van"], "rides_with": [other]} for name, other in ("pq", "qp")]
    errands = [A | {"name": name, "who": [name], "start": [5, 5]} for name in "pq"]
    scenario = everyday(errands, people, [{"name": "car"}, {"name": "van"}])
    (plan,) = happviz.solve(scenario).households
    driver = next(day for day in plan.people if day.legs[0].kind == "leave")

    def both(**fields):
        days = [
            Day(name, tuple(leg._replace(person=name, activity=leg.activity and name) for leg in driver.legs))
            for name in "pq"
        ]
        moves = [[leg._replace(**fields[day.name]) if leg.vehicle else leg for leg in day.legs] for day in days]
        kept = [tuple(leg for leg in legs if leg.kind != "ride" or leg.end > leg.start) for legs in moves]
        return [replace(plan, people=(Day("p", kept[0]), Day("q", kept[1])))]

    with pytest.raises(PlanError, match="car has two drivers at once"):
        check(scenario, both(p={"driver": "p", "vehicle": "car"}, q={"driver": "q", "vehicle": "car"}))
    with pytest.raises(PlanError, match="no vehicle is with q"):
        check(scenario, both(p={"driver": "p", "vehicle": "car"}, q={"kind": "ride", "driver": "p", "vehicle": "van"}))
