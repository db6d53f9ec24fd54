"""One person's legs under everyday rules, written from a solver's moves. The waits in between are filled in."""

from happviz.scenario.activity_times import door_times, preference
from happviz.scenario.model import Activity, Household, Person, Scenario, Vehicle
from happviz.scenario.plan import Day, Leg, LegKind, tidy
from happviz.spacetime.hops import Hop


class LegWriter:
    """Call `board`, `hop` and `begin` in the order of the day, and then `day`."""

    def __init__(self, scenario: Scenario, household: Household, person: Person) -> None:
        self._scenario, self._household, self._person = scenario, household, person
        self._legs: list[Leg] = []
        self._place, self._step = household.home, 0
        self._seat: tuple[Vehicle, str] | None = None  # with its driver
        self._inside: Activity | None = None  # over, but not yet left
        self._just_boarded = False

    @property
    def _driving(self) -> bool:
        return bool(self._seat and self._seat[1] == self._person.name)

    @property
    def _access(self) -> int:
        return 0 if self._place == self._household.home else self._scenario.access_time

    def _add(self, kind: LegKind, until: int, cost: float, **more: object) -> None:
        leg = Leg(kind, self._step, until, self._place, self._place, cost + 0.0, person=self._person.name)
        self._legs.append(leg._replace(**more))  # type: ignore[arg-type]
        self._step, self._place = until, self._legs[-1].destination

    def _aboard(self) -> dict[str, object]:
        return {"vehicle": self._seat[0].name, "driver": self._seat[1]} if self._seat else {}

    def _reach(self, step: int, stays: bool) -> None:
        """Be on the node at a step. Someone who may not wait there `stays` at their activity instead."""
        scenario, access = self._scenario, self._access
        if self._place == self._household.home:
            self._inside, self._step = None, step
        if self._inside:
            if stays and (extra := step - access - self._step):
                self._add("stay", step - access, extra * scenario.waiting_cost, activity=self._inside.name)
            if access:
                self._add("access", self._step + access, access * scenario.travel_cost)
            self._inside = None
        if step > self._step:
            self._add("wait", step, (step - self._step) * scenario.waiting_cost, **self._aboard())

    def board(self, vehicle: Vehicle, driver: str, step: int) -> None:
        """Take a vehicle from home, or get in as a passenger."""
        self._reach(step, stays=True)
        self._seat, self._just_boarded = (vehicle, driver), True

    def hop(self, hop: Hop, step: int) -> None:
        """Take a link, or a ride on a line."""
        self._reach(step, stays=False)
        seat, home = self._seat, self._household.home
        if seat and self._driving and self._place == home:
            self._add("leave", step, dict(self._person.vehicle_cost).get(seat[0].name, 0.0), **self._aboard())
        kind: LegKind = "drive" if self._driving else "ride" if seat else "travel"
        fare = 0.0 if kind == "ride" else hop.fare
        running = seat[0].running_cost * hop.time if seat and self._driving else 0.0
        self._add(
            kind,
            step + hop.time,
            hop.time * hop.rate + fare + running,
            destination=hop.head,
            link=hop.link,
            line=hop.line,
            mode=hop.mode,
            fare=fare or None,
            running=running or None,
            **self._aboard(),
        )
        self._seat, self._just_boarded = None if hop.head == home else seat, False

    def begin(self, activity: Activity, step: int) -> None:
        """Set off from the node to the door of an activity, and do it."""
        scenario, access = self._scenario, self._access
        if self._just_boarded and step == self._step and self._place in scenario.zones:
            self._add("wait", step, 0.0, **self._aboard())  # getting in and out is the vehicle's stop in the zone
        self._reach(step, stays=not (self._seat or self._person.modes))
        if access:
            self._add("access", step + access, access * scenario.travel_cost)
        earns = not activity.together or self._household.who(activity)[0] == self._person.name
        over = door_times(scenario, activity).over(self._step)
        preferred = preference(scenario, activity) if earns else None
        early, late = (preferred.early(self._step), preferred.late(self._step)) if preferred else (0.0, 0.0)
        cost = early + late - activity.benefit if earns else 0.0
        self._add("activity", over, cost, activity=activity.name, early=tidy(early) or None, late=tidy(late) or None)
        self._inside, self._seat, self._just_boarded = activity, self._seat if self._driving else None, False

    def day(self) -> Day:
        """The legs so far."""
        return Day(self._person.name, tuple(self._legs))
