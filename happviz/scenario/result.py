"""The outcome of a solve, as data and in words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from happviz.scenario.clash import Clash
from happviz.scenario.model import Scenario
from happviz.scenario.plan import Day, HouseholdPlan, Leg, Tour, amount, road_cost, tidy
from happviz.scenario.words import itineraries, roles

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


LEG_COLUMNS = (
    "household",
    "driver",
    "vehicle",
    "kind",
    "start",
    "end",
    "start_time",
    "end_time",
    "from",
    "to",
    "activity",
    "person",
    "cost",
)


class Repair(NamedTuple):
    """Changes, as `happviz.load` takes them, after which an infeasible day was solved."""

    words: str
    changes: Mapping[str, Any]


class Iteration(NamedTuple):
    """One step of a Lagrangian engine: this step's bound, the best bound and the best plan's cost so far."""

    relaxed: float
    lower: float
    upper: float | None


class Toll(NamedTuple):
    """The price of entering a link in the period that begins at `step` ("capacity"), or of being on it ("storage")."""

    link: int
    origin: str
    destination: str
    kind: str
    step: int
    price: float


@dataclass(frozen=True)
class Result:
    """A checked plan, with what is known of how good it is. `status` is "optimal" only when that is proven."""

    scenario: Scenario = field(repr=False)
    status: Status
    engine: str
    seconds: float
    households: tuple[HouseholdPlan, ...] = field(default=(), repr=False)
    bound: float | None = None
    reasons: tuple[str, ...] = ()
    repair: Mapping[str, Any] = field(default_factory=dict, compare=False)  # changes that mend an infeasible day
    notes: tuple[str, ...] = ()
    history: tuple[Iteration, ...] = field(default=(), repr=False)
    congestion: str = "none"  # "optimal", "equilibrium" or "ignore" where links have limits
    tolls: tuple[Toll, ...] = field(default=(), repr=False)
    partial: tuple[HouseholdPlan, ...] = field(default=(), repr=False)  # the plans found, when some household has none
    failures: tuple[str, ...] = ()  # the households whose solve raised an error
    repairs: tuple[Repair, ...] = field(default=(), repr=False, compare=False)  # `repair` first, then any others
    clash: Clash | None = field(default=None, repr=False, compare=False)  # the first of the `reasons`, in short

    @property
    def cost(self) -> float | None:
        """The objective of the plan, or None without one."""
        return tidy(sum(plan.cost for plan in self.households)) if self.households else None

    @property
    def gap(self) -> float | None:
        """Cost less bound, as a share of travel and waiting cost. (Benefits can bring the cost itself near zero.)"""
        if self.cost is None or self.bound is None:
            return None
        spent, excess = road_cost(self.households), max(0.0, self.cost - self.bound)
        if not spent:
            return None if excess else 0.0
        return excess / spent

    @property
    def performed(self) -> list[str]:
        """The activities performed. With several households, each is named `household.activity`."""
        several = len(self.households) > 1
        return [f"{plan.name}.{name}" if several else name for plan in self.households for name in plan.performed]

    @property
    def headline(self) -> str:
        """The status and cost in one sentence."""
        if self.failures:
            return f"{len(self.failures)} of {len(self.scenario.households)} households could not be solved."
        if self.cost is None:
            return "No feasible day." if self.status == "infeasible" else "Stopped before any plan was found."
        cost = f"Cost {amount(self.cost)}"
        if self.congestion == "ignore":
            cost += " with capacity ignored"
        if self.congestion == "equilibrium":
            return f"{cost} at equilibrium: no household can do better alone."
        if self.status == "optimal":
            return f"{cost}, proven optimal."
        gap = "" if self.bound is None else f": the optimum is at most {_gap_words(self.cost - self.bound)} lower"
        share = "" if self.gap is None else f" ({_share_words(self.gap)} of travel and waiting)"
        return f"{cost}, not proven optimal{gap}{share}."

    def to_dict(self) -> dict[str, Any]:
        """What `happviz solve --json` prints."""
        return {
            "status": self.status,
            "cost": self.cost,
            "bound": self.bound,
            "gap": self.gap,
            "congestion": self.congestion,
            "tolls": [toll._asdict() for toll in self.tolls],
            "failures": list(self.failures),
            "engine": self.engine,
            "seconds": self.seconds,
            "reasons": list(self.reasons),
            "repair": dict(self.repair),
            "repairs": [{"words": each.words, "changes": dict(each.changes)} for each in self.repairs],
            "notes": list(self.notes),
            "history": [step._asdict() for step in self.history],
            "households": [
                {
                    "name": plan.name,
                    "cost": plan.cost,
                    "performed": plan.performed,
                    "tours": [_tour_dict(tour) for tour in plan.tours],
                }
                | (
                    {"people": [_day_dict(day) for day in plan.people]}
                    if self.scenario.rule_set.plans_by_person
                    else {}
                )
                for plan in self.households or self.partial
            ],
        }

    def rows(self) -> list[dict[str, Any]]:
        """One record for each leg of each tour, or under everyday rules, of each person."""
        time, further = self.scenario.clock.time, self.columns[len(LEG_COLUMNS) :]
        return [
            self._leg_row(plan, payer, leg, time, further)
            for plan in self.households or self.partial
            for payer in plan.payers.values()
            for leg in payer.legs
        ]

    @staticmethod
    def _leg_row(
        plan: HouseholdPlan, payer: Tour | Day, leg: Leg, time: Callable[[int], str], further: tuple[str, ...]
    ) -> dict[str, Any]:
        row: dict[str, Any] = {"household": plan.name, "driver": leg.driver, "vehicle": leg.vehicle, "kind": leg.kind}
        row |= {"start": leg.start, "end": leg.end, "start_time": time(leg.start), "end_time": time(leg.end)}
        row |= {"from": leg.origin, "to": leg.destination, "activity": leg.activity, "person": leg.person}
        if isinstance(payer, Day):
            return row | {"cost": tidy(leg.cost)} | {column: getattr(leg, column) for column in further}
        vehicle_cost = payer.vehicle_cost if leg.kind == "leave" else 0
        return row | {"driver": payer.driver, "vehicle": payer.vehicle, "cost": tidy(leg.cost + vehicle_cost)}

    @property
    def columns(self) -> tuple[str, ...]:
        """The keys of `rows`. Only lines add `line`, and only preferred times `early` and `late`."""
        scenario = self.scenario
        if not scenario.rule_set.plans_by_person:
            return LEG_COLUMNS
        prefers = any(activity.prefer for household in scenario.households for activity in household.activities)
        return (*LEG_COLUMNS, "mode", *(["line"] if scenario.lines else []), *(["early", "late"] if prefers else []))

    def to_frame(self) -> "pd.DataFrame":
        """The plan as a table of legs, whose costs add up to `cost`."""
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=list(self.columns))

    def summary(self) -> str:
        """What `happviz solve` prints."""
        lines = [self.scenario.name, f"{self.headline} ({self.engine}, {self.seconds:.3f} s)", *self.reasons]
        clock = self.scenario.clock
        households = {household.name: household for household in self.scenario.households}
        for plan in self.households or self.partial:
            lines += ["", f"{plan.name}: cost {amount(plan.cost)}, performs {', '.join(plan.performed) or 'nothing'}"]
            for title, rows in itineraries(plan):
                lines += [f"  {title}", *(f"    {clock.time(a):>6} {clock.time(b):>6}  {text}" for a, b, text in rows)]
            busy = {day.name for day in plan.people if day.legs}
            idle = [name for name, role in roles(households[plan.name], plan).items() if role == "stays home"]
            lines += [f"  {name} stays home" for name in idle if name not in busy]
        return "\n".join([*lines, *(f"\nNote: {note}" for note in self.notes)])


def _leg_dict(leg: Leg) -> dict[str, Any]:
    renamed = {"origin": "from", "destination": "to"}
    return {renamed.get(key, key): value for key, value in leg._asdict().items() if value is not None}


def _gap_words(gap: float) -> str:
    """A gap as an amount, or to two significant digits where that would round it away."""
    return amount(gap) if gap >= 0.01 else f"{Decimal(f'{gap:.2g}'):f}"


def _share_words(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 else "under 0.1%"


def _day_dict(day: Day) -> dict[str, Any]:
    legs = [_leg_dict(leg) | {"mode": leg.mode, "vehicle": leg.vehicle, "driver": leg.driver} for leg in day.legs]
    return {"name": day.name, "cost": tidy(day.cost), "legs": legs}


def _tour_dict(tour: Tour) -> dict[str, Any]:
    return {
        "driver": tour.driver,
        "vehicle": tour.vehicle,
        "passengers": list(tour.passengers),
        "cost": tidy(tour.cost),
        "legs": [_leg_dict(leg) for leg in tour.legs],
    }
