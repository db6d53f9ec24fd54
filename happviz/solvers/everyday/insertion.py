"""Good plans soon, for a day of fixed activities with errands between them. It gives no bound.

First the exact search plans the fixed activities alone. Then the errands are put in, a few at a time, while all that
is planned keeps its person, and an errand about its time, and everyone their means of travel. Last, again and again, a
few errands are set free and the search places them anew. Each narrowed day allows only real plans, at their real cost.
"""

import math
import random
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from itertools import islice

from happviz.runtime.deadline import Deadline
from happviz.scenario.activity_times import door_times
from happviz.scenario.edit import with_activities
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Activity, Household, Person, Scenario
from happviz.scenario.plan import MOVES, Day, HouseholdPlan
from happviz.solvers.everyday.engine import search_in_steps
from happviz.solvers.evidence import Evidence
from happviz.solvers.outcome import COST_TOLERANCE, Outcome, Steps

_FEWEST_ERRANDS = 3  # with fewer, the search itself is as quick
_FEW_PEOPLE = 3
_ROUNDS = 60
_STEPS_TO_BUILD = 700  # of the exact search, for each narrowed day
_STEPS_TO_IMPROVE = 120
_SHORT_TRY = 200  # states; a narrowed day's routes are quick to work out
_PUT_IN_AT_A_TIME = 2
_FREED_AT_A_TIME = 3
_PLAY = (60, 20)  # a planned errand may still move by one such part of the day; the rounds take turns


def is_errand(scenario: Scenario, household: Household, activity: Activity) -> bool:
    """Whether an activity lies away from home, and may begin through more than a quarter of the day."""
    times = door_times(scenario, activity)
    return activity.at != household.home and times.last_begin - times.first_begin > scenario.horizon // 4


def has_errands_around_duties(scenario: Scenario, household: Household) -> bool:
    """Whether a day is of the kind that this method is for: it has errands, and required outings at set hours."""
    away = [each for each in household.activities if each.at != household.home]
    errands = [each for each in away if is_errand(scenario, household, each)]
    return len(errands) >= _FEWEST_ERRANDS and any(each.required and each not in errands for each in away)


