"""The keys that belong to one set of rules only: refusing them under the other, and taking them out."""

from collections.abc import Iterator
from typing import Any, TypeVar

from happviz.scenario.errors import Fault, Location
from happviz.scenario.model import CAR, Row, Scenario
from happviz.scenario.schema import KEYS, TABLES, KeyInfo, all_tables

R = TypeVar("R", bound=Row)

# For each set of rules and each table, the keys that are an error there.
_REFUSED = {
    "paper": {table: [k for k in keys.values() if k.declared.rules == "everyday"] for table, keys in KEYS.items()},
    "everyday": {table: [k for k in keys.values() if k.declared.instead] for table, keys in KEYS.items()},
}
_SWITCH = 'Set rules = "everyday".'


def wrong_rules_words(name: str, key: KeyInfo) -> str:
    """Why `key`, which the user called `name`, cannot be used under the other set of rules than its own."""
    if key.declared.rules == "everyday":
        return f"{name} needs everyday rules. {_SWITCH}"
    return f"{name} has no meaning under everyday rules."


def check_rule_keys(scenario: Scenario) -> Iterator[Fault]:
    """A fault for each table and key that was given under the wrong set of rules."""
    for name, table in TABLES.items():
        if table.rules not in ("", scenario.rules) and getattr(scenario, name):
            yield (name, 0, "name"), f"{name} need {table.rules} rules. {_SWITCH}"
    for where, _, key in _refused_keys(scenario, scenario.rules):
        yield where, f"{wrong_rules_words(key.name, key)} {key.declared.instead}".strip()


def paper_only_values(scenario: Scenario) -> Iterator[Location]:
    """Where a scenario has a value, other than the default, that everyday rules would refuse."""
    for where, row, key in _refused_keys(scenario, "everyday"):
        if getattr(row, key.attribute) != key.default:
            yield where


def _refused_keys(scenario: Scenario, rules: str) -> Iterator[tuple[Location, Row, KeyInfo]]:
    """The location, row and key of each value that was given, and that the named rules refuse."""
    refused = _REFUSED[rules]
    yield from (
        ((key.name,), scenario, key) for key in refused["settings"] if key.attribute in scenario.model_fields_set
    )
    for table, where, rows in all_tables(scenario):
        for index, row in enumerate(rows if refused[table] else ()):
            given = row.model_fields_set
            for key in refused[table]:
                if key.attribute in given:
                    yield (*where, index, key.name), row, key


def under_paper_rules(scenario: Scenario) -> Scenario:
    """A scenario without what the paper's rules lack: other modes' links, joint activities, and every everyday key."""

    def plain(row: R, table: str) -> R:
        return row.model_copy(update={key.attribute: key.default for key in _REFUSED["paper"][table]})

    households = tuple(
        plain(household, "households").model_copy(
            update={
                "vehicles": tuple(plain(vehicle, "vehicles") for vehicle in household.vehicles),
                "people": tuple(plain(person, "people") for person in household.people),
                "activities": tuple(plain(a, "activities") for a in household.activities if not a.together),
            }
        )
        for household in scenario.households
    )
    links = tuple(plain(link, "links") for link in scenario.links if link.mode in (None, CAR))
    update: dict[str, Any] = {name: () for name, table in TABLES.items() if table.rules == "everyday"}
    update |= {"rules": "paper", "links": links, "households": households}
    return plain(scenario, "settings").model_copy(update=update)
