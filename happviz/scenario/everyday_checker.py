"""Replays a plan against the everyday rules. It shares no code with the solvers, and works out every cost again."""

import math
from collections import Counter
from fractions import Fraction
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple, NoReturn

from happviz.scenario.errors import PlanError
from happviz.scenario.model import CAR, Activity, Household, Line, Link, Person, Scenario
from happviz.scenario.plan import MOVES, Day, HouseholdPlan, Leg


class _Outing(NamedTuple):
    """A driver's time with a vehicle."""

    vehicle: str
    driver: str
    legs: list[Leg]


class _Attendance(NamedTuple):
    person: str
    begin: int
    over: int


def check_household(scenario: Scenario, household: Household, plan: HouseholdPlan) -> float:
    """The cost of a household's plan. Raises PlanError at the first rule it breaks."""

    def require(holds: bool, rule: str) -> None:
        if not holds:
            raise PlanError(f"{household.name}: {rule}.")

    require([day.name for day in plan.people] == [p.name for p in household.people], "not everybody has a day")
    replays = [_Replay(scenario, household, *pair) for pair in zip(household.people, plan.people, strict=True)]
    cost = sum(replay.run() for replay in replays)

    outings = [outing for replay in replays for outing in replay.outings]
    for vehicle in household.vehicles:
        spans = sorted((o.legs[0].start, o.legs[-1].end) for o in outings if o.vehicle == vehicle.name)
        require(all(a[1] <= b[0] for a, b in pairwise(spans)), f"{vehicle.name} has two drivers at once")
        seated = [leg for replay in replays for leg in replay.seated if leg.vehicle == vehicle.name]
        for step in {leg.start for leg in seated}:
            aboard = sum(leg.start <= step < leg.end for leg in seated)
            require(aboard <= vehicle.seats, f"{vehicle.name} has more passengers than seats at step {step}")
    boardings = {door for replay in replays for door in replay.boardings}
    for outing in outings:
        for a, b in pairwise(leg for leg in outing.legs if leg.kind == "drive"):
            stops = any(
                place == b.origin and a.end <= step <= b.start and by == outing.driver for place, step, by in boardings
            )
            require(stops or b.origin not in scenario.zones, f"{outing.vehicle} passes through a zone at step {a.end}")
    for replay in replays:
        for leg in replay.seated:
            require(any(_carries(o, leg) for o in outings), f"no vehicle is with {replay.name} at step {leg.start}")

    attendances = {a.name: [v for r in replays for v in r.attendances.get(a.name, ())] for a in household.activities}
    counts = Counter[tuple[bool, str]]()
    for activity in household.activities:
        name, own = activity.name, attendances[activity.name]
        counts[activity.group is None, activity.group or name] += bool(own)
        if own and activity.together:
            require(sorted(v.person for v in own) == sorted(household.who(activity)), f"{name} lacks someone")
            require(len({v.begin for v in own}) == 1, f"{name} does not begin at one step for all")
        require(activity.together or len(own) <= 1, f"{name} is performed {len(own)} times")
        for earlier in activity.after:
            require(all(a.over <= b.begin for a in attendances[earlier] for b in own), f"{name} is not after {earlier}")
    for activity in household.activities:
        times = counts[activity.group is None, activity.group or activity.name]
        require(times <= 1, f"{activity.group} is performed {times} times")
        require(times == 1 or not activity.required, f"{activity.group or activity.name} is required but left out")
    return cost


def _carries(outing: _Outing, leg: Leg) -> bool:
    """Whether a passenger's leg is the driver's too, or for a wait, lies between two of the driver's links."""
    drives = [each for each in outing.legs if each.kind == "drive"]
    if (outing.vehicle, outing.driver) != (leg.vehicle, leg.driver):
        return False
    if leg.kind == "ride":
        return any(each[1:5] == leg[1:5] and (each.link, each.line) == (leg.link, leg.line) for each in drives)
    return any(a.destination == leg.origin and a.end <= leg.start and leg.end <= b.start for a, b in pairwise(drives))


