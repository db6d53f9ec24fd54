"""Tables as people really save them: any common encoding and delimiter, a title above the header, blank rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from happviz.formats.files import decode, read_bytes
from happviz.scenario.errors import InputError, LimitError, suggest
from happviz.scenario.fields import flag, number, plain_id

_HEADER_WITHIN = 30  # rows
DELIMITERS = ",;\t|"
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_COMMA_DECIMAL = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d+)?")
csv.field_size_limit(10_000_000)  # a road's geometry is one long field


def column_name(header: str) -> str:
    """A header without its letter case and stray spaces."""
    return re.sub(r"[\s-]+", "_", header.replace("\ufeff", "").strip().lower())


@dataclass(frozen=True)
class Record:
    """One row, which knows where it came from. `decimal_comma` is set for files separated by semicolons."""

    source: str
    line: int
    cells: dict[str, str]
    decimal_comma: bool = False

    def error(self, cause: str) -> InputError:
        """An error that names the file and row."""
        return InputError(f"{self.source}, row {self.line}: {cause}")

    def get(self, column: str) -> str:
        """A cell's text, trimmed; empty if it is blank or the column is absent."""
        return self.cells.get(column, "").strip()

    def text(self, column: str) -> str:
        """A cell that must be filled."""
        if not (text := self.get(column)):
            raise self.error(f"{column} is blank.")
        return text

    def id(self, column: str) -> str:
        """An id that must be filled. 1.0 is 1."""
        return plain_id(re.sub(r"^(\d+),0$", r"\1", self.text(column)) if self.decimal_comma else self.text(column))

    def numeral(self, column: str) -> str:
        """A number's text with a decimal point. One that could be read two ways is refused."""
        text = self.get(column)
        if _GROUPED.fullmatch(text) and ("." in text) == self.decimal_comma:
            plain = re.sub("[.,]", "", text)
            raise self.error(
                f'{column} = "{text}" could be {plain} or a fraction. Write {plain}, or add a digit: {text}0.'
            )
        return text.replace(",", ".") if _COMMA_DECIMAL.fullmatch(text) else text.replace("\N{MINUS SIGN}", "-")

    def number(self, column: str, default: float | None = None, least: float | None = None) -> float:
        """A number. Without a default the cell must be filled."""
        if default is not None and not self.get(column):
            return default
        text = self.text(column)
        try:
            value = number(self.numeral(column))
        except ValueError as error:
            raise self.error(f'{column} = "{text}" {error}') from None
        if least is not None and value < least:
            raise self.error(f"{column} = {text} must be {least:g} or more.")
        return value

    def whole(self, column: str, default: int | None = None) -> int:
        """A whole number of 0 or more."""
        if not (value := self.number(column, default, least=0)) == int(value):
            raise self.error(f"{column} = {self.get(column)} is not a whole number.")
        return int(value)

    def flag(self, column: str, default: bool) -> bool:
        """Yes or no, however it is spelled."""
        try:
            return flag(self.get(column)) if self.get(column) else default
        except ValueError as error:
            raise self.error(f'{column} = "{self.get(column)}" {error}') from None


def to_records(
    rows: Iterable[tuple[int, Sequence[str]]], source: str, needed: Collection[str], decimal_comma: bool = False
) -> list[Record]:
    """The numbered rows below the first one that names all the `needed` columns."""
    remaining = (row for row in rows if any(cell.strip() for cell in row[1]))
    header = _find_header(remaining, source, needed)
    records = []
    for line, cells in remaining:
        record = Record(
            source, line, {name: cell for name, cell in zip(header, cells, strict=False) if name}, decimal_comma
        )
        if stray := [
            cell for i, cell in enumerate(cells) if cell.strip() and (i >= len(header) or (i and not header[i]))
        ]:
            raise record.error(f'"{stray[0][:40]}" stands under no header. Is there a stray or unquoted separator?')
        if column_name(cells[0]) != header[0] or [column_name(cell) for cell in cells[: len(header)]] != header:
            records.append(record)
    return records


def _find_header(rows: Iterator[tuple[int, Sequence[str]]], source: str, needed: Collection[str]) -> list[str]:
    closest: list[str] = []
    for _, (line, cells) in zip(range(_HEADER_WITHIN), rows, strict=False):
        header = [column_name(cell) for cell in cells]
        while not header[-1]:
            header.pop()
        if set(needed) <= set(header) and (needed or len(header) > 1):
            if repeated := [name for name, count in Counter(header).items() if name and count > 1]:
                raise InputError(f'{source}, row {line}: the column "{repeated[0]}" appears twice.')
            return header
        closest = max(closest, header, key=lambda names: (len(set(needed) & set(names)), len(names)))
    absent = next((name for name in needed if name not in closest), "names")
    near = suggest(absent, closest)
    raise InputError(f'{source} has no column "{absent}".{near if "Did you" in near else ""}')


def numbered_rows(text: str, source: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row of a CSV text, with the row's number."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        yield from ((reader.line_num, row) for row in reader)
    except csv.Error as error:
        raise InputError(f"{source}, row {reader.line_num}: a quotation mark is out of place ({error}).") from None


def parse_delimited(text: str, source: str, needed: Collection[str], most: int | None = None) -> list[Record]:
    """The records of a CSV text. The delimiter is the one under which the header has the needed columns.

    Far over `most` rows are refused before any is looked at.
    """

    def fit(delimiter: str) -> tuple[int, int]:
        top = [
            [column_name(cell.strip(' "')) for cell in line.split(delimiter)]
            for line in text[:200_000].split("\n")[:200]
        ]
        return max((len(set(needed) & set(cells)), len(cells) if set(needed) <= set(cells) else 0) for cells in top)

    delimiter = max(DELIMITERS, key=fit)
    if most is not None and text.count("\n") > most:
        count = sum(any(cells) for _, cells in numbered_rows(text, source, delimiter))
        if count > most + _HEADER_WITHIN:
            raise LimitError(f"{source} has {count - 1:,} rows, over the limit of {most:,}.")
    return to_records(numbered_rows(text, source, delimiter), source, needed, decimal_comma=delimiter == ";")


def read_delimited(path: Path, needed: Collection[str], most: int | None = None) -> list[Record]:
    """The records of a CSV file."""
    return parse_delimited(decode(read_bytes(path), path.name), path.name, needed, most)


def guard(text: str) -> str:
    """Text that a spreadsheet would take for a formula, behind the apostrophe that keeps it text."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    """The reverse of `guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(rows: Sequence[Mapping[str, object]], columns: Sequence[str] = ()) -> str:
    """Records as CSV. The byte-order mark makes Excel read it as UTF-8."""
    names = list(columns or dict.fromkeys(column for row in rows for column in row))
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(guard, names))
    for row in rows:
        cells = [", ".join(value) if isinstance(value := row.get(name), list) else value for name in names]
        writer.writerow(guard(cell) if isinstance(cell, str) else cell for cell in cells)
    return "\ufeff" + out.getvalue()
