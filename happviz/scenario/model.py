"""Scenario format 1 as frozen data. Every time is a whole step."""

from collections.abc import Iterable, Mapping
from itertools import chain
from operator import attrgetter
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from happviz.scenario import fields as f
from happviz.scenario.clock import Clock, seconds_of_day, whole_number
from happviz.scenario.geography import Geography

FORMAT = 1
CAR = "car"


class Row(BaseModel):
    """A frozen record that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class Node(Row):
    """A place, and where it is. A car that enters one that is not `through` must stop there, unless it is home."""

    name: f.Name
    x: f.Number | None = None
    y: f.Number | None = None
    through: f.Flag = True


class Mode(Row):
    """A way to travel. It takes a street in `factor` times a car's time, or an imported one at `speed` km/h."""

    name: f.Name
    factor: f.Positive | None = None
    cost: f.Cost | None = None
    speed: f.Positive | None = None


_BUILT_IN = {CAR: {}, "walk": {"factor": 6.0, "speed": 4.8}, "bike": {"factor": 2.0, "speed": 15.0}}


class Link(Row):
    """A street between two places, or with a `mode`, a connection for that mode alone."""

    origin: f.Name = Field(alias="from")
    destination: f.Name = Field(alias="to")
    time: f.PositiveLength
    two_way: f.Flag = True
    cost: f.Cost | None = None
    times: f.Times = ()
    capacity: f.Cost | None = None
    storage: f.Count | None = None
    inferred: f.Flag = False
    mode: f.Name | None = None
    fare: f.Cost = 0.0
    every: f.PositiveLength | None = None
    departs: f.Departures | None = None


class Network(Row):
    """Where the roads come from when they are not listed: a `file`, a `place` name or a `bbox`."""

    file: f.Text | None = None
    place: f.Name | None = None
    bbox: f.Box | None = None
    rounding: Annotated[Literal["trip", "link"], f.lower_case] = "trip"
    rush_hour: f.Factors = ()
    places: f.Text | None = None
    crs: f.Name | None = None
    layer: f.Name | None = None
    places_layer: f.Name | None = None
    length_unit: f.Name | None = None
    speed_unit: f.Name | None = None
    time_unit: f.Name | None = None
    capacity_per: Annotated[Literal["lane", "link"], f.lower_case] = "lane"
    capacity_scale: f.Cost = 1.0


class Vehicle(Row):
    """A car, or another vehicle that must come home again. `seats` counts passengers, not the driver."""

    name: f.Name
    seats: f.Count = 4
    leave_time: f.Length = 0
    park_time: f.Length = 0
    home: f.Name | None = None
    mode: f.Name = CAR
    running_cost: f.Cost = 0.0


class Person(Row):
    """A household member, and the ways in which they may travel."""

    name: f.Name
    drives: f.Names = ()
    rides_with: f.Names = ()
    vehicle_cost: f.Costs = ()
    depart: f.Window | None = None
    home_by: f.LastStep | None = None
    travel_budget: f.Length | None = None
    modes: f.Names = ()


class Activity(Row):
    """Something that one person of `who`, or all of them `together`, may or must do."""

    name: f.Name
    at: f.Name
    who: f.Names | None = None
    start: f.Window | None = None
    end: f.Window | None = None
    duration: f.Length = 0
    benefit: f.Number = 0.0
    required: f.Flag = True
    group: f.Name | None = None
    pickup_at: f.Name | None = None
    together: f.Flag = False
    after: f.Names = ()


class Household(Row):
    """People who share vehicles and activities."""

    name: f.Name
    home: f.Name
    vehicles: tuple[Vehicle, ...] = ()
    people: tuple[Person, ...] = ()
    activities: tuple[Activity, ...] = ()

    def who(self, activity: Activity) -> tuple[str, ...]:
        """Who may do an activity."""
        return activity.who or tuple(person.name for person in self.people)

    @property
    def one_home(self) -> bool:
        """Whether every vehicle stands at the household's home."""
        return all(vehicle.home in (None, self.home) for vehicle in self.vehicles)


