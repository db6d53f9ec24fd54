"""What a crew's search must achieve and remember, given what the rest of the household can do.

Each crew is searched alone, and its tours are combined with the others' afterwards (combine.py). Two rules cut the
search down. Both overestimate what other cars can do, by ignoring travel, so neither removes a feasible day.

1. If no other car can meet a required goal while this crew drives, each of this crew's tours must meet it.
2. An optional goal or a passenger that no other car can take causes no clash. So of the tours that differ only in
   such things, the cheapest is enough.

They assume that a person has one role all day, that a vehicle has one driver, and that nothing ties one tour to
another but the goals, people and vehicles that each takes up.
"""

from typing import NamedTuple

from happviz.spacetime.crews import Crew, Roster, union


class Rider(NamedTuple):
    """A possible passenger, and the goals that other cars can still meet once they have boarded this one."""

    name: str
    bit: int
    met_elsewhere: int


class Duties(NamedTuple):
    """Masks in the roster's numbering.

    `must`: goals that nobody else can meet if this crew drives. `keep`: goals and passengers that matter to other
    crews; tours that differ in them are kept apart. `prices`: (bit, Lagrange multiplier) of goals and passengers.

    For every_pattern.py, tours that differ in the bits `told_apart` are kept apart too, and `marks` gives a further
    bit to each of some activities.
    """

    must: int
    keep: int
    riders: tuple[Rider, ...]
    required: int
    prices: tuple[tuple[int, float], ...] = ()
    told_apart: int = 0
    marks: tuple[tuple[str, int], ...] = ()


class _Ability(NamedTuple):
    """The goals that a person could meet from a driver's car."""

    driver: str
    person: str
    goals: int


def duties_of(roster: Roster) -> list[tuple[Crew, Duties]]:
    """The crews that could be part of a feasible day, each with only its possible tasks."""
    crews = [_with_possible_tasks(crew) for crew in roster.crews]
    abilities = [_abilities(crew) for crew in crews]
    found = []
    for crew, own in zip(crews, abilities, strict=True):
        elsewhere = [
            ability
            for other, theirs in zip(crews, abilities, strict=True)
            if _can_both_drive(crew, other)
            for ability in theirs
            if ability.person != crew.driver
        ]
        must = roster.required & ~union([ability.goals for ability in elsewhere])
        if not own or must & ~union([ability.goals for ability in own]):
            continue
        keep, riders = roster.required, []
        for _, person, goals in own:
            without_them = [each.goals for each in elsewhere if person not in (each.driver, each.person)]
            met_elsewhere = union(without_them)
            keep |= goals & met_elsewhere
            if person != crew.driver:
                riders.append(Rider(person, roster.people[person], met_elsewhere))
                if len(without_them) < len(elsewhere):
                    keep |= roster.people[person]
        found.append((crew, Duties(must, keep, tuple(riders), roster.required)))
    return found


def _with_possible_tasks(crew: Crew) -> Crew:
    tasks = [task for task in crew.tasks if task.possible]
    return crew if len(tasks) == len(crew.tasks) else crew._replace(tasks=tuple(tasks))


def _abilities(crew: Crew) -> list[_Ability]:
    goals: dict[str, int] = {}
    for task in crew.tasks:
        goals[task.person] = goals.get(task.person, 0) | task.goal
    return [_Ability(crew.driver, person, theirs) for person, theirs in goals.items()]


def _can_both_drive(a: Crew, b: Crew) -> bool:
    """Whether two crews have different drivers, and a vehicle each."""
    return a.driver != b.driver and len(dict(a.vehicles + b.vehicles)) > 1
