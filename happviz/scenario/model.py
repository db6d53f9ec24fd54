"""Scenario format 1 as frozen data. Every time is a whole step, but for those of timetables.

Each key is declared here and nowhere else; declarations.py explains a line such as `Annotated[f.Price, Key(...)]`.
"""

from collections.abc import Iterable, Mapping
from itertools import chain
from operator import attrgetter
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from happviz.scenario import fields as f
from happviz.scenario.clock import Clock, seconds_of_day, whole_number
from happviz.scenario.declarations import Key, Table
from happviz.scenario.geography import WALKING_SPEED, Geography
from happviz.scenario.rule_sets import RULE_SETS, RuleSet

FORMAT = 1
CAR = "car"
ON_FOOT = ("walk", "wheelchair")  # the kinds of ways on which a one-way street may be taken both ways

RowName = Annotated[f.Name, Key("A name of your choice", width=10)]
_LINK_END = Key("A place; a new name makes a new place", width=10, refers_to="place")
_COORDINATE = Key("Where to draw it", blank="auto")
_MODE_HINT = "On a link, the one mode that it serves, such as bus; blank for a street. On a vehicle, blank for car"


class Row(BaseModel):
    """A frozen record that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class Node(Row):
    """A place, and where it is. A car that enters one that is not `through` must stop there, unless it is home."""

    name: RowName
    x: Annotated[f.Number | None, _COORDINATE] = None
    y: Annotated[f.Number | None, _COORDINATE] = None
    through: Annotated[f.Flag, Key("Whether a car may pass through without stopping", width=5)] = True


class Mode(Row):
    """A way to travel. It takes a street in `factor` times a car's time, or an imported one at `speed` km/h."""

    name: RowName
    factor: Annotated[
        f.Positive | None,
        Key("Its time on a street, as a multiple of a car's: 6 for walk, 2 for bike, else none", blank="usual"),
    ] = None
    cost: Annotated[
        f.Price | None, Key("Cost of a step by this mode, for each person", blank="travel cost", width=8)
    ] = None
    speed: Annotated[
        f.Positive | None, Key("In km/h, on imported streets: 4.8 for walk, 15 for bike", blank="usual")
    ] = None
    ways: Annotated[
        f.Ways | None,
        Key("Whose ways it uses on imported streets: walk, wheelchair, bike or car", blank="usual", width=9),
    ] = None


_USUAL_SPEEDS = {"walk": WALKING_SPEED, "wheelchair": WALKING_SPEED, "bike": 15.0}  # on each kind of ways
_BUILT_IN = {
    CAR: {},
    "walk": {"factor": 6.0, "speed": _USUAL_SPEEDS["walk"]},
    "bike": {"factor": 2.0, "speed": _USUAL_SPEEDS["bike"]},
}


class Link(Row):
    """A street between two places, or with a `mode`, a connection for that mode alone."""

    origin: Annotated[f.Name, _LINK_END] = Field(alias="from")
    destination: Annotated[f.Name, _LINK_END] = Field(alias="to")
    time: Annotated[
        f.PositiveLength, Key("A length such as 12 min, or steps: by car, unless the link has a mode", width=7)
    ]
    two_way: Annotated[f.Flag, Key("Whether it may be driven back too", width=5)] = True
    cost: Annotated[
        f.Price | None,
        Key(
            "A fixed cost in place of the travel cost per step",
            blank="by time",
            width=8,
            rules="paper",
            instead="Give the link a fare, or the vehicle a running_cost.",
        ),
    ] = None
    times: Annotated[
        f.Times,
        Key(
            "Changes through the day: 30=12, 60=8 means 12 steps from step 30, and 8 from step 60",
            blank="constant",
            width=14,
        ),
    ] = ()
    capacity: Annotated[
        f.Amount | None,
        Key("Vehicles that may enter per capacity period, each way", blank="any", width=5, rules="paper"),
    ] = None
    storage: Annotated[
        f.Count | None, Key("Vehicles that fit on it at once, each way", blank="any", width=5, rules="paper")
    ] = None
    inferred: Annotated[f.Flag, Key("Worked back from published results", width=5)] = False
    mode: Annotated[f.Name | None, Key(_MODE_HINT, rules="everyday")] = None
    fare: Annotated[
        f.Price, Key("Paid each time it is taken. On a street it is a toll, for cars only", width=5, rules="everyday")
    ] = 0.0
    every: Annotated[
        f.ExactLength | None,
        Key("Time between departures, counted from the start of the day", blank="any time", width=7, rules="everyday"),
    ] = None
    departs: Annotated[
        f.ExactTimes | None,
        Key("The times of departure, separated by commas", blank="any time", width=12, rules="everyday"),
    ] = None


