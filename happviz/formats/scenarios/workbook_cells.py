"""The filled cells of a workbook as text, in a time that does not depend on how far its sheets stretch."""

import datetime
import io
import posixpath
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from typing import Any
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils.cell import range_boundaries

from happviz.formats.delimited import column_name
from happviz.formats.files import check_size
from happviz.scenario.clock import clock_text
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.schema import TABLES
from happviz.scenario.validate import check_rows

Rows = list[tuple[int, list[str]]]
MAX_CELLS = 5_000_000
_TITLE_ROWS = 30
_EMPTY_CELLS = re.compile(rb"(?:<c(?: [^>]*+(?<=/)|/)>|<c(?: [^>]*+)?></c>)++(</row>|(?=<c r=))?")
_EMPTY_ROWS = re.compile(rb"(?:<row(?: [^>]*+(?<=/)|/)>|<row(?: [^>]*+)?></row>)++(</sheetData>|(?=<row r=))?")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_CELL, _FORMULA = re.compile(rb"<(?:\w+:)?c[ >/]"), re.compile(rb"<(?:\w+:)?f[ >/]")


class Unreadable(str):
    """Stands for a cell that holds no usable value, and says why. It is an error only in a column that is read."""


def _text(cell: Any, day_zero: datetime.datetime) -> str:
    """A cell's value as it was meant. Excel keeps clock times as times, lengths of time or dates in its first year."""
    value = cell.value
    if isinstance(value, datetime.datetime) and value.year <= max(1900, day_zero.year):
        value -= day_zero if value >= day_zero else value.replace(hour=0, minute=0, second=0)
    if cell.data_type == "e" or isinstance(value, datetime.datetime):
        return Unreadable(f"cell {cell.coordinate} holds {value}, which is an error or a date")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return clock_text(round(value.total_seconds()))
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if abs(value) < 1e15 and value == int(value):
        return str(int(value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0)
    return repr(value)


def _without_empty_cells(xml: bytes) -> bytes:
    """Empty cells and rows go, where what follows does not need them to know its place."""
    for empty in (_EMPTY_CELLS, _EMPTY_ROWS):
        xml = empty.sub(lambda run: run[0] if run[1] is None else run[1], xml)
    return xml


def _fill_merged(rows: Rows, xml: bytes) -> None:
    """A cell merged downward holds its value in each of its rows."""
    numbers = [number for number, _ in rows]
    for area in _MERGED.findall(xml):
        column, top, _, bottom = (bound or 0 for bound in range_boundaries(area.decode()))
        inside = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if inside and inside[0][0] == top and (value := inside[0][1][column - 1 : column]):
            for _, cells in inside[1:]:
                cells += [""] * (column - len(cells))
                cells[column - 1] = value[0]


def _rows(sheet: Any, formulas: Any, source: str) -> Rows:
    day_zero = max(sheet.parent.epoch, datetime.datetime(1899, 12, 31))
    calculated: set[str] = set()
    if formulas:
        formulas.reset_dimensions()
        calculated = {cell.coordinate for row in formulas.iter_rows() for cell in row if cell.data_type == "f"}
    sheet.reset_dimensions()
    rows, spanned = [], 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        if (spanned := spanned + len(row) + 1) > 2 * MAX_CELLS:
            raise LimitError(f"{source} spans over {MAX_CELLS:,} cells. Delete its unused rows and columns.")
        cells = ["" if cell.value is None else _text(cell, day_zero) for cell in row]
        for index, cell in enumerate(row if calculated else ()):
            if cell.value is None and cell.data_type != "str" and getattr(cell, "coordinate", "") in calculated:
                cells[index] = Unreadable(f"cell {cell.coordinate} holds a formula that was never calculated")
        if any(cell.strip() for cell in cells):
            rows.append((number, cells))
    return rows


def _related_parts(parts: Mapping[str, bytes], part: str) -> dict[str, str]:
    """The paths that a part of the zip file refers to, by their ids."""
    folder, name = posixpath.split(part)
    relations = ElementTree.fromstring(parts[posixpath.join(folder, "_rels", f"{name}.rels")])
    targets = {each.attrib["Id"]: each.attrib["Target"] for each in relations}
    return {id_: posixpath.normpath(posixpath.join(folder, target)).lstrip("/") for id_, target in targets.items()}


def _sheet_paths(parts: Mapping[str, bytes]) -> dict[str, str]:
    """Each sheet's path in the zip file, by its title. openpyxl knows these too, but keeps them private."""
    types = ElementTree.fromstring(parts["[Content_Types].xml"])
    named = (each.get("PartName") for each in types if each.get("ContentType", "").endswith(".main+xml"))
    workbook = next(filter(None, named), "xl/workbook.xml").lstrip("/")
    related = _related_parts(parts, workbook)
    return {
        sheet.attrib["name"]: related[id_]
        for sheet in ElementTree.fromstring(parts[workbook]).iterfind("{*}sheets/{*}sheet")
        for attribute, id_ in sheet.attrib.items()
        if attribute.endswith("}id") and id_ in related
    }


def _sheets(data: bytes, name: str, wanted: Callable[[str], bool]) -> dict[str, Rows]:
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        check_size(sum(part.file_size for part in packed.infolist()), f"{name}, unpacked,")
        parts = {part: packed.read(part) for part in packed.namelist()}
    with zipfile.ZipFile(lean := io.BytesIO(), "w") as repacked:
        for part, content in parts.items():
            parts[part] = _without_empty_cells(content) if b"<sheetData" in content else content
            repacked.writestr(part, parts[part])
    values, sheets = openpyxl.load_workbook(lean, read_only=True, data_only=True), {}
    formulas, paths = None, _sheet_paths(parts)
    sheet: Any
    for sheet in values.worksheets:
        if wanted(sheet.title):
            xml, source = parts[paths[sheet.title]], f'{name}, sheet "{sheet.title}"'
            if len(xml) > 4 * MAX_CELLS and _CELL.subn(b"", xml)[1] > MAX_CELLS:
                raise LimitError(f"{source} holds over {MAX_CELLS:,} cells. Delete its unused rows and columns.")
            if (table := column_name(sheet.title)) in ("nodes", "links", "households"):
                rows_listed = xml.count(b"</row>") - 1
                if rows_listed > TABLES[table].most_rows + _TITLE_ROWS:
                    check_rows(table, rows_listed)
            if has_formulas := _FORMULA.search(xml):
                formulas = formulas or openpyxl.load_workbook(lean, read_only=True)
            if rows := _rows(sheet, formulas[sheet.title] if formulas and has_formulas else None, source):
                _fill_merged(rows, xml)
                sheets[sheet.title] = rows
    return sheets


def read_sheets(data: bytes, name: str, wanted: Callable[[str], bool]) -> dict[str, Rows]:
    """The numbered rows of each sheet that has any, if its title is `wanted`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no input
            return _sheets(data, name, wanted)
    except LimitError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"{name} is not an .xlsx workbook that can be read ({error}).") from None
