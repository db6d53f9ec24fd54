"""A scenario as flat tables of text, for editor grids and spreadsheets.

Windows take two columns, lists are separated by commas, and pairs read `v1=2, v2=3`. A blank cell is the default.
"""

import csv
import io
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from happviz.scenario.document import WINDOWS, to_document
from happviz.scenario.errors import InputError, Location, Problem, suggest
from happviz.scenario.fields import composed
from happviz.scenario.model import Network, Scenario
from happviz.scenario.validate import ROWS, Document, cells_of, keys_of, parse

Tables = dict[str, list[dict[str, str]]]  # "settings" has one row
MEMBERS = ("vehicles", "people", "activities")
_LISTS = ("drives", "rides_with", "who", "bbox", "modes", "after", "departs")
_PAIRS = ("vehicle_cost", "times", "rush_hour")


class Cell(NamedTuple):
    """Where in the tables a problem lies. Rows count from 0."""

    table: str
    row: int
    column: str


def _columns(keys: Iterable[str]) -> list[str]:
    return [c for key in keys for c in ([f"{key}_first", f"{key}_last"] if key in WINDOWS else [key])]


COLUMNS = {
    "settings": [
        *(key for key in _columns(cells_of(Scenario)) if key != "network"),
        *(f"network_{key}" for key in keys_of(Network)),
    ]
} | {table: ["household"] * (table in MEMBERS) + _columns(cells_of(row)) for table, (_, row) in ROWS.items()}


def _join(items: Iterable[object]) -> str:
    texts = [str(item) for item in items]
    return ", ".join('"' + text.replace('"', '""') + '"' if set(text) & set(',;"') else text for text in texts)


def _split(text: str) -> list[str]:
    """The items of a list, separated by commas or else semicolons. Quotes protect a name that holds either."""
    unquoted = "".join(text.split('"')[::2])
    reader = csv.reader(io.StringIO(text), delimiter=";" if ";" in unquoted else ",", skipinitialspace=True)
    return [item.strip() for row in reader for item in row if item.strip()]


def _flat(row: Document) -> dict[str, str]:
    cells: dict[str, str] = {}
    for key, value in row.items():
        if key == "network":
            cells |= {f"network_{column}": text for column, text in _flat(value).items()}
        elif key in WINDOWS:
            cells |= {f"{key}_first": str(value[0]), f"{key}_last": str(value[1])}
        elif key in _PAIRS:
            cells[key] = _join(f"{a}={b}" for a, b in (value.items() if isinstance(value, dict) else value))
        elif key in _LISTS:
            cells[key] = _join(value)
        elif key not in ROWS:
            cells[key] = ("yes" if value else "no") if isinstance(value, bool) else str(value)
    return cells


def to_tables(scenario: Scenario) -> Tables:
    """Every table, with only the cells that differ from their defaults."""
    return document_tables(to_document(scenario))


def document_tables(document: Document) -> Tables:
    """The tables of a document, valid or not."""
    tables = {"settings": [_flat({key: value for key, value in document.items() if key not in ROWS})]}
    tables |= {table: [_flat(row) for row in document.get(table, ())] for table in ROWS if table not in MEMBERS}
    for table in MEMBERS:
        tables[table] = [
            {"household": household["name"], **_flat(row)}
            for household in document["households"]
            for row in household.get(table, ())
        ]
    return tables


def _nested(cells: Mapping[str, str], horizon: object) -> Document:
    row: Document = {}
    for column, typed in cells.items():
        if not (text := typed.strip()):
            continue
        key, _, side = column.rpartition("_")
        if column.startswith("network_"):
            row.setdefault("network", {}).update(_nested({column.removeprefix("network_"): text}, horizon))
        elif key in WINDOWS:
            row.setdefault(key, [0, horizon])[side == "last"] = text
        elif column in _LISTS:
            row[column] = _split(text)
        elif column in _PAIRS:
            pairs = [[part.strip() for part in item.rsplit("=", 1)] for item in _split(text)]
            row[column] = pairs if all(len(pair) == 2 for pair in pairs) else text
        else:
            row[column] = text
    return row


def _horizon(settings: Document) -> int:
    """The horizon in steps, which a window with no last time reaches to."""
    try:
        return Scenario.model_validate({**settings, "network": None, "households": []}).horizon
    except ValueError:
        return 10**9  # the settings are wrong, and `parse` will say how


def tables_document(tables: Tables) -> tuple[Document, dict[Location, tuple[str, int]]]:
    """The document that the tables spell, and the table and row behind each of its rows. Blank rows are skipped."""
    document = _nested(next(iter(tables.get("settings", ())), {}), None)
    horizon = _horizon(document)
    origins: dict[Location, tuple[str, int]] = {(): ("settings", 0)}
    households = document["households"] = []
    names: dict[str, int] = {}
    for table in ROWS:
        for index, cells in enumerate(tables.get(table, ())):
            row = _nested(cells, horizon)
            owner = composed(row.pop("household", "")) if table in MEMBERS else ""
            if not row:
                continue
            holder: Any = document
            path: Location = ()
            if table in MEMBERS:
                if (owner not in names) if owner else len(households) != 1:
                    cause = f'= "{owner}" is not in the households table' if owner else "is missing"
                    words = f"{ROWS[table][0]} {index + 1}: household {cause}.{suggest(owner, names)}"
                    raise InputError([Problem(words, Cell(table, index, "household"))])
                path = ("households", names[owner] if owner else 0)
                holder = households[int(path[1])]
            elif table == "households":
                names.setdefault(composed(str(row.get("name", ""))), len(households))
            rows = holder.setdefault(table, [])
            origins[(*path, table, len(rows))] = (table, index)
            rows.append(row)
    return document, origins


def from_tables(tables: Tables, build: Callable[[Document], Scenario] = parse) -> Scenario:
    """The scenario that the tables spell. The location of each problem raised is a Cell."""
    document, origins = tables_document(tables)
    try:
        return build(document)
    except InputError as error:
        raise InputError(Problem(p.message, _cell(p.location, origins)) for p in error.problems) from None


def _cell(location: Location, origins: dict[Location, tuple[str, int]]) -> Cell:
    depth = max(n for n in range(len(location) + 1) if location[:n] in origins)
    inside = location[depth : depth + 1 + (location[:1] == ("network",))]
    return Cell(*origins[location[:depth]], "_".join(map(str, inside)))
