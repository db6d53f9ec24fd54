"""From a document of plain values to a Scenario, with errors that name the row and the cause."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from happviz.scenario.clock import whole_number
from happviz.scenario.errors import (
    MOST_PROBLEMS_SHOWN,
    Fault,
    InputError,
    LimitError,
    Location,
    Problem,
    suggest,
    unknown,
)
from happviz.scenario.model import (
    FORMAT,
    Activity,
    Household,
    Link,
    Mode,
    Network,
    Node,
    Person,
    Row,
    Scenario,
    Vehicle,
)
from happviz.scenario.rules import check_modes, check_rules
from happviz.scenario.time_warnings import doubtful_times

Document = dict[str, Any]

ROWS: dict[str, tuple[str, type[Row]]] = {
    "nodes": ("place", Node),
    "modes": ("mode", Mode),
    "links": ("link", Link),
    "households": ("household", Household),
    "vehicles": ("vehicle", Vehicle),
    "people": ("person", Person),
    "activities": ("activity", Activity),
}
MAX_ROWS = {
    "nodes": 500_000,
    "modes": 50,
    "links": 1_000_000,
    "households": 100_000,
    "vehicles": 50,
    "people": 200,
    "activities": 200,
}
_MOST_DOUBTS = 3
_TYPE_CAUSES = {
    "tuple_type": "is not a list.",
    "model_type": "is not a table of keys and values.",
    "string_type": "is not text. Put it in quotes.",
    "string_too_long": "is longer than 200 characters.",
}


def keys_of(row: type[Row]) -> list[str]:
    """The keys of a table, as files spell them."""
    return [field.alias or name for name, field in row.model_fields.items()]


def cells_of(row: type[Row]) -> list[str]:
    """The keys that hold a value, not a table of rows. A person's `modes` are a value."""
    return [key for key in keys_of(row) if key not in ROWS or row is Person]


def check_rows(table: str, count: int) -> None:
    """Refuse a table that is over its limit."""
    if count > MAX_ROWS[table]:
        raise LimitError(f"The table {table} has {count:,} rows, over the limit of {MAX_ROWS[table]:,}.")


def _check_sizes(table: Mapping[str, Any]) -> None:
    for key in MAX_ROWS:
        rows = table.get(key)
        if isinstance(rows, list | tuple):
            check_rows(key, len(rows))
            for row in rows if key == "households" else ():
                _check_sizes(row if isinstance(row, Mapping) else {})


def parse(document: Mapping[str, Any], attach: Callable[[Scenario], Scenario] | None = None) -> Scenario:
    """Validate a document. Raises InputError with every problem found. `attach` turns a network into links."""
    version = whole_number(document.get("format", FORMAT))
    if version is not None and version != FORMAT:
        raise InputError(f"format = {version} is not known: this version of happviz reads format {FORMAT}.")
    _check_sizes(document)
    try:
        scenario = Scenario.model_validate(document)
    except ValidationError as error:
        faults = [_explain(detail, document) for detail in error.errors()]
    else:
        if not (faults := list(check_rules(scenario))):
            scenario = attach(scenario) if attach and scenario.network else scenario
            faults = [*_check_references(scenario), *check_modes(scenario)]
    if faults:
        raise InputError(Problem(f"{_name_row(document, where)}: {cause}", where) for where, cause in faults)
    doubts = list(doubtful_times(document, scenario))
    notes = [f"{_name_row(document, where)}: {doubt}" for where, doubt in doubts[:_MOST_DOUBTS]]
    if more := len(doubts) - len(notes):
        notes[-1] += f" Times in {more:,} more cell{'s' * (more > 1)} raise such doubts."
    return scenario.noting(note[0].upper() + note[1:] for note in notes) if notes else scenario


def parse_network(table: Mapping[str, Any]) -> Network:
    """Validate a network table alone."""
    try:
        return Network.model_validate(table)
    except ValidationError as error:
        details = (detail | {"loc": ("network", *detail["loc"])} for detail in error.errors())
        raise InputError(Problem(_explain(detail, {"network": table})[1]) for detail in details) from None


def _split(location: Location) -> tuple[Location, Location]:
    """The part of a location that leads to a row, and the part within that row."""
    depth = 0
    if location[:1] == ("network",) and len(location) > 1:
        return location[:1], location[1:]
    while depth + 1 < len(location) and location[depth] in ROWS and isinstance(location[depth + 1], int):
        depth += 2
    return location[:depth], location[depth:]


