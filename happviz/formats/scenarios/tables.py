"""A scenario as flat tables of text, for editor grids and spreadsheets.

Windows take two columns, lists are separated by commas, and pairs read `v1=2, v2=3`. A blank cell is the default.
"""

import csv
import io
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from happviz.formats.scenarios.columns import COLUMNS
from happviz.scenario.document import to_document
from happviz.scenario.errors import InputError, Location, Problem, suggest
from happviz.scenario.fields import composed
from happviz.scenario.model import Scenario
from happviz.scenario.schema import HOUSEHOLD_TABLES, KEYS, TABLES, Document
from happviz.scenario.validate import parse

Tables = dict[str, list[dict[str, str]]]  # "settings" has one row


class Cell(NamedTuple):
    """Where in the tables a problem lies. Rows count from 0."""

    table: str
    row: int
    column: str


def _join(items: Iterable[object]) -> str:
    texts = [str(item) for item in items]
    return ", ".join('"' + text.replace('"', '""') + '"' if set(text) & set(',;"') else text for text in texts)


def _split(text: str) -> list[str]:
    """The items of a list, separated by commas or else semicolons. Quotes protect a name that holds either."""
    unquoted = "".join(text.split('"')[::2])
    reader = csv.reader(io.StringIO(text), delimiter=";" if ";" in unquoted else ",", skipinitialspace=True)
    return [item.strip() for row in reader for item in row if item.strip()]


def _row_cells(table: str, row: Document) -> dict[str, str]:
    """The cells of a document's row, without the tables inside it."""
    cells: dict[str, str] = {}
    for key, value in row.items():
        shape = KEYS[table][key].shape if key in KEYS[table] else None
        if key == "network":
            cells |= {f"network_{column}": text for column, text in _row_cells(key, value).items()}
        elif shape == "window":
            ends = value if isinstance(value, list | tuple) else [value]
            cells |= {f"{key}_first": str(ends[0]), f"{key}_last": str(ends[-1])}
        elif shape in ("by_step", "by_name"):
            cells[key] = _join(f"{a}={b}" for a, b in (value.items() if isinstance(value, dict) else value))
        elif shape == "list":
            cells[key] = _join(value)
        elif key not in TABLES:
            cells[key] = ("yes" if value else "no") if isinstance(value, bool) else str(value)
    return cells


def to_tables(scenario: Scenario) -> Tables:
    """Every table, with only the cells that differ from their defaults."""
    return document_tables(to_document(scenario))


def document_tables(document: Document) -> Tables:
    """The tables of a document, valid or not."""
    tables = {"settings": [_row_cells("settings", document)]}
    for table in TABLES:
        if table not in HOUSEHOLD_TABLES:
            tables[table] = [_row_cells(table, row) for row in document.get(table, ())]
    for table in HOUSEHOLD_TABLES:
        tables[table] = [
            {"household": household["name"], **_row_cells(table, row)}
            for household in document["households"]
            for row in household.get(table, ())
        ]
    return tables


def _document_row(table: str, cells: Mapping[str, str], horizon: object) -> Document:
    """The row of a document that some cells spell. The blank end of a window is 0 or `horizon`."""
    row: Document = {}
    for name, typed in cells.items():
        if not (text := typed.strip()):
            continue
        if (column := COLUMNS[table].get(name)) is None:
            row[name] = text  # `parse` will refuse it
            continue
        holder, key = row.setdefault("network", {}) if column.in_network else row, column.key
        if key.shape == "window":
            first, last = holder.get(key.name, (0, horizon))
            holder[key.name] = [text, last] if column.end == "first" else [first, text]
        elif key.shape == "list":
            holder[key.name] = _split(text)
        elif key.shape in ("by_step", "by_name"):
            pairs = [[part.strip() for part in item.rsplit("=", 1)] for item in _split(text)]
            holder[key.name] = pairs if all(len(pair) == 2 for pair in pairs) else text
        else:
            holder[key.name] = text
    return row


def _horizon(settings: Document) -> int:
    """The horizon in steps, which a window with no last time reaches to."""
    try:
        return Scenario.model_validate({**settings, "network": None, "households": []}).horizon
    except ValueError:
        return 10**9  # the settings are wrong, and `parse` will say how


def tables_document(tables: Tables) -> tuple[Document, dict[Location, tuple[str, int]]]:
    """The document that the tables spell, and the table and row behind each of its rows. Blank rows are skipped."""
    document = _document_row("settings", next(iter(tables.get("settings", ())), {}), None)
    horizon = _horizon(document)
    origins: dict[Location, tuple[str, int]] = {(): ("settings", 0)}
    households = document["households"] = []
    names: dict[str, int] = {}
    for table in TABLES:
        for index, cells in enumerate(tables.get(table, ())):
            row = _document_row(table, cells, horizon)
            owner = composed(row.pop("household", "")) if table in HOUSEHOLD_TABLES else ""
            if not row:
                continue
            holder: Any = document
            path: Location = ()
            if table in HOUSEHOLD_TABLES:
                if (owner not in names) if owner else len(households) != 1:
                    cause = f'= "{owner}" is not in the households table' if owner else "is missing"
                    words = f"{TABLES[table].row_word} {index + 1}: household {cause}.{suggest(owner, names)}"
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
    key_parts = 2 if location[:1] == ("network",) else 1
    inside = location[depth : depth + key_parts]
    return Cell(*origins[location[:depth]], "_".join(map(str, inside)))