class Insertion:
    """Call `steps`. `evidence` is read for the best plan so far, whichever method found it."""

    def __init__(self, scenario: Scenario, household: Household, evidence: Evidence, deadline: Deadline) -> None:
        self._scenario, self._household, self._evidence, self._deadline = scenario, household, evidence, deadline
        self._errands = [each for each in household.activities if is_errand(scenario, household, each)]
        self._drivers = {person.name for person in household.people if person.drives}

    def steps(self) -> Steps:
        """Each better plan. The first step builds one, and each further step is one round of setting errands free."""
        if not self._errands:
            return
        yield from self._build()
        dice, tried = random.Random(0), set()
        for number in range(_ROUNDS):
            yield None
            if not (best := self._evidence.outcome).plans:
                return
            freed, play = self._some_to_free(best.plans[0], dice), _PLAY[number % len(_PLAY)]
            drivers_only = number < _ROUNDS // 2
            if (key := (freed, play, drivers_only, best.cost)) not in tried:
                tried.add(key)
                narrow = self._narrowed(best.plans[0], freed, play, drivers_only)
                yield self._best_of(narrow, _STEPS_TO_IMPROVE, to_beat=best.cost)

    def _build(self) -> Steps:
        """A plan of the fixed activities, and then of more and more errands: the required first, and the longest."""
        names = [each.name for each in sorted(self._errands, key=lambda each: (not each.required, -each.duration))]
        batches = [[each.name for each in self._household.activities if each.name not in names]]
        batches += [names[first : first + _PUT_IN_AT_A_TIME] for first in range(0, len(names), _PUT_IN_AT_A_TIME)]
        plan = HouseholdPlan(self._household.name, ())
        if len(self._household.people) > _FEW_PEOPLE:  # even the fixed activities take a while, so show something
            yield self._first_plan(self._narrowed(plan, [*batches[0], *names], _PLAY[0], drivers_only=True))
        for batch in batches:
            found = self._best_of(self._narrowed(plan, batch, _PLAY[0], drivers_only=True), _STEPS_TO_BUILD)
            if not found.plans:
                return
            if self._meets_all_goals(plan := found.plans[0]):
                yield found

    def _meets_all_goals(self, plan: HouseholdPlan) -> bool:
        activities, performed = self._household.activities, plan.participants
        groups = {each.group for each in activities if each.group and each.name in performed}
        return all(each.name in performed or each.group in groups for each in activities if each.required)

    def _some_to_free(self, plan: HouseholdPlan, dice: random.Random) -> frozenset[str]:
        """A few errands: either any, or some that follow each other in the plan."""
        begins = _begins(plan)
        errands = sorted((errand.name for errand in self._errands), key=lambda name: begins.get(name, -1))
        count = min(_FREED_AT_A_TIME, len(errands))
        if dice.random() < 0.5:
            return frozenset(dice.sample(errands, count))
        first = dice.randint(0, len(errands) - count)
        return frozenset(errands[first : first + count])

    def _narrowed(self, plan: HouseholdPlan, freed: Collection[str], play: int, drivers_only: bool) -> Household:
        """The day with what a plan performs pinned, some activities and their alternatives free, and no others."""
        household, begins, participants = self._household, _begins(plan), plan.participants
        groups = {each.group for each in household.activities if each.group and each.name in freed}

        def activities() -> Iterator[Activity]:
            for activity in household.activities:
                if activity.name in freed or activity.group in groups:
                    drivers = tuple(name for name in household.who(activity) if name in self._drivers)
                    narrows = drivers_only and drivers and not activity.together
                    yield activity.model_copy(update={"who": drivers}) if narrows else activity
                elif activity.name in begins:
                    yield self._pinned(activity, participants[activity.name], begins[activity.name], play)

        days = {day.name: day for day in plan.people}
        people = tuple(_with_means_used(person, days.get(person.name)) for person in household.people)
        return with_activities(household.model_copy(update={"people": people}), list(activities()))

    def _pinned(self, activity: Activity, people: tuple[str, ...], begin: int, play: int) -> Activity:
        changes: dict[str, object] = {"who": activity.who if activity.together else people, "required": True}
        if activity in self._errands:
            (first, last), steps = self._scenario.window(activity.start), self._scenario.horizon // play
            changes["start"] = max(first, begin - steps), min(last, begin + steps)
            first, last = self._scenario.window(activity.end)
            changes["end"] = first, min(last, max(first, begin + activity.duration) + 2 * steps)
        return activity.model_copy(update=changes)

    def _first_plan(self, narrow: Household) -> Outcome:
        """Any plan of a narrowed day, if a dive finds one soon."""
        with suppress(LimitError), closing(search_in_steps(self._scenario, narrow, self._deadline, True)) as search:
            for news in islice(search, _STEPS_TO_IMPROVE):
                if news and news.plans:
                    return Outcome(news.plans, news.cost)
        return Outcome()

    def _best_of(self, narrow: Household, steps: int, to_beat: float = math.inf) -> Outcome:
        """The best plan of a narrowed day that so many steps find. Its bound says nothing of the whole day."""
        best, limit = Outcome(), to_beat - COST_TOLERANCE
        search = search_in_steps(self._scenario, narrow, self._deadline, short_try=_SHORT_TRY)
        with suppress(LimitError), closing(search):
            for news in search:
                if news is None:
                    steps -= 1
                elif news.cost < limit and news.cost <= best.cost + COST_TOLERANCE:
                    best = Outcome(news.plans, news.cost)
                if steps <= 0 or (news and news.bound >= limit):
                    break
        return best


def _with_means_used(person: Person, day: Day | None) -> Person:
    """A person who goes out in a plan, without the modes, drivers and vehicles that they do not use there.

    Someone who only rides there keeps their vehicles, for an errand once they are home.
    """
    if day is None or not (moves := [leg for leg in day.legs if leg.kind in MOVES]):
        return person
    modes, drivers = {leg.mode for leg in moves if leg.kind == "travel"}, {leg.driver for leg in moves}
    vehicles = {leg.vehicle for leg in moves if leg.kind == "drive"} or set(person.drives)
    used = {"modes": modes, "rides_with": drivers, "drives": vehicles}
    changes = {key: tuple(name for name in getattr(person, key) if name in names) for key, names in used.items()}
    return person.model_copy(update=changes)


def _begins(plan: HouseholdPlan) -> dict[str | None, int]:
    return {leg.activity: leg.start for day in plan.people for leg in day.legs if leg.kind == "activity"}
