"""A scenario as named sheets of cells: what a workbook and a folder of CSV files have in common."""

import re
from collections.abc import Callable, Mapping

from happviz.formats.delimited import Record, column_name
from happviz.formats.scenarios.tables import COLUMNS, Tables, from_tables, to_tables
from happviz.scenario.clock import clock_text, seconds_of_day
from happviz.scenario.errors import InputError, Problem, suggest
from happviz.scenario.fields import plain_id
from happviz.scenario.model import Scenario
from happviz.scenario.validate import Document

REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments", "help", "readme", "read_me")  # not read
NEEDED = {table: ["name"] for table in COLUMNS} | {"settings": ["key", "value"], "links": ["from", "to", "time"]}
_MOMENTS = re.compile(r"(start|end|depart)_(first|last)|home_by|horizon|day_start")
_LENGTHS = re.compile(r"(\w+_)?time|duration|travel_budget|capacity_period|every")
NUMBERS = re.compile(
    rf"{_MOMENTS.pattern}|{_LENGTHS.pattern}|x|y|(travel_|waiting_|running_)?cost|fare|factor|speed|benefit|(network_)?capacity(_scale)?|storage|seats|step_seconds|format"
)
_REFERENCES = ("household", "home", "at", "pickup_at", "who", "drives", "rides_with", "after")
_DAY_FRACTION = re.compile(r"0\.\d*[1-9]\d*|1\.\d{4,}")
_EXCEL_DAY_ZERO = re.compile(r"(1899-12-3[01]|190[04]-01-0[01]|1904-01-02)[ T](\d\d?):(\d\d(:\d\d)?)")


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
        table: (NEEDED[table], settings) if table == "settings" else (COLUMNS[table], tables[table])
        for table in COLUMNS
    }


def _cell(record: Record, column: str, clocked: bool) -> str:
    """A cell as the scenario's own text, whichever way a spreadsheet wrote it."""
    if column == "vehicle_cost" and record.decimal_comma:
        return re.sub(r"(=\s*\d+),(\d+)(?=\s*([,;]|$))", r"\1.\2", record.get(column))
    if not NUMBERS.fullmatch(column) and column != "departs":
        return record.get(column)
    text = record.get(column) if column == "departs" and ":" in record.get(column) else record.numeral(column)
    if dated := _EXCEL_DAY_ZERO.fullmatch(text):
        text = f"{int(dated[2]) + 24 * (dated[1] in ('1900-01-01', '1904-01-02'))}:{dated[3]}"
    if clocked and (_MOMENTS.fullmatch(column) or column == "departs") and _DAY_FRACTION.fullmatch(text):
        return clock_text(round(float(text) * 86_400))
    if _LENGTHS.fullmatch(column) and ":" in text and (seconds := seconds_of_day(text)) is not None:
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


def _match_ids(tables: Tables) -> None:
    """Let 1.0 refer to what is called 1, unless something is called 1.0."""
    rows = [row for table in tables.values() for row in table]
    names = {row.get(column) for row in rows for column in ("name", "from", "to")}
    for row in rows:
        for column in _REFERENCES:
            if (text := row.get(column)) and text not in names and plain_id(text) in names:
                row[column] = plain_id(text)


def from_sheets(sheets: Mapping[str, list[Record]], source: str, build: Callable[[Document], Scenario]) -> Scenario:
    """The scenario in some sheets. Errors name the sheet and its own row number."""
    for table in ("settings", "households"):
        if not sheets.get(table):
            raise InputError(f"{source}: the table {table} is missing or empty.")
    for table, records in sheets.items():
        known = NEEDED[table] if table == "settings" else COLUMNS[table]
        for record in records:
            for column in (
                column for column in record.cells if column not in (*known, *REMARKS) and record.get(column)
            ):
                raise record.error(f'"{column}" is not a known column.{suggest(column, known)}')
    settings = _settings(sheets["settings"])
    clocked = "day_start" in settings and bool(settings["day_start"].get("day_start"))
    tables: Tables = {
        t: [{c: _cell(r, c, clocked) for c in r.cells if c not in REMARKS} for r in sheets.get(t, ())]
        for t in COLUMNS
        if t != "settings"
    }
    _match_ids(tables)
    tables["settings"] = [{key: _cell(record, key, clocked) for key, record in settings.items()}]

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
