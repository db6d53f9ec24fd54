"""What a solver returns: who goes where, when, and at what cost."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

LegKind = Literal[
    "leave", "drive", "wait", "access", "activity", "stay", "drop_off", "pick_up", "park", "ride", "travel"
]
MOVES = ("drive", "ride", "travel")
STOPS = ("activity", "drop_off", "pick_up")
COST_PARTS = ("travel", "waiting", "vehicle", "benefit")
_PART = {"wait": "waiting", "stay": "waiting", "activity": "benefit", "drop_off": "benefit"}


class Leg(NamedTuple):
    """One piece of a tour or of a person's day, from step `start` to step `end`.

    A stop is an `access` leg, then `activity` (with a `stay` if it may not end yet), `drop_off` or `pick_up`,
    then `access` again. `link` indexes the scenario's links. A benefit shows as a negative `cost`.

    Under everyday rules each person has legs of their own. A link is taken as a `drive`, a `ride`, or `travel` on
    one's own, by some `mode`. `vehicle` and `driver` are set on the road and while waiting in the vehicle. Setting out
    with a vehicle is a `leave`, which takes no time and bears the vehicle cost. `cost` includes `fare` and `running`.
    A ride on a line is one leg from stop to stop, with the name of the `line` and no `link`. The `cost` of an activity
    includes what it is `early` or `late`, which for a joint one is booked, like its benefit, to the first of `who`.
    """

    kind: LegKind
    start: int
    end: int
    origin: str
    destination: str
    cost: float
    link: int | None = None
    activity: str | None = None
    person: str | None = None
    mode: str | None = None
    vehicle: str | None = None
    driver: str | None = None
    fare: float | None = None
    running: float | None = None
    early: float | None = None
    late: float | None = None
    line: str | None = None


def _breakdown(legs: Iterable[Leg], vehicle_cost: float = 0.0) -> dict[str, float]:
    parts = dict.fromkeys(COST_PARTS, 0.0) | {"vehicle": vehicle_cost}
    for leg in legs:
        running = leg.running or 0.0
        extras = {"fares": leg.fare or 0.0, "early": leg.early or 0.0, "late": leg.late or 0.0}
        parts["vehicle" if leg.kind == "leave" and leg.vehicle else _PART.get(leg.kind, "travel")] += (
            leg.cost - sum(extras.values()) - running
        )
        parts["vehicle"] += running
        for part, cost in extras.items():
            if cost:
                parts[part] = parts.get(part, 0.0) + cost
    return parts


@dataclass(frozen=True)
class Tour:
    """A vehicle's way from home and back. Under the paper's rules that is its whole day."""

    driver: str
    vehicle: str
    passengers: tuple[str, ...]
    legs: tuple[Leg, ...]
    vehicle_cost: float = 0.0

    @property
    def cost(self) -> float:
        """Travel, waiting and vehicle cost, less benefits."""
        return self.vehicle_cost + sum(leg.cost for leg in self.legs)

    @property
    def stops(self) -> list[Leg]:
        """The activities, drop-offs and pick-ups, in order."""
        return [leg for leg in self.legs if leg.kind in STOPS]

    @property
    def trips(self) -> list[list[Leg]]:
        """Each unbroken run of links."""
        return [list(legs) for kind, legs in groupby(self.legs, lambda leg: leg.kind) if kind == "drive"]

    @property
    def breakdown(self) -> dict[str, float]:
        """The cost by part. Benefits are negative, so the parts add up to `cost`."""
        return _breakdown(self.legs, self.vehicle_cost)


@dataclass(frozen=True)
class Day:
    """One person's legs under everyday rules. Between legs that do not touch, they are at home."""

    name: str
    legs: tuple[Leg, ...]

    @property
    def cost(self) -> float:
        """What this person pays, less the benefits that are booked to them."""
        return sum(leg.cost for leg in self.legs)

    @property
    def breakdown(self) -> dict[str, float]:
        """The cost by part, as for a tour."""
        return _breakdown(self.legs)

    @property
    def trips(self) -> list[list[Leg]]:
        """Each unbroken run of links by one mode, and with one driver. Each ride on a line is a trip of its own."""
        runs: list[list[Leg]] = []
        for before, leg in zip((None, *self.legs), self.legs, strict=False):
            if leg.kind in MOVES:
                same = before and (before.kind, before.mode, before.driver) == (leg.kind, leg.mode, leg.driver)
                if not (before and same and before.end == leg.start) or before.line or leg.line:
                    runs.append([])
                runs[-1].append(leg)
        return runs


@dataclass(frozen=True)
class HouseholdPlan:
    """The tours of one household. Under everyday rules `people` holds the plan, and the tours follow from it."""

    name: str
    tours: tuple[Tour, ...]
    people: tuple[Day, ...] = ()

    @property
    def payers(self) -> dict[str, Tour | Day]:
        """Whose the costs are: each person's under everyday rules, and each driver's under the paper's."""
        return {day.name: day for day in self.people} or {tour.driver: tour for tour in self.tours}

    @property
    def cost(self) -> float:
        """The sum over its payers."""
        return tidy(sum(payer.cost for payer in self.payers.values()))

    @property
    def participants(self) -> dict[str, tuple[str, ...]]:
        """Who takes part in each activity that is performed."""
        found: dict[str, dict[str, None]] = {}
        for leg in (leg for payer in self.payers.values() for leg in payer.legs if leg.kind in STOPS):
            found.setdefault(str(leg.activity), {})[str(leg.person)] = None
        return {activity: tuple(names) for activity, names in found.items()}

    @property
    def performers(self) -> dict[str, str]:
        """Who performs each activity that is performed; for a joint one, the first of them."""
        return {activity: names[0] for activity, names in self.participants.items()}

    @property
    def performed(self) -> list[str]:
        """The names of the activities performed, sorted."""
        return sorted(self.performers)


def road_cost(plans: Iterable[HouseholdPlan]) -> float:
    """Travel and waiting cost, which a gap is a share of."""
    parts = (payer.breakdown for plan in plans for payer in plan.payers.values())
    return sum(part["travel"] + part["waiting"] for part in parts)


def tidy(cost: float) -> float:
    """A cost without floating-point dust or a negative zero."""
    return float(f"{round(cost, 9):.13g}") + 0.0


def amount(cost: float) -> str:
    """A cost as users read it."""
    return f"{round(cost, 3) + 0.0:.12g}"
