"""Replays a plan against the paper's rules. It shares no code with the solvers, and works out every cost again."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NoReturn

from happviz.scenario.errors import PlanError
from happviz.scenario.everyday_checker import check_household
from happviz.scenario.model import Activity, Household, Scenario
from happviz.scenario.plan import HouseholdPlan, Leg, Tour


def check(scenario: Scenario, plans: Sequence[HouseholdPlan]) -> float:
    """The cost of a plan for every household. Raises PlanError at the first rule it breaks."""
    if [plan.name for plan in plans] != [household.name for household in scenario.households]:
        raise PlanError("The plan does not list the scenario's households, in order.")
    check_one = check_household if scenario.everyday else _check_household
    cost = sum(check_one(scenario, *pair) for pair in zip(scenario.households, plans, strict=True))
    _check_roads(scenario, [tour for plan in plans for tour in plan.tours])
    return cost


def _check_roads(scenario: Scenario, tours: list[Tour]) -> None:
    """Capacity by period of entry, and storage by step. Waiting at a link's end, unless at home, is still on it."""
    counts: Counter[tuple[str, int, str, int]] = Counter()
    for tour in tours:
        for number, leg in enumerate(tour.legs):
            if leg.kind != "drive" or leg.link is None:
                continue
            link = scenario.links[leg.link]
            if link.capacity is not None:
                counts["capacity", leg.link, leg.origin, leg.start // scenario.capacity_period] += 1
            if link.storage is not None:
                moves_on = next(later.start for later in tour.legs[number + 1 :] if later.kind != "wait")
                until = leg.end if leg.destination == tour.legs[0].origin else moves_on
                counts.update(("storage", leg.link, leg.origin, step) for step in range(leg.start, until))
    for (kind, index, origin, when), count in counts.items():
        limit = getattr(scenario.links[index], kind)
        if count > (limit if kind == "storage" else int((when + 1) * limit + 1e-6) - int(when * limit + 1e-6)):
            period = "at step" if kind == "storage" else "in period"
            raise PlanError(f"Link {index + 1} from {origin} has {count} vehicles {period} {when}, over its {kind}.")


def _check_household(scenario: Scenario, household: Household, plan: HouseholdPlan) -> float:
    def require(holds: bool, rule: str) -> None:
        if not holds:
            raise PlanError(f"{household.name}: {rule}.")

    people = [name for tour in plan.tours for name in (tour.driver, *tour.passengers)]
    require(len(set(people)) == len(people), "someone has two roles")
    require(len({tour.vehicle for tour in plan.tours}) == len(plan.tours), "a vehicle has two drivers")
    replays = [_Replay(scenario, household, tour) for tour in plan.tours]
    cost = sum(replay.run() for replay in replays)
    counts = Counter(name for replay in replays for name in replay.performed)
    for activity in household.activities:
        peers = [activity] if activity.group is None else [a for a in household.activities if a.group == activity.group]
        times = sum(counts[peer.name] for peer in peers)
        require(times <= 1, f"{activity.group or activity.name} is performed {times} times")
        require(times == 1 or not activity.required, f"{activity.group or activity.name} is required but left out")
    return cost


class _Replay:
    """Follows one tour leg by leg."""

    def __init__(self, scenario: Scenario, household: Household, tour: Tour) -> None:
        self.scenario, self.tour = scenario, tour
        self.step = tour.legs[0].start if tour.legs else 0
        self.legs = list(reversed(tour.legs))
        people = {person.name: person for person in household.people}
        vehicles = {vehicle.name: vehicle for vehicle in household.vehicles}
        self.require(all(name in people for name in (tour.driver, *tour.passengers)), "someone is unknown")
        self.driver, self.riders = people[tour.driver], [people[name] for name in tour.passengers]
        self.require(tour.vehicle in self.driver.drives, "the driver may not drive this vehicle")
        self.vehicle = vehicles[tour.vehicle]
        self.activities = {activity.name: activity for activity in household.activities}
        self.home = self.place = self.vehicle.home or household.home
        self.under_way = False
        self.driven = 0
        self.zones, self.just_drove = scenario.zones - {self.home}, False
        self.dropped: dict[str, tuple[str, int]] = {}
        self.performed: list[str] = []
        self.cost = dict(self.driver.vehicle_cost).get(tour.vehicle, 0.0)

    def fail(self, rule: str) -> NoReturn:
        raise PlanError(f"{self.tour.driver} in {self.tour.vehicle}, at step {self.step}: {rule}.")

    def require(self, holds: bool, rule: str) -> None:
        if not holds:
            self.fail(rule)

    def within(self, window: tuple[int, int] | None) -> bool:
        first, last = window or (0, self.scenario.horizon)
        return first <= self.step <= min(last, self.scenario.horizon)

    def take(self, kind: str, steps: int, cost: float, destination: str | None = None) -> None:
        """Consume the next leg, which must be exactly as the rules have it."""
        if not self.legs or self.legs[-1].kind != kind:
            self.fail(f"a {kind} leg must come next")
        leg = self.legs.pop()
        if leg.origin != self.place or leg.start != self.step:
            self.fail("the leg does not start where the last ended")
        if leg.destination != (destination or self.place):
            self.fail(f"the {kind} leg ends in the wrong place")
        if leg.end - leg.start != steps:
            self.fail(f"the {kind} leg must take {steps} steps")
        if leg.cost != cost and not math.isclose(leg.cost, cost, abs_tol=1e-7):
            self.fail(f"the {kind} leg must cost {cost}")
        self.step, self.place, self.cost = leg.end, leg.destination, self.cost + cost

    def run(self) -> float:
        scenario, everyone = self.scenario, [self.driver, *self.riders]
        self.require(math.isclose(self.tour.vehicle_cost, self.cost), "the vehicle cost is wrong")
        self.require(len(self.riders) <= self.vehicle.seats, "there are more passengers than seats")
        self.require(
            all(self.driver.name in p.rides_with for p in self.riders), "someone may not ride with this driver"
        )
        self.require(all(self.within(person.depart) for person in everyone), "it sets out outside a depart window")
        self.take("leave", self.vehicle.leave_time, self.vehicle.leave_time * scenario.travel_cost)
        while self.legs and (leg := self.legs[-1]).kind != "park":
            if leg.kind == "wait":
                steps = max(0, leg.end - leg.start)
                free = self.under_way and self.place == self.home
                self.take("wait", steps, 0 if free else steps * scenario.waiting_cost)
                continue
            if leg.kind == "drive":
                self.drive(leg)
            else:
                self.stop()
            self.under_way, self.just_drove = True, leg.kind == "drive"
        self.require(self.place == self.home, "the tour does not end at home")
        self.require(not self.dropped, "a passenger is never picked up")
        self.take("park", self.vehicle.park_time, self.vehicle.park_time * scenario.travel_cost)
        self.require(not self.legs, "the tour goes on after parking")
        deadlines = [person.home_by for person in everyone if person.home_by is not None]
        self.require(self.step <= min([scenario.horizon, *deadlines]), "it is home too late")
        budget = self.driver.travel_budget
        self.require(budget is None or self.driven <= budget, "the travel budget is exceeded")
        return self.cost

    def drive(self, leg: Leg) -> None:
        self.require(leg.link is not None and 0 <= leg.link < len(self.scenario.links), "the link is unknown")
        link = self.scenario.links[leg.link or 0]
        self.require(not (self.just_drove and self.place in self.zones), "it drives through a zone")
        forward = link.origin == self.place
        self.require(forward or (link.two_way and link.destination == self.place), "the link does not leave from here")
        steps = link.time
        for since, time in link.times:
            if since <= self.step:
                steps = time
        cost = steps * self.scenario.travel_cost if link.cost is None else link.cost
        self.take("drive", steps, cost, link.destination if forward else link.origin)
        self.driven += steps

    def stop(self) -> None:
        access = self.scenario.access_time
        self.take("access", access, access * self.scenario.travel_cost)
        self.require(bool(self.legs) and self.legs[-1].activity in self.activities, "no known activity is at the door")
        leg = self.legs[-1]
        activity, person = self.activities[str(leg.activity)], str(leg.person)
        self.require(activity.who is None or person in activity.who, f"{person} may not do {activity.name}")
        if leg.kind == "pick_up":
            self.pick_up(activity, person)
        else:
            self.require(self.place == activity.at, f"{activity.name} is not here")
            self.require(self.within(activity.start), f"{activity.name} begins outside its window")
            self.performed.append(activity.name)
            (self.perform if person == self.driver.name else self.drop_off)(activity, person)
        self.take("access", access, access * self.scenario.travel_cost)

    def perform(self, activity: Activity, _person: str) -> None:
        self.take("activity", activity.duration, -activity.benefit)
        if activity.end and (early := activity.end[0] - self.step) > 0:
            self.take("stay", early, early * self.scenario.waiting_cost)
        self.require(self.within(activity.end), f"{activity.name} ends outside its window")

    def drop_off(self, activity: Activity, person: str) -> None:
        self.require(person in self.tour.passengers and person not in self.dropped, f"{person} is not in the car")
        self.dropped[person] = (activity.name, self.step)
        self.take("drop_off", 0, -activity.benefit)

    def pick_up(self, activity: Activity, person: str) -> None:
        name, since = self.dropped.pop(person, (None, 0))
        self.require(name == activity.name, f"{person} is not at {activity.name}")
        self.require(self.place == (activity.pickup_at or activity.at), f"{person} is not picked up here")
        self.require(self.step >= since + activity.duration, f"{activity.name} is cut short")
        self.require(self.within(activity.end), f"the pick-up from {activity.name} is outside its window")
        self.take("pick_up", 0, 0)
