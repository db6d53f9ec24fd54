"""Turns the timing of a finished day into each person's legs: first a step for each event, then the legs."""

from typing import NamedTuple

from happviz.scenario.plan import Day
from happviz.solvers.everyday.bit_sets import members
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.leg_writer import LegWriter
from happviz.solvers.everyday.timing import NEVER, Event, Timing, best_step


class TimedEvent(NamedTuple):
    """An event, with the step at which its clocks were `ready` and its own `step`."""

    event: Event
    ready: int
    step: int


def schedule(last: Timing) -> list[TimedEvent]:
    """The cheapest schedule of the events that led to a timing.

    Backward, each event of positive weight gets its best step, and each of negative weight the latest that those
    allow. Forward, all others happen as early as they can.
    """
    chain, limits = [], [NEVER] * len(last.clocks)
    timing = last
    while timing.before and (event := timing.event):
        delays = {clock: delay for clock, delay, _ in event.sets}
        if event.weight > 0:
            step = best_step(timing.before, event, limits)
        else:
            step = min([NEVER, *(limits[clock] - delay for clock, delay in delays.items())])
        for clock in delays:
            limits[clock] = NEVER
        ready = min(event.due, step - event.lead)
        for clock in event.reads:
            limits[clock] = min(limits[clock], ready)
        chain.append((event, ready if event.weight < 0 else 0))
        timing = timing.before
    clocks, timed = [0] * len(limits), []
    for event, put_off_until in reversed(chain):
        ready = max(put_off_until, *(clocks[clock] for clock in event.reads))
        step = max(ready + event.lead, event.first)
        for clock, delay, floor in event.sets:
            clocks[clock] = max(step + delay, floor)
        timed.append(TimedEvent(event, ready, step))
    return timed


def days_of(household: IndexedHousehold, last: Timing) -> list[Day]:
    """Each person's day, on the cheapest schedule."""
    source = household.source
    writers = [LegWriter(household.scenario, source, person) for person in source.people]
    for event, ready, step in schedule(last):
        for action in event.actions:
            for writer in (writers[p] for p in members(action.people)):
                if action.kind == "begin":
                    writer.begin(source.activities[action.activity], step)
                elif action.kind == "board":
                    writer.board(source.vehicles[action.vehicle], source.people[action.driver].name, step)
                else:
                    now = ready
                    for hop in action.trip.hops():
                        writer.hop(hop, now := max(now, hop.first))
                        now += hop.time
    return [writer.day() for writer in writers]
