"""The rules of the grammar for a time of day and for a length of time."""

import re
from typing import NamedTuple

from happviz.formats.scenarios.sentences.tokens import Cursor, rule
from happviz.formats.scenarios.sentences.vocabulary import HOUR_UNITS, NUMBERS, ROUGHLY, UNITS

_HALVES = {
    "am": "am|in the morning|this morning",
    "pm": "pm|in the afternoon|this afternoon|in the evening|this evening|tonight",
    "night": "at night",
}
_FRACTIONS = {
    "half an hour|half hour|half - hour|a half hour|half a hour|1 / 2 hour|1 / 2 an hour": "30 min",
    "quarter of an hour|a quarter of an hour|a quarter hour": "15 min",
    "three quarters of an hour": "45 min",
    "a couple of hours|a couple hours|couple of hours": "2 hours",
}


class Time(NamedTuple):
    """A time as it was said, before it is known whether 7 is 7:00 or 19:00."""

    typed: str
    digits: str  # "7", "07:30" or "14:30:15"
    half: str = ""  # "am" or "pm", if that was said
    is_bare: bool = False  # only a number, which might as well be a room's
    minutes_before: int = 0  # 15 in "quarter to four"


@rule
def _number(cursor: Cursor) -> str:
    """The digits of "1.5", "7:30" or "forty-five"."""
    token = cursor.advance()
    if token.kind == "number":
        return token.word if len(token.word) <= 12 else ""
    number = NUMBERS.get(token.word, 0)
    if number >= 20 and cursor.take("five|- five"):
        number += 5
    return str(number or "")


@rule
def _minutes_off_the_hour(cursor: Cursor) -> int:
    """30 for "half past", and -15 for "quarter to". "Ten to five" is left alone, as it may be a working day."""
    if cursor.take("quarter to|a quarter to"):
        return -15
    minutes = "30" if cursor.take("half") else "15" if cursor.take("quarter|a quarter") else _number(cursor)
    return int(minutes) if minutes.isdecimal() and int(minutes) < 60 and cursor.take("past") else 0


def _two_digits_follow(cursor: Cursor) -> bool:
    return re.fullmatch(r"[0-5][0-9]", cursor.peek().word) is not None


@rule
def time(cursor: Cursor) -> Time | None:
    """Reads "7", "2.30pm", "14h30", "noon", "half past two" or "7 in the evening"."""
    begin = cursor.position
    if named := cursor.take("noon|midday|midnight|12 noon|12 midnight"):
        return Time(cursor.since(begin), *(("24:00", "pm") if "midnight" in named else ("12:00", "pm")))
    offset = _minutes_off_the_hour(cursor)
    is_spelled = cursor.peek().kind == "word"
    digits = _number(cursor).replace(".", ":")
    if not digits or (offset and ":" in digits):
        return None
    if offset > 0:
        digits += f":{offset:02}"
    elif is_spelled and (minutes := cursor.take("fifteen|thirty")):
        digits += f":{NUMBERS[minutes]}"
    elif cursor.touches() and cursor.take("h") and ":" not in digits:
        digits += f":{cursor.advance().word}" if cursor.touches() and _two_digits_follow(cursor) else ":00"
    on_the_hour = cursor.take("o'clock|oclock|o clock")
    half = ""
    for name, phrases in _HALVES.items():
        while cursor.take(phrases):
            half = half or name
    if half == "night":
        half = "pm" if 6 <= int(digits.split(":")[0]) < 12 else "am"
    if cursor.take(UNITS):
        return None
    is_bare = digits.isdecimal() and not (half or on_the_hour or offset)
    return Time(cursor.since(begin), digits, half, is_bare, max(0, -offset))


@rule
def _amount(cursor: Cursor) -> str:
    """One number with its unit, as `Clock.length` reads it."""
    number = "1" if cursor.take("a|an") else _number(cursor)
    if number.isdecimal() and cursor.take("and a half|½|1 / 2"):
        number += ".5"
    space = "" if cursor.touches() and cursor.peek().word != "-" else " "
    cursor.take("-")
    unit = cursor.take(UNITS)
    if not unit or not re.fullmatch(r"[0-9]{1,6}(\.[0-9]+)?", number):
        return ""
    return number if unit.startswith("step") else f"{number}{space}{unit}"


@rule
def _smaller_amount(cursor: Cursor, after_hours: bool) -> str:
    """What follows "1 hour" in "1 hour and a half", "1h30min" or "1 hr 20"."""
    if after_hours and (fraction := cursor.take("and a half|and a quarter")):
        return " 30 min" if "half" in fraction else " 15 min"
    space = "" if cursor.touches() else " "
    cursor.take("and")
    if amount := _amount(cursor):
        return "" if cursor.peek(-1).word in HOUR_UNITS.split("|") else space + amount
    if not after_hours or not _two_digits_follow(cursor) or cursor.peek(-1).word == "and":
        return ""
    begins_a_time = cursor.peek(1).word in ("-", "to", "till", "until", "am", "pm", "ish", "o'clock")
    return "" if space and (begins_a_time or int(cursor.peek().word) % 5) else f" {cursor.advance().word} min"


@rule
def length(cursor: Cursor) -> str:
    """Reads "50 minutes", "about an hour and a half" or "2h15", and returns the text of a `duration` cell."""
    cursor.take(f"{ROUGHLY}|at least|a good")
    words = next((words for phrases, words in _FRACTIONS.items() if cursor.take(phrases)), "")
    if not words and (words := _amount(cursor)):
        while more := _smaller_amount(cursor, cursor.peek(-1).word in HOUR_UNITS.split("|")):
            words += more
    cursor.take("or so|long|ish|- ish")
    return words
