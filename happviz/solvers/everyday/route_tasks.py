"""What the activities ask of a household's routes, as tasks that a stop settles or that are left at a price.

route_bound.py says what a route is. This file shows that every real day settles each task in one of the ways listed,
at no less than the cost listed. A *charge* and a *surcharge* are as in passenger_costs.py.

A required activity of one person is a **lift**, unless it is a driver's and short. Either that person drives there and
the vehicle stands by, or they come and go as a passenger or on their own. So it has two tasks, `bring` and `fetch`. One
long stop settles both, a call settles either, and the price of leaving one is the surcharge for going on one's own.

Any other goal is a **visit**, with one task. A vehicle calls at the place for it, unless all who do it come and go on
their own. A passenger may do it while the vehicle drives on, so the call may take no time; or the driver may, so it may
also last as long as the activity, with no cost for waiting.

Where each driver has a route of their own, either may settle those tasks. But a driver's lift is then one task of their
own route: to stand by, or to be at home all that while. And activities at home ask nothing of the routes.
"""

import math
from typing import NamedTuple

from happviz.solvers.everyday.bit_sets import each, mask_of, members
from happviz.solvers.everyday.cost_pieces import CostPiece, with_preference
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold
from happviz.solvers.everyday.passenger_costs import PassengerCosts
from happviz.solvers.everyday.timing import NEVER


class RouteStop(NamedTuple):
    """A way to settle the task `needs`, and with it all of `settles`. It may last `spare` steps more, at no cost."""

    needs: int
    settles: int
    place: int
    pieces: list[CostPiece]
    length: int = 0
    not_before: int = 0
    spare: int = 0


class Lift(NamedTuple):
    """The tasks of a lift. `fetch_now` stands for `fetch` once the person is there, when no stop can be their own.

    `cost` is what the activity costs if they do not drive. Fetching them after the step `surely_over` costs their wait.
    """

    bring: int
    fetch: int
    fetch_now: int
    cost: float
    surely_over: int


class Visit(NamedTuple):
    """The task of a goal. `lenient` stands for it when someone is at its place already, and so may need no call."""

    task: int
    lenient: int


