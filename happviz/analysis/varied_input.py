"""The inputs that can be varied: where each lies, what range it may take, and how often a plan pays it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from happviz.scenario.document import WINDOWS
from happviz.scenario.edit import locate_all, replaced, value_at, with_row_for
from happviz.scenario.errors import InputError, Location
from happviz.scenario.fields import MAX_AMOUNT, MAX_HORIZON, number
from happviz.scenario.model import CAR, Scenario
from happviz.scenario.plan import Leg
from happviz.scenario.result import Result
from happviz.scenario.rules import SWITCH, rules_of

MOMENTS = (*WINDOWS, "home_by", "horizon")
PRICES = ("benefit", "waiting_cost", "travel_cost", "fare", "cost", "running_cost", "vehicle_cost")
_LENGTHS = ("duration", "time", "every", "travel_budget", "access_time", "leave_time", "park_time", "seats")
_LEAST = {"time": 1, "every": 1, "horizon": 1, "benefit": -MAX_AMOUNT}


class Input(NamedTuple):
    """One number of a scenario, or of each link of a line.

    For a window, `side` is "first" or "last"; without one, the whole window slides. A `vehicle_cost` is one person's,
    for each vehicle that they drive.
    """

    locations: list[Location]
    side: str

    @property
    def key(self) -> str:
        """Its key in the scenario file."""
        return str(self.locations[0][-1])

    def _row(self, scenario: Scenario) -> Any:
        return value_at(scenario, self.locations[0][:-1])

    def value(self, scenario: Scenario) -> float | None:
        """Its present value, if it has one."""
        held: Any = value_at(scenario, self.locations[0])
        if self.key == "vehicle_cost":
            costs = {dict(held).get(name, 0.0) for name in self._row(scenario).drives}
            return costs.pop() if len(costs) == 1 else None
        if self.locations[0][0] == "modes":
            return scenario.mode(self._row(scenario).name).cost
        return (held or (0, scenario.horizon))[self.side == "last"] if self.key in WINDOWS else held

    def set(self, scenario: Scenario, value: float) -> Scenario:
        """The scenario with another value."""
        new: object = value
        if self.key == "vehicle_cost":
            new = tuple((name, value) for name in self._row(scenario).drives)
        elif self.key in WINDOWS:
            first, last = value_at(scenario, self.locations[0]) or (0, scenario.horizon)
            new = {"first": (value, last), "last": (first, value), "": (value, value + last - first)}[self.side]
        for location in self.locations:
            scenario = replaced(scenario, location, new)
        return scenario

    def limits(self, scenario: Scenario) -> tuple[float, float]:
        """The least and the most that it may be. Under everyday rules no step on the move costs less than waiting."""
        if scenario.everyday and self.key == "waiting_cost":
            return 0, min([scenario.travel_cost, *(mode.cost for mode in scenario.modes if mode.cost is not None)])
        if scenario.everyday and self.key in ("travel_cost", "cost"):
            return scenario.waiting_cost, MAX_AMOUNT
        return _LEAST.get(self.key, 0), MAX_AMOUNT if self.key in PRICES else MAX_HORIZON

    def read(self, scenario: Scenario, typed: float | str) -> float:
        """One end of a range, as the user typed it."""
        clock, key = scenario.clock, self.key
        try:
            value = number(typed) if key in PRICES else clock.latest(typed) if key in MOMENTS else clock.length(typed)
        except ValueError as error:
            raise InputError(f'The range: "{typed}" {error}') from None
        least, most = self.limits(scenario)
        if not least <= value <= most:
            raise InputError(f"The range: {key} must lie between {least:,.10g} and {most:,.10g}, but {typed} does not.")
        return value

    def paid(self, result: Result) -> int:
        """How many times a plan pays this price, which is the slope of its cost."""
        scenario, key, row = result.scenario, self.key, self._row(result.scenario)
        plans = result.households
        if self.locations[0][0] == "households":
            plans = plans[int(self.locations[0][1]) :][:1]
        legs = [leg for plan in plans for payer in plan.payers.values() for leg in payer.legs]
        if key == "benefit":
            return -(row.name in plans[0].participants)
        if key == "vehicle_cost":
            return sum(tour.driver == row.name for tour in plans[0].tours)
        if self.locations[0][0] == "links":
            links = {where[1] for where in self.locations}
            return sum(
                leg.kind != "ride" and leg.mode in (None, scenario.links[leg.link].mode or CAR)
                for leg in legs
                if leg.link in links and leg.link is not None
            )
        if key == "waiting_cost":
            legs = list(_waits(result))
        elif key == "travel_cost":
            legs = [leg for leg in legs if leg.kind in ("leave", "access", "park") or _by_the_step(scenario, leg)]
        elif key == "running_cost":
            legs = [leg for leg in legs if leg.kind == "drive" and leg.vehicle == row.name]
        else:
            legs = [leg for leg in legs if leg.mode == row.name]
        return sum(leg.end - leg.start for leg in legs)


def _waits(result: Result) -> Iterator[Leg]:
    """The legs that the waiting cost applies to."""
    for payer in (payer for plan in result.households for payer in plan.payers.values()):
        for index, leg in enumerate(payer.legs):
            if leg.kind == "stay" or (leg.kind == "wait" and (index == 1 or leg.origin != payer.legs[0].origin)):
                yield leg


def _by_the_step(scenario: Scenario, leg: Leg) -> bool:
    """Whether a leg is on a link that costs the travel cost."""
    own_cost = any(mode.name == leg.mode and mode.cost is not None for mode in scenario.modes)
    return leg.link is not None and scenario.links[leg.link].cost is None and not own_cost


def find_input(scenario: Scenario, path: str) -> tuple[Scenario, Input]:
    """The input that a path names, in a scenario that has a row for it. `a1.start_first` is one end of a window."""
    stem, _, side = path.rpartition("_")
    ends = side in ("first", "last") and stem.rpartition(".")[2] in WINDOWS
    scenario = with_row_for(scenario, path)
    found = Input(locate_all(scenario, stem if ends else path), side if ends else "")
    if found.key not in (*MOMENTS, *PRICES, *_LENGTHS):
        raise InputError(f"{path} cannot be varied. These can: {', '.join((*MOMENTS, *PRICES, *_LENGTHS))}.")
    where = found.locations[0]
    if (rules := rules_of(str(where[-3]), found.key) if len(where) > 2 else "") not in ("", scenario.rules):
        raise InputError(
            f"{path} needs everyday rules. {SWITCH}"
            if rules == "everyday"
            else f"{path} has no meaning under everyday rules."
        )
    if found.key == "every" and not value_at(scenario, where[:-1]).mode:
        raise InputError(f"{path}: only a link with a mode has departures.")
    return scenario, found
