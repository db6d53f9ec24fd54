"""Why someone has no prism: the reach forward from one duty and the reach backward from the next do not meet.

Every limit here is looser than the rules, so a gap proves that the household has no feasible day.
"""

from typing import NamedTuple

from happviz.scenario.activity_times import node_times
from happviz.scenario.model import Activity, Household, Person, Scenario
from happviz.spacetime.person_prism import Duty, PersonReach, is_required, own_required

_MOST_ORDERS = 400  # partial orders of the duties; with more, no gap is claimed


class DutyMet(NamedTuple):
    """A duty done as early as can be: the step of leaving its node for the door, and that of being back."""

    duty: Duty
    goes: int
    returns: int


class Gap(NamedTuple):
    """Once the duties `met` are over, at `origin`, the duty `missed` (None: being home) cannot be reached in time.

    `earliest` is the first step at each place from `origin`, and `latest` the last from which `destination` is in time.
    """

    met: list[DutyMet]
    missed: Duty | None
    origin: str
    destination: str
    earliest: dict[str, int]
    latest: dict[str, int]

    @property
    def short(self) -> int | None:
        """By how many steps the person is late, or None if there is no route at all."""
        due = self.latest[self.destination]
        return self.earliest[self.destination] - due if self.destination in self.earliest else None


def _own(scenario: Scenario, household: Household, person: Person, activity: Activity) -> list[Duty]:
    """An activity as a duty. A passenger who is fetched from elsewhere gets there by no road, so that is none."""
    if activity.pickup_at and person.rides_with:
        return []
    return [Duty(activity, node_times(scenario, household, activity))]


def _escorts(scenario: Scenario, household: Household, driver: Person) -> list[Duty]:
    """The drop-offs and pick-ups of those who have no other driver, each as a duty of this driver."""
    riders = {(p.name,) for p in household.people if not p.drives and p.rides_with == (driver.name,)}
    stops = []
    for activity in household.activities:
        if is_required(household, activity) and household.who(activity) in riders:
            whole = node_times(scenario, household, activity)
            drop_off = whole._replace(length=2 * whole.access, not_before=0)
            pick_up = drop_off._replace(
                opens=whole.not_before - drop_off.length, closes=whole.leave_by - drop_off.length
            )
            fetched = activity.model_copy(update={"at": activity.pickup_at or activity.at})
            stops += [Duty(activity, drop_off), Duty(fetched, pick_up)]
    return stops


def _has_order(reach: PersonReach, duties: list[Duty]) -> bool:
    """Whether some order meets all the duties, or there are too many orders to tell."""
    # A layer holds the first step for each (duties left, place), once so many duties are done.
    layer, tried = {(frozenset(range(len(duties))), reach.home): reach.sets_out}, 0
    for _ in duties:
        following: dict[tuple[frozenset[int], str], int] = {}
        for (left, place), step in layer.items():
            if (tried := tried + 1) > _MOST_ORDERS:
                return True
            earliest = reach.earliest({place: step})
            for index in left:
                (activity, times), others = duties[index], left - {index}
                if activity.at not in earliest:
                    continue
                begin = max(earliest[activity.at], times.opens)
                back = times.back(begin)
                if begin <= times.closes and all(back <= duties[other].times.closes for other in others):
                    following[others, activity.at] = min(back, following.get((others, activity.at), back))
        layer = following
    return any(
        place == reach.home or reach.earliest({place: step}).get(reach.home, reach.due + 1) <= reach.due
        for (_, place), step in layer.items()
    )


def _first_gap(reach: PersonReach, duties: list[Duty]) -> Gap:
    """Where the duties fail when taken by their deadlines."""
    met: list[DutyMet] = []
    place, step = reach.home, reach.sets_out
    for duty in sorted(duties, key=lambda duty: duty.times.closes):
        earliest, there = reach.earliest({place: step}), duty.activity.at
        if there not in earliest or (begin := max(earliest[there], duty.times.opens)) > duty.times.closes:
            return Gap(met, duty, place, there, earliest, reach.latest({there: duty.times.closes}))
        place, step = there, duty.times.back(begin)
        met.append(DutyMet(duty, begin, step))
    return Gap(met, None, place, reach.home, reach.earliest({place: step}), reach.latest({reach.home: reach.due}))


def find_gap(scenario: Scenario, household: Household, person: Person) -> Gap | None:
    """The gap in a person's required day, if one is found. A shared activity counts when nobody could fit it in."""
    if not household.one_home:
        return None
    required = [a for a in household.activities if is_required(household, a)]
    reaches = {p.name: PersonReach(scenario, household, p, deadline=False) for p in household.people}

    def duties_of(who: Person, *more: Activity) -> list[Duty]:
        duties = [duty for a in (*own_required(household, who), *more) for duty in _own(scenario, household, who, a)]
        return duties + _escorts(scenario, household, who) if reaches[who.name].one_tour else duties

    if not _has_order(reaches[person.name], duties_of(person)):
        return _first_gap(reaches[person.name], duties_of(person))
    for a in required:
        able = [p for p in household.people if p.name in household.who(a)]
        shared = person in able and len(able) > 1 and not a.together
        if shared and not any(_has_order(reaches[p.name], duties_of(p, a)) for p in able):
            return _first_gap(reaches[person.name], duties_of(person, a))
    return None
