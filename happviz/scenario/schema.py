"""The keys and tables that model.py declares, gathered for whatever reads, writes, shows or varies a scenario.

`KEYS["activities"]["duration"]` describes one key. The keys of the top level are under "settings", and those of its
network under "network". `TABLES["activities"]` describes one table of rows.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, get_args

from pydantic.fields import FieldInfo

from happviz.scenario.declarations import Key, Kind, Rules, Shape, Table, Unit
from happviz.scenario.errors import Location
from happviz.scenario.model import Network, Row, Scenario

T = TypeVar("T")
Document = dict[str, Any]  # a scenario or one of its rows as plain values, as in a TOML file


class KeyInfo(NamedTuple):
    """A key that holds a value. Files spell it `name`, and its row has it as `attribute`."""

    name: str
    attribute: str
    unit: Unit
    shape: Shape
    default: Any  # None also if it must be given
    declared: Key
    least: float = 0  # the lowest number that its type allows


class TableInfo(NamedTuple):
    """A table of rows of the class `row`. Its `owner` is "settings" or "households"."""

    row: type[Row]
    owner: str
    row_word: str
    most_rows: int
    rules: Rules


def _parts(field: FieldInfo) -> Iterator[Any]:
    """Everything in a field's annotation, outermost first, however deep in unions and `Annotated` it lies."""
    parts = [*field.metadata, field.annotation]
    for part in parts:
        yield part
        parts.extend(part.metadata if isinstance(part, FieldInfo) else get_args(part))


def _marked(field: FieldInfo, kind: type[T]) -> T | None:
    return next((part for part in _parts(field) if isinstance(part, kind)), None)


def _least(field: FieldInfo) -> float:
    return next((part.ge for part in _parts(field) if hasattr(part, "ge")), 0)


def _tables_in(owner: str, row: type[Row]) -> Iterator[tuple[str, TableInfo]]:
    for name, field in row.model_fields.items():
        if table := _marked(field, Table):
            inner = get_args(field.annotation)[0]
            yield name, TableInfo(inner, owner, table.row_word, table.most_rows, table.rules)
            yield from _tables_in(name, inner)


def _keys_in(row: type[Row]) -> dict[str, KeyInfo]:
    keys = {}
    for attribute, field in row.model_fields.items():
        if _marked(field, Table) or attribute == "network":
            continue
        kind, declared = _marked(field, Kind), _marked(field, Key)
        if kind is None or declared is None:
            raise TypeError(f"{row.__name__}.{attribute} needs a type from fields.py and a Key. See declarations.py.")
        name, default = field.alias or attribute, None if field.is_required() else field.default
        keys[name] = KeyInfo(name, attribute, kind.unit, kind.shape, default, declared, _least(field))
    return keys


TABLES = dict(_tables_in("settings", Scenario))
HOUSEHOLD_TABLES = tuple(name for name, table in TABLES.items() if table.owner == "households")
ROW_CLASSES: dict[str, type[Row]] = {"settings": Scenario, "network": Network}
ROW_CLASSES |= {name: table.row for name, table in TABLES.items()}
KEYS = {table: _keys_in(row) for table, row in ROW_CLASSES.items()}


def keys_of(row: type[Row]) -> list[str]:
    """All the keys of a kind of row, as files spell them, with those that hold tables."""
    return [field.alias or name for name, field in row.model_fields.items()]


def table_at(row: Location) -> str:
    """The table that holds the row at a location, such as "people" for ("households", 0, "people", 2)."""
    if len(row) > 1:
        return str(row[-2])
    return "network" if row else "settings"


def key_at(location: Location) -> KeyInfo | None:
    """The key at a location such as ("links", 3, "fare"); None if that holds a table."""
    return KEYS[table_at(location[:-1])].get(str(location[-1]))


def all_tables(scenario: Scenario) -> Iterator[tuple[str, Location, Sequence[Row]]]:
    """The name, location and rows of each table, with those of each household."""
    for name, table in TABLES.items():
        if table.owner == "settings":
            yield name, (name,), getattr(scenario, name)
    for h, household in enumerate(scenario.households):
        for name in HOUSEHOLD_TABLES:
            yield name, ("households", h, name), getattr(household, name)


def names_in(row: Row, key: KeyInfo) -> tuple[str, ...]:
    """The names that a row gives for a key that refers to something."""
    value = getattr(row, key.attribute)
    if value is None:
        return ()
    if key.shape == "by_name":
        return tuple(dict(value))
    return (value,) if key.shape == "one" else tuple(value)
