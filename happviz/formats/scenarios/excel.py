"""A scenario as an Excel workbook, one sheet a table."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill

from happviz.formats.delimited import column_name, to_records
from happviz.formats.files import check_size
from happviz.formats.scenarios.columns import HELP, help_for
from happviz.formats.scenarios.sheets import NEEDED, NUMBERS, REMARKS, from_sheets, table_named, to_sheets
from happviz.scenario.clock import clock_text
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.validate import Document

_MAX_CELLS = 5_000_000


def _text(cell: Any) -> str:
    """A cell's value as it was meant. Excel keeps clock times as times, lengths of time or dates in 1900."""
    value = cell.value
    if isinstance(value, datetime.datetime) and value.year <= 1900:
        value -= datetime.datetime(1899, 12, 31) if value.year == 1900 else value.replace(hour=0, minute=0, second=0)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return clock_text(round(value.total_seconds()))
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if value == int(value) and abs(value) < 1e15:
        return str(int(value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0)
    return repr(value)


def _rows(values: Any, formulas: Any, source: str) -> Iterator[tuple[int, list[str]]]:
    merged = {
        (row, area.min_col): values.cell(area.min_row, area.min_col)
        for area in values.merged_cells.ranges
        for row in range(area.min_row, area.max_row + 1)
    }
    for row in values.iter_rows():
        for cell in row:
            uncomputed = (
                cell.value is None and cell.data_type != "str" and formulas.cell(cell.row, cell.column).data_type == "f"
            )
            if (
                uncomputed
                or cell.data_type == "e"
                or (isinstance(cell.value, datetime.datetime) and cell.value.year > 1900)
            ):
                cause = (
                    "a formula that was never calculated"
                    if uncomputed
                    else f"{cell.value}, which is an error or a date"
                )
                raise InputError(
                    f"{source}, row {cell.row}: cell {cell.coordinate} holds {cause}. Type the value itself."
                )
        yield row[0].row, [_text(merged.get((cell.row, cell.column), cell)) for cell in row]


def read_workbook(data: bytes, name: str, build: Callable[[Document], Scenario]) -> Scenario:
    """The scenario in a workbook. Empty sheets, and ones named as in `REMARKS`, are passed over."""
    try:
        check_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()), f"{name}, unpacked,")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no input
            values, formulas = (openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False))
    except LimitError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"{name} is not an .xlsx workbook that can be read ({error}).") from None
    sheets = {}
    for sheet in values.worksheets:
        if column_name(sheet.title) in REMARKS:
            continue
        source = f'{name}, sheet "{sheet.title}"'
        if sheet.max_row * sheet.max_column > _MAX_CELLS:
            raise LimitError(f"{source} spans over {_MAX_CELLS:,} cells. Delete its unused rows and columns.")
        rows = list(_rows(sheet, formulas[sheet.title], source))
        if any(cell.strip() for _, cells in rows for cell in cells):
            if (table := table_named(sheet.title, name)) in sheets:
                raise InputError(f"{name} has two sheets for the table {table}.")
            sheets[table] = to_records(rows, source, NEEDED[table])
    return from_sheets(sheets, name, build)


def _put(cell: Any, column: str, text: str) -> None:
    """Numbers as numbers where no digit is lost; all else as text, so that "=1+1" and "007" stay as they are."""
    if NUMBERS.fullmatch(column) and re.fullmatch(r"-?\d{1,14}|-?\d[\d.]{1,14}", text):
        cell.value = float(text) if "." in text else int(text)
    elif text:
        cell.value, cell.data_type, cell.number_format = text, "s", "@"
    cell.alignment = Alignment(horizontal="left")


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
                _put(sheet.cell(number, index), row["key"] if column == "value" else column, row.get(column, ""))
        for header in sheet[1]:
            header.font, header.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="0072B2")
            sheet.column_dimensions[header.column_letter].width = 26 if table == "settings" else 15
        for cell in sheet["A"][1:] if table == "settings" else sheet[1]:
            if cell.value in HELP:
                blank, _, hint = help_for(table, cell.value)
                cell.comment = Comment(hint + f". Blank: {blank}" * bool(blank), "happviz")
    book.save(out := io.BytesIO())
    return out.getvalue()
