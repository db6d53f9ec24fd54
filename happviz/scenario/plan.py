"""What a solver returns: who goes where, when, and at what cost."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

LegKind = Literal["leave", "drive", "wait", "access", "activity", "stay", "drop_off", "pick_up", "park"]
STOPS = ("activity", "drop_off", "pick_up")
COST_PARTS = ("travel", "waiting", "vehicle", "benefit")
_PART = {"wait": "waiting", "stay": "waiting", "activity": "benefit", "drop_off": "benefit"}


class Leg(NamedTuple):
    """One piece of a tour, from step `start` to step `end`.

    A stop is an `access` leg, then `activity` (with a `stay` if it may not end yet), `drop_off` or `pick_up`,
    then `access` again. `link` indexes the scenario's links. A benefit shows as a negative `cost`.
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


@dataclass(frozen=True)
class Tour:
    """One vehicle's day."""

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
        parts = dict.fromkeys(COST_PARTS, 0.0) | {"vehicle": self.vehicle_cost}
        for leg in self.legs:
            parts[_PART.get(leg.kind, "travel")] += leg.cost
        return parts


@dataclass(frozen=True)
class HouseholdPlan:
    """The tours of one household. People in none of them stay home."""

    name: str
    tours: tuple[Tour, ...]

    @property
    def cost(self) -> float:
        """The sum over its tours."""
        return tidy(sum(tour.cost for tour in self.tours))

    @property
    def performers(self) -> dict[str, str]:
        """Who performs each activity that is performed."""
        return {str(leg.activity): str(leg.person) for tour in self.tours for leg in tour.stops}

    @property
    def performed(self) -> list[str]:
        """The names of the activities performed, sorted."""
        return sorted(self.performers)


def road_cost(plans: Iterable[HouseholdPlan]) -> float:
    """Travel and waiting cost, which a gap is a share of."""
    parts = (tour.breakdown for plan in plans for tour in plan.tours)
    return sum(part["travel"] + part["waiting"] for part in parts)


def tidy(cost: float) -> float:
    """A cost without floating-point dust or a negative zero."""
    return float(f"{round(cost, 9):.13g}") + 0.0


def amount(cost: float) -> str:
    """A cost as users read it."""
    return f"{round(cost, 3) + 0.0:.12g}"
