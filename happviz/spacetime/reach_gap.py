"""Why someone has no prism: the reach forward from one duty and the reach backward from the next do not meet.

Every limit here is looser than the rules, so a gap proves that the household has no feasible day.
"""

from typing import NamedTuple

from happviz.scenario.model import Activity, Household, Person, Scenario
from happviz.spacetime.person_prism import Duty, Traveller, duty_of, is_required, own_required

_MOST_ORDERS = 400  # partial orders of the duties; with more, no gap is claimed


class Gap(NamedTuple):
    """Once the duties `met` are over, each as early as can be, `missed` (None: being home) cannot be reached."""

    met: list[tuple[Duty, int, int]]  # with the steps of leaving the node and of being back on it
    missed: Duty | None
    origin: str
    destination: str
    earliest: dict[str, int]
    latest: dict[str, int]

    @property
    def short(self) -> int | None:
        """By how many steps, if there is a way at all."""
        due = self.latest[self.destination]
        return self.earliest[self.destination] - due if self.destination in self.earliest else None


def _own(scenario: Scenario, household: Household, person: Person, activity: Activity) -> list[Duty]:
    """An activity as a duty. A passenger who is fetched from elsewhere gets there by no road, so that is none."""
    return [] if activity.pickup_at and person.rides_with else [duty_of(scenario, household, activity)]


def _escorts(scenario: Scenario, household: Household, driver: Person) -> list[Duty]:
    """Under the paper's rules, the drop-offs and pick-ups of those who have no other driver."""
    riders = {(p.name,) for p in household.people if not p.drives and p.rides_with == (driver.name,)}
    stops = []
    for a in household.activities:
        if not scenario.everyday and is_required(household, a) and household.who(a) in riders:
            whole = duty_of(scenario, household, a)
            stop = whole._replace(lasts=2 * whole.access, out=0)
            opens, closes = max(whole.out, whole.opens + whole.lasts), scenario.window(a.end)[1] - whole.access
            fetched = a.model_copy(update={"at": a.pickup_at or a.at})
            stops += [stop, stop._replace(activity=fetched, opens=opens - 2 * whole.access, closes=closes)]
    return stops


def _has_order(way: Traveller, duties: list[Duty]) -> bool:
    """Whether some order meets all the duties, or there are too many orders to tell."""
    layer, tried = {(frozenset(range(len(duties))), way.home): way.sets_out}, 0
    for _ in duties:
        following: dict[tuple[frozenset[int], str], int] = {}
        for (left, place), step in layer.items():
            if (tried := tried + 1) > _MOST_ORDERS:
                return True
            earliest = way.earliest({place: step})
            for index, duty in ((index, duties[index]) for index in left if duties[index].activity.at in earliest):
                begin = max(earliest[duty.activity.at], duty.opens)
                key, out = (left - {index}, duty.activity.at), max(begin + duty.lasts, duty.out)
                if begin <= duty.closes and all(out <= duties[other].closes for other in key[0]):
                    following[key] = min(out, following.get(key, out))
        layer = following
    return any(
        place == way.home or way.earliest({place: step}).get(way.home, way.due + 1) <= way.due
        for (_, place), step in layer.items()
    )


def _first_gap(way: Traveller, duties: list[Duty]) -> Gap:
    """Where the duties fail when taken by their deadlines."""
    met: list[tuple[Duty, int, int]] = []
    place, step = way.home, way.sets_out
    for duty in sorted(duties, key=lambda duty: duty.closes):
        earliest, there = way.earliest({place: step}), duty.activity.at
        if there not in earliest or (begin := max(earliest[there], duty.opens)) > duty.closes:
            return Gap(met, duty, place, there, earliest, way.latest({there: duty.closes}))
        place, step = there, max(begin + duty.lasts, duty.out)
        met.append((duty, begin, step))
    return Gap(met, None, place, way.home, way.earliest({place: step}), way.latest({way.home: way.due}))


def find_gap(scenario: Scenario, household: Household, person: Person) -> Gap | None:
    """The gap in a person's required day. A shared activity counts as theirs when nobody could fit it in."""
    if not household.one_home:
        return None
    required = [a for a in household.activities if is_required(household, a)]
    ways = {p.name: Traveller(scenario, household, p, deadline=False) for p in household.people}

    def day(who: Person, *more: Activity) -> list[Duty]:
        duties = [duty for a in (*own_required(household, who), *more) for duty in _own(scenario, household, who, a)]
        return duties + _escorts(scenario, household, who)

    if not _has_order(ways[person.name], day(person)):
        return _first_gap(ways[person.name], day(person))
    for a in required:
        able = [p for p in household.people if p.name in household.who(a)]
        shared = person in able and len(able) > 1 and not a.together
        if shared and not any(_has_order(ways[p.name], day(p, a)) for p in able):
            return _first_gap(ways[person.name], day(person, a))
    return None
