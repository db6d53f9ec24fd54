"""A scenario as named sheets of cells: what a workbook and a folder of CSV files have in common."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product

from happviz.formats.delimited import Record, column_name
from happviz.formats.scenarios.columns import COLUMNS
from happviz.formats.scenarios.tables import Tables, from_tables, to_tables
from happviz.scenario.clock import clock_text, seconds_of_day
from happviz.scenario.errors import InputError, Problem, suggest
from happviz.scenario.fields import plain_id
from happviz.scenario.model import Scenario
from happviz.scenario.schema import KEYS, Document, KeyInfo

REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments", "help", "readme", "read_me")  # not read
NEEDED = {table: ["name"] for table in COLUMNS} | {"settings": ["key", "value"], "links": ["from", "to", "time"]}
_DAY_FRACTION = re.compile(r"0\.\d*[1-9]\d*|1\.\d{4,}")
_EXCEL_DAY_ONE = ("1900-01-01", "1904-01-02")  # in each of its two date systems
_EXCEL_DAY_ZERO = re.compile(r"(1899-12-3[01]|190[04]-01-0[01]|1904-01-02)[ T](\d\d?):(\d\d(:\d\d)?)")


def holds_number(key: KeyInfo) -> bool:
    """Whether each of a key's cells holds one number or time, which a spreadsheet may store as a number."""
    return key.shape in ("one", "window") and key.unit in ("number", "price", "length", "moment", "clock")


def table_named(name: str, source: str) -> str:
    """The table that a sheet or file is for."""
    if (table := column_name(name)) not in COLUMNS:
        raise InputError(f'{source}: "{name}" is not one of the tables.{suggest(table, COLUMNS)}')
    return table


def to_sheets(scenario: Scenario) -> dict[str, tuple[list[str], list[dict[str, str]]]]:
    """The columns and rows of each sheet. Every column and setting is there, to be filled in."""
    tables = to_tables(scenario)
    settings = [{"key": key, "value": tables["settings"][0].get(key, "")} for key in COLUMNS["settings"]]
    return {
        table: (NEEDED[table], settings) if table == "settings" else (list(COLUMNS[table]), tables[table])
        for table in COLUMNS
    }


def _cell(record: Record, table: str, column: str, has_clock: bool) -> str:
    """A cell as the scenario's own text, whichever way a spreadsheet wrote it."""
    text = record.get(column)
    if column not in COLUMNS[table]:
        return text
    key = COLUMNS[table][column].key
    if key.shape == "by_name" and record.decimal_comma:
        return re.sub(r"(=\s*\d+),(\d+)(?=\s*([,;]|$))", r"\1.\2", text)
    lists_times = key.shape == "list" and key.unit in ("moment", "length")  # a list of one is stored as a number too
    if not holds_number(key) and not lists_times:
        return text
    if not (lists_times and ":" in text):
        text = record.numeral(column)
    if dated := _EXCEL_DAY_ZERO.fullmatch(text):
        hour = int(dated[2]) + (24 if dated[1] in _EXCEL_DAY_ONE else 0)
        text = f"{hour}:{dated[3]}"
    if has_clock and key.unit in ("moment", "clock") and _DAY_FRACTION.fullmatch(text):
        return clock_text(round(float(text) * 86_400))
    if key.unit == "length" and ":" in text and (seconds := seconds_of_day(text)) is not None:
        return f"{seconds} s"
    return text


def _settings(records: list[Record]) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for record in records:
        if not (record.get("key") or record.get("value")) or (key := column_name(record.text("key"))) in REMARKS:
            continue
        if key not in COLUMNS["settings"]:
            raise record.error(f'"{key}" is not a known setting.{suggest(key, COLUMNS["settings"])}')
        if key in found:
            raise record.error(f"{key} is set twice.")
        found[key] = Record(record.source, record.line, {key: record.get("value")}, record.decimal_comma)
    return found


def _with_both_ends(table: str, record: Record) -> Record:
    """A row in which one time, under a heading such as `prefer`, fills `prefer_first` and `prefer_last`."""
    for name, key in KEYS[table].items():
        if key.declared.or_one_time and (time := record.get(name)):
            ends = (f"{name}_first", f"{name}_last")
            if any(map(record.get, ends)):
                raise record.error(f"give either {name}, or {ends[0]} and {ends[1]}.")
            others = {column: cell for column, cell in record.cells.items() if column != name}
            record = replace(record, cells=others | dict.fromkeys(ends, time))
    return record


def _match_ids(tables: Tables) -> None:
    """Let 1.0 refer to what is called 1, unless something is called 1.0."""
    rows = [row for table in tables.values() for row in table]
    names = {row.get(column) for row in rows for column in ("name", "from", "to")}
    for table in tables:
        referring = [name for name, column in COLUMNS[table].items() if column.key.declared.refers_to]
        for row, column in product(tables[table], ("household", *referring)):
            if (text := row.get(column)) and text not in names and plain_id(text) in names:
                row[column] = plain_id(text)


def from_sheets(sheets: Mapping[str, list[Record]], source: str, build: Callable[[Document], Scenario]) -> Scenario:
    """The scenario in some sheets. Errors name the sheet and its own row number."""
    for table in ("settings", "households"):
        if not sheets.get(table):
            raise InputError(f"{source}: the table {table} is missing or empty.")
    if "activities" in sheets:
        sheets = {**sheets, "activities": [_with_both_ends("activities", record) for record in sheets["activities"]]}
    for table, records in sheets.items():
        known = NEEDED[table] if table == "settings" else COLUMNS[table]
        for record in records:
            for column in record.cells:
                if column not in known and column not in REMARKS and record.get(column):
                    raise record.error(f'"{column}" is not a known column.{suggest(column, known)}')
    settings = _settings(sheets["settings"])
    has_clock = "day_start" in settings and bool(settings["day_start"].get("day_start"))
    tables: Tables = {
        t: [{c: _cell(r, t, c, has_clock) for c in r.cells if c not in REMARKS} for r in sheets.get(t, ())]
        for t in COLUMNS
        if t != "settings"
    }
    _match_ids(tables)
    tables["settings"] = [{key: _cell(record, "settings", key, has_clock) for key, record in settings.items()}]

    def placed(problem: Problem) -> Problem:
        table, row, column = map(str, problem.location)
        record = settings.get(column) if table == "settings" else sheets[table][int(row)]
        return Problem(
            f"{f'{record.source}, row {record.line}' if record else source}, {problem.message}", problem.location
        )

    try:
        return from_tables(tables, build)
    except InputError as error:
        raise InputError(map(placed, error.problems)) from None
