"""What a crew's search must achieve and remember, given what the rest of the household can do."""

from typing import NamedTuple

from happviz.spacetime.crews import Crew, Roster, union


class Duties(NamedTuple):
    """Masks in the roster's numbering.

    `must`: goals that nobody else can meet if this crew drives. `keep`: goals and passengers that matter to other
    crews; tours that differ in them are kept apart. `riders`: for each passenger, their bit and the goals that other
    cars can still meet once they have boarded this one. `prices`: Lagrange multipliers on goals and passengers.
    """

    must: int
    keep: int
    riders: tuple[tuple[str, int, int], ...]
    required: int
    prices: tuple[tuple[int, float], ...] = ()


def _can_both_drive(a: Crew, b: Crew) -> bool:
    return a.driver != b.driver and (len(a.vehicles) + len(b.vehicles) > 2 or a.vehicles[0][0] != b.vehicles[0][0])


def duties_of(roster: Roster) -> list[tuple[Crew, Duties]]:
    """The crews that could be part of a feasible day, each with only its possible tasks."""
    crews = [crew._replace(tasks=tuple([task for task in crew.tasks if task.possible])) for crew in roster.crews]
    able: list[dict[str, int]] = []  # for each crew, the goals that each person can meet in it
    for crew in crews:
        able.append({})
        for task in crew.tasks:
            able[-1][task.person] = able[-1].get(task.person, 0) | task.goal
    found = []
    for crew, own in zip(crews, able, strict=True):
        # What could be done meanwhile from other cars, as (driver, person, goals).
        elsewhere = [
            (other.driver, person, goals)
            for other, theirs in zip(crews, able, strict=True)
            if _can_both_drive(crew, other)
            for person, goals in theirs.items()
            if person != crew.driver
        ]
        must = roster.required & ~union([goals for _, _, goals in elsewhere])
        if not own or must & ~union(own.values()):
            continue
        keep, riders = roster.required, []
        for person, goals in own.items():
            left = union([theirs for driver, name, theirs in elsewhere if person not in (driver, name)])
            keep |= goals & left
            if person != crew.driver:
                keep |= roster.people[person] if any(person in names for *names, _ in elsewhere) else 0
                riders.append((person, roster.people[person], left))
        found.append((crew, Duties(must, keep, tuple(riders), roster.required)))
    return found
