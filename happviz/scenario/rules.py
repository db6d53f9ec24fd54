"""Which keys belong to which set of rules, and what the everyday keys must satisfy."""

from collections.abc import Iterator
from operator import attrgetter
from typing import TypeVar

from happviz.scenario.errors import Fault, Location, unknown
from happviz.scenario.model import CAR, Household, Link, Row, Scenario

R = TypeVar("R", bound=Row)
EVERYDAY_ONLY = {
    "links": ("mode", "fare", "every", "departs"),
    "vehicles": ("mode", "running_cost"),
    "people": ("modes",),
    "activities": ("together", "after"),
}
# Each key, with what to use instead.
PAPER_ONLY = {
    "links": {"cost": "Give the link a fare, or the vehicle a running_cost."},
    "vehicles": {
        "leave_time": "Add it to the links from home, or charge for each tour with vehicle_cost.",
        "park_time": "Add it to the links to home, or use access_time.",
        "home": "Every vehicle stands at the household's home.",
    },
    "people": {"travel_budget": "Raise the mode's cost or the vehicle's running_cost, or set home_by."},
    "activities": {"pickup_at": "Add a second activity at that place, and give the person a mode such as walk."},
}
SWITCH = 'Set rules = "everyday".'


def rules_of(table: str, key: str) -> str:
    """The one set of rules under which a key may be given, or "" for both."""
    if table == "modes" or key in EVERYDAY_ONLY.get(table, ()):
        return "everyday"
    return "paper" if key in PAPER_ONLY.get(table, ()) or key in ("capacity", "storage", "capacity_period") else ""


def rows_of(scenario: Scenario) -> Iterator[tuple[Location, Row]]:
    """Each row that may hold a key of one set of rules only."""
    yield from ((("links", index), link) for index, link in enumerate(scenario.links))
    for h, household in enumerate(scenario.households):
        for table in ("vehicles", "people", "activities"):
            yield from ((("households", h, table, index), row) for index, row in enumerate(getattr(household, table)))


def check_rules(scenario: Scenario) -> Iterator[Fault]:
    """The keys that were given under the wrong set of rules."""
    if scenario.modes and not scenario.everyday:
        yield ("modes", 0, "name"), f"modes need everyday rules. {SWITCH}"
    for where, row in rows_of(scenario):
        table, given = str(where[-2]), row.model_fields_set
        if scenario.everyday:
            for key, instead in PAPER_ONLY[table].items():
                if key in given:
                    yield (*where, key), f"{key} has no meaning under everyday rules. {instead}"
        else:
            yield from (
                ((*where, k), f"{k} needs everyday rules. {SWITCH}") for k in EVERYDAY_ONLY[table] if k in given
            )


def check_modes(scenario: Scenario) -> Iterator[Fault]:
    """The faults of the everyday keys."""
    if not scenario.everyday:
        return
    floor = f"is below waiting_cost = {scenario.waiting_cost:g}, so people would travel to pass the time."
    if scenario.travel_cost < scenario.waiting_cost:
        yield ("travel_cost",), f"travel_cost = {scenario.travel_cost:g} {floor} Raise it, or lower waiting_cost."
    for index, mode in enumerate(scenario.modes):
        if mode.cost is not None and mode.cost < scenario.waiting_cost:
            yield ("modes", index, "cost"), f"cost = {mode.cost:g} {floor} Raise it, or lower waiting_cost."
        for key in ("factor", "speed"):
            if mode.name == CAR and getattr(mode, key) is not None:
                yield ("modes", index, key), f"a car has no {key}: it takes a street in the street's own time."
    for index, link in enumerate(scenario.listed_links):
        for key in ("every", "departs"):
            if link.mode is None and getattr(link, key) is not None:
                yield ("links", index, key), f'{key} needs a mode on the same link, such as mode = "bus".'
    known = scenario.mode_names
    for h, household in enumerate(scenario.households):
        yield from _check_household(("households", h), household, known)


