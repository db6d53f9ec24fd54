"""A scenario as an Excel workbook, one sheet a table."""

import io
import re
from collections.abc import Callable
from typing import Any

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill

from happviz.formats.delimited import column_name, to_records
from happviz.formats.scenarios.columns import COLUMNS, Column
from happviz.formats.scenarios.sheets import NEEDED, REMARKS, from_sheets, holds_number, table_named, to_sheets
from happviz.formats.scenarios.workbook_cells import Unreadable, read_sheets
from happviz.scenario.errors import InputError
from happviz.scenario.model import Scenario
from happviz.scenario.schema import Document

_LEFT = Alignment(horizontal="left")


def read_workbook(data: bytes, name: str, build: Callable[[Document], Scenario]) -> Scenario:
    """The scenario in a workbook. Empty sheets, and ones named as in `REMARKS`, are passed over."""
    sheets = {}
    for title, rows in read_sheets(data, name, lambda title: column_name(title) not in REMARKS).items():
        if (table := table_named(title, name)) in sheets:
            raise InputError(f"{name} has two sheets for the table {table}.")
        sheets[table] = to_records(rows, f'{name}, sheet "{title}"', NEEDED[table])
        for record in sheets[table]:
            for column, cell in record.cells.items():
                if isinstance(cell, Unreadable) and column not in REMARKS:
                    raise record.error(f"{cell}. Type the value itself.")
    return from_sheets(sheets, name, build)


def _put(cell: Any, column: Column | None, text: str) -> None:
    """Numbers as numbers where no digit is lost; all else as text, so that "=1+1" and "007" stay as they are."""
    if column and holds_number(column.key) and re.fullmatch(r"-?\d{1,14}|-?\d[\d.]{1,14}", text):
        cell.value = float(text) if "." in text else int(text)
    elif text:
        cell.value, cell.data_type, cell.number_format = text, "s", "@"
    cell.alignment = _LEFT


def write_workbook(scenario: Scenario) -> bytes:
    """A workbook with every column, and a note on each header."""
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for table, (columns, rows) in to_sheets(scenario).items():
        sheet = book.create_sheet(table)
        sheet.append(columns)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(rows, 2):
            for index, column in enumerate(columns, 1):
                name = row["key"] if column == "value" else column  # a setting's value has the setting's type
                _put(sheet.cell(number, index), COLUMNS[table].get(name), row.get(column, ""))
        for header in sheet[1]:
            header.font, header.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="0072B2")
            sheet.column_dimensions[header.column_letter].width = 26 if table == "settings" else 15
        for cell in sheet["A"][1:] if table == "settings" else sheet[1]:
            if (about := COLUMNS[table][cell.value]).hint:
                cell.comment = Comment(f"{about.hint}. Blank: {about.blank}" if about.blank else about.hint, "happviz")
    book.save(out := io.BytesIO())
    return out.getvalue()
