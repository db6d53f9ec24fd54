"""Keeps a bound from being used on a day whose rules it was not written for.

The checker sees every plan, but it cannot see a wrong bound. So each bound lists the scenario keys that its argument
covers, and declines a day that uses any other. A key that is added to the scenario is on no list at first.
"""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, NamedTuple

from happviz.scenario.errors import InputError
from happviz.scenario.model import Household, Row, Scenario

KnownKeys = Mapping[str, str]  # for each table, the names of its fields, with spaces between them

# Keys that no bound has to think about: words for the reader, what only loading uses, and the tables themselves.
_WITHOUT_EFFECT = {
    "settings": "format name description question author answer hand_out step_seconds day_start network "
    "nodes modes links lines households",
    "nodes": "name x y",
    "modes": "name speed ways",
    "links": "inferred",
    "lines": "name",
    "households": "name vehicles people activities",
    "vehicles": "name",
    "people": "name",
    "activities": "name",
}
_MANY_ROWS = 100
_found_clear: deque[tuple[Sequence[Row], tuple[str, ...]]] = deque(maxlen=4)  # large tables, and keys that none sets


def unknown_keys(known: KnownKeys, scenario: Scenario, *households: Household) -> list[str]:
    """The keys, as "table.key", that the households' day sets to other than their default and that are not `known`."""
    tables: dict[str, Sequence[Row]] = {
        "settings": [scenario],
        "nodes": scenario.nodes,
        "modes": scenario.modes,
        "links": scenario.links,
        "lines": scenario.lines,
        "households": households,
        "vehicles": [vehicle for household in households for vehicle in household.vehicles],
        "people": [person for household in households for person in household.people],
        "activities": [activity for household in households for activity in household.activities],
    }
    found = []
    for table, rows in tables.items():
        if rows and (unlisted := _unlisted(type(rows[0]), table, known.get(table, ""))):
            found += [f"{table}.{key}" for key in _set_in(rows, unlisted)]
    return found


def require_known_keys(method: str, known: KnownKeys, scenario: Scenario, *households: Household) -> None:
    """Raise InputError if the day has an unknown key. For a method that no other stands in for."""
    if unknown := unknown_keys(known, scenario, *households):
        raise InputError(
            f"{method} was not written for {', '.join(unknown)}, so its answer could be wrong. "
            "Use another engine, or leave that out."
        )


class _Unlisted(NamedTuple):
    """Some keys of a kind of row, a function that reads them, and what it gives if all have their defaults."""

    keys: tuple[str, ...]
    read: Callable[[Any], object]
    defaults: object


@cache
def _unlisted(row: type[Row], table: str, known: str) -> _Unlisted | None:
    listed = {*known.split(), *_WITHOUT_EFFECT[table].split()}
    defaults = {key: field.default for key, field in row.model_fields.items() if key not in listed}
    if not defaults:
        return None
    read = attrgetter(*defaults)
    return _Unlisted(tuple(defaults), read, read(SimpleNamespace(**defaults)))


def _set_in(rows: Sequence[Row], unlisted: _Unlisted) -> list[str]:
    """The unlisted keys that some row sets. A city's links are read once, and not again for each household."""
    is_large = isinstance(rows, tuple) and len(rows) > _MANY_ROWS
    if is_large and any(other is rows and keys == unlisted.keys for other, keys in list(_found_clear)):
        return []
    if list(map(unlisted.read, rows)).count(unlisted.defaults) < len(rows):
        fields = type(rows[0]).model_fields
        return [key for key in unlisted.keys if any(getattr(row, key) != fields[key].default for row in rows)]
    if is_large:
        _found_clear.append((rows, unlisted.keys))
    return []
