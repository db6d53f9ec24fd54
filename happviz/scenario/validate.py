"""From a document of plain values to a Scenario, with errors that name the row and the cause."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from happviz.scenario.clock import whole_number
from happviz.scenario.edit import row_name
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
from happviz.scenario.everyday_values import check_everyday_values
from happviz.scenario.model import FORMAT, Household, Network, Note, Row, Scenario
from happviz.scenario.rule_keys import check_rule_keys
from happviz.scenario.schema import HOUSEHOLD_TABLES, KEYS, ROW_CLASSES, TABLES, keys_of, names_in, table_at
from happviz.scenario.time_warnings import time_warnings

_MOST_WARNINGS = 3
# What a name may refer to, and how a message calls that. Names of activities are checked in everyday_values.py.
_REFERENTS = {
    "place": "a place in the network",
    "vehicle": "one of its vehicles",
    "person": "a person in this household",
}
_REFERRING_KEYS = {
    table: [key for referent in _REFERENTS for key in KEYS[table].values() if key.declared.refers_to == referent]
    for table in ("households", *HOUSEHOLD_TABLES)
}
_TYPE_CAUSES = {
    "tuple_type": "is not a list.",
    "model_type": "is not a table of keys and values.",
    "string_type": "is not text. Put it in quotes.",
    "string_too_long": "is longer than 200 characters.",
}


def check_rows(table: str, count: int) -> None:
    """Refuse a table that is over its limit."""
    if count > (most := TABLES[table].most_rows):
        raise LimitError(f"The table {table} has {count:,} rows, over the limit of {most:,}.")


def _check_sizes(table: Mapping[str, Any]) -> None:
    for key in TABLES:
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
        if not (faults := list(check_rule_keys(scenario))):
            scenario = attach(scenario) if attach and scenario.network else scenario
            faults = list(_check_references(scenario))
            if scenario.rule_set.has_modes:
                faults += check_everyday_values(scenario)
    if faults:
        raise InputError(Problem(f"{_name_row(document, where)}: {cause}", where) for where, cause in faults)
    notes = _warning_notes(document, scenario)
    return scenario.noting(notes) if notes else scenario


def _warning_notes(document: Mapping[str, Any], scenario: Scenario) -> list[Note]:
    """A note for each of the first few warnings about times. The last also counts those that are left out."""
    warnings, notes = list(time_warnings(document, scenario)), []
    for where, warning in warnings[:_MOST_WARNINGS]:
        text = f"{_name_row(document, where)}: {warning}"
        notes.append(Note(text[0].upper() + text[1:], str(where[-1]), row_name(scenario, where[:-1])))
    if more := len(warnings) - len(notes):
        cells = "cell" if more == 1 else "cells"
        notes[-1] = Note(f"{notes[-1].text} Times in {more:,} more {cells} raise such doubts.")
    return notes


def parse_network(table: Mapping[str, Any]) -> Network:
    """Validate a network table alone."""
    try:
        return Network.model_validate(table)
    except ValidationError as error:
        details = (detail | {"loc": ("network", *detail["loc"])} for detail in error.errors())
        raise InputError(Problem(_explain(detail, {"network": table})[1]) for detail in details) from None


def _row_and_rest(location: Location) -> tuple[Location, Location]:
    """The part of a location that leads to a row, and the part within that row."""
    depth = 0
    if location[:1] == ("network",) and len(location) > 1:
        return location[:1], location[1:]
    while depth + 1 < len(location) and location[depth] in TABLES and isinstance(location[depth + 1], int):
        depth += 2
    return location[:depth], location[depth:]


def _name_row(document: Mapping[str, Any], location: Location) -> str:
    path, _ = _row_and_rest(location)
    if path == ("network",):
        return "network"
    words, row = [], document
    for table, index in zip(path[::2], path[1::2], strict=True):
        rows = row[str(table)]
        row = rows[index] if isinstance(rows[index], Mapping) else {}
        word, number = TABLES[str(table)].row_word, int(index) + 1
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
    path, inside = _row_and_rest(location)
    key = str(inside[0]) if inside else "the row"
    if kind == "missing":
        return location, f"{key} is missing."
    if kind == "extra_forbidden":
        known = keys_of(ROW_CLASSES[table_at(path)])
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


def _repeated(where: Location, rows: Sequence[Any]) -> Iterator[Fault]:
    """A fault for each row of a table that has the name of an earlier one."""
    first: dict[str, int] = {}
    for index, row in enumerate(rows):
        if first.setdefault(row.name, index) != index:
            yield (*where, index, "name"), f"rows {first[row.name] + 1} and {index + 1} share this name. Rename one."


def _check_references(scenario: Scenario) -> Iterator[Fault]:
    places = dict.fromkeys(scenario.places)
    for name, table in TABLES.items():
        if table.owner == "settings" and "name" in KEYS[name]:
            yield from _repeated((name,), getattr(scenario, name))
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
    """The names in a household that are repeated or refer to nothing. `hint` offers the nearest place."""
    known = {
        "place": places,
        "vehicle": [vehicle.name for vehicle in household.vehicles],
        "person": [person.name for person in household.people],
    }

    def unknown_names(table: str, at: Location, row: Row) -> Iterator[Fault]:
        for key in _REFERRING_KEYS[table]:
            what = key.declared.refers_to
            for name in names_in(row, key):
                if name not in known[what]:
                    yield from unknown((*at, key.name), [name], known[what], _REFERENTS[what], hint or what != "place")

    yield from unknown_names("households", where, household)
    for table in HOUSEHOLD_TABLES:
        yield from _repeated((*where, table), getattr(household, table))
    for table in HOUSEHOLD_TABLES:
        for index, row in enumerate(getattr(household, table)):
            at = (*where, table, index)
            yield from unknown_names(table, at, row)
            if table == "people" and row.name in row.rides_with:
                yield (*at, "rides_with"), "rides_with names this person. Name the driver."
            if table == "activities" and row.who == ():
                yield (*at, "who"), "who is empty. Name someone, or leave it out for everyone."
