"""A scenario as a folder of CSV tables."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from happviz.formats.delimited import column_name, parse_delimited, unguard, write_csv
from happviz.formats.files import decode
from happviz.formats.scenarios.sheets import NEEDED, REMARKS, from_sheets, table_named, to_sheets
from happviz.scenario.errors import InputError
from happviz.scenario.model import Scenario
from happviz.scenario.schema import HOUSEHOLD_TABLES, TABLES, Document


def read_csv_tables(files: Mapping[str, bytes], source: str, build: Callable[[Document], Scenario]) -> Scenario:
    """The scenario in some files, named `settings.csv`, `links.csv` and so on."""
    sheets = {}
    for name, data in files.items():
        if column_name(name.rpartition(".")[0]) in REMARKS:
            continue
        if (table := table_named(name.rpartition(".")[0], source)) in sheets:
            raise InputError(f"{source} has two files for the table {table}.")
        limited = table in TABLES and table not in HOUSEHOLD_TABLES  # a household's limits are not the whole file's
        records = parse_delimited(decode(data, name), name, NEEDED[table], TABLES[table].most_rows if limited else None)
        sheets[table] = [replace(r, cells={column: unguard(r.get(column)) for column in r.cells}) for r in records]
    return from_sheets(sheets, source, build)


def write_csv_tables(scenario: Scenario) -> dict[str, str]:
    """The text of each file. Empty tables are written too, so that no older file lingers."""
    return {f"{table}.csv": write_csv(rows, columns) for table, (columns, rows) in to_sheets(scenario).items()}
