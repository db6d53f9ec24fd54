"""What a crew's search must achieve and remember, given what the rest of the household can do."""

from typing import NamedTuple

from happviz.spacetime.crews import Crew, Roster, union


class Duties(NamedTuple):
    """Masks in the roster's numbering.

    `must`: goals that nobody else can meet if this crew drives. `keep`: goals and passengers that matter to other
    crews; tours that differ in them are kept apart. `riders`: for each passenger, their bit and the required goals
    that only they can meet. `prices`: Lagrange multipliers on goals and passengers.
    """

    must: int
    keep: int
    riders: tuple[tuple[str, int, int], ...]
    prices: tuple[tuple[int, float], ...] = ()


def _can_both_drive(a: Crew, b: Crew) -> bool:
    return a.driver != b.driver and (len(a.vehicles) + len(b.vehicles) > 2 or a.vehicles[0][0] != b.vehicles[0][0])


def duties_of(roster: Roster) -> list[tuple[Crew, Duties]]:
    """The crews that could be part of a feasible day, each with only its possible tasks."""
    crews = [crew._replace(tasks=tuple([task for task in crew.tasks if task.possible])) for crew in roster.crews]
    able: list[dict[str, int]] = []  # for each crew, the goals that each person can meet in it
    anywhere = dict.fromkeys(roster.people, 0)
    for crew in crews:
        able.append({})
        for task in crew.tasks:
            able[-1][task.person] = able[-1].get(task.person, 0) | task.goal
            anywhere[task.person] |= task.goal
    found = []
    for crew, own in zip(crews, able, strict=True):
        others: dict[str, int] = {}
        for other, theirs in zip(crews, able, strict=True):
            if _can_both_drive(crew, other):
                others.setdefault(other.driver, 0)
                for person, goals in theirs.items():
                    if person != crew.driver:
                        others[person] = others.get(person, 0) | goals
        must = roster.required & ~union(others.values())
        if not own or must & ~union(own.values()):
            continue
        keep, riders = roster.required, []
        for person, goals in own.items():
            keep |= goals & union([theirs for name, theirs in others.items() if name != person])
            if person != crew.driver:
                alone = roster.required & ~union([theirs for name, theirs in anywhere.items() if name != person])
                keep |= roster.people[person] if person in others else 0
                riders.append((person, roster.people[person], alone))
        found.append((crew, Duties(must, keep, tuple(riders))))
    return found
