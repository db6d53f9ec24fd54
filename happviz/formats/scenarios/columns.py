"""The columns of a scenario's tables, for the editor, workbooks and CSV files. They follow from the model's keys.

Most keys have one column of the same name. A window has two, such as `start_first` and `start_last`. The network's keys
are settings, such as `network_file`. A household's vehicles, people and activities also have a column `household`.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from happviz.scenario.declarations import Key
from happviz.scenario.schema import HOUSEHOLD_TABLES, KEYS, TABLES, KeyInfo

_HOUSEHOLD = KeyInfo("household", "household", "name", "one", None, Key("Whose row this is", width=9))
_WINDOW_ENDS = {"first": "earliest", "last": "latest"}


class Column(NamedTuple):
    """One column, and the key whose value it holds."""

    name: str
    key: KeyInfo
    label: str  # its heading as people read it
    hint: str
    end: str = ""  # "first" or "last", for a window
    in_network: bool = False

    @property
    def blank(self) -> str:
        """What a blank cell means, such as "anyone"; empty if nothing is said."""
        default = self.key.default
        if self.key.declared.blank is not None:
            return self.key.declared.blank
        if isinstance(default, bool):
            return "yes" if default else "no"
        if isinstance(default, int | float):
            return f"{default:g}"
        return default or ""


def _columns_of(table: str, prefix: str = "") -> Iterator[Column]:
    if table in HOUSEHOLD_TABLES:
        yield Column("household", _HOUSEHOLD, "household", _HOUSEHOLD.declared.hint)
    for key in KEYS[table].values():
        name, hint = prefix + key.name, key.declared.hint
        label = key.declared.label or name.replace("_", " ")
        if key.shape == "window":
            for end, word in _WINDOW_ENDS.items():
                yield Column(f"{name}_{end}", key, f"{word} {label}", f"{word.title()} {hint}", end, bool(prefix))
        else:
            yield Column(name, key, label, hint, in_network=bool(prefix))
    if table == "settings":
        yield from _columns_of("network", "network_")


COLUMNS = {table: {column.name: column for column in _columns_of(table)} for table in ("settings", *TABLES)}
_LABELS = {name: column.label for columns in COLUMNS.values() for name, column in columns.items()}


def label_for(column: str) -> str:
    """The heading of a column, in whichever table it is, as people read it."""
    return _LABELS.get(column, column.replace("_", " "))


def _choices(key: KeyInfo) -> str | bool:
    """Which list of values the editor offers for a key; False for none."""
    if key.unit == "flag":
        return "flag"
    if key.name == "rules":
        return "rules"
    return "place" if key.declared.refers_to == "place" and key.shape == "one" else False


def editor_columns() -> dict[str, list[dict[str, Any]]]:
    """For each table, a record of each column that has a hint, as the editor's scripts read them."""
    return {
        table: [
            {
                "name": column.name,
                "label": column.label,
                "choices": _choices(column.key),
                "rules": column.key.declared.rules or (TABLES[table].rules if table in TABLES else ""),
                "blank": column.blank,
                "size": column.key.declared.width,
                "hint": column.hint,
                "unit": column.key.unit,
                "shape": column.key.shape,
            }
            for column in columns.values()
            if column.key.declared.hint
        ]
        for table, columns in COLUMNS.items()
    }
