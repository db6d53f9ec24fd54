"""The times and the length of an activity's row, in words that `hear` reads back."""

import re
from collections.abc import Mapping

from happviz.formats.scenarios.sentences.cells import PREFER


def _window(row: Mapping[str, str], key: str, settings: Mapping[str, str]) -> tuple[str, str]:
    """A window's two cells, less an end that is only the day's own."""
    first, last = (row.get(f"{key}_{side}", "").strip() for side in ("first", "last"))
    if first == last:
        return first, last
    return "" if first in ("0", settings.get("day_start")) else first, "" if last == settings.get("horizon") else last


def _window_words(verb: str, first: str, last: str) -> str:
    if first and last:
        return f"{verb} at {first}" if first == last else f"{verb} between {first} and {last}"
    return f"{verb} after {first}" if first else f"{verb} by {last}" if last else ""


def length_words(duration: str) -> str:
    """A `duration` cell, with "90 min" as "1 h 30 min"."""
    if (said := re.fullmatch(r"(\d{1,6}) min", duration)) and int(said[1]) >= 60:
        return "{} h {} min".format(*divmod(int(said[1]), 60)).removesuffix(" 0 min")
    return duration


def time_clauses(row: Mapping[str, str], settings: Mapping[str, str], escorted: bool = False) -> list[str]:
    """The clauses that say when a row begins and ends, and when it would best begin."""
    (opens, closes), (over, gone) = (_window(row, key, settings) for key in ("start", "end"))
    if opens and over and (opens, over) == (closes, gone):
        clauses = [f"from {opens} to {over}"]
    elif opens and gone and not closes and not over:
        clauses = [f"some time between {opens} and {gone}"]
    else:
        begin, end = ("leave them", "fetch them") if escorted else ("starting", "ending")
        clauses = [_window_words(begin, opens, closes), _window_words(end, over, gone)]
    first, last = (row.get(cell, "").strip() for cell in PREFER)
    clauses.append(f"around {first}" if first and first == last else _window_words("ideally starting", first, last))
    return [clause for clause in clauses if clause]
