"""Writes the events of a finished day out as each person's legs."""

from collections.abc import Iterable

from happviz.scenario.plan import Day
from happviz.solvers.everyday.indexed_household import Cast, members
from happviz.solvers.everyday.leg_writer import Diary
from happviz.solvers.everyday.timing import Event


def days_from(cast: Cast, events: Iterable[tuple[int, int, Event]]) -> list[Day]:
    """`events` are as `schedule` gives them."""
    household = cast.household
    diaries = [Diary(cast.scenario, household, person) for person in household.people]
    for ready, step, note in ((ready, step, note) for ready, step, event in events for note in event.notes):
        for diary in (diaries[p] for p in members(note.people)):
            if note.kind == "begin":
                diary.begin(household.activities[note.activity], step)
            elif note.kind == "trip":
                now = ready
                for hop in note.trip.hops():
                    diary.hop(hop, now := max(now, hop.first))
                    now += hop.time
            elif note.vehicle is not None:
                diary.board(household.vehicles[note.vehicle], household.people[note.driver].name, step)
    return [diary.day() for diary in diaries]
