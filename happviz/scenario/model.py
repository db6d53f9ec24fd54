"""Scenario format 1 as frozen data. Every time is a whole step."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from happviz.scenario import fields as f
from happviz.scenario.clock import Clock, seconds_of_day, whole_number
from happviz.scenario.geography import Geography

FORMAT = 1


class Row(BaseModel):
    """A frozen record that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class Node(Row):
    """A place, and where it is. A car that enters one that is not `through` must stop there, unless it is home."""

    name: f.Name
    x: f.Number | None = None
    y: f.Number | None = None
    through: f.Flag = True


class Link(Row):
    """A road between two places."""

    origin: f.Name = Field(alias="from")
    destination: f.Name = Field(alias="to")
    time: f.PositiveLength
    two_way: f.Flag = True
    cost: f.Cost | None = None
    times: f.Times = ()
    capacity: f.Cost | None = None
    storage: f.Count | None = None
    inferred: f.Flag = False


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
    """A car. `seats` counts passengers, not the driver."""

    name: f.Name
    seats: f.Count = 4
    leave_time: f.Length = 0
    park_time: f.Length = 0
    home: f.Name | None = None


class Person(Row):
    """A household member, who drives, rides or stays home all day."""

    name: f.Name
    drives: f.Names = ()
    rides_with: f.Names = ()
    vehicle_cost: f.Costs = ()
    depart: f.Window | None = None
    home_by: f.Deadline | None = None
    travel_budget: f.Length | None = None


class Activity(Row):
    """Something that one person of `who` may or must do."""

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


class Household(Row):
    """People who share vehicles and activities."""

    name: f.Name
    home: f.Name
    vehicles: tuple[Vehicle, ...] = ()
    people: tuple[Person, ...] = ()
    activities: tuple[Activity, ...] = ()


class Scenario(Row):
    """A network and the households on it. Make one with `happviz.load`."""

    format: f.Count = FORMAT
    name: f.Title = "Untitled"
    description: f.Text = ""
    horizon: f.Horizon
    travel_cost: f.Cost = 1.0
    waiting_cost: f.Cost = 1.0
    access_time: f.Length = 0
    capacity_period: f.PositiveLength = 1
    step_seconds: f.Seconds = 60
    day_start: f.DayStart | None = None
    network: Network | None = None
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    households: tuple[Household, ...]
    _geography: Geography | None = PrivateAttr(None)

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
    def places(self) -> list[str]:
        """Every place, in order of first mention."""
        ends = (end for link in self.links for end in (link.origin, link.destination))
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

    def window(self, window: tuple[int, int] | None) -> tuple[int, int]:
        """A window cut at the horizon; all day when there is none."""
        return (0, self.horizon) if window is None else (window[0], min(window[1], self.horizon))
