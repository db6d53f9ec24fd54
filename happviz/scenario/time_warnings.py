"""Times that are valid as typed, but may not be what was meant. Each keeps its reading and gains a warning."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from happviz.scenario.clock import clock_text, seconds_of_day, whole_number
from happviz.scenario.errors import Fault, Location
from happviz.scenario.model import Scenario
from happviz.scenario.schema import KEYS, TABLES

_DOTTED = re.compile(r"\s*\d\d?\.00\s*")
_DAY = 86_400
_LATEST_HOUR = 30
_TIMETABLE_KEYS = ("departs", "first", "last")  # these keep a time before the day starts
# For each table, the keys that hold times of day.
_TIMED_KEYS = {
    table: [key.name for key in keys.values() if key.unit == "moment" or key.shape == "by_step"]
    for table, keys in KEYS.items()
}
_INNER_TABLES = {owner: [name for name, table in TABLES.items() if table.owner == owner] for owner in KEYS}


def _rows(table: Mapping[str, Any], key: str) -> Iterator[tuple[int, Mapping[str, Any]]]:
    rows = table.get(key)
    listed = rows if isinstance(rows, list | tuple) else ()
    return ((index, row) for index, row in enumerate(listed) if isinstance(row, Mapping))


def _timed_cells(table: str, where: Location, row: Mapping[str, Any]) -> Iterator[tuple[Location, Any]]:
    """Every cell that may hold times of day, in a row of a document and in the tables inside it."""
    for key in _TIMED_KEYS[table]:
        if key in row:
            yield (*where, key), row[key]
    if table == "settings" and isinstance(network := row.get("network"), Mapping):
        yield from _timed_cells("network", ("network",), network)
    for inner in _INNER_TABLES[table]:
        if _TIMED_KEYS[inner] or _INNER_TABLES[inner]:
            for index, inner_row in _rows(row, inner):
                yield from _timed_cells(inner, (*where, inner, index), inner_row)


def _as_steps(key: str, moments: Sequence[Any], scenario: Scenario) -> str | None:
    """A warning about bare numbers. Tables fill a window's blank side with 0 or the horizon, which raise none."""
    clock = scenario.clock
    for typed in moments:
        step = whole_number(typed)
        if not step or (step == scenario.horizon and key != "horizon" and not isinstance(typed, str)):
            continue
        example = f"{step}:00" if step <= _LATEST_HOUR else clock.time(step) if clock.start is not None else "14:00"
        if clock.start is not None:
            return f'{typed} is read as step {step}, which is {clock.time(step)}. For a clock time, write "{example}".'
        if isinstance(typed, str) and _DOTTED.fullmatch(typed):
            return f'{typed} is read as step {step}. For a clock time, write "{example}" and set day_start.'
    return None


def _before_the_day(key: str, moments: Sequence[Any], scenario: Scenario) -> str | None:
    """A warning about a time before day_start that is listed after a later one, or that the day reaches at night."""
    if (start := scenario.clock.start) is None:
        return None
    latest, end = 0, start + scenario.horizon * scenario.step_seconds
    for seconds in (each for each in map(seconds_of_day, moments) if each is not None):
        if seconds < start and (seconds < latest or seconds + _DAY <= end):
            reading = "" if key in _TIMETABLE_KEYS else f", and is read as {clock_text(start)}"
            return (
                f"{clock_text(seconds)} is before the day starts{reading}. "
                f'For after midnight, write "{clock_text(seconds + _DAY)}".'
            )
        latest = max(latest, seconds)
    return None


def _between_steps(key: str, moments: Sequence[Any], scenario: Scenario) -> str | None:
    """A warning about a preferred time that holds no whole step."""
    clock = scenario.clock
    if key != "prefer" or moments[0] is None or clock.earliest(moments[0]) <= (step := clock.latest(moments[-1])):
        return None
    return f"{clock.time(clock.exact_time(moments[0]))} lies between two steps, and is read as {clock.time(step)}."


def time_warnings(document: Mapping[str, Any], scenario: Scenario) -> Iterator[Fault]:
    """The location of each such time in a valid document, with a sentence. `scenario` is what was read from it."""
    for where, value in _timed_cells("settings", (), document):
        if where == ("horizon",) and (whole_number(value) or 0) > _LATEST_HOUR:
            continue  # too large to be meant as an hour
        key, listed = str(where[-1]), value if isinstance(value, list | tuple) else [value]
        moments = [each[0] if isinstance(each, list | tuple) else each for each in listed]
        warnings = (doubt(key, moments, scenario) for doubt in (_before_the_day, _as_steps, _between_steps))
        if warning := next(filter(None, warnings), None):
            yield where, f"in {key}, {warning}"
