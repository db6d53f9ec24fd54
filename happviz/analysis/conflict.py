"""Why a day is infeasible: a smallest set of requirements that conflict, and the smallest change that mends it."""

import math
from collections.abc import Collection
from itertools import combinations, permutations
from typing import Any, NamedTuple

from happviz.analysis.limits import Limit, limit_words, limits_of
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.document import written
from happviz.scenario.edit import path_of, replaced, value_at, with_activities
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Activity, Scenario
from happviz.scenario.words import listing
from happviz.solvers.household import has_a_day
from happviz.solvers.paper.travel import tables_for
from happviz.spacetime.crews import build_roster
from happviz.spacetime.person_prism import least_from_home

Goal = tuple[Activity, ...]  # an activity, or a group of alternatives
_MOST_SETS_TRIED = 400
_MOST_CONFLICTS = 10
_SLIGHT_SECONDS = 900


class Explanation(NamedTuple):
    """Sentences, and changes (as `happviz.load` takes them) after which the day was solved."""

    reasons: tuple[str, ...]
    repair: dict[str, Any]
    slight: bool = False  # the changes give up no activity, and move nothing by more than a quarter of an hour


class Conflict(NamedTuple):
    """Required goals and limits that cannot all hold. No smaller set of these goals conflicts, nor of these limits."""

    goals: list[Goal]
    limits: list[Limit]
    alone: Scenario  # with every other limit lifted


class Inquiry:
    """Feasibility questions about one household. Costs play no part, which makes each one quick."""

    def __init__(self, scenario: Scenario, h: int, deadline: Deadline) -> None:
        links = tuple(link if link.cost is None else link.model_copy(update={"cost": None}) for link in scenario.links)
        self.scenario = scenario.model_copy(update={"waiting_cost": 0.0, "links": links})
        self.h, self.deadline = h, deadline
        roster = build_roster(scenario, scenario.households[h])
        self.goals = [goal for bit, goal in roster.goals.items() if bit & roster.required]

    def feasible(self, goals: Collection[Goal], scenario: Scenario | None = None) -> bool:
        """Whether these goals alone can be met."""
        self.deadline.check("looking for the conflict")
        scenario = scenario or self.scenario
        household, names = scenario.households[self.h], {activity.name for goal in goals for activity in goal}
        # Under everyday rules another activity may be what lets someone change from a car to their feet.
        kept = [
            a if a.name in names else a.model_copy(update={"required": False, "benefit": 0.0})
            for a in household.activities
            if a.name in names or scenario.everyday
        ]
        return has_a_day(scenario, with_activities(household, kept), self.deadline)

    def conflict(self) -> Conflict:
        """The fewest goals that conflict, and the limits without any one of which they would not."""
        goals = next(([goal] for goal in self.goals if not self.feasible([goal])), self.goals)
        for goal in list(goals) if len(goals) > 1 else ():
            if not self.feasible(rest := [other for other in goals if other != goal]):
                goals = rest
        for size in range(2, len(goals)):
            if math.comb(len(self.goals), size) > _MOST_SETS_TRIED:
                break
            if fewer := next((some for some in combinations(self.goals, size) if not self.feasible(some)), None):
                goals = list(fewer)
                break
        names, scenario, limits = {a.name for goal in goals for a in goal}, self.scenario, []
        for limit in limits_of(scenario, self.h):
            if "activities" not in limit.rows[0] or value_at(scenario, limit.rows[0]).name in names:
                without = limit.eased(scenario, limit.most_ease(self.scenario))
                if self.feasible(goals, without):
                    limits.append(limit)
                else:
                    scenario = without
        return Conflict(goals, limits, scenario)

    def least_ease(self, limit: Limit, goals: Collection[Goal], scenario: Scenario) -> tuple[int, Limit] | None:
        """The smallest easing of one limit that lets the goals be met, by doubling and then bisection."""

        def works(by: int) -> bool:
            return self.feasible(goals, eased(scenario, limit, by))

        most, low, high = limit.most_ease(self.scenario), 0, 1
        if not works(most):
            return None
        while high < most and not works(high):
            low, high = high, min(most, 2 * high)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if works(middle) else (middle, high)
        return high, limit

    def best_ease(self, conflict: Conflict) -> tuple[int, Limit] | None:
        """The least change that mends the day, or failing that this conflict. Windows and deadlines come first."""
        for goals, scenario in (
            (self.goals, self.scenario),
            (conflict.goals, self.scenario),
            (conflict.goals, conflict.alone),
        ):
            for times in (True, False):
                eases = (self.least_ease(limit, goals, scenario) for limit in conflict.limits if limit.is_time == times)
                if best := min(filter(None, eases), key=lambda ease: ease[0], default=None):
                    return best
        return None


def eased(scenario: Scenario, limit: Limit, by: int) -> Scenario:
    """A limit eased. A deadline that moves past the horizon takes it along."""
    scenario = limit.eased(scenario, by)
    late = limit.key == "home_by" and limit.value + by > scenario.horizon
    return replaced(scenario, ("horizon",), limit.value + by) if late else scenario