def _check_household(where: Location, household: Household, known: list[str]) -> Iterator[Fault]:
    what = "a mode: no link names it, and it has no row in modes"
    for index, vehicle in enumerate(household.vehicles):
        yield from unknown((*where, "vehicles", index, "mode"), [vehicle.mode], known, what)
    for index, person in enumerate(household.people):
        cell = (*where, "people", index, "modes")
        if CAR in person.modes:
            yield cell, 'modes cannot hold "car". Name a vehicle in drives, or a driver in rides_with.'
        yield from unknown(cell, [m for m in person.modes if m != CAR], [m for m in known if m != CAR], what)
    named = {activity.name: activity for activity in household.activities}
    groups = {activity.group for activity in household.activities} - named.keys()
    for index, activity in enumerate(household.activities):
        cell = (*where, "activities", index, "after")
        for name in groups.intersection(activity.after):
            yield cell, f'after = "{name}" is a group. Name its activities.'
        yield from unknown(cell, [n for n in activity.after if n not in groups], named, "an activity of this household")
        if activity.name in activity.after:
            yield cell, "after names this activity itself."
            continue
        instants = [activity] * (not activity.duration)
        for each in instants:
            instants += [
                named[n] for n in each.after if n in named and not named[n].duration and named[n] not in instants
            ]
        if any(activity.name in each.after for each in instants):
            yield cell, "after leads in a circle of activities that take no time. Take one out, or give one a duration."


def _rows_each_way(scenario: Scenario) -> list[str]:
    """A note on links that seem meant for one direction each, though one of them serves both."""
    if not any(map(attrgetter("two_way"), scenario.listed_links)):
        return []
    seen: dict[tuple[str, str, str | None], Link] = {}
    found = []
    for link in scenario.listed_links:
        back = seen.get((link.destination, link.origin, link.mode))
        if back and (back.two_way or link.two_way) and link.origin != link.destination:
            ends = {"origin": link.origin, "destination": link.destination, "two_way": link.two_way}
            limited = link.capacity is not None or link.storage is not None
            found += [back] * (limited or back.model_copy(update=ends) != link)
        seen[link.origin, link.destination, link.mode] = link
    if not found:
        return []
    more = f", as do {len(found) - 1:,} more pairs" * (len(found) > 1)
    return [
        f"{found[0].origin} and {found[0].destination} have a link listed in each direction{more}. A two-way link "
        "serves both directions; set two_way = false on each row to keep it to its own."
    ]


def assumptions(scenario: Scenario) -> list[str]:
    """Notes on links that overlap, on the inputs that everyday rules pass over, and on modes that lead nowhere."""
    if not scenario.everyday:
        return _rows_each_way(scenario)
    people = [person for household in scenario.households for person in household.people]
    late = list(dict.fromkeys(p.name for p in people if p.depart and p.depart[1] < scenario.horizon))
    notes = [
        f"The last time of depart does not apply to {', '.join(late[:5])}{' and others' * (len(late) > 5)}: "
        "under everyday rules anyone may go out again later."
    ] * bool(late)
    linked = {link.mode or "" for link in scenario.links}
    used = {mode for person in people for mode in person.modes}
    for name in sorted(used | {vehicle.mode for household in scenario.households for vehicle in household.vehicles}):
        if scenario.links and name not in linked and not ("" in linked and (name == CAR or scenario.mode(name).factor)):
            notes.append(f"No link can be taken by {name}.")
    if not scenario.network:
        notes += [
            f"The speed of {mode.name} applies only to imported streets." for mode in scenario.modes if mode.speed
        ]
    return notes + _rows_each_way(scenario)


def under_paper_rules(scenario: Scenario) -> Scenario:
    """A scenario without what the paper's rules lack: other modes, fares, running costs and joint activities."""

    def plain(row: R, table: str) -> R:
        return row.model_copy(update={key: type(row).model_fields[key].default for key in EVERYDAY_ONLY[table]})

    households = tuple(
        household.model_copy(
            update={
                "vehicles": tuple(plain(vehicle, "vehicles") for vehicle in household.vehicles),
                "people": tuple(plain(person, "people") for person in household.people),
                "activities": tuple(plain(a, "activities") for a in household.activities if not a.together),
            }
        )
        for household in scenario.households
    )
    links = tuple(plain(link, "links") for link in scenario.links if link.mode in (None, CAR))
    return scenario.model_copy(update={"rules": "paper", "modes": (), "links": links, "households": households})
