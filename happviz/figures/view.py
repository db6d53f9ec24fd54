"""One household of a scenario or a result, with all that several figures ask of it: colours, rows, days, prisms."""

from functools import cached_property
from itertools import pairwise

from happviz.figures.graph_layout import Positions
from happviz.figures.line_rides import stop_by_stop
from happviz.figures.positions import positions
from happviz.figures.rule_sets import rule_set
from happviz.figures.theme import GREY, PALETTE, short
from happviz.scenario.cache_keys import kept_by_scenario
from happviz.scenario.edit import without_benefits
from happviz.scenario.episodes import Episode, episodes
from happviz.scenario.errors import InputError, LimitError, suggest
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import Person, Scenario
from happviz.scenario.plan import Tour
from happviz.scenario.result import Result
from happviz.scenario.words import activity_titles, day_words
from happviz.spacetime.capacity import without_capacity
from happviz.spacetime.prism import Prism, Prisms, build_prisms
from happviz.spacetime.roads import REDUCE_ABOVE, build_roads, places_of

Subject = Scenario | Result
_QUICK_WORK, _MOST_WORK = 25_000, 60_000  # moves tried for a prism; few, since all visitors wait for it
NO_PLAN = "There is no plan to draw."


@kept_by_scenario(16)
def _exact_prisms(scenario: Scenario) -> Prisms | None:
    """The prisms with every state tracked, if that is quick. Either answer is kept, since several figures ask."""
    try:
        return build_prisms(without_capacity(scenario), scenario.households[0], limit=_QUICK_WORK, coarsen=False)
    except LimitError:
        return None


@kept_by_scenario(16)
def _prisms(scenario: Scenario) -> Prisms | str:
    """The prisms, or why they are too large."""
    try:
        roads, household = without_capacity(scenario), scenario.households[0]
        return _exact_prisms(scenario) or build_prisms(roads, household, limit=_MOST_WORK)
    except LimitError as error:
        return str(error)