def conflict_words(scenario: Scenario, h: int, conflict: Conflict) -> list[str]:
    """The conflict and the travel times behind it."""
    household = scenario.households[h]
    singles = [goal[0].name for goal in conflict.goals if len(goal) == 1]
    wanted = [f"{listing(singles)} {'is' if len(singles) == 1 else 'are'} required"] * bool(singles)
    wanted += [f"one of {listing([a.name for a in goal])} is required" for goal in conflict.goals if len(goal) > 1]
    activities = [activity for goal in conflict.goals for activity in goal]
    if scenario.everyday:
        wanted += [f"{a.name} is for {listing(household.who(a))} together" for a in activities if a.together]
        wanted += [f"{a.name} comes after {b.name}" for a in activities for b in activities if b.name in a.after]
        facts = _means_words(scenario, h, activities)
    else:
        travel = [
            fact for fact in _travel_words(scenario, h, activities) if conflict.limits or fact.startswith("No road")
        ]
        facts = travel + _role_words(scenario, h, activities, bool(conflict.limits))
    if not conflict.limits:
        return [f"No times would make this possible: {'; '.join(wanted)}.", *facts]
    whose = f"In {household.name}, these" if len(scenario.households) > 1 else "These"
    limits = limit_words(scenario, conflict.limits[::-1])
    return [f"{whose} cannot all hold: {'; '.join(wanted + limits)}.", *facts]


def _travel_words(scenario: Scenario, h: int, activities: list[Activity]) -> list[str]:
    household, roads = scenario.households[h], tables_for(scenario).roads
    car = min(household.vehicles, key=lambda v: v.leave_time + v.park_time, default=None)
    home = car.home if car and car.home else household.home
    access, facts = scenario.access_time, []
    # Each end of a trip: its name, the place and extra steps when leaving it, and the same when arriving.
    ends = [("home", home, car.leave_time if car else 0, home, car.park_time if car else 0)]
    ends += [(a.name, a.pickup_at or a.at, access, a.at, access) for a in activities[:4]]
    times: dict[tuple[str, str], int] = {}
    for (a, place, out, _, _), (b, _, _, there, into) in permutations(ends, 2):
        if (trip := roads.fastest(place, [there]).get(there)) is not None:
            times[a, b] = out + trip[0] + into
        elif "home" in (a, b):
            facts.append(f"No road leads from {place} to {there}.")
    trips = [
        f"{scenario.clock.span(time)} {f'between {a} and {b}' if times.get((b, a)) == time else f'from {a} to {b}'}"
        for index, ((a, b), time) in enumerate(times.items())
        if times.get((b, a)) != time or (b, a) not in list(times)[:index]
    ]
    return facts or [f"Door to door it takes at least {listing(trips)}."] * bool(trips)


def _role_words(scenario: Scenario, h: int, activities: list[Activity], timed: bool) -> list[str]:
    household = scenario.households[h]
    drivers = [person for person in household.people if person.drives]
    mobile = {p.name for p in household.people if p.drives or any(d.name in p.rides_with for d in drivers)}
    stranded = [a.name for a in activities if not mobile.intersection(a.who or mobile)]
    if stranded:
        return [f"Nobody who may do {listing(stranded, 'or')} drives, or rides with someone who does."]
    if timed and len(activities) == 1:
        return []
    able = [f"{a.name} is for {listing(list(a.who), 'or')}" for a in activities[:4] if a.who]
    cars = [f"{person.name} may drive {listing(list(person.drives), 'or')}" for person in drivers[:4]]
    return [f"Roles: {'; '.join(able + cars)}. Each person keeps one role and one car all day."]


def _means_words(scenario: Scenario, h: int, activities: list[Activity]) -> list[str]:
    """How each person concerned may travel, and how long that takes them from home at best."""
    household, facts = scenario.households[h], []
    for person in household.people:
        places = list(
            dict.fromkeys(a.at for a in activities if person.name in household.who(a) and a.at != household.home)
        )
        drivers = [other.name for other in household.people if other.drives and other.name in person.rides_with]
        ways = [f"drive {listing(person.drives, 'or')}"] * bool(person.drives)
        ways += [f"ride with {listing(drivers, 'or')}"] * bool(drivers)
        ways += ["walk" if mode == "walk" else f"go by {mode}" for mode in person.modes]
        if places and not ways:
            facts.append(f"{person.name} has no way to travel: no vehicle to drive, nobody to ride with, and no modes.")
        elif places:
            times = least_from_home(scenario, household, person)
            trips = [
                f"{scenario.clock.span(times[x])} to {x}" if x in times else f"no way leads to {x}" for x in places[:4]
            ]
            facts.append(f"{person.name} may {listing(ways, 'or')}. From home, at best: {'; '.join(trips)}.")
    return facts[:4]


def explain_household(scenario: Scenario, h: int, deadline: Deadline) -> Explanation | None:
    """None if the household is feasible on its own."""
    inquiry = Inquiry(scenario, h, deadline)
    reasons: list[str] = []
    mended, changed, slight = scenario, [], True
    try:
        if inquiry.feasible(inquiry.goals):
            return None
        for _ in range(_MOST_CONFLICTS):
            conflict = inquiry.conflict()
            reasons += conflict_words(mended, h, conflict)
            if ease := inquiry.best_ease(conflict):
                by, limit = ease
                mended, slight = eased(mended, limit, by), slight and by * scenario.step_seconds <= _SLIGHT_SECONDS
                changed += [(*row, limit.key) for row in limit.rows] + [("horizon",)] * (
                    mended.horizon != scenario.horizon
                )
            else:
                names, slight = [activity.name for activity in scenario.households[h].activities], False
                for activity in conflict.goals[-1]:
                    changed.append(("households", h, "activities", names.index(activity.name), "required"))
                    mended = replaced(mended, changed[-1], False)
            inquiry = Inquiry(mended, h, deadline)
            if inquiry.feasible(inquiry.goals):
                repair = {
                    path_of(scenario, where): written(str(where[-1]), value_at(mended, where), scenario.clock)
                    for where in changed
                }
                return Explanation(tuple(reasons), repair, slight)
    except (OutOfTimeError, LimitError):
        reasons.append("The search for the cause was cut short. Try it with fewer required activities.")
    return Explanation(tuple(reasons), {})
