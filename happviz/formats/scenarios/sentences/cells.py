"""The cells of an activity's row that a sentence fills, and the settings that give them their meaning."""

from collections.abc import Mapping
from contextlib import suppress

from happviz.scenario.clock import Clock, seconds_of_day, whole_number

Cells = dict[str, str]
START = ("start_first", "start_last")
END = ("end_first", "end_last")
PREFER = ("prefer_first", "prefer_last")
TIMING = (*START, *END, "duration")


def clock_of(settings: Mapping[str, str]) -> Clock:
    """The clock of a row of settings, which may be half typed."""
    step_seconds = max(1, whole_number(settings.get("step_seconds")) or 60)
    return Clock(step_seconds, seconds_of_day(settings.get("day_start")))


def minute_cost(settings: Mapping[str, str]) -> float | None:
    """What a minute of travel costs; None without a clock, or if travel is free."""
    clock = clock_of(settings)
    with suppress(ValueError):
        cost = float(settings.get("travel_cost") or 1) * 60 / clock.step_seconds
        return cost if cost > 0 and clock.start is not None else None
    return None
