"""The travel time that a day still lacks. Such a day is unfinished, whatever a solver says of it."""

from contextlib import suppress
from itertools import combinations, pairwise
from typing import NamedTuple

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.edit import replaced
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Link, Scenario
from happviz.scenario.result import Result
from happviz.solvers.household import has_a_day

_TRYING_SECONDS = 0.5


class MissingTime(NamedTuple):
    """Two places with no time between them. With `via_home`, one can go by way of home, but that takes too long."""

    origin: str
    destination: str
    via_home: bool = False

    @property
    def question(self) -> str:
        """What to ask the user."""
        why = " There is no time to go by way of home." if self.via_home else ""
        return f"How long does it take from {self.origin} to {self.destination}?{why}"


def _neighbours(scenario: Scenario) -> dict[str, set[str]]:
    """The places that one link, or one hop of a line, joins to each place, in any mode and either direction."""
    pairs = [(link.origin, link.destination) for link in scenario.links]
    pairs += [pair for line in scenario.lines for pair in pairwise(line.stops)]
    found: dict[str, set[str]] = {place: set() for place in scenario.places}
    for first, second in pairs:
        found[first].add(second)
        found[second].add(first)
    return found


def _reached(origin: str, neighbours: dict[str, set[str]], avoided: str | None = None) -> set[str]:
    """The places that are joined to `origin`, and not only through the place `avoided`."""
    reached, unvisited = {origin}, [origin]
    while unvisited:
        unvisited += (new := neighbours[unvisited.pop()] - reached - {avoided})
        reached |= new
    return reached


def _unconnected(scenario: Scenario, neighbours: dict[str, set[str]]) -> MissingTime | None:
    """The first activity's place that nothing joins to its household's home."""
    reached_from: dict[str, set[str]] = {}
    for household in scenario.households:
        if household.home not in reached_from:
            reached = _reached(household.home, neighbours)
            reached_from |= dict.fromkeys(reached, reached)
        for activity in household.activities:
            if activity.at not in reached_from[household.home]:
                return MissingTime(household.home, activity.at)
    return None


def _shortcut_needed(result: Result, neighbours: dict[str, set[str]]) -> MissingTime | None:
    """Two places of a clash between which the only way leads through home, and whose own time might give a day."""
    scenario, household = result.scenario, result.scenario.households[0]
    if not result.clash or len(scenario.households) > 1:
        return None
    modes = {link.mode for link in scenario.links}
    deadline = Deadline(_TRYING_SECONDS)
    with suppress(OutOfTimeError, LimitError):
        for first, second in combinations((place for place in result.clash.places if place != household.home), 2):
            if second not in _reached(first, neighbours, avoided=household.home):
                added = [Link.model_construct(origin=first, destination=second, time=1, mode=mode) for mode in modes]
                if has_a_day(replaced(scenario, ("links",), (*scenario.links, *added)), household, deadline):
                    return MissingTime(first, second, via_home=True)
    return None


def missing_time(result: Result) -> MissingTime | None:
    """The next travel time to ask for, or None if the day lacks none. A day on imported streets never does."""
    if result.scenario.network:
        return None
    neighbours = _neighbours(result.scenario)
    return _unconnected(result.scenario, neighbours) or _shortcut_needed(result, neighbours)
