"""An activity as people say it, to and from the cells of its row.

"lecture at campus from 9 to 11" is a name, a place and clauses. Each clause fills some cells, and
`write_sentence` writes only clauses that `hear` reads back.
"""

import re
from collections.abc import Mapping
from contextlib import suppress

from happviz.scenario.clock import Clock, clock_text, seconds_of_day, whole_number
from happviz.scenario.errors import InputError
from happviz.scenario.plan import amount

Cells = dict[str, str]
TIMING = ("start_first", "start_last", "end_first", "end_last", "duration")
EXAMPLE = '"lecture at campus from 9:00 to 11:00"'
_HALF_DAY = 12 * 3600
_TIME = r"(\d{1,6}(?:[:.]\d\d){0,2}(?:\s*[ap]\.?m\b\.?)?|noon|midday|midnight)"
_UNIT = r"(?:hours?|hrs?|h|minutes?|mins?|m|seconds?|secs?|s|steps?)(?![a-z])"
_COUNTS = {"an": 1, "a": 1, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "eight": 8}
_PART = rf"(?:\d{{1,6}}(?:\.\d+)?\s*|(?:{'|'.join(_COUNTS)}) ){_UNIT}"
_LENGTH = rf"(half an hour|{_PART}(?: ?(?:and )?{_PART}){{0,2}}(?: and a half)?|\d{{1,6}})"
_BEGIN = r"(?:(?:leave|drop|bring)(?: (?!by|at|between|after)\w+){0,2}|(?:start|begin|arrive)(?:s|ing|ning)?)"
_END = r"(?:(?:fetch|collect|pick)(?: (?!by|at|between|after)\w+){0,2}|(?:end|finish)(?:s|es|ing)?)"
_RANGE = rf"{_TIME} ?(?:to|until|till|and|-|\u2013) ?{_TIME}"
Clause = tuple[str, list[tuple[str, ...]]]  # a pattern for the end of a sentence, and the cells that each group fills


def _window_clauses(verb: str, key: str) -> list[Clause]:
    first, last = f"{key}_first", f"{key}_last"
    return [
        (rf"{verb} between {_RANGE}", [(first,), (last,)]),
        (rf"{verb} by {_TIME}", [(last,)]),
        (rf"{verb} after {_TIME}", [(first,)]),
        (rf"{verb} at {_TIME}", [(first, last)]),
    ]


# The first that fits is taken.
_CLAUSES: list[Clause] = [
    (r"(?:if it is )?worth (-?\d{1,9}(?:\.\d+)?(?: ?(?:minutes?|mins?))?)(?: of travel)?", [("benefit",)]),
    *_window_clauses(_BEGIN, "start"),
    *_window_clauses(_END, "end"),
    (rf"(?:(?:some|any) ?time )?between {_RANGE}", [("start_first",), ("end_last",)]),
    (rf"(?:from )?{_RANGE}", [("start_first", "start_last"), ("end_first", "end_last")]),
    (rf"(?:(?:some|any) ?time )?after {_TIME}", [("start_first",)]),
    (rf"(?:(?:some|any) ?time )?(?:before|by) {_TIME}", [("end_last",)]),
    (rf"(?:until|till) {_TIME}", [("end_first", "end_last")]),
    (rf"from {_TIME}", [("start_first", "start_last")]),
    (rf"for {_LENGTH}", [("duration",)]),
]
_AT_TIME: Clause = (rf"at {_TIME}", [("start_first", "start_last")])


def _clock(settings: Mapping[str, str]) -> Clock:
    step_seconds = max(1, whole_number(settings.get("step_seconds")) or 60)
    return Clock(step_seconds, seconds_of_day(settings.get("day_start")))


def minute_cost(settings: Mapping[str, str]) -> float | None:
    """What a minute of travel costs; None without a clock, or if travel is free."""
    clock = _clock(settings)
    with suppress(ValueError):
        cost = float(settings.get("travel_cost") or 1) * 60 / clock.step_seconds
        return cost if cost > 0 and clock.start is not None else None
    return None


def _split_clauses(sentence: str) -> tuple[str, Cells]:
    """What stands before the clauses, and the cells that they fill, as said."""
    rest, cells = sentence.rstrip(". "), Cells()
    while True:
        timed = len(re.findall(r" at ", rest, re.IGNORECASE)) > 1 or re.search(r" at \d+(:|\s*[ap]m)", rest)
        for pattern, targets in [*_CLAUSES, _AT_TIME] if timed else _CLAUSES:
            if found := re.search(rf"(?:,? and |, ?| ){pattern}$", rest, re.IGNORECASE):
                said = {cell: words for words, group in zip(found.groups(), targets, strict=True) for cell in group}
                if said.keys() & cells.keys():
                    raise InputError(f'"{found[0].strip(", ")}" gives a time that the sentence also gives later on.')
                rest, cells = rest[: found.start()], cells | said
                break
        else:
            return rest, cells


def _length(words: str) -> str:
    words = words.lower().replace("half an hour", "30 min").replace("and a half", "30 min").replace(" and ", " ")
    words = re.sub(rf"\b({'|'.join(_COUNTS)}) ", lambda count: f"{_COUNTS[count[1]]} ", words)
    return re.sub(r" ?steps?$", "", words)


def _readings(words: str) -> list[int]:
    """The times of day that some words may mean, earliest first."""
    words = {"noon": "12:00 pm", "midday": "12:00 pm", "midnight": "24:00"}.get(words.lower(), words)
    words = re.sub(r"(?<=\d)\.(?=\d)", ":", words)
    seconds = seconds_of_day(f"{words}:00" if words.isdigit() else words)
    if seconds is None or seconds > 4 * _HALF_DAY:
        raise InputError(f'"{words}" is not a time of day, such as 9:00, 14:30 or 2 pm.')
    either = 3600 <= seconds < _HALF_DAY and not re.search(r"^0|m", words, re.IGNORECASE)
    same_day = [seconds, seconds + _HALF_DAY] if either else [seconds]
    return [*same_day, seconds + 2 * _HALF_DAY]


