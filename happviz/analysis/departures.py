"""What a commuter's day costs at each time of leaving home, worked out by plain arithmetic and with no solver."""

from collections.abc import Iterable
from typing import NamedTuple

from happviz.scenario.activity_times import door_times, preference
from happviz.scenario.model import Link, Scenario
from happviz.scenario.plan import tidy

BUILD_STEPS, CLEAR_STEPS = 20, 60  # a queue forms faster than it clears


class Departure(NamedTuple):
    """One time of leaving home. The first four fields are in steps, and `parts` are the day's costs by kind."""

    leaves: int
    begins: int  # work
    queued: int  # the time that the drive takes beyond that on empty roads
    off_by: int  # from the preferred time: negative if early, positive if late
    parts: dict[str, float]  # travel, waiting, early and late

    @property
    def cost(self) -> float:
        """The cost of the whole day."""
        return tidy(sum(self.parts.values()))


def rush_hour(link: Link, peak: int, delay: int) -> list[tuple[int, int]]:
    """`times` for a link whose queue grows evenly to `delay` steps at the step `peak`, and then clears evenly."""
    times, before = [], link.time
    for step in range(max(0, peak - BUILD_STEPS), peak + CLEAR_STEPS + 1):
        below_peak = delay * abs(step - peak) // (BUILD_STEPS if step < peak else CLEAR_STEPS)
        if (time := link.time + delay - below_peak) != before:
            times.append((step, time))
            before = time
    return times


def _departure(scenario: Scenario, leaves: int) -> Departure | None:
    """The day of one who leaves at this step and never stops without need. None if that misses a window."""
    household = scenario.households[0]
    *drop_offs, work = stops = [
        a for link in scenario.links for a in household.activities if a.required and a.at == link.destination
    ]
    step, queued, aboard, moving, standing = leaves, 0, 1 + len(drop_offs), 0, 0
    for link in scenario.links:
        time = next((time for since, time in reversed(link.times) if since <= step), link.time)
        step, queued = step + time, queued + time - link.time
        moving += aboard * (time + link.time)  # there, and back on an empty road
        for activity in (each for each in stops if each.at == link.destination):
            times = door_times(scenario, activity)
            if step > times.last_begin:
                return None
            standing += aboard * max(0, times.first_begin - step)
            step, aboard = max(step, times.first_begin), aboard - 1
    preferred = preference(scenario, work)
    assert preferred
    parts = {"travel": moving * scenario.travel_cost, "waiting": standing * scenario.waiting_cost}
    parts |= {"early": preferred.early(step), "late": preferred.late(step)}
    off_by = step - min(max(step, preferred.first), preferred.last)
    return Departure(leaves, step, queued, off_by, parts)


def departures(scenario: Scenario, steps: Iterable[int]) -> list[Departure]:
    """The day for each of these steps of leaving home, less those that miss a window.

    The scenario is a commute like the sample `when_to_leave`. Its links run in order from home to work, which has a
    preferred time. Each other required activity is a passenger's, who is left on the way there and fetched, without a
    wait, on the way back.
    """
    return [found for step in steps if (found := _departure(scenario, step))]
