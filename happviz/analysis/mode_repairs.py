"""Repairs that give someone another way to travel: walking, a lift, a car, or the everyday rules themselves.

Throughout, `h` is the index of a household and `p` that of one of its people. Every repair given out has been solved.
"""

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
from happviz.scenario.rule_keys import paper_only_values
from happviz.scenario.words import line_words, listing
from happviz.solvers.household import has_a_day

_MOST_TOGETHER = 2  # people, short of all, who are given something at once
_SWITCH_SECONDS = 2  # the offer of everyday rules is an extra, and must not hold up the explanation


def _works(scenario: Scenario, changes: dict[str, Any], h: int | None, deadline: Deadline) -> bool:
    """Whether the changes are valid and give a day to one household, or with `h` None, to each."""
    try:
        changed = load(scenario, changes)
    except InputError:
        return False
    return all(
        has_a_day(changed, each, deadline) for each in (changed.households if h is None else [changed.households[h]])
    )


def _person_path(scenario: Scenario, h: int, p: int, key: str) -> str:
    return path_of(scenario, ("households", h, "people", p, key))


def _subsets(people: list[int]) -> Iterator[tuple[int, ...]]:
    """Subsets of people, smallest first, so that the repair found changes the fewest."""
    for size in range(1, min(len(people), _MOST_TOGETHER + 1)):
        yield from combinations(people, size)
    if people:
        yield tuple(people)


def _who_must_travel(household: Household) -> list[int]:
    """The people who may have to leave home, for a required activity or one of a group."""
    duties = [household.who(a) for a in household.activities if (a.required or a.group) and a.at != household.home]
    return [p for p, person in enumerate(household.people) if any(person.name in who for who in duties)]


def _by_mode(scenario: Scenario, h: int, modes: list[str], verb: str) -> Iterator[Repair]:
    people = scenario.households[h].people
    # Those who can already get about alone or drive are asked first, and a child who can only ride, last.
    able = sorted(_who_must_travel(scenario.households[h]), key=lambda p: not (people[p].modes or people[p].drives))
    for chosen in _subsets([p for p in able if set(modes) - set(people[p].modes)]):
        changes = {
            _person_path(scenario, h, p, "modes"): list(dict.fromkeys([*people[p].modes, *modes])) for p in chosen
        }
        yield Repair(f"Let {listing([people[p].name for p in chosen])} {verb}", changes)


def _by_transit(scenario: Scenario, h: int, mode: str) -> Iterator[Repair]:
    """By a mode that has links or lines of its own. If it has lines, then also with a walk to and from their stops."""
    lines = [line.name for line in scenario.lines if line.mode == mode]
    verb = f"go by {mode}"
    if len(lines) == 1 and all(link.mode != mode for link in scenario.listed_links):
        verb = f"take {line_words(lines[0], mode)}"
    yield from _by_mode(scenario, h, [mode], verb)
    if lines:
        yield from _by_mode(scenario, h, ["walk", mode], f"walk and {verb}")


def _by_lift(scenario: Scenario, h: int) -> Iterator[Repair]:
    people = scenario.households[h].people
    for p in _who_must_travel(scenario.households[h]):
        for driver in people:
            if driver.drives and driver is not people[p] and driver.name not in people[p].rides_with:
                changes = {_person_path(scenario, h, p, "rides_with"): [*people[p].rides_with, driver.name]}
                yield Repair(f"Let {people[p].name} ride with {driver.name}", changes)


def _by_car(scenario: Scenario, h: int) -> Iterator[Repair]:
    """One more car, like the first, for those who drive already, or if nobody does, for one person."""
    household = scenario.households[h]
    taken = {row.name for rows in (household.vehicles, household.people, household.activities) for row in rows}
    names = [f"car {number}" for number in range(2, len(taken) + 3)]
    name = next(name for name in (names if household.vehicles else [CAR, *names]) if name not in taken)
    rows = written("households", "vehicles", household.vehicles, scenario.clock)
    first_car: dict[str, Any] = next((row for row in rows if "mode" not in row), {})
    added = {path_of(scenario, ("households", h, "vehicles")): [*rows, first_car | {"name": name}]}
    drivers = [p for p, person in enumerate(household.people) if person.drives]
    for chosen in [drivers] if drivers else [[p] for p in _who_must_travel(household)]:
        may_drive = {_person_path(scenario, h, p, "drives"): [*household.people[p].drives, name] for p in chosen}
        yield Repair("Add a car" if drivers else f"Add a car for {household.people[chosen[0]].name}", added | may_drive)


def repairs_by_other_modes(scenario: Scenario, households: list[int], deadline: Deadline) -> Iterator[Repair]:
    """Under everyday rules: repairs that each give all the `households` a day, by a mode, a lift or a car."""
    for repairs in zip(*(_smallest_repairs(scenario, h, deadline) for h in households), strict=False):
        changes = {path: value for repair in repairs for path, value in repair.changes.items()}
        yield Repair(". ".join(repair.words for repair in repairs), changes)


def _smallest_repairs(scenario: Scenario, h: int, deadline: Deadline) -> Iterator[Repair]:
    """The smallest repair of each kind after which one household has a day."""
    served = dict.fromkeys([*(link.mode for link in scenario.listed_links), *(line.mode for line in scenario.lines)])
    modes = [mode for mode in served if mode and mode not in (CAR, "walk")]
    for kind in (
        _by_mode(scenario, h, ["walk"], "walk"),
        *(_by_transit(scenario, h, mode) for mode in modes),
        _by_lift(scenario, h),
        _by_car(scenario, h),
    ):
        if found := next((repair for repair in kind if _works(scenario, dict(repair.changes), h, deadline)), None):
            yield found


def repairs_by_switching_rules(scenario: Scenario, _households: list[int], deadline: Deadline) -> Iterator[Repair]:
    """Under the paper's rules: the change to everyday rules, if that is what gives every household a day."""
    deadline = deadline.at_most(_SWITCH_SECONDS)
    dropped: dict[str, Any] = {path_of(scenario, where): None for where in paper_only_values(scenario)}
    if scenario.travel_cost < scenario.waiting_cost or (dropped and _works(scenario, dropped, None, deadline)):
        return
    changes, words = {"rules": "everyday", **dropped}, ["Switch to everyday rules"]
    switched = load(scenario, changes)
    for h, household in enumerate(switched.households):
        if not has_a_day(switched, household, deadline):
            walks = (
                r for r in _by_mode(switched, h, ["walk"], "walk") if _works(switched, dict(r.changes), h, deadline)
            )
            if (walking := next(walks, None)) is None:
                return
            changes, words = changes | dict(walking.changes), [*words, walking.words[0].lower() + walking.words[1:]]
    yield Repair(listing(words), changes)
