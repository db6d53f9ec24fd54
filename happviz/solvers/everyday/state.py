"""A partial day: where everyone is, what is still open, and its timing."""

from typing import Literal, NamedTuple, TypeVar

from happviz.solvers.everyday.timing import Timing
from happviz.solvers.everyday.trips import Trip

T = TypeVar("T")
AT_HOME, ABOARD = -1, -2  # where a person is; any other value is the activity that they are at or have just left


class OnTour(NamedTuple):
    """A vehicle that is out. Its passengers share its clock, and its driver has their own."""

    place: int
    driver: int
    riders: int

    @property
    def party(self) -> int:
        """The driver and the passengers."""
        return self.riders | 1 << self.driver


class State(NamedTuple):
    """All that the rest of the day depends on."""

    timing: Timing
    whereabouts: tuple[int, ...]  # of each person
    tours: tuple[OnTour | None, ...]  # of each vehicle; None at home
    at_doors: tuple[tuple[int, int], ...]  # (activity, people) for those who wait for company or for an `after`
    idle: int  # the clocks of the people and vehicles whose next event is left to someone else to begin
    still_open: int  # the activities that may yet be begun
    trips: int  # counted for each person, to break ties


class Action(NamedTuple):
    """What an event means in the plan: some people `board` a vehicle, take a `trip` or `begin` an activity."""

    kind: Literal["board", "trip", "begin"]
    people: int
    vehicle: int | None
    driver: int | None
    trip: Trip | None
    activity: int


def put(values: tuple[T, ...], index: int, value: T) -> tuple[T, ...]:
    """A tuple with one value changed."""
    return (*values[:index], value, *values[index + 1 :])


def put_all(whereabouts: tuple[int, ...], people: int, where: int) -> tuple[int, ...]:
    """The whereabouts with some people moved."""
    return tuple([where if people >> p & 1 else old for p, old in enumerate(whereabouts)])
