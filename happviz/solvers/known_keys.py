"""Keeps a bound from being used on a day whose rules it was not written for.

The checker sees every plan, but it cannot see a wrong bound. So each bound lists the scenario keys that its argument
covers, and declines a day that uses any other. A key that is added to the scenario is on no list at first.
"""

from collections.abc import Iterable, Mapping

from happviz.scenario.model import Household, Row, Scenario

KnownKeys = Mapping[str, str]  # for each table, the names of its fields, with spaces between them

# Keys that no bound has to think about: words for the reader, what only loading uses, and the tables themselves.
_WITHOUT_EFFECT = {
    "settings": "format name description question author answer step_seconds day_start network "
    "nodes modes links households",
    "nodes": "name x y",
    "modes": "name speed",
    "links": "inferred",
    "households": "name vehicles people activities",
    "vehicles": "name",
    "people": "name",
    "activities": "name",
}


def unknown_keys(known: KnownKeys, scenario: Scenario, household: Household) -> list[str]:
    """The keys, as "table.key", that a household's day sets to other than their default and that are not `known`."""
    tables: dict[str, Iterable[Row]] = {
        "settings": [scenario],
        "nodes": scenario.nodes,
        "modes": scenario.modes,
        "links": scenario.links,
        "households": [household],
        "vehicles": household.vehicles,
        "people": household.people,
        "activities": household.activities,
    }
    found = []
    for table, rows in tables.items():
        listed = {*known.get(table, "").split(), *_WITHOUT_EFFECT[table].split()}
        if (first := next(iter(rows), None)) is None:
            continue
        for key, field in type(first).model_fields.items():
            if key not in listed and any(getattr(row, key) != field.default for row in rows):
                found.append(f"{table}.{key}")
    return found