def _times(cells: Cells, day_start: int) -> Cells:
    """Clock times that follow each other: "9 to 5" ends at 17:00, and "7 to 9 pm" begins at 19:00."""
    said = {cell: cells[cell] for cell in TIMING[:4] if cell in cells}
    found: dict[str, int] = {}
    evening = [_readings(words)[0] for words in said.values() if re.search(r"p\.?m", words, re.IGNORECASE)]
    for cell, words in said.items():
        floor = max(day_start, found.get("start_first", 0), found.get(cell.replace("last", "first"), 0))
        readings = _readings(words)
        if ":" in words and not found and len(readings) > 2 and readings[0] > day_start - 2 * 3600:
            floor = 0  # "5:30" on a day from 6:00 is early, and not the afternoon
        late = evening and not found and len(readings) > 2 and readings[1] < min(evening)
        fitting = [each for each in (readings[1:] if late else readings) if each >= floor]
        if not fitting or fitting[0] - max(floor, day_start) > 20 * 3600 or fitting[0] < day_start:
            raise InputError(f'"{words}" is before {clock_text(max(floor, day_start))}, which comes first in this day.')
        found[cell] = fitting[0]
    return {cell: clock_text(seconds) for cell, seconds in found.items()}


def _check_length(cells: Cells, clock: Clock) -> None:
    if "duration" not in cells and "end_first" not in cells:
        raise InputError('Say how long it takes, as in "from 9:00 to 11:00" or "for 1 h, between 16:00 and 20:00".')
    if clock.start is not None and cells.get("duration", "").isdigit():
        raise InputError(f'Give "{cells["duration"]}" a unit, as in "{cells["duration"]} min" or "2 h".')
    try:
        steps = clock.length(cells.get("duration", 0))
        room = (
            clock.latest(cells["end_last"]) - clock.earliest(cells.get("start_first", 0))
            if "end_last" in cells
            else steps
        )
    except ValueError as error:
        raise InputError(f"A time in this sentence {error}") from None
    if steps > room:
        raise InputError(f"{clock.span(steps)} do not fit between these times.")


def hear(sentence: str, settings: Mapping[str, str]) -> Cells:
    """The cells that a sentence fills. A `benefit` makes the activity optional."""
    if len(sentence) > 600:
        raise InputError(f"That is too long for one activity. Say it as in {EXAMPLE}.")
    rest, cells = _split_clauses(" ".join(sentence.split()))
    rest = rest.removesuffix(" at") if cells and " at " in rest else rest  # "lab at campus at 2 to 4"
    named = re.fullmatch(r"(.+) at (.+)", rest, re.IGNORECASE)
    name, place = (named[1], named[2]) if named else (rest, rest)
    if stray := re.search(r"\b(?:from|between|until|for|by|to) \d.*|\d:\d\d.*|\bat$", place, re.IGNORECASE):
        raise InputError(f'"{stray[0]}" was not understood. Say it as in {EXAMPLE}.')
    if not rest or re.fullmatch(r"from|for|between|at .*", name, re.IGNORECASE):
        raise InputError(f"Begin with what is done and where, as in {EXAMPLE}.")
    clock = _clock(settings)
    if "duration" in cells:
        cells["duration"] = _length(cells["duration"])
    if clock.start is not None:
        cells |= _times(cells, clock.start)
    _check_length(cells, clock)
    if "benefit" in cells:
        number, minutes = re.findall(r"([-\d.]+)(.*)", cells["benefit"])[0]
        worth = float(number) * ((minute_cost(settings) or 1) if minutes else 1)
        cells |= {"benefit": amount(worth), "required": "no"}
    return {"name": name.strip(", "), "at": place.strip(", "), **cells}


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


def write_sentence(row: Mapping[str, str], settings: Mapping[str, str], escorted: bool = False) -> str:
    """A row of the activities table as a sentence. Someone who is `escorted` is left and fetched."""
    (opens, closes), (over, gone) = (_window(row, key, settings) for key in ("start", "end"))
    length = row.get("duration", "").strip()
    if (said := re.fullmatch(r"(\d{1,6}) min", length)) and int(said[1]) >= 60:
        length = "{} h {} min".format(*divmod(int(said[1]), 60)).removesuffix(" 0 min")
    clauses = [f"for {length}"] if length else []
    if opens and over and (opens, over) == (closes, gone):
        clauses.insert(0, f"from {opens} to {over}")
    elif opens and gone and not closes and not over:
        clauses.append(f"some time between {opens} and {gone}")
    else:
        begin, end = ("leave them", "fetch them") if escorted else ("starting", "ending")
        clauses += filter(None, [_window_words(begin, opens, closes), _window_words(end, over, gone)])
    if row.get("required", "").strip().lower() in ("no", "n", "false", "0"):
        worth = row.get("benefit", "").strip() or "0"
        with suppress(ValueError):
            if (minute := minute_cost(settings)) and float(amount(float(worth) / minute)) * minute == float(worth):
                worth = f"{amount(float(worth) / minute)} min"
        clauses.append(f"worth {worth}")
    pause = "," if clauses and not clauses[0].startswith(("for", "from")) else ""
    return f"{row.get('name', '')} at {row.get('at') or '?'}{pause} {', '.join(clauses)}".strip()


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
