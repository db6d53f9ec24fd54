"""Observed days: a table with a row of `household` and `activity` for each thing done. Other columns are ignored."""

import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from happviz.formats.delimited import Record, column_name, read_delimited, to_records, unguard
from happviz.formats.files import read_bytes
from happviz.scenario.errors import MOST_PROBLEMS_SHOWN, InputError, Problem, suggest
from happviz.scenario.fields import composed
from happviz.scenario.model import Scenario

if TYPE_CHECKING:
    import pandas as pd

# A file, a DataFrame with the same columns, or the names of what was done by the name of each household.
Observed: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | Mapping[str, Iterable[str]]"
COLUMNS = ("household", "activity")
MAX_ROWS = 2_000_000


class _Names:
    """Finds a name as it was typed: in another letter case or with other spaces too, if that leaves no doubt."""

    def __init__(self, names: Collection[str]) -> None:
        self.names = names
        self._alike: dict[str, list[str]] = {}
        for name in names:
            self._alike.setdefault(self._folded(name), []).append(name)

    @staticmethod
    def _folded(name: str) -> str:
        return " ".join(name.casefold().split())

    def find(self, record: Record, column: str) -> str | None:
        """The name in a cell that is filled."""
        for typed in (composed(record.get(column)), composed(unguard(record.get(column))), record.id(column)):
            alike = self._alike.get(self._folded(typed), [])
            if typed in alike or len(alike) == 1:
                return typed if typed in alike else alike[0]
        return None


def read_observed(observed: Observed, scenario: Scenario) -> dict[str, set[str]]:
    """The activities of each household that has a row. A row with no activity says that it did nothing more."""
    by_name = {household.name: household for household in scenario.households}
    households = _Names(by_name)
    activities: dict[str, _Names] = {}
    done: dict[str, set[str]] = {}
    problems: list[Problem] = []

    def unknown(record: Record, column: str, what: str, known: _Names) -> None:
        typed = record.get(column)
        hint = suggest(typed, known.names) if len(problems) < MOST_PROBLEMS_SHOWN else ""
        problems.extend(record.error(f'{column} = "{typed}" is not {what}.{hint}').problems)

    for record in _records(observed):
        if not record.get("household"):
            if record.get("activity"):
                problems.extend(record.error("household is blank.").problems)
        elif (name := households.find(record, "household")) is None:
            unknown(record, "household", "a household of the scenario", households)
        else:
            if name not in done:
                done[name], activities[name] = set(), _Names([each.name for each in by_name[name].activities])
            if not record.get("activity"):
                continue
            if activity := activities[name].find(record, "activity"):
                done[name].add(activity)
            else:
                unknown(record, "activity", f"an activity of {name}", activities[name])
    if problems:
        raise InputError(problems)
    return done


def _records(observed: Observed) -> list[Record]:
    if isinstance(observed, str | os.PathLike):
        path = Path(observed)
        if path.suffix.lower() in (".xls", ".ods", ".numbers"):
            raise InputError(f"{path.name} cannot be read. Save it as .xlsx or .csv.")
        return _workbook(path) if path.suffix.lower() in (".xlsx", ".xlsm") else read_delimited(path, COLUMNS, MAX_ROWS)
    if isinstance(observed, Mapping):
        listed = {name: [done] if isinstance(done, str) else list(done) for name, done in observed.items()}
        rows = [list(COLUMNS), *([name, each] for name, done in listed.items() for each in done or [""])]
    elif hasattr(observed, "columns"):
        rows = [list(observed.columns), *observed.astype(object).where(observed.notna(), "").to_numpy().tolist()]
    else:
        raise InputError("The observed days must be a file, a DataFrame, or a mapping from household to activities.")
    return to_records(enumerate([list(map(str, row)) for row in rows]), "The observed days", COLUMNS)


def _workbook(path: Path) -> list[Record]:
    """The records of the one sheet that has both columns."""
    from happviz.formats.scenarios.workbook_cells import Unreadable, read_sheets

    sheets = read_sheets(read_bytes(path), path.name, lambda _title: True)
    titles = [
        title for title, rows in sheets.items() if any({*COLUMNS} <= {*map(column_name, cells)} for _, cells in rows)
    ]
    if len(titles) > 1:
        raise InputError(f'{path.name} has observed days on the sheets "{titles[0]}" and "{titles[1]}". Keep one.')
    title = next(iter(titles or sheets), "")
    records = to_records(sheets.get(title, []), f'{path.name}, sheet "{title}"', COLUMNS)
    for record in records:
        for column in COLUMNS:
            if isinstance(cell := record.cells.get(column), Unreadable):
                raise record.error(f"{cell}. Type the name itself.")
    return records
