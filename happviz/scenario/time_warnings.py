"""Times that are valid as typed, but may not be what was meant. Each keeps its reading and gains a note."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from happviz.scenario.clock import clock_text, seconds_of_day, whole_number
from happviz.scenario.errors import Fault, Location
from happviz.scenario.model import Scenario

_DOTTED = re.compile(r"\s*\d\d?\.00\s*")
_DAY = 86_400
_LATEST_HOUR = 30
_TIMED = {"people": ("depart", "home_by"), "activities": ("start", "end")}


def _rows(table: Mapping[str, Any], key: str) -> Iterator[tuple[int, Mapping[str, Any]]]:
    rows = table.get(key)
    listed = rows if isinstance(rows, list | tuple) else ()
    return ((index, row) for index, row in enumerate(listed) if isinstance(row, Mapping))


def _cells(document: Mapping[str, Any]) -> Iterator[tuple[Location, Any]]:
    """Every cell that may hold times of day."""
    if (whole_number(document["horizon"]) or 0) <= _LATEST_HOUR:
        yield ("horizon",), document["horizon"]
    if isinstance(network := document.get("network"), Mapping):
        yield ("network", "rush_hour"), network.get("rush_hour")
    for index, link in _rows(document, "links"):
        yield from ((("links", index, key), link[key]) for key in ("times", "departs") if key in link)
    for h, household in _rows(document, "households"):
        for table, keys in _TIMED.items():
            for index, row in _rows(household, table):
                yield from ((("households", h, table, index, key), row[key]) for key in keys if key in row)


def _as_steps(key: str, moments: Sequence[Any], scenario: Scenario) -> str | None:
    """A doubt about bare numbers. Tables fill a window's blank side with 0 or the horizon, which raise none."""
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
    """A doubt about a time before day_start that is listed after a later one, or that the day reaches at night."""
    if (start := scenario.clock.start) is None:
        return None
    latest, end = 0, start + scenario.horizon * scenario.step_seconds
    for seconds in (each for each in map(seconds_of_day, moments) if each is not None):
        if seconds < start and (seconds < latest or seconds + _DAY <= end):
            return (
                f"{clock_text(seconds)} is before the day starts, and is read as {clock_text(start)}. "
                f'For after midnight, write "{clock_text(seconds + _DAY)}".'
            )
        latest = max(latest, seconds)
    return None


def doubtful_times(document: Mapping[str, Any], scenario: Scenario) -> Iterator[Fault]:
    """Where a valid document has such a time, and a sentence about it."""
    for where, value in _cells(document):
        key, listed = str(where[-1]), value if isinstance(value, list | tuple) else [value]
        moments = [each[0] if isinstance(each, list | tuple) else each for each in listed]
        if doubt := _before_the_day(key, moments, scenario) or _as_steps(key, moments, scenario):
            yield where, f"in {key}, {doubt}"
