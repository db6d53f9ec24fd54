"""The inputs that can be varied: where each lies, what range it may take, and how often a plan pays it."""

from collections.abc import Iterator
from typing import Any, NamedTuple, cast

from happviz.scenario.edit import locate_all, replaced, row_name, value_at, with_row_for
from happviz.scenario.errors import InputError, Location
from happviz.scenario.fields import MAX_AMOUNT, MAX_HORIZON, number
from happviz.scenario.model import CAR, Scenario
from happviz.scenario.plan import Leg
from happviz.scenario.result import Result
from happviz.scenario.rule_keys import wrong_rules_words
from happviz.scenario.schema import KEYS, KeyInfo, key_at


def _varies(key: KeyInfo) -> bool:
    if key.declared.varies is not None:
        return key.declared.varies
    return key.unit in ("moment", "price", "length") and key.shape in ("one", "window")


_VARIED = [key for keys in KEYS.values() for key in keys.values() if _varies(key)]
_WINDOWS = {key.name for key in _VARIED if key.shape == "window"}
_EARLY_AND_LATE = ("early_cost", "late_cost")


class VariedInput(NamedTuple):
    """One number of a scenario, or of each link and line of a mode.

    For a window, `side` is "first" or "last"; without one, the whole window slides. A `vehicle_cost` is one person's,
    for each vehicle that they drive.
    """

    locations: list[Location]
    side: str
    info: KeyInfo

    @property
    def key(self) -> str:
        """Its key in the scenario file."""
        return self.info.name

    @property
    def is_price(self) -> bool:
        """Whether it is a price or a benefit, which may take any value. All else takes whole values only."""
        return self.info.unit == "price"

    @property
    def is_time(self) -> bool:
        """Whether it is a time of day."""
        return self.info.unit == "moment"

    def _row(self, scenario: Scenario) -> Any:
        return value_at(scenario, self.locations[0][:-1])

    def value(self, scenario: Scenario) -> float | None:
        """Its present value, if it has one."""
        held: Any = value_at(scenario, self.locations[0])
        if self.key == "vehicle_cost":
            costs = {dict(held).get(name, 0.0) for name in self._row(scenario).drives}
            return costs.pop() if len(costs) == 1 else None
        if self.locations[0][0] == "modes":
            held = getattr(scenario.mode(self._row(scenario).name), self.key)
        if held is None and self.key in _EARLY_AND_LATE:
            held = getattr(scenario, self.key)
        if self.info.shape == "window" and (held or not self.info.declared.or_one_time):
            first, last = held or (0, scenario.horizon)
            held = last if self.side == "last" else first
        return cast("float | None", held)

    def set(self, scenario: Scenario, value: float) -> Scenario:
        """The scenario with another value."""
        new: object = value
        if self.key == "vehicle_cost":
            new = tuple((name, value) for name in self._row(scenario).drives)
        elif self.info.shape == "window":
            soft = self.info.declared.or_one_time
            unset = (value, value) if soft and not self.side else (0, scenario.horizon)
            first, last = value_at(scenario, self.locations[0]) or unset
            if soft and self.side:  # one end of a preferred time takes the other along
                first, last = min(first, value), max(last, value)
            new = {"first": (value, last), "last": (first, value), "": (value, value + last - first)}[self.side]
        for location in self.locations:
            scenario = replaced(scenario, location, new)
        return scenario

    def limits(self, scenario: Scenario) -> tuple[float, float]:
        """The least and the most that it may be. Under everyday rules no step on the move costs less than waiting."""
        if scenario.rule_set.travel_costs_at_least_waiting:
            if self.key == "waiting_cost":
                return 0, min([scenario.travel_cost, *(mode.cost for mode in scenario.modes if mode.cost is not None)])
            if self.key in ("travel_cost", "cost"):
                return scenario.waiting_cost, MAX_AMOUNT
        if self.key == "every":
            return 1, MAX_HORIZON
        return self.info.least, MAX_AMOUNT if self.is_price else MAX_HORIZON

    def read(self, scenario: Scenario, typed: float | str) -> float:
        """The value of one end of a range, from what the user typed. Raises InputError if it is out of `limits`."""
        clock, key = scenario.clock, self.key
        try:
            value = number(typed) if self.is_price else clock.latest(typed) if self.is_time else clock.length(typed)
        except ValueError as error:
            raise InputError(f'The range: "{typed}" {error}') from None
        least, most = self.limits(scenario)
        if not least <= value <= most:
            raise InputError(f"The range: {key} must lie between {least:,.10g} and {most:,.10g}, but {typed} does not.")
        return value

    def times_paid(self, result: Result) -> int | None:
        """How many times a plan pays this price, which is the slope of its cost. None if it is not counted here."""
        scenario, key, row = result.scenario, self.key, self._row(result.scenario)
        plans = result.households
        if self.locations[0][0] == "households":
            plans = plans[int(self.locations[0][1]) :][:1]
        legs = [leg for plan in plans for payer in plan.payers.values() for leg in payer.legs]
        if key == "benefit":
            return -1 if row.name in plans[0].participants else 0
        if key == "vehicle_cost":
            return sum(tour.driver == row.name for tour in plans[0].tours)
        if key in _EARLY_AND_LATE:
            return self._steps_early_or_late(result)
        if self.locations[0][0] in ("links", "lines") and key in ("fare", "cost"):
            links = {where[1] for where in self.locations if where[0] == "links"}
            lines = {row_name(scenario, where[:-1]) for where in self.locations if where[0] == "lines"}
            return sum(leg.kind != "ride" and leg.line in lines for leg in legs) + sum(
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
        elif key == "cost" and self.locations[0][0] == "modes":
            legs = [leg for leg in legs if leg.mode == row.name]
        else:
            return None
        return sum(leg.end - leg.start for leg in legs)

    def _steps_early_or_late(self, result: Result) -> int:
        """The steps that this cost is paid for: of one activity, or of all that have no such cost of their own."""
        row, steps = self.locations[0][:-1], 0
        for h, (household, plan) in enumerate(zip(result.scenario.households, result.households, strict=True)):
            begins = {leg.activity: leg.start for day in plan.people for leg in day.legs if leg.kind == "activity"}
            for index, activity in enumerate(household.activities):
                applies = row == ("households", h, "activities", index) if row else getattr(activity, self.key) is None
                if applies and activity.prefer and activity.name in begins:
                    (first, last), begin = activity.prefer, begins[activity.name]
                    steps += max(0, first - begin if self.key == "early_cost" else begin - last)
        return steps


def _waits(result: Result) -> Iterator[Leg]:
    """The legs that the waiting cost applies to."""
    for payer in (payer for plan in result.households for payer in plan.payers.values()):
        for index, leg in enumerate(payer.legs):
            if leg.kind == "stay" or (leg.kind == "wait" and (index == 1 or leg.origin != payer.legs[0].origin)):
                yield leg


def _by_the_step(scenario: Scenario, leg: Leg) -> bool:
    """Whether a leg is on a link or a line that costs the travel cost."""
    own_cost = any(mode.name == leg.mode and mode.cost is not None for mode in scenario.modes)
    by_time = leg.line is not None or (leg.link is not None and scenario.links[leg.link].cost is None)
    return by_time and not own_cost


def find_input(scenario: Scenario, path: str) -> tuple[Scenario, VariedInput]:
    """The input that a path names, in a scenario that has a row for it. `a1.start_first` is one end of a window."""
    stem, _, side = path.rpartition("_")
    ends = side in ("first", "last") and stem.rpartition(".")[2] in _WINDOWS
    scenario = with_row_for(scenario, path)
    locations = locate_all(scenario, stem if ends else path)
    where = locations[0]
    if (info := key_at(where)) is None or not _varies(info):
        names = (key.name for unit in ("moment", "price", "length", "number") for key in _VARIED if key.unit == unit)
        raise InputError(f"{path} cannot be varied. These can: {', '.join(dict.fromkeys(names))}.")
    if info.declared.rules not in ("", scenario.rules):
        raise InputError(wrong_rules_words(path, info))
    found = VariedInput(locations, side if ends else "", info)
    if where[0] == "links" and found.key == "every" and not value_at(scenario, where[:-1]).mode:
        raise InputError(f"{path}: only a link with a mode has departures.")
    if where[0] == "lines" and found.key in ("every", "first", "last") and value_at(scenario, where[:-1]).departs:
        raise InputError(f"{path}: this line leaves at the times in departs. Give it every in their place.")
    return scenario, found
