"""From a Scenario back to plain values, as a person would write them in a file."""

from typing import Any

from happviz.scenario.clock import Clock
from happviz.scenario.declarations import Unit
from happviz.scenario.model import Row, Scenario
from happviz.scenario.schema import KEYS, Document


def to_document(scenario: Scenario) -> Document:
    """The keys that differ from their defaults, with clock times and units where the scenario has a clock."""
    listed = scenario.model_copy(update={"links": scenario.listed_links}) if scenario.network else scenario
    return {"format": scenario.format, **_written_row("settings", listed, scenario.clock)}


def _written_row(table: str, row: Row, clock: Clock) -> Document:
    return {
        field.alias or key: written(table, field.alias or key, getattr(row, key), clock)
        for key, field in type(row).model_fields.items()
        if getattr(row, key) != field.default
    }


def written(table: str, key: str, value: Any, clock: Clock) -> Any:
    """The validated `value` of one of a table's keys as a file spells it, such as ["8:00", "8:30"] for (120, 150)."""
    if key == "network":
        return _written_row(key, value, clock)
    if (info := KEYS[table].get(key)) is None:
        return [_written_row(key, row, clock) for row in value]
    if info.shape == "one":
        return _written_value(info.unit, value, clock)
    if info.declared.or_one_time and value[0] == value[1]:
        return _written_value(info.unit, value[0], clock)
    if info.shape == "by_step":
        return [[_written_value("moment", step, clock), _written_value(info.unit, each, clock)] for step, each in value]
    if info.shape == "by_name":
        return {name: _written_value(info.unit, each, clock) for name, each in value}
    return [_written_value(info.unit, each, clock) for each in value]


def _written_value(unit: Unit, value: Any, clock: Clock) -> Any:
    if unit == "moment" and clock.start is not None:
        return clock.time(value)
    if unit == "length" and clock.start is not None:
        return clock.span(value)
    if unit == "length" and value % 1:
        return f"{round(value * clock.step_seconds)} s"
    return int(value) if isinstance(value, float) and value.is_integer() else value
