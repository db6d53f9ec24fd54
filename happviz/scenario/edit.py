"""Changing one value of a scenario by its path, such as `a3.benefit`."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from happviz.scenario import toml_text
from happviz.scenario.document import to_document
from happviz.scenario.errors import InputError, Location, suggest
from happviz.scenario.fields import composed
from happviz.scenario.model import Activity, Household, Mode, Note, Row, Scenario
from happviz.scenario.schema import HOUSEHOLD_TABLES, KEYS, ROW_CLASSES, TABLES, Document, keys_of, table_at

# The keys that a path such as `bus.fare` sets on every link and line of a mode.
_KEYS_BY_MODE = [key.name for key in KEYS["links"].values() if key.declared.rules == "everyday" and key.name != "mode"]
_ANY_KEY = "|".join(sorted({key for row in ROW_CLASSES.values() for key in keys_of(row)}))
_ASSIGNMENT = re.compile(rf"((?:{_ANY_KEY})|.*?\.(?:{_ANY_KEY}))\s*=(.*)", re.DOTALL)  # a name may hold "=" too


def _named_rows(scenario: Scenario) -> Iterator[tuple[str, Location]]:
    """Every name that a path may give a row."""
    for h, household in enumerate(scenario.households):
        yield household.name, ("households", h)
        for table in reversed(HOUSEHOLD_TABLES):
            for index, row in enumerate(getattr(household, table)):
                yield row.name, ("households", h, table, index)
                yield f"{household.name}.{row.name}", ("households", h, table, index)
    for index, link in enumerate(scenario.links):
        yield f"{link.origin}-{link.destination}", ("links", index)
        yield f"link{index + 1}", ("links", index)
        if link.two_way and link.origin != link.destination:
            yield f"{link.destination}-{link.origin}", ("links", index)
    for table in TABLES:
        if table not in ("links", "households", *HOUSEHOLD_TABLES):
            yield from ((row.name, (table, index)) for index, row in enumerate(getattr(scenario, table)))


def locate_all(scenario: Scenario, path: str) -> list[Location]:
    """Where a path points: `waiting_cost`, `a3.benefit`, `h2.a3.benefit`, `home-pool.time` or `link4.time`.

    `bus.fare`, `bus.every` and `bus.departs` point at every link of that mode, and at each of its lines that has that
    kind of timetable. `7.every` points at the line called 7.
    """
    name, _, key = composed(path.strip()).rpartition(".")
    if not name:
        settings = KEYS["settings"]
        if key not in settings:
            raise InputError(f'"{path}" is not a setting, nor a path such as a3.benefit.{suggest(key, settings)}')
        return [(key,)]
    if name == "network" and scenario.network and key in KEYS["network"]:
        return [(name, key)]
    of_mode = [
        ("links", i, key) for i, link in enumerate(scenario.listed_links) if link.mode == name and key in _KEYS_BY_MODE
    ]
    of_mode += [
        ("lines", i, key)
        for i, line in enumerate(scenario.lines)
        if line.mode == name and key in _KEYS_BY_MODE and getattr(line, key) is not None
    ]
    named = [where for each, where in _named_rows(scenario) if each == name]
    if not named and (unquoted := re.sub(r'"([^"]*)"', r"\1", name)) != name:
        return locate_all(scenario, f"{unquoted}.{key}")
    if of_mode and not any(where[0] == "lines" and key in KEYS["lines"] for where in named):
        return list(of_mode)
    if not named:
        hint = suggest(name, dict(_named_rows(scenario)))
        raise InputError(f'{path}: no activity, person, vehicle, household, line or link is called "{name}".{hint}')
    keys = {where: _settable_keys(table_at(where)) for where in named}
    matches = [where for where in keys if key in keys[where]]
    if not matches:
        raise InputError(f'{path}: "{key}" is not a key of "{name}".{suggest(key, keys[named[0]])}')
    if len(matches) > 1 and key in _KEYS_BY_MODE:  # a bus line beside a street
        matches = [where for where in matches if value_at(scenario, where).mode] or matches
    if len(matches) > 1:
        example = path_of(scenario, (*matches[0], key))
        raise InputError(f'{path}: "{name}" names {len(matches)} rows. Say which, as in {example}.')
    return [(*matches[0], key)]


def _settable_keys(table: str) -> list[str]:
    """The keys that a path may name in a row. A household's vehicles are one, so that a repair can add a car."""
    return [*KEYS[table], "vehicles"] if table == "households" else list(KEYS[table])


def locate(scenario: Scenario, path: str) -> Location:
    """The first place that a path points at."""
    return locate_all(scenario, path)[0]


def with_row_for(scenario: Scenario, path: str) -> Scenario:
    """The scenario with a row for the mode that a path such as `walk.cost` names, if it has none yet."""
    name, _, key = path.strip().rpartition(".")
    rowless = name in scenario.mode_names and all(mode.name != name for mode in scenario.modes)
    if rowless and key in KEYS["modes"] and key != "name":
        return replaced(scenario, ("modes",), (*scenario.modes, Mode(name=name)))
    return scenario


