"""Warnings about links, modes and departures that are valid, but may not do what their author expects."""

from collections.abc import Iterator
from operator import attrgetter

from happviz.scenario.model import CAR, Link, Scenario
from happviz.scenario.timetable_warnings import timetable_warnings

_MOST_NAMES = 5


def travel_warnings(scenario: Scenario) -> list[str]:
    """Sentences on a `depart` that does not close, modes that lead nowhere, timetables, and links listed twice."""
    warnings: list[str] = []
    if not scenario.rule_set.depart_closes:
        warnings += _ignored_departure_limits(scenario)
    if scenario.rule_set.has_modes:
        warnings += [*_modes_without_effect(scenario), *timetable_warnings(scenario)]
    return [*warnings, *_links_listed_both_ways(scenario)]


def _ignored_departure_limits(scenario: Scenario) -> Iterator[str]:
    people = (person for household in scenario.households for person in household.people)
    if limited := list(dict.fromkeys(p.name for p in people if p.depart and p.depart[1] < scenario.horizon)):
        others = " and others" if len(limited) > _MOST_NAMES else ""
        yield (
            f"The last time of depart does not apply to {', '.join(limited[:_MOST_NAMES])}{others}: "
            "under everyday rules anyone may go out again later."
        )


def _modes_without_effect(scenario: Scenario) -> Iterator[str]:
    linked = {link.mode for link in scenario.links}  # None stands for streets
    linked |= {line.mode for line in scenario.lines}
    used = {mode for household in scenario.households for person in household.people for mode in person.modes}
    used |= {vehicle.mode for household in scenario.households for vehicle in household.vehicles}
    for name in sorted(used):
        takes_streets = None in linked and (name == CAR or scenario.mode(name).factor)
        if linked and name not in linked and not takes_streets:
            yield f"No link can be taken by {name}."
    for mode in scenario.modes:
        if mode.speed and not scenario.network:
            yield f"The speed of {mode.name} applies only to imported streets."
        if mode.ways and not scenario.network:
            yield f"The ways of {mode.name} apply only to imported streets."


def _links_listed_both_ways(scenario: Scenario) -> Iterator[str]:
    """One sentence on the pairs of links that seem meant for one direction each, though one of them serves both."""
    if not any(map(attrgetter("two_way"), scenario.listed_links)):
        return
    seen: dict[tuple[str, str, str | None], Link] = {}
    found = []
    for link in scenario.listed_links:
        back = seen.get((link.destination, link.origin, link.mode))
        if back and (back.two_way or link.two_way) and link.origin != link.destination:
            ends = {"origin": link.origin, "destination": link.destination, "two_way": link.two_way}
            limited = link.capacity is not None or link.storage is not None
            if limited or back.model_copy(update=ends) != link:
                found.append(back)
        seen[link.origin, link.destination, link.mode] = link
    if found:
        more = f", as do {len(found) - 1:,} more pairs" if len(found) > 1 else ""
        yield (
            f"{found[0].origin} and {found[0].destination} have a link listed in each direction{more}. A two-way link "
            "serves both directions; set two_way = false on each row to keep it to its own."
        )
