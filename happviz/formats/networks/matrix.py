"""A matrix of travel times, from each row's place to each column's. long_matrix.py has the form with a row a pair."""

import math
from collections import Counter
from pathlib import Path

import numpy as np

from happviz.formats.delimited import DELIMITERS, Record, column_name, numbered_rows
from happviz.formats.files import decode, read_bytes
from happviz.formats.networks.builder import MAX_LINKS, GraphBuilder
from happviz.formats.networks.long_matrix import Header, long_header, read_long_matrix
from happviz.formats.networks.units import trip_seconds, unit
from happviz.formats.scenarios.sheets import REMARKS
from happviz.scenario.errors import InputError, LimitError, suggest
from happviz.scenario.fields import plain_id
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, Network

Rows = list[tuple[int, list[str]]]
_TOP_ROWS = 30


def _rows(path: Path, sheet: str | None) -> tuple[Rows, bool]:
    """The filled rows, and whether a comma is a decimal mark."""
    if path.suffix.lower() == ".xlsx":
        from happviz.formats.scenarios.workbook_cells import read_sheets

        sheets = read_sheets(read_bytes(path), path.name, lambda title: sheet in (None, title))
        if len(sheets) != 1:
            raise InputError(f"{path.name}: set layer to the name of the sheet with the matrix.{suggest('', sheets)}")
        return next(iter(sheets.values())), False
    text = decode(read_bytes(path), path.name)
    top = [line for line in text.split("\n", 200)[:200] if line.strip()][:_TOP_ROWS]

    def fit(mark: str) -> tuple[int, bool]:
        """How many lines it splits alike. Decimal commas may do so too, so commas lose a tie."""
        counts = [count for line in top if (count := "".join(line.split('"')[::2]).count(mark))]
        return max(map(counts.count, counts), default=0), mark != ","

    delimiter = max(DELIMITERS, key=fit)
    if any(long_header([cell.strip(' "') for cell in line.split(delimiter)]) for line in top):
        if text.count("\n") > MAX_LINKS + _TOP_ROWS:
            raise LimitError(f"{path.name} has over {MAX_LINKS:,} rows. Cut it down to the places that are used.")
    elif text.count(delimiter) > 1.1 * MAX_LINKS:
        raise LimitError(f"{path.name} has over {MAX_LINKS:,} cells. Cut it down to the places that are used.")
    rows = numbered_rows(text, path.name, delimiter)
    return [row for row in rows if any(cell.strip() for cell in row[1])], delimiter == ";"


def _square(rows: Rows, source: str) -> tuple[list[str], Rows]:
    """The places, and each one's row as its name and its times. Titles and remarks are passed over."""
    width = max((len(cells) for _, cells in rows), default=0)
    for number, (_, top) in enumerate(rows[:_TOP_ROWS]):
        body = [(line, [*map(str.strip, cells), *[""] * (width - len(cells))]) for line, cells in rows[number + 1 :]]
        header = [plain_id(cell.strip()) for cell in top] + [""] * (width - len(top))
        heads = {name.lower() for name in header if name}
        shared = [len(heads & {plain_id(cells[i]).lower() for _, cells in body}) for i in range(width)]
        if len(heads) < 2 or max(shared) < max(2, len(heads) / 2):
            continue
        named = shared.index(max(shared))
        labels = [plain_id(cells[named]) for _, cells in body]
        spelled = {label.lower(): label for label in labels} | {label: label for label in labels}
        if len(top) == width - 1 and header[named] in labels:  # R writes no corner cell
            header = ["", *header[:-1]]
        kept = [
            i
            for i, name in enumerate(header)
            if i != named and name and (name in labels or column_name(name) not in REMARKS)
        ]
        places = [spelled.get(header[i], spelled.get(header[i].lower(), header[i])) for i in kept]
        down, across = Counter(labels), Counter(places)
        if odd := [name for name in (*labels, *places) if (down[name], across[name]) != (1, 1)]:
            raise InputError(f'{source}: "{odd[0]}" must name exactly one row and one column of the matrix.')
        for line, cells in body:
            if any(cell and not header[i] and i != named for i, cell in enumerate(cells)):
                raise InputError(f"{source}, row {line}: a cell stands under no place. Is there a stray separator?")
        return places, [(line, [cells[i] for i in (named, *kept)]) for line, cells in body]
    raise InputError(
        f"{source} is neither a GMNS link.csv nor a matrix of times: one with the same places along its first row "
        "and down its first column, or one with the columns from_id, to_id and travel_time."
    )


def _long(rows: Rows) -> tuple[Header, Rows] | None:
    """The header and the body, if the table has a row for each pair of places."""
    for number, (_, cells) in enumerate(rows[:_TOP_ROWS]):
        if header := long_header(cells):
            return header, rows[number + 1 :]
    return None


def is_matrix(path: Path) -> bool:
    """Whether a table has the shape of one."""
    try:
        rows = _rows(path, None)[0]
        return bool(_long(rows) or _square(rows, path.name))
    except InputError:
        return False


def read_matrix(path: Path, network: Network, mode: str = CAR) -> RoadGraph:
    """A link for each filled cell off the diagonal. If one half of the matrix is blank, it mirrors the other."""
    rows, decimal_comma = _rows(path, network.layer)
    if long := _long(rows):
        return read_long_matrix(*long, decimal_comma, GraphBuilder(path.name, mode), network)
    builder = GraphBuilder(path.name)
    places, body = _square(rows, path.name)
    for place in places:
        builder.node(place)
    times, usual, bare = np.full((len(places),) * 2, math.inf), unit("time", network.time_unit or "min"), False
    filled = np.zeros(times.shape, dtype=bool)
    for line, (label, *cells) in body:
        origin = builder.index[plain_id(label)]
        record = Record(path.name, line, dict(zip(places, cells, strict=False)), decimal_comma)
        for destination, (place, text) in enumerate(record.cells.items()):
            filled[origin, destination] = bool(text)
            if destination != origin:
                times[origin, destination], has_unit = trip_seconds(record, place, usual)
                bare |= not has_unit
    if not np.tril(filled, -1).any() or not np.triu(filled, 1).any():
        times = np.minimum(times, times.T)
        builder.notes.append("one half of the matrix is blank, so each time serves both directions.")
    for a, b in np.argwhere(np.isfinite(times)).tolist():
        builder.link(a, b, times[a, b])
    if bare and not network.time_unit:
        builder.notes.append(
            "times were read as minutes, from each row's place to each column's. time_unit sets another."
        )
    builder.counted["are blank, so those trips go by way of other places"] += int(np.isinf(times).sum()) - len(places)
    builder.counted["have a time of 0, and take one step"] += int((times == 0).sum())
    slower = np.zeros(times.shape, dtype=bool)
    for via in range(len(places)):
        slower |= times[:, via, None] + times[via] < times - 1e-6
    builder.counted["are slower than a way through other places, which is taken instead"] += int(
        (slower & np.isfinite(times)).sum()
    )
    return builder.build()