def path_of(scenario: Scenario, location: Location) -> str:
    """The shortest path that points at a location alone."""
    *row, key = location
    if not row:
        return str(key)
    peers = [(name, where) for name, where in _named_rows(scenario) if where[-2] == row[-2]]
    names = [name for name, where in peers if list(where) == row]
    return f"{next((n for n in names if sum(n == other for other, _ in peers) == 1), names[-1])}.{key}"


def value_at(scenario: Scenario, location: Location) -> Any:
    """The validated value, row or table at a location."""
    value: Any = scenario
    for step in location:
        value = value[step] if isinstance(step, int) else getattr(value, step)
    return value


def row_name(scenario: Scenario, row: Location) -> str | None:
    """The name of the row at a location. The settings, the network and a link have none."""
    return getattr(value_at(scenario, row), "name", None) if row else None


def replaced(scenario: Scenario, location: Location, value: Any) -> Scenario:
    """A copy with one value swapped and nothing validated, for values that are valid by construction."""

    def swap(holder: Any, rest: Location) -> Any:
        if not rest:
            return value
        step = rest[0]
        if isinstance(step, int):
            return (*holder[:step], swap(holder[step], rest[1:]), *holder[step + 1 :])
        assert isinstance(holder, Row)
        return holder.model_copy(update={step: swap(getattr(holder, step), rest[1:])})

    changed: Scenario = swap(scenario, location)
    return changed


def with_activities(household: Household, kept: Sequence[Activity]) -> Household:
    """A household with only these activities. None then waits for one that is gone."""
    names = {activity.name for activity in kept}
    activities = tuple(
        a if names.issuperset(a.after) else a.model_copy(update={"after": tuple(n for n in a.after if n in names)})
        for a in kept
    )
    return household.model_copy(update={"activities": activities})


def performing(household: Household, performed: Collection[str]) -> Household:
    """The household that must do just these activities, and earns nothing by them."""
    fixed = {"required": True, "group": None, "benefit": 0.0}
    kept = [activity.model_copy(update=fixed) for activity in household.activities if activity.name in performed]
    return with_activities(household, kept)


def without_benefits(scenario: Scenario, *households: Household) -> Scenario:
    """A cache key for what benefits do not affect: the scenario with just these households, and every benefit 0."""
    plain = tuple(
        each.model_copy(update={"activities": tuple(a.model_copy(update={"benefit": 0.0}) for a in each.activities)})
        for each in households
    )
    return replaced(scenario, ("households",), plain)


def _still_holds(note: Note, scenario: Scenario, changes: Mapping[str, Any]) -> bool:
    """Whether a note outlasts some changes, which it does unless they set the cell that it is about."""
    for *row, key in (where for path in changes for where in locate_all(scenario, path)):
        if key == note.key and row_name(scenario, tuple(row)) == note.row_name:
            return False
    return True


def change(scenario: Scenario, changes: Mapping[str, Any], build: Callable[[Document], Scenario]) -> Scenario:
    """A validated copy with new values, such as `{"a3.benefit": 17}`. None restores a key's default."""
    for path in changes:
        scenario = with_row_for(scenario, path)
    document = to_document(scenario)
    for path, value in changes.items():
        for *steps, key in locate_all(scenario, path):
            if steps[:1] == ["links"] and int(steps[1]) >= len(scenario.listed_links):
                raise InputError(f"{path}: the links come from the network. Convert with --embed-network to edit them.")
            row: Any = document
            for step in steps:
                row = row[step]
            if value is None:
                row.pop(key, None)
            else:
                row[key] = value
    changed = build(document)
    if kept := [note for note in scenario.own_notes if _still_holds(note, scenario, changes)]:
        changed = changed.noting(kept)
    same_roads = changed.network is None and (changed.links, changed.nodes) == (scenario.links, scenario.nodes)
    same_stops = [line.stops for line in changed.lines] == [line.stops for line in scenario.lines]
    return changed.on(scenario.geography) if same_roads and same_stops else changed


def read_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """`path=value` texts as changes. A value is TOML, or else bare text; an empty one restores the default."""
    changes: dict[str, Any] = {}
    for assignment in assignments:
        known = _ASSIGNMENT.fullmatch(assignment.strip())
        path, equals, text = (
            part.strip() for part in ((known[1], "=", known[2]) if known else assignment.partition("="))
        )
        if not equals:
            raise InputError(f'--set {assignment} has no "=". Write it as in --set a3.benefit=17.')
        try:
            changes[path] = toml_text.loads(f"value = {text}")["value"]
        except ValueError:
            listed = text.startswith("[") and text.endswith("]")
            changes[path] = [part.strip() for part in text[1:-1].split(",")] if listed else text or None
    return changes
