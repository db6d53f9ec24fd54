"""Repairs that give someone another way to travel: walking, a lift, a car, or the everyday rules themselves."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from happviz.formats.source import load
from happviz.runtime.deadline import Deadline
from happviz.scenario.document import written
from happviz.scenario.edit import path_of
from happviz.scenario.errors import InputError
from happviz.scenario.model import CAR, Household, Scenario
from happviz.scenario.result import Repair
from happviz.scenario.rules import PAPER_ONLY, rows_of
from happviz.scenario.words import listing
from happviz.solvers.household import has_a_day

_MOST_TOGETHER = 2  # people, short of all, who are given something at once


def _works(scenario: Scenario, changes: dict[str, Any], h: int | None, deadline: Deadline) -> bool:
    try:
        changed = load(scenario, changes)
    except InputError:
        return False
    return all(
        has_a_day(changed, each, deadline) for each in (changed.households if h is None else [changed.households[h]])
    )


def _path(scenario: Scenario, h: int, p: int, key: str) -> str:
    return path_of(scenario, ("households", h, "people", p, key))


def _some(people: list[int]) -> Iterator[tuple[int, ...]]:
    """Each one, each few and then all, so that the first that works asks least."""
    for size in range(1, min(len(people), _MOST_TOGETHER + 1)):
        yield from combinations(people, size)
    yield from [tuple(people)] * bool(people)


def _busy(household: Household) -> list[int]:
    duties = [household.who(a) for a in household.activities if (a.required or a.group) and a.at != household.home]
    return [p for p, person in enumerate(household.people) if any(person.name in who for who in duties)]


def _by_mode(scenario: Scenario, h: int, modes: list[str], verb: str) -> Iterator[Repair]:
    people = scenario.households[h].people
    # Those who can already get about alone or drive are asked first, and a child who can only ride, last.
    able = sorted(_busy(scenario.households[h]), key=lambda p: not (people[p].modes or people[p].drives))
    for some in _some([p for p in able if set(modes) - set(people[p].modes)]):
        changes = {_path(scenario, h, p, "modes"): list(dict.fromkeys([*people[p].modes, *modes])) for p in some}
        yield Repair(f"Let {listing([people[p].name for p in some])} {verb}", changes)


def _by_lift(scenario: Scenario, h: int) -> Iterator[Repair]:
    people = scenario.households[h].people
    for p in _busy(scenario.households[h]):
        for driver in people:
            if driver.drives and driver is not people[p] and driver.name not in people[p].rides_with:
                changes = {_path(scenario, h, p, "rides_with"): [*people[p].rides_with, driver.name]}
                yield Repair(f"Let {people[p].name} ride with {driver.name}", changes)


def _by_car(scenario: Scenario, h: int) -> Iterator[Repair]:
    """One more car, like the first, for those who drive already, or if nobody does, for one person."""
    household = scenario.households[h]
    taken = {row.name for rows in (household.vehicles, household.people, household.activities) for row in rows}
    name = next(
        name
        for name in (*[CAR] * (not household.vehicles), *(f"car {n}" for n in range(2, len(taken) + 3)))
        if name not in taken
    )
    rows = written("vehicles", household.vehicles, scenario.clock)
    model: dict[str, Any] = next((row for row in rows if "mode" not in row), {})
    added = {path_of(scenario, ("households", h, "vehicles")): [*rows, model | {"name": name}]}
    drivers = [p for p, person in enumerate(household.people) if person.drives]
    for some in [drivers] if drivers else [[p] for p in _busy(household)]:
        may_drive = {_path(scenario, h, p, "drives"): [*household.people[p].drives, name] for p in some}
        yield Repair("Add a car" + f" for {household.people[some[0]].name}" * (not drivers), added | may_drive)


def other_means(scenario: Scenario, h: int, deadline: Deadline) -> Iterator[Repair]:
    """For a household under everyday rules: the least of each kind of repair after which it has a day."""
    lines = [
        mode for mode in dict.fromkeys(link.mode for link in scenario.listed_links) if mode not in (None, CAR, "walk")
    ]
    for kind in (
        _by_mode(scenario, h, ["walk"], "walk"),
        *(_by_mode(scenario, h, [str(mode)], f"go by {mode}") for mode in lines),
        _by_lift(scenario, h),
        _by_car(scenario, h),
    ):
        if found := next((repair for repair in kind if _works(scenario, dict(repair.changes), h, deadline)), None):
            yield found


def everyday_switch(scenario: Scenario, deadline: Deadline) -> Repair | None:
    """The change to everyday rules, if it is those rules that give an infeasible scenario a day."""
    dropped: dict[str, Any] = {
        path_of(scenario, (*where, key)): None
        for where, row in rows_of(scenario)
        for key in PAPER_ONLY[str(where[-2])]
        if getattr(row, key) != type(row).model_fields[key].default
    }
    if scenario.travel_cost < scenario.waiting_cost or (dropped and _works(scenario, dropped, None, deadline)):
        return None
    changes, words = {"rules": "everyday", **dropped}, ["Switch to everyday rules"]
    switched = load(scenario, changes)
    for h, household in enumerate(switched.households):
        if not has_a_day(switched, household, deadline):
            walks = (
                r for r in _by_mode(switched, h, ["walk"], "walk") if _works(switched, dict(r.changes), h, deadline)
            )
            if (walking := next(walks, None)) is None:
                return None
            changes, words = changes | dict(walking.changes), [*words, "l" + walking.words[1:]]
    return Repair(listing(words), changes)