class RouteTasks:
    """Each task is a bit. `price` is for leaving it unsettled, and `stops` lists the ways to settle it.

    `own_tasks` has those that only one driver's route can settle. `lifts` are by activity and `visits` by goal.
    `any_time_calls` has the cost of the call for each activity that is a goal alone, and whose call may come at any
    step at which someone could be fetched from it.
    """

    def __init__(
        self, household: IndexedHousehold, passengers: list[PassengerCosts], long_stay: int, one_route: bool
    ) -> None:
        self._household, self._passengers, self._one_route = household, passengers, one_route
        self.own_tasks = dict.fromkeys(members(household.drivers), 0)
        self.price: dict[int, float] = {}
        self.stops: list[RouteStop] = []
        self.lifts: dict[int, Lift] = {}
        self.visits: dict[int, Visit] = {}
        self.any_time_calls: dict[int, float] = {}
        for a in each(household.possible):
            activity = household.activities[a]
            is_sure = activity.goal == 1 << a and household.required >> a & 1 and activity.who.bit_count() == 1
            is_brief = activity.who & household.drivers and activity.length < long_stay
            if not is_sure or activity.place == HOME or is_brief:
                self._add_visit(a)
            elif one_route or not activity.who & household.drivers:
                self._add_lift(a)
            else:
                self._add_drivers_duty(a)

    def _new_task(self, price: float) -> int:
        task = 1 << len(self.price)
        self.price[task] = price
        return task

    def _riders(self, a: int) -> int:
        """Those who may do an activity, and could be brought to it."""
        return mask_of(q for q in members(self._household.activities[a].who) if self._household.lifts[q])

    def _others_here(self, a: int, people: int) -> int:
        """The other activities at an activity's place that some people may do."""
        household = self._household
        here = household.at_place[household.activities[a].place] & household.possible
        return here & household.activities_of(people) & ~(1 << a)

    def _driver_may_be_busy(self, a: int) -> bool:
        """Whether a passenger's driver may be at an activity in the same place, while the vehicle stands by."""
        household, activity = self._household, self._household.activities[a]
        drivers = mask_of(p for q in members(self._riders(a)) for p in members(household.people[q].rides_with))
        return bool(self._others_here(a, drivers) or (activity.together and activity.who & drivers))

    def _may_be_there_already(self, a: int) -> bool:
        """Whether a passenger may come straight from another activity at the same place."""
        return any(self._household.can_follow(b, a) for b in each(self._others_here(a, self._riders(a))))

    def _may_stay_on(self, a: int) -> bool:
        """Whether a passenger may go straight into another activity at the same place."""
        return any(self._household.can_follow(a, b) for b in each(self._others_here(a, self._riders(a))))

    def _is_prompt(self, a: int) -> bool:
        """Whether a passenger who is brought gets out, with the driver at the wheel, just as they begin."""
        return not (self._driver_may_be_busy(a) or self._may_be_there_already(a))

    def _call_window(self, a: int) -> tuple[int, int]:
        """The first step at which a vehicle may call to bring someone to an activity, and the last to fetch them.

        A passenger gets out as they begin, or begin an earlier activity at that place, and gets in likewise. If a
        driver may be busy there meanwhile, the calls are when the vehicle comes and goes, which may be at any time.
        """
        activities, horizon = self._household.activities, self._household.scenario.horizon
        if self._driver_may_be_busy(a):
            return 0, horizon
        here = [activities[b] for b in each(self._others_here(a, self._riders(a)) | 1 << a)]
        first = min(each.opens for each in here) if self._may_be_there_already(a) else activities[a].opens
        last = max(each.leave_by for each in here) if self._may_stay_on(a) else activities[a].leave_by
        return first, min(horizon, last)

    def _surcharge(self, a: int, arriving: bool, leaving: bool) -> float:
        """For whoever does an activity to come on their own, or go, or both."""
        activity, sums = self._household.activities[a], []
        for passenger in (self._passengers[q] for q in members(activity.who)):
            coming = passenger.surcharge(a, arriving=True) if arriving else 0.0
            sums.append(coming + passenger.surcharge(a, arriving=False) if leaving else coming)
        return sum(sums) if activity.together else min(sums)

    def _own_stop(self, a: int, needs: int, settles: int, cost: float) -> RouteStop:
        """The driver does an activity while the vehicle stands by. `cost` replaces their steps to the door."""
        activity = self._household.activities[a]
        pieces = activity.share_of_pieces(benefit=activity.access_cost - cost)
        return RouteStop(needs, settles, activity.place, pieces, activity.length, activity.not_before)

    def _add_lift(self, a: int) -> None:
        household, activity = self._household, self._household.activities[a]
        charge = self._passengers[members(activity.who)[0]].charge(a)
        bring = self._new_task(self._surcharge(a, arriving=True, leaving=False))
        fetch = fetch_now = self._new_task(self._surcharge(a, arriving=False, leaving=True))
        if activity.who & household.drivers:  # else the two are alike, and one task halves the route's tables
            fetch_now = self._new_task(self.price[fetch])
        first, last = self._call_window(a)
        surely_over = min(last, max(activity.closes + activity.length, activity.not_before))
        if self._may_stay_on(a):  # at another activity they do not wait
            surely_over = last
        self.lifts[a] = Lift(bring, fetch, fetch_now, activity.access_cost - activity.benefit + charge, surely_over)
        if activity.who & household.drivers:
            self.stops.append(self._own_stop(a, fetch, bring | fetch, -charge))
        if self._riders(a):
            preferred = activity.preferred
            if preferred and not self._is_prompt(a):  # the call may then come sooner than they begin
                preferred = preferred._replace(early_cost=0.0)
            pieces = with_preference([CostPiece(first, activity.closes, 0.0, 0.0)], preferred)
            self.stops.append(RouteStop(bring, bring, activity.place, pieces))
            pieces = [CostPiece(activity.not_before, surely_over, 0.0, 0.0)]
            if surely_over < last:
                pieces.append(CostPiece(surely_over, last, household.waiting, -household.waiting * surely_over))
            self.stops += [RouteStop(task, task, activity.place, pieces) for task in sorted({fetch, fetch_now})]

    def _add_drivers_duty(self, a: int) -> None:
        activity = self._household.activities[a]
        (p,), task = members(activity.who), self._new_task(math.inf)
        charge = self._passengers[p].charge(a)
        self.own_tasks[p] |= task
        self.lifts[a] = Lift(0, task, 0, activity.access_cost - activity.benefit + charge, NEVER)
        self.stops.append(self._own_stop(a, task, task, -charge))
        if self._riders(a) or self._household.people[p].own_trips:
            busy = with_preference([CostPiece(activity.opens, activity.closes, 0.0, 0.0)], activity.preferred)
            self.stops.append(RouteStop(task, task, HOME, busy, activity.length, activity.not_before))

    def _add_visit(self, a: int) -> None:
        household, activity = self._household, self._household.activities[a]
        if activity.goal not in self.visits:
            left_out = math.inf if activity.goal & household.required else 0.0
            self.visits[activity.goal] = Visit(self._new_task(left_out), self._new_task(left_out))
        task, lenient = self.visits[activity.goal]
        people = members(activity.who)
        cost = (len(people) if activity.together else 1) * activity.access_cost - activity.benefit
        cost += sum(self._passengers[q].charge(a) for q in people)
        if activity.place == HOME:
            is_known = activity.together or len(people) == 1
            if (
                self._one_route and is_known and not household.drivers & ~activity.who
            ):  # all drivers are at home, so the route is too
                self.stops += [self._own_stop(a, each, each, cost) for each in (task, lenient)]
            else:
                self.price[task], self.price[lenient] = min(self.price[task], cost), min(self.price[lenient], cost)
            return
        self.price[task] = min(self.price[task], cost + self._surcharge(a, arriving=True, leaving=True))
        self.price[lenient] = min(self.price[lenient], cost)
        for stop in self._calls(a, cost):
            self.stops += [stop._replace(needs=each, settles=each) for each in (task, lenient)]

    def _calls(self, a: int, cost: float) -> list[RouteStop]:
        """The stops for a visit away from home, which costs so much if nobody who does it drives."""
        household, activity = self._household, self._household.activities[a]
        drivers = activity.who & household.drivers
        driven = cost - max([0.0, *(self._passengers[p].charge(a) for p in members(drivers))])
        must_drive = [p for p in members(drivers) if not (household.lifts[p] or household.people[p].own_trips)]
        if not self._riders(a) or (activity.together and must_drive):
            return [self._own_stop(a, 0, 0, driven)] if drivers else []
        first, last = self._call_window(a)
        at_any_time = activity.closes + activity.length >= last
        pieces = [CostPiece(first, last if at_any_time else activity.closes, 0.0, driven)]
        if at_any_time and activity.goal == 1 << a:
            self.any_time_calls[a] = driven
        calls = [RouteStop(0, 0, activity.place, pieces, spare=activity.not_before - activity.opens if drivers else 0)]
        if not at_any_time and (walked := self._surcharge(a, arriving=True, leaving=False)) < math.inf:
            calls.append(RouteStop(0, 0, activity.place, [CostPiece(activity.not_before, last, 0.0, cost + walked)]))
        return calls