class Line(Row):
    """A bus or a train that calls at its `stops` in turn, and is paid for once. Its times may fall between steps."""

    name: RowName
    stops: Annotated[
        f.Stops,
        Key("The places where it calls, in order, separated by commas", width=24, refers_to="place"),
    ]
    run_times: Annotated[f.RunTimes, Key("From each stop to the next, such as 6 min, 9 min", width=16)]
    mode: Annotated[f.Name, Key("Whoever has this among their modes may board")] = "bus"
    every: Annotated[f.ExactLength | None, Key("Time between departures", blank="", width=7)] = None
    first: Annotated[f.ExactTime, Key("When it first leaves its first stop", blank="day start", width=8)] = 0
    last: Annotated[f.ExactTime | None, Key("The latest that it leaves its first stop", blank="day end", width=7)] = (
        None
    )
    departs: Annotated[
        f.ExactTimes | None,
        Key("In place of every: when it leaves its first stop, separated by commas", blank="", width=12),
    ] = None
    fare: Annotated[f.Price, Key("Paid once for a ride, however far", width=5)] = 0.0
    two_way: Annotated[f.Flag, Key("Whether it also leaves its last stop at the same times", width=5)] = True


class Network(Row):
    """Where the roads come from when they are not listed: a `file`, a `place` name or a `bbox`."""

    file: Annotated[f.Text | None, Key("A file of roads, in place of the links table", blank="none", width=10)] = None
    place: Annotated[
        f.Name | None, Key("A town whose streets are downloaded, in place of a file", blank="none", width=10)
    ] = None
    bbox: Annotated[f.Box | None, Key()] = None
    rounding: Annotated[f.Rounding, Key("trip or link")] = "trip"
    rush_hour: Annotated[f.Factors, Key("Factors on travel time: 7:30=1.5, 9:00=1", blank="none", width=10)] = ()
    places: Annotated[f.Text | None, Key()] = None
    crs: Annotated[f.Name | None, Key()] = None
    layer: Annotated[f.Name | None, Key()] = None
    places_layer: Annotated[f.Name | None, Key()] = None
    length_unit: Annotated[f.Name | None, Key()] = None
    speed_unit: Annotated[f.Name | None, Key()] = None
    time_unit: Annotated[f.Name | None, Key()] = None
    capacity_per: Annotated[f.CapacityPer, Key()] = "lane"
    capacity_scale: Annotated[f.Amount, Key()] = 1.0


class Vehicle(Row):
    """A car, or another vehicle that must come home again. `seats` counts passengers, not the driver."""

    name: RowName
    seats: Annotated[f.Count, Key("Seats for passengers", width=5, varies=True)] = 4
    leave_time: Annotated[
        f.Length,
        Key(
            "From setting out to the home node",
            rules="paper",
            instead="Add it to the links from home, or charge for each tour with vehicle_cost.",
        ),
    ] = 0
    park_time: Annotated[
        f.Length,
        Key(
            "From the home node to being home",
            rules="paper",
            instead="Add it to the links to home, or use access_time.",
        ),
    ] = 0
    home: Annotated[
        f.Name | None,
        Key(
            "Where tours start and end",
            width=10,
            refers_to="place",
            rules="paper",
            instead="Every vehicle stands at the household's home.",
        ),
    ] = None
    mode: Annotated[f.Name, Key(_MODE_HINT, blank="", rules="everyday")] = CAR
    running_cost: Annotated[
        f.Price, Key("Cost of a step on the road, paid by the driver", width=7, rules="everyday")
    ] = 0.0