class View:
    """A household (the first, unless named) in a scenario, with its `plan` and `tours` if it was solved.

    `drivers` and `with_prism` are people's names. `plan_word` is what a legend calls the plan.
    """

    def __init__(self, subject: Subject, household: str | None = None) -> None:
        self.scenario = subject.scenario if isinstance(subject, Result) else subject
        names = [each.name for each in self.scenario.households]
        if household is not None and household not in names:
            raise InputError(f'No household is called "{household}".{suggest(household, names)}')
        index = 0 if household is None else names.index(household)
        self.household = self.scenario.households[index]
        self.clock = self.scenario.clock
        self.rules = rule_set(self.scenario)
        self.plan = subject.households[index] if isinstance(subject, Result) and subject.households else None
        self._infeasible = isinstance(subject, Result) and subject.status == "infeasible" and len(names) == 1
        self.tours = self.plan.tours if self.plan else ()
        self.plan_word = "optimum" if isinstance(subject, Result) and subject.status == "optimal" else "plan"
        self.drivers = [person.name for person in self.household.people if person.drives]
        self.with_prism = [person.name for person in self.household.people if self.rules.has_prism(person)]
        self._colours = {person.name: PALETTE[i % len(PALETTE)] for i, person in enumerate(self.household.people)}

    @property
    def no_day(self) -> bool:
        """Whether the household is known to have no feasible day."""
        if self.plan or self._infeasible:
            return self._infeasible
        return self.exact_prisms is not None and not self.exact_prisms.feasible

    @cached_property
    def exact_prisms(self) -> Prisms | None:
        """The same as `prisms`, but None unless there are states and every one is quickly tracked."""
        if not self.rules.has_states:
            return None
        return _exact_prisms(without_benefits(self.scenario, self.household))

    def person(self, name: str) -> Person:
        """A member of the household."""
        return next(person for person in self.household.people if person.name == name)

    def colour(self, person: str | None) -> str:
        """A person's colour in every figure."""
        return self._colours.get(person or "", GREY)

    def activity_colour(self, name: str) -> str:
        """The colour of whoever does an activity, or of the only one who may; else grey."""
        who = next(activity.who for activity in self.household.activities if activity.name == name) or self._colours
        only = next(iter(who)) if len(who) == 1 else None
        done = self.plan.participants.get(name, (only,)) if self.plan else (only,)
        return self.colour(done[0] if len(done) == 1 else None)

    def driver(self, name: str | None) -> str | None:
        """The named driver, or by default the one with the busiest tour; None if nobody may drive.

        Under everyday rules anyone may be named.
        """
        if name is not None and name not in self.with_prism:
            raise InputError(f'"{name}" is not {self.rules.with_prism_words}.{suggest(name, self.with_prism)}')
        busiest = max(self.tours, key=lambda tour: len(tour.stops), default=None)
        return name or (busiest.driver if busiest else next(iter(self.with_prism), None))

    def tour_of(self, driver: str) -> Tour | None:
        """A driver's tour, if they make one."""
        return next((tour for tour in self.tours if tour.driver == driver), None)

    @cached_property
    def episodes(self) -> dict[str, list[Episode]]:
        """The day of each person who does anything, in the household's order. Rides go from stop to stop."""
        found = [
            episode._replace(legs=tuple(part for leg in episode.legs for part in stop_by_stop(self.scenario, leg)))
            for episode in (episodes(self.plan) if self.plan else [])
        ]
        days = {person.name: [each for each in found if each.person == person.name] for person in self.household.people}
        return {name: day for name, day in days.items() if day}

    @cached_property
    def titles(self) -> dict[str, str]:
        """What each activity is called in figures."""
        return activity_titles(self.household, self.scenario.description)

    @property
    def plan_in_words(self) -> str:
        """The plan in a sentence for each person."""
        return day_words(self.household, self.plan, self.clock, self.titles) if self.plan else ""

    @cached_property
    def prisms(self) -> Prisms:
        """The household's prisms. Raises LimitError when they are too large."""
        if isinstance(found := _prisms(without_benefits(self.scenario, self.household)), str):
            raise LimitError(found)
        return found

    def prisms_of(self, driver: str) -> list[Prism]:
        """The prisms of a driver's crews."""
        return [prism for prism in self.prisms.prisms if prism.crew.driver == driver]

    @cached_property
    def positions(self) -> Positions:
        """Where each place is drawn."""
        return positions(self.scenario)

    @cached_property
    def small(self) -> bool:
        """Whether there is room to name every place."""
        return len(self.scenario.places) <= REDUCE_ABOVE and self.streets is None

    @property
    def streets(self) -> RoadGraph | None:
        """The imported network, if it can be drawn as a map."""
        geography = self.scenario.geography
        return geography.graph if geography and geography.graph.located else None

    @cached_property
    def places(self) -> list[str]:
        """The places that get a name or a row: nearest to home first, and in a large network only the household's."""
        places = self.scenario.places if self.small else places_of(self.household)
        trips = build_roads(self.scenario).fastest(self.household.home, places)
        steps: dict[str, float] = {place: trip[0] for place, trip in trips.items()}
        for line in self.scenario.lines:  # a stop that no road reaches follows its neighbour on the line
            for direction in (1, -1):
                runs = zip(pairwise(line.stops[::direction]), line.run_times[::direction], strict=True)
                for (stop, following), time in runs:
                    if stop in steps:
                        steps.setdefault(following, steps[stop] + time)
        return sorted(places, key=lambda place: steps.get(place, float("inf")))

    @cached_property
    def rows(self) -> dict[tuple[str, str], int]:
        """The rows of a space-time diagram: each ("place", name), followed by its ("activity", name) rows."""
        keys = []
        for place in self.places:
            keys += [("place", place), *(("activity", a.name) for a in self.household.activities if a.at == place)]
        return {key: row for row, key in enumerate(keys)}

    @property
    def place_rows(self) -> dict[str, int]:
        """The row of each place."""
        return {place: self.rows["place", place] for place in self.places}

    @property
    def row_labels(self) -> list[str]:
        """The tick labels of those rows."""
        return [
            f"<b>{self.place_label(name)}</b>"
            if kind == "place"
            else f"<span style='color:{self.activity_colour(name)}'>{short(self.titles[name])}</span>"
            for kind, name in self.rows
        ]

    def place_label(self, place: str) -> str:
        """A place's name, with a hint where it would not say that it is the home."""
        name = f"node {place}" if place.isdigit() else place
        return short(name) + (" (home)" if place == self.household.home and "home" not in place.lower() else "")

    @property
    def shown_steps(self) -> tuple[int, int]:
        """The first and the last step to show: the part of the day that the plan covers, and a little more."""
        first = min((day[0].start for day in self.episodes.values()), default=0)
        last = max((day[-1].end for day in self.episodes.values()), default=self.scenario.horizon)
        pad = max(1, (last - first) // 30)
        return max(0, first - pad), min(self.scenario.horizon, last + pad)
