"""From a Scenario back to plain values, as a person would write them."""

from typing import Any

from happviz.scenario.clock import Clock
from happviz.scenario.model import Row, Scenario
from happviz.scenario.validate import ROWS, Document

WINDOWS = ("depart", "start", "end")
_MOMENTS = ("home_by", "horizon")
_LENGTHS = ("time", "duration", "leave_time", "park_time", "access_time", "travel_budget", "capacity_period", "every")


def to_document(scenario: Scenario) -> Document:
    """The keys that differ from their defaults, with clock times and units where the scenario has a clock."""
    listed = scenario.model_copy(update={"links": scenario.listed_links}) if scenario.network else scenario
    return {"format": scenario.format, **_row(listed, scenario.clock)}


def _row(row: Row, clock: Clock) -> Document:
    return {
        field.alias or key: written(key, getattr(row, key), clock)
        for key, field in type(row).model_fields.items()
        if getattr(row, key) != field.default
    }


def written(key: str, value: Any, clock: Clock) -> Any:
    """One value as a file spells it."""

    def moment(step: int) -> int | str:
        return step if clock.start is None else clock.time(step)

    def length(steps: int) -> int | str:
        return steps if clock.start is None else clock.span(steps)

    if key in ROWS:  # a person's `modes` are names, not rows
        return [_row(row, clock) if isinstance(row, Row) else row for row in value]
    if key == "network":
        return _row(value, clock)
    if key == "rush_hour":
        return [[moment(step), written("factor", factor, clock)] for step, factor in value]
    if key in (*WINDOWS, "departs"):
        return [moment(step) for step in value]
    if key in _MOMENTS:
        return moment(value)
    if key in _LENGTHS:
        return length(value)
    if key == "times":
        return [[moment(step), length(time)] for step, time in value]
    if key == "vehicle_cost":
        return {name: written("cost", cost, clock) for name, cost in value}
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return list(value) if isinstance(value, tuple) else value