class Person(Row):
    """A household member, and the ways in which they may travel."""

    name: RowName
    drives: Annotated[
        f.Names, Key("Vehicles, separated by commas", blank="nothing", width=10, refers_to="vehicle")
    ] = ()
    rides_with: Annotated[
        f.Names, Key("Drivers, separated by commas", blank="nobody", width=10, refers_to="person")
    ] = ()
    vehicle_cost: Annotated[
        f.Prices, Key("Such as v1=2, v2=1", blank="0", width=11, refers_to="vehicle", varies=True)
    ] = ()
    depart: Annotated[f.Window | None, Key("time to set out", blank="any", label="departure")] = None
    home_by: Annotated[f.LastStep | None, Key("Latest time to be home", blank="any")] = None
    travel_budget: Annotated[
        f.Length | None,
        Key(
            "Most steps on links when driving",
            blank="any",
            width=7,
            rules="paper",
            instead="Raise the mode's cost or the vehicle's running_cost, or set home_by.",
        ),
    ] = None
    modes: Annotated[
        f.Names, Key("Ways to travel alone, such as walk, bus", blank="none", width=10, rules="everyday")
    ] = ()


class Activity(Row):
    """Something that one person of `who`, or all of them `together`, may or must do."""

    name: RowName
    at: Annotated[f.Name, Key("The place", width=10, refers_to="place")]
    who: Annotated[
        f.Names | None, Key("Who may do it, separated by commas", blank="anyone", width=10, refers_to="person")
    ] = None
    start: Annotated[f.Window | None, Key("begin or drop-off", blank="any")] = None
    end: Annotated[f.Window | None, Key("end or pick-up", blank="any")] = None
    duration: Annotated[f.Length, Key("Its least length", width=8)] = 0
    benefit: Annotated[
        f.Benefit, Key("The travel that one would give for it: 30 is 30 minutes, at the usual costs", width=5)
    ] = 0.0
    required: Annotated[f.Flag, Key("Whether it must be performed", width=5)] = True
    group: Annotated[f.Name | None, Key("Activities in one group are alternatives", blank="none", width=9)] = None
    pickup_at: Annotated[
        f.Name | None,
        Key(
            "Where a passenger is picked up",
            blank="same",
            width=7,
            refers_to="place",
            rules="paper",
            instead="Add a second activity at that place, and give the person a mode such as walk.",
        ),
    ] = None
    together: Annotated[f.Flag, Key("Whether all of who do it, at the same time", width=5, rules="everyday")] = False
    after: Annotated[
        f.Names,
        Key(
            "Activities that must be over first, if they are done",
            blank="none",
            width=10,
            refers_to="activity",
            rules="everyday",
        ),
    ] = ()
    prefer: Annotated[
        f.Preferred | None,
        Key("time to begin at no extra cost", blank="any", label="preferred", rules="everyday", or_one_time=True),
    ] = None
    early_cost: Annotated[
        f.Price | None,
        Key("Cost of each step that it begins before the preferred time", blank="usual", rules="everyday"),
    ] = None
    late_cost: Annotated[
        f.Price | None,
        Key("Cost of each step that it begins after the preferred time", blank="usual", rules="everyday"),
    ] = None


class Household(Row):
    """People who share vehicles and activities."""

    name: RowName
    home: Annotated[f.Name, Key("Where tours start and end", width=10, refers_to="place")]
    vehicles: Annotated[tuple[Vehicle, ...], Table("vehicle", most_rows=50)] = ()
    people: Annotated[tuple[Person, ...], Table("person", most_rows=200)] = ()
    activities: Annotated[tuple[Activity, ...], Table("activity", most_rows=200)] = ()

    def who(self, activity: Activity) -> tuple[str, ...]:
        """Who may do an activity."""
        return activity.who or tuple(person.name for person in self.people)

    @property
    def one_home(self) -> bool:
        """Whether every vehicle stands at the household's home."""
        return all(vehicle.home in (None, self.home) for vehicle in self.vehicles)


class Note(NamedTuple):
    """A sentence about how an input was read. One about a single cell has its `key`, and its row's name if any."""

    text: str
    key: str | None = None
    row_name: str | None = None