def _name_row(document: Mapping[str, Any], location: Location) -> str:
    path, _ = _split(location)
    if path == ("network",):
        return "network"
    words, row = [], document
    for table, index in zip(path[::2], path[1::2], strict=True):
        rows = row[str(table)]
        row = rows[index] if isinstance(rows[index], Mapping) else {}
        word, number = ROWS[str(table)][0], int(index) + 1
        if table == "households" and len(rows) == 1 and len(path) > 2:
            continue
        if row.get("name") not in (None, ""):
            words.append(f"{word} {_shown(str(row['name']))}")
        elif row.get("from") and row.get("to"):
            words.append(f"{word} {number} ({row['from']} to {row['to']})")
        else:
            words.append(f"{word} {number}")
    return ", ".join(words) or "settings"


def _shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else text[:57] + "..."


def _explain(detail: ErrorDetails, document: Mapping[str, Any]) -> Fault:
    location, kind, limits = tuple(detail["loc"]), detail["type"], detail.get("ctx", {})
    path, inside = _split(location)
    key = str(inside[0]) if inside else "the row"
    if kind == "missing":
        return location, f"{key} is missing."
    if kind == "extra_forbidden":
        known = keys_of(ROWS[str(path[-2])][1] if len(path) > 1 else Network if path else Scenario)
        return location, f'"{key}" is not a known key.{suggest(key, known)}'
    if kind == "value_error":
        cause = str(limits["error"])
    elif kind == "greater_than_equal":
        cause = f"must be {limits['ge']:,.0f} or more."
    elif kind == "literal_error":
        cause = f"must be {limits['expected']}."
    elif kind == "less_than_equal":
        cause = f"is over the limit of {limits['le']:,.0f}."
    else:
        cause = _TYPE_CAUSES.get(kind, f"is not valid: {detail['msg']}.")
    typed: Any = document
    for step in (*path, *inside[:1]):
        typed = typed[step] if hasattr(typed, "__getitem__") else detail["input"]
    if key == "vehicle_cost" and kind == "tuple_type":
        cause = "does not give each vehicle a cost, as in v1 = 2."
    return location, f"{key} = {_shown(typed)} {cause}"


def _repeated(
    where: Location, rows: Sequence[Node | Mode | Household | Vehicle | Person | Activity]
) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, row in enumerate(rows):
        if first.setdefault(row.name, index) != index:
            yield (*where, index, "name"), f"rows {first[row.name] + 1} and {index + 1} share this name. Rename one."


def _check_references(scenario: Scenario) -> Iterator[Fault]:
    places = dict.fromkeys(scenario.places)
    yield from _repeated(("nodes",), scenario.nodes)
    yield from _repeated(("modes",), scenario.modes)
    yield from _repeated(("households",), scenario.households)
    for index, node in enumerate(scenario.nodes):
        if (node.x is None) != (node.y is None):
            yield ("nodes", index, "x" if node.x is None else "y"), "give both x and y, or neither."
    if not scenario.households:
        yield ("households",), "households is empty. Add one, with a home."
    found = 0
    for index, household in enumerate(scenario.households):
        faults = list(_check_household(("households", index), household, places, found < MOST_PROBLEMS_SHOWN))
        found += len(faults)
        yield from faults


def _check_household(where: Location, household: Household, places: Collection[str], hint: bool) -> Iterator[Fault]:
    place, person_here, car_here = "a place in the network", "a person in this household", "one of its vehicles"
    cars = [vehicle.name for vehicle in household.vehicles]
    people = [person.name for person in household.people]
    yield from unknown((*where, "home"), [household.home], places, place, hint)
    for table in ("vehicles", "people", "activities"):
        yield from _repeated((*where, table), getattr(household, table))
    for index, vehicle in enumerate(household.vehicles):
        yield from unknown((*where, "vehicles", index, "home"), [vehicle.home], places, place, hint)
    for index, person in enumerate(household.people):
        row = (*where, "people", index)
        yield from unknown((*row, "drives"), person.drives, cars, car_here)
        yield from unknown((*row, "vehicle_cost"), dict(person.vehicle_cost), cars, car_here)
        yield from unknown((*row, "rides_with"), person.rides_with, people, person_here)
        if person.name in person.rides_with:
            yield (*row, "rides_with"), "rides_with names this person. Name the driver."
    for index, activity in enumerate(household.activities):
        row = (*where, "activities", index)
        yield from unknown((*row, "at"), [activity.at], places, place, hint)
        yield from unknown((*row, "pickup_at"), [activity.pickup_at], places, place, hint)
        yield from unknown((*row, "who"), activity.who or (), people, person_here)
        if activity.who == ():
            yield (*row, "who"), "who is empty. Name someone, or leave it out for everyone."
