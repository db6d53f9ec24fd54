"""A partial day: where everyone is, what is still open, and its timing."""

from typing import Any, NamedTuple, TypeVar

from happviz.solvers.everyday.timing import Timing
from happviz.solvers.everyday.trips import Trip

T = TypeVar("T")
make: Any = tuple.__new__  # make(State, fields) is three times as fast as State(*fields)
AT_HOME, ABOARD = -1, -2  # where a person is; any other value is the activity that they are at or have just left
# How a person goes on: from home, as they like, only as a passenger, as a driver, or into an activity on foot or not.
HOME, FREE, RIDING, DRIVING, AT_DOOR, DRIVER_AT_DOOR = range(6)


class Outing(NamedTuple):
    """A vehicle on a tour. Its passengers share its clock, and its driver has their own."""

    place: int
    driver: int
    riders: int


class State(NamedTuple):
    """`doors` lists (activity, people) for those who are ready to begin it and wait for company or for an `after`.

    `idle` holds the clocks of the people and vehicles whose next event is left to someone else to begin.
    """

    timing: Timing
    spots: tuple[int, ...]
    outings: tuple[Outing | None, ...]
    doors: tuple[tuple[int, int], ...]
    idle: int
    open: int
    trips: int  # counted for each person, to break ties


class Note(NamedTuple):
    """What an event means: people `board` a vehicle, take a `trip` or `begin` an activity."""

    kind: str
    people: int
    vehicle: int | None
    driver: int | None
    trip: Trip | None
    activity: int


def put(values: tuple[T, ...], index: int, value: T) -> tuple[T, ...]:
    """A tuple with one value changed."""
    return (*values[:index], value, *values[index + 1 :])