class _Notes(tuple[Note, ...]):
    """A scenario's notes. They never tell two scenarios apart."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Notes)

    def __hash__(self) -> int:
        return 0


class Scenario(Row):
    """A network and the households on it. Make one with `happviz.load`."""

    format: Annotated[f.Count, Key()] = FORMAT
    name: Annotated[f.Title, Key("A name of your choice", blank="", width=10)] = "Untitled"
    description: Annotated[f.Text, Key("Shown in the report", width=10)] = ""
    question: Annotated[f.Text, Key("What a teacher asks about this day", width=10)] = ""
    author: Annotated[f.Text, Key("Who hands it in", width=10)] = ""
    answer: Annotated[f.Text, Key("Their answer to the question", width=10)] = ""
    hand_out: Annotated[
        f.Flag, Key("Whether reports leave out the benefit sliders and break points, which give answers away", width=5)
    ] = False
    rules: Annotated[
        f.RulesName, Key("paper, or everyday for walking, buses, shared cars and joint activities", width=8)
    ] = "paper"
    horizon: Annotated[f.Horizon, Key("The last step of the day")]
    travel_cost: Annotated[f.Price, Key("Cost of a step on the move")] = 1.0
    waiting_cost: Annotated[f.Price, Key("Cost of a step spent waiting away from home")] = 1.0
    early_cost: Annotated[
        f.Price, Key("Cost of each step that an activity begins before its preferred time", rules="everyday")
    ] = 0.6
    late_cost: Annotated[
        f.Price, Key("Cost of each step that an activity begins after its preferred time", rules="everyday")
    ] = 2.4
    access_time: Annotated[f.Length, Key("From a place's node to the door, and again back")] = 0
    capacity_period: Annotated[
        f.PositiveLength, Key("The period over which capacity is counted", rules="paper", varies=False)
    ] = 1
    step_seconds: Annotated[f.Seconds, Key("Seconds in a step")] = 60
    day_start: Annotated[f.DayStart | None, Key("The clock time of step 0, such as 6:00", blank="none")] = None
    network: Network | None = None
    nodes: Annotated[tuple[Node, ...], Table("place", most_rows=500_000)] = ()
    modes: Annotated[tuple[Mode, ...], Table("mode", most_rows=50, rules="everyday")] = ()
    links: Annotated[tuple[Link, ...], Table("link", most_rows=1_000_000)] = ()
    lines: Annotated[tuple[Line, ...], Table("line", most_rows=500, rules="everyday")] = ()
    households: Annotated[tuple[Household, ...], Table("household", most_rows=100_000)]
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
    def rule_set(self) -> RuleSet:
        """The facts about the set of rules that holds."""
        return RULE_SETS[self.rules]

    @property
    def mode_names(self) -> list[str]:
        """The built-in modes, those with a row, and those that some link or line names."""
        named = chain((link.mode for link in self.links if link.mode), (line.mode for line in self.lines))
        return list(dict.fromkeys([*_BUILT_IN, *(mode.name for mode in self.modes), *named]))

    def mode(self, name: str) -> Mode:
        """A mode with its defaults filled in. A row changes only the keys that it gives."""
        given = next((mode.model_dump(exclude_none=True) for mode in self.modes if mode.name == name), {})
        usual = {"ways": name if name in _USUAL_SPEEDS else CAR, "speed": _USUAL_SPEEDS.get(given.get("ways", ""))}
        return Mode.model_construct(
            None, **{"name": name, "cost": self.travel_cost, **usual, **_BUILT_IN.get(name, {}), **given}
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
        stops = (stop for line in self.lines for stop in line.stops)
        return list(dict.fromkeys([*(node.name for node in self.nodes), *mapped, *ends, *stops]))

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
        """What was assumed, ignored or warned of in reading this scenario and its network."""
        of_network = self._geography.notes if self._geography else ()
        return tuple(dict.fromkeys([*(note.text for note in self._notes), *of_network]))

    @property
    def own_notes(self) -> tuple[Note, ...]:
        """The notes on the scenario's own cells, without those on its network."""
        return tuple(self._notes)

    def noting(self, notes: Iterable[str | Note]) -> Self:
        """A copy with further notes on how it was read."""
        copy = self.model_copy()
        copy._notes = _Notes((*self._notes, *(Note(note) if isinstance(note, str) else note for note in notes)))
        return copy

    def home_by(self, person: Person) -> int:
        """The last step at which a person may come home."""
        return self.horizon if person.home_by is None else min(self.horizon, person.home_by)

    def window(self, window: tuple[int, int] | None) -> tuple[int, int]:
        """A window cut at the horizon; all day when there is none."""
        return (0, self.horizon) if window is None else (window[0], min(window[1], self.horizon))
