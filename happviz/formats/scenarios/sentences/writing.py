"""An activity's row as a sentence that `hear` reads back."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

from happviz.formats.scenarios.sentences.cells import END, PREFER, START, Cells, clock_of, minute_cost
from happviz.formats.scenarios.sentences.clauses import length_words, time_clauses
from happviz.formats.scenarios.sentences.hours import hints_in
from happviz.formats.scenarios.sentences.reading import understand
from happviz.scenario.plan import amount


@lru_cache(maxsize=4096)
def _is_read_back(name: str, place: str, has_clock: bool) -> bool:
    """Whether a name and a place are read as just that, without quotes. With no place, it is at one of its own name."""
    subject = f"{name} at {place}" if place else name
    reading = understand(f"{subject} for 1 h", {"day_start": "0:00"} if has_clock else {})
    return not reading.question and reading.cells == {"name": name, "at": place or name, "duration": "1 h"}


def in_quotes(text: str) -> str:
    """A name or a place that is read as it is."""
    return '"' + text.replace('"', '""') + '"' if text else text


def _what_and_where(name: str, place: str, has_clock: bool) -> str:
    """As in "lecture at campus", with quotes around what would be misread: `"Monday club" at "7"`."""
    if name == place and not any(map(str.isdigit, name)) and _is_read_back(name, "", has_clock):
        return name
    if place and _is_read_back(name, place, has_clock):
        return f"{name} at {place}"
    name = name if _is_read_back(name, "home", has_clock) else in_quotes(name)
    return f"{name} at {place if _is_read_back('work', place, has_clock) else in_quotes(place) or '?'}"


def _with_plain_mornings(row: Mapping[str, str]) -> Mapping[str, str]:
    """A row whose 7:00 is 07:00, if its name or its place would make that the evening."""
    latest_hint = max(hints_in(row.get("name", ""), row.get("at", "")), default=0)
    cells = (*START, *PREFER, *END)
    hours = [int(found[1]) for cell in cells if (found := re.fullmatch(r"(\d\d?):\d\d", row.get(cell, "").strip()))]
    if not hours or min(hours) >= latest_hint:
        return row
    padded = {cell: re.sub(r"^(\d:\d\d)$", r"0\1", row[cell].strip()) for cell in cells if cell in row}
    return {**row, **{cell: re.sub(r"^(1[01]:\d\d)$", r"\1 am", text) for cell, text in padded.items()}}


def _when_clauses(row: Mapping[str, str], settings: Mapping[str, str], escorted: bool) -> list[str]:
    plain = _with_plain_mornings(row)
    if plain.get("start_first") != plain.get("start_last") and row.get("start_first") == settings.get("day_start"):
        plain = {**plain, "start_first": ""}
    return time_clauses(plain, settings, escorted)


def when_words(row: Mapping[str, str], settings: Mapping[str, str], escorted: bool = False) -> str:
    """The part of a row's sentence that says when."""
    return ", ".join(_when_clauses(row, settings, escorted))


def worth_words(row: Mapping[str, str], settings: Mapping[str, str]) -> str:
    """The benefit of a row that may be skipped, in minutes of travel where that is exact. Blank for a required one."""
    if row.get("required", "").strip().lower() not in ("no", "n", "false", "0"):
        return ""
    worth = row.get("benefit", "").strip() or "0"
    with suppress(ValueError):
        if (minute := minute_cost(settings)) and float(amount(float(worth) / minute)) * minute == float(worth):
            return f"{amount(float(worth) / minute)} min"
    return worth


def write_sentence(row: Mapping[str, str], settings: Mapping[str, str], escorted: bool = False) -> str:
    """A row of the activities table as a sentence. Someone who is `escorted` is left and fetched."""
    clauses = _when_clauses(row, settings, escorted)
    if length := length_words(row.get("duration", "").strip()):
        clauses.insert(1 if clauses and clauses[0].startswith("from") else 0, f"for {length}")
    if worth := worth_words(row, settings):
        clauses.append(f"worth {worth}")
    pause = "," if clauses and not clauses[0].startswith(("for", "from")) else ""
    subject = _what_and_where(row.get("name", ""), row.get("at", ""), clock_of(settings).start is not None)
    return f"{subject}{pause} {', '.join(clauses)}".strip()


def activity_sentences(tables: Mapping[str, list[Cells]]) -> list[str]:
    """A sentence for each row of the activities table."""
    settings = next(iter(tables["settings"]), {})
    children = {
        (row.get("household", ""), row.get("name"))
        for row in tables["people"]
        if row.get("rides_with") and not row.get("drives")
    }
    return [
        write_sentence(row, settings, (row.get("household", ""), row.get("who")) in children)
        for row in tables["activities"]
    ]