class _Notes(tuple[str, ...]):
    """Sentences about how an input was read. They never tell two scenarios apart."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Notes)

    def __hash__(self) -> int:
        return 0


class Scenario(Row):
    """A network and the households on it. Make one with `happviz.load`."""

    format: f.Count = FORMAT
    name: f.Title = "Untitled"
    description: f.Text = ""
    question: f.Text = ""
    author: f.Text = ""
    answer: f.Text = ""
    rules: Annotated[Literal["paper", "everyday"], f.lower_case] = "paper"
    horizon: f.Horizon
    travel_cost: f.Cost = 1.0
    waiting_cost: f.Cost = 1.0
    access_time: f.Length = 0
    capacity_period: f.PositiveLength = 1
    step_seconds: f.Seconds = 60
    day_start: f.DayStart | None = None
    network: Network | None = None
    nodes: tuple[Node, ...] = ()
    modes: tuple[Mode, ...] = ()
    links: tuple[Link, ...] = ()
    households: tuple[Household, ...]
    _geography: Geography | None = PrivateAttr(None)
    _notes: _Notes = PrivateAttr(_Notes())

    @model_validator(mode="wrap")
    @classmethod
    def _with_clock(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(data, Mapping):
            return handler(data)
        step_seconds = max(1, whole_number(data.get("step_seconds")) or 60)
        token = f.active_clock.set(Clock(step_seconds, seconds_of_day(data.get("day_start"))))
        try:
            return handler(data)
        finally:
            f.active_clock.reset(token)

    @property
    def clock(self) -> Clock:
        """Turns steps into clock times and back."""
        return Clock(self.step_seconds, seconds_of_day(self.day_start))

    @property
    def everyday(self) -> bool:
        """Whether the everyday rules hold, and not the paper's."""
        return self.rules == "everyday"

    @property
    def mode_names(self) -> list[str]:
        """The built-in modes, those with a row, and those that some link names."""
        named = (link.mode for link in self.links if link.mode)
        return list(dict.fromkeys([*_BUILT_IN, *(mode.name for mode in self.modes), *named]))

    def mode(self, name: str) -> Mode:
        """A mode with its defaults filled in. A row changes only the keys that it gives."""
        given = next((mode.model_dump(exclude_none=True) for mode in self.modes if mode.name == name), {})
        return Mode.model_construct(
            None, **{"name": name, "cost": self.travel_cost, **_BUILT_IN.get(name, {}), **given}
        )

    @property
    def listed_links(self) -> tuple[Link, ...]:
        """The links that the scenario lists itself. Those that come from its network follow them."""
        return self.links[: self._geography.listed] if self.network and self._geography else self.links

    @property
    def places(self) -> list[str]:
        """Every place, in order of first mention."""
        ends = chain.from_iterable(map(attrgetter("origin", "destination"), self.links))
        mapped = self._geography.nodes if self.network and self._geography else ()
        return list(dict.fromkeys([*(node.name for node in self.nodes), *mapped, *ends]))

    @property
    def zones(self) -> frozenset[str]:
        """The places that cannot be driven through."""
        listed = frozenset([node.name for node in self.nodes if not node.through])
        return listed | self._geography.zones if self.network and self._geography else listed

    @property
    def geography(self) -> Geography | None:
        """How the scenario lies on its imported network, if it has one."""
        return self._geography

    def on(self, geography: Geography | None) -> Self:
        """A copy that lies on a network."""
        copy = self.model_copy()
        copy._geography = geography
        return copy

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, doubted or ignored in reading this scenario and its network."""
        return tuple(dict.fromkeys([*self._notes, *(self._geography.notes if self._geography else ())]))

    def noting(self, notes: Iterable[str]) -> Self:
        """A copy with further notes on how it was read."""
        copy = self.model_copy()
        copy._notes = _Notes((*self._notes, *notes))
        return copy

    def home_by(self, person: Person) -> int:
        """The last step at which a person may come home."""
        return self.horizon if person.home_by is None else min(self.horizon, person.home_by)

    def window(self, window: tuple[int, int] | None) -> tuple[int, int]:
        """A window cut at the horizon; all day when there is none."""
        return (0, self.horizon) if window is None else (window[0], min(window[1], self.horizon))