class _Replay:
    """Follows one person leg by leg."""

    def __init__(self, scenario: Scenario, household: Household, person: Person, day: Day) -> None:
        self.scenario, self.household, self.person, self.name = scenario, household, person, person.name
        self.legs = list(reversed(day.legs))
        self.activities = {activity.name: activity for activity in household.activities}
        self.vehicles = {vehicle.name: vehicle for vehicle in household.vehicles}
        self.home = self.place = household.home
        self.step, self.cost = 0, 0.0
        self.driving: _Outing | None = None
        self.riding: tuple[str | None, str | None] | None = None
        self.just_out = False  # of an activity
        self.must_stop = False  # just came into a zone
        self.outings: list[_Outing] = []
        self.seated: list[Leg] = []
        self.boardings: list[tuple[str, int, str | None]] = []  # where and when they get in or out, and who drives
        self.attendances: dict[str, list[_Attendance]] = {}

    def fail(self, rule: str) -> NoReturn:
        raise PlanError(f"{self.name}, at step {self.step}: {rule}.")

    def require(self, holds: bool, rule: str) -> None:
        if not holds:
            self.fail(rule)

    def take(self, kind: str, steps: int, cost: float, destination: str | None = None) -> None:
        """Consume the next leg, which must be exactly as the rules have it."""
        self.require(bool(self.legs) and self.legs[-1].kind == kind, f"a {kind} leg must come next")
        leg = self.legs.pop()
        self.require((leg.origin, leg.start) == (self.place, self.step), "the leg does not start where the last ended")
        self.require(leg.destination == (destination or self.place), f"the {kind} leg ends in the wrong place")
        self.require(leg.end - leg.start == steps >= 0, f"the {kind} leg must take {steps} steps")
        self.require(math.isclose(leg.cost, cost, abs_tol=1e-7), f"the {kind} leg must cost {cost}")
        self.step, self.place, self.cost = leg.end, leg.destination, self.cost + cost
        if self.driving:
            self.driving.legs.append(leg)

    def run(self) -> float:
        while self.legs:
            leg = self.legs[-1]
            if self.place == self.home and not self.driving:
                self.step = max(self.step, leg.start)
            if leg.kind == "leave":
                self.take_vehicle(leg)
            elif leg.kind in MOVES:
                self.move(leg)
            elif leg.kind == "wait":
                self.wait(leg)
            else:
                self.perform()
        self.require(self.place == self.home and not self.driving, "the day does not end at home")
        self.require(self.step <= self.scenario.horizon, "the day runs past the horizon")
        return self.cost

    def take_vehicle(self, leg: Leg) -> None:
        self.require(self.place == self.home and not self.driving, "a vehicle is taken away from home")
        self.require(leg.vehicle in self.person.drives, "they may not drive this vehicle")
        self.driving = _Outing(str(leg.vehicle), self.name, [])
        self.outings.append(self.driving)
        self.take("leave", 0, dict(self.person.vehicle_cost).get(str(leg.vehicle), 0.0))

    def sit(self, leg: Leg) -> None:
        self.require(not self.driving and leg.driver in self.person.rides_with, "they may not ride with this driver")
        seat = leg.vehicle, leg.driver
        may_board = not self.riding and (self.just_out or self.place == self.home)
        self.require(self.riding == seat or may_board, "they get in neither at home nor on leaving an activity")
        if not self.riding:
            self.boardings.append((self.place, self.step, leg.driver))
        self.riding = seat
        self.seated.append(leg)

    def wait(self, leg: Leg) -> None:
        self.require(self.place != self.home, "time at home is no leg")
        if leg.vehicle and not self.driving:
            self.sit(leg)
        else:
            self.require(not self.riding, "they get out at the kerb")
            self.require(bool(self.driving or self.person.modes), "they wait on their own, but have no mode")
        self.take("wait", leg.end - leg.start, (leg.end - leg.start) * self.scenario.waiting_cost)
        self.just_out &= leg.end == leg.start

    def move(self, leg: Leg) -> None:
        scenario, person = self.scenario, self.person
        vehicle = self.vehicles.get(str(leg.vehicle))
        if leg.kind == "travel":
            self.require(not self.driving and not self.riding, "they leave a vehicle on the way")
            self.require(leg.mode in person.modes, f"they may not go by {leg.mode}")
        else:
            self.require(vehicle is not None and leg.mode == vehicle.mode, "the mode is not the vehicle's")
        if leg.kind == "ride":
            self.sit(leg)
        elif leg.kind == "drive":
            self.require(bool(self.driving and self.driving[:2] == (leg.vehicle, leg.driver)), "they have no vehicle")
        self.require(not self.must_stop, "they pass through a zone")
        self.require(self.step >= (person.depart or (0, 0))[0], "they are away before depart")
        destination, steps, fare = self.on_link(leg) if leg.line is None else self.on_line(leg)
        cost = steps * (scenario.mode(str(leg.mode)).cost or 0.0)
        cost += fare if leg.kind != "ride" else 0.0
        cost += steps * vehicle.running_cost if vehicle and leg.kind == "drive" else 0.0
        self.take(leg.kind, steps, cost, destination)
        self.require(person.home_by is None or self.step <= person.home_by, "they are away after home_by")
        self.just_out = False
        self.must_stop = leg.kind == "travel" and self.place in scenario.zones and self.place != self.home
        if self.place == self.home:
            self.driving = self.riding = None

    def on_link(self, leg: Leg) -> tuple[str, int, float]:
        """Where a leg's link leads from here, the steps that it takes now, and its fare."""
        self.require(leg.link is not None and 0 <= leg.link < len(self.scenario.links), "the link is unknown")
        link = self.scenario.links[leg.link or 0]
        forward = link.origin == self.place
        self.require(forward or (link.two_way and link.destination == self.place), "the link does not leave from here")
        fare = link.fare if link.mode or leg.mode == CAR else 0.0
        return link.destination if forward else link.origin, self.steps_on(link, str(leg.mode)), fare

    def on_line(self, leg: Leg) -> tuple[str, int, float]:
        """The same for a ride on a line, which some run must make: leaving in this step, and there by the leg's end."""
        line = next((line for line in self.scenario.lines if line.name == leg.line), None)
        if line is None or leg.link is not None:
            self.fail("the line is unknown")
        self.require(leg.mode == line.mode, f"the line is for {line.mode} alone")
        step = self.scenario.step_seconds
        for order in (1, -1) if line.two_way else (1,):
            calls = zip(
                line.stops[::order], accumulate(map(self.seconds, line.run_times[::order]), initial=0), strict=True
            )
            for (here, leaves), (there, arrives) in combinations(calls, 2):
                if here == self.place and there == leg.destination != here:
                    for start in range(self.step * step - leaves, (self.step + 1) * step - leaves):
                        if self.runs_at(line, start) and math.ceil(Fraction(start + arrives, step)) == leg.end:
                            return there, leg.end - self.step, line.fare
        self.fail(f"no run of line {line.name} leaves here now and is at {leg.destination} at step {leg.end}")

    def seconds(self, steps: float) -> int:
        return round(steps * self.scenario.step_seconds)

    def runs_at(self, line: Line, second: int) -> bool:
        """Whether a line leaves its first stop this many seconds after step 0."""
        if line.every is None:
            return second in map(self.seconds, line.departs or ())
        first, last = self.seconds(line.first), self.seconds(self.scenario.horizon if line.last is None else line.last)
        return first <= second <= last and (second - first) % self.seconds(line.every) == 0

    def steps_on(self, link: Link, mode: str) -> int:
        if link.mode is None and mode != CAR:
            if (factor := self.scenario.mode(mode).factor) is None:
                self.fail(f"{mode} cannot take a street")
            return math.ceil(Fraction(str(factor)) * link.time)
        self.require(link.mode in (None, mode), f"the link is for {link.mode} alone")
        time = next((time for since, time in reversed(link.times) if since <= self.step), link.time)
        if link.departs is None and link.every is None:
            return time
        now, then = self.seconds(self.step), self.seconds(self.step + 1)
        listed = range(now, then) if link.departs is None else map(self.seconds, link.departs)
        leaving = [s for s in listed if now <= s < then and (not link.every or s % self.seconds(link.every) == 0)]
        self.require(bool(leaving), "nothing departs at this step")
        return time if now in leaving else time + 1  # it leaves during this step, and so arrives during a later one

    def early_and_late(self, activity: Activity, begin: int) -> tuple[float, float]:
        """What an activity that begins at this step costs for being early, and for being late."""
        first, last = activity.prefer or (begin, begin)
        if begin < first:
            rate = self.scenario.early_cost if activity.early_cost is None else activity.early_cost
            return (first - begin) * rate, 0.0
        rate = self.scenario.late_cost if activity.late_cost is None else activity.late_cost
        return 0.0, max(0, begin - last) * rate

    def perform(self) -> None:
        scenario = self.scenario
        access = 0 if self.place == self.home else scenario.access_time
        self.boardings.append((self.place, self.step, self.riding[1] if self.riding else self.name))
        if access:
            self.take("access", access, access * scenario.travel_cost)
        self.require(bool(self.legs) and self.legs[-1].activity in self.activities, "no known activity is at the door")
        activity = self.activities[str(self.legs[-1].activity)]
        name, who, begin = activity.name, self.household.who(activity), self.step
        start, end = scenario.window(activity.start), scenario.window(activity.end)
        self.require(self.name in who and self.legs[-1].person == self.name, f"they may not do {name}")
        self.require(self.place == activity.at, f"{name} is not here")
        self.require(start[0] <= begin <= start[1], f"{name} begins outside its window")
        earns = not activity.together or self.name == who[0]
        early, late = self.early_and_late(activity, begin) if earns else (0.0, 0.0)
        for part, stated, due in (("early", self.legs[-1].early, early), ("late", self.legs[-1].late, late)):
            self.require(math.isclose(stated or 0.0, due, abs_tol=1e-7), f"{name} must cost {due} for being {part}")
        cost = early + late - activity.benefit if earns else 0.0
        self.take("activity", max(activity.duration, end[0] - begin), cost)
        self.attendances.setdefault(name, []).append(_Attendance(self.name, begin, self.step))
        if self.legs and (stay := self.legs[-1]).kind == "stay" and self.place != self.home:
            self.take("stay", stay.end - stay.start, (stay.end - stay.start) * scenario.waiting_cost)
        self.require(self.step <= end[1], f"they leave {name} too late")
        if access:
            self.take("access", access, access * scenario.travel_cost)
        self.riding, self.just_out, self.must_stop = None, True, False
