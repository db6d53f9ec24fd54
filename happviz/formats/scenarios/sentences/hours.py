"""Which times of day a sentence means: "9 to 5" ends at 17:00, and "dinner at 7" begins at 19:00."""

import re
from typing import NamedTuple

from happviz.formats.scenarios.sentences.cells import END, PREFER, START
from happviz.formats.scenarios.sentences.grammar import Said
from happviz.formats.scenarios.sentences.quantities import Time
from happviz.formats.scenarios.sentences.vocabulary import EVENING_PLACES, LIKELY_FROM, PARTS_OF_DAY
from happviz.scenario.clock import Clock, clock_text, seconds_of_day
from happviz.scenario.errors import InputError

HOUR = 3600
_HALF_DAY = 12 * HOUR
_LONGEST_GAP = 20 * HOUR  # more than this, and "14:00 to 13:00" is a slip and not a night's stay
_ORDER = (*START, *PREFER, *END)
# The cells that a cell cannot come before.
_FOLLOWS = {
    "start_last": ("start_first",),
    "prefer_last": ("prefer_first",),
    "end_first": ("start_first",),
    "end_last": ("start_first", "end_first"),
}
Seconds = dict[str, int]  # after midnight, by cell


class Hours(NamedTuple):
    """The likely reading of a sentence's times, and the other if there are two."""

    likely: Seconds
    other: Seconds | None = None
    is_toss_up: bool = False  # neither is likelier


def as_written(time: Time) -> int:
    """The seconds after midnight of a time, if nothing is added to it."""
    digits = time.digits
    if re.fullmatch(r"[0-9]{4}", digits) or (time.half and re.fullmatch(r"[0-9]{3}", digits)):
        digits = f"{digits[:-2]}:{digits[-2:]}"
    digits = digits if ":" in digits else f"{digits}:00"
    is_24_hour = time.half == "pm" and int(digits.split(":")[0]) > 12
    seconds = seconds_of_day(digits if is_24_hour else f"{digits} {time.half}")
    if seconds is None or seconds > 4 * _HALF_DAY:
        raise InputError(f'"{time.typed}" is not a time of day, such as 9:00, 14:30 or 2 pm.')
    return seconds - 60 * time.minutes_before


def _is_open(time: Time) -> bool:
    """Whether a time may be before or after noon."""
    is_padded = time.digits.startswith("0") or (time.is_bare and len(time.digits) == 4)
    return not time.half and not is_padded and HOUR <= as_written(time) + 60 * time.minutes_before < _HALF_DAY + HOUR


def _readings(time: Time) -> list[int]:
    seconds = as_written(time)
    return [seconds, *([seconds + _HALF_DAY] if _is_open(time) else []), seconds + 2 * _HALF_DAY]


def _following(times: dict[str, Time], first: int, day_start: int) -> Seconds:
    """The times when the first of them is `first`, and each of the others is as early as it can be."""
    found: Seconds = {}
    leading = next(iter(times.values()))
    by_24_hour_clock = ":" in leading.digits and not leading.half and as_written(leading) == first
    for cell, time in times.items():
        floor = max([day_start, *(found[each] for each in _FOLLOWS.get(cell, ()) if each in found)])
        fitting = [each for each in (_readings(time) if found else [first]) if each >= floor]
        is_as_written = by_24_hour_clock and ":" in time.digits
        if cell in END and _is_open(time):  # "9 to 9" takes twelve hours, and nothing ends as the day starts
            preferred = day_start if is_as_written and cell == "end_first" else found.get("prefer_first", day_start)
            begun = found.get("start_first", found.get("start_last", preferred))
            fitting = [each for each in fitting if each > begun]
        if not fitting or fitting[0] - floor > _LONGEST_GAP:
            raise InputError(f'"{time.typed}" is before {clock_text(floor)}, which comes first in this day.')
        if found and cell == "prefer_first" and _is_open(time) and not is_as_written:
            fitting.sort(key=lambda each: abs(each - first))
        found[cell] = fitting[0]
    return found


def hints_in(name: str, place: str) -> set[int]:
    """For each word that hints at it, the first of the twelve hours in which an activity is likely to begin."""
    hints = re.findall(r"\w+", name.lower() or place.lower())
    if parts := [word for word in hints if word in PARTS_OF_DAY]:
        return {0 if parts[0] == "morning" else 12}
    if meals := [word for word in hints if word in ("breakfast", "lunch", "dinner", "supper")]:
        return {LIKELY_FROM[meals[0]]}
    if place.lower() in EVENING_PLACES:
        hints.append(place.lower())
    return {LIKELY_FROM[word] for word in hints if word in LIKELY_FROM}


def _likely_from(said: Said) -> set[int]:
    """As `hints_in`, where a part of the day that is said outright comes first."""
    if said.part_of_day:
        return {{"morning": 0, "lunchtime": 11, "lunch time": 11}.get(said.part_of_day, 12)}
    if said.meals.get("start_first") in ("lunch", "dinner", "supper"):
        return {12}
    return hints_in(said.name, said.place)


def _is_later_likely(said: Said, times: dict[str, Time], early: Seconds, late: Seconds, day_start: int) -> bool | None:
    """Whether the later of two readings is the likely one. None if it is a toss-up."""
    (cell, first), *others = times.items()
    hints = _likely_from(said)
    is_window = list(times) == ["start_first", "end_last"]
    if is_window and not hints and times["end_last"].digits == "24:00":  # "between 9 and midnight"
        return None
    if any(time.half for _, time in others):  # "7 to 9 pm" is the shorter of the two
        spans = [max(each.values()) - min(each.values()) for each in (early, late)]
        return spans[1] < spans[0]
    if any(not _is_open(time) for _, time in others):  # "8:00 to 22:00" is by the 24-hour clock
        return False
    hour = early[cell] / HOUR
    if hour >= 12:
        return False
    is_alone = len(set(times.values())) == 1
    is_limit = is_alone and list(times) in (["start_first"], ["end_last"])  # "after 7", "before 8"
    if is_limit and first.is_bare and 6 <= hour <= 8 and hints <= {5, 6, 7, 8}:
        return True if cell == "start_first" and hour < 8 else None
    if hints == {8} and hour < 8 and first.digits.endswith(":00"):  # a weak hint, against the 24-hour clock
        return None
    if hints:
        verdicts = {hour < likely_from for likely_from in hints}
        return verdicts.pop() if len(verdicts) == 1 else None
    if ":" in first.digits:
        return False
    if hour < 6:
        return True
    if early[cell] == day_start:  # nobody can be anywhere but at home by then
        return None if is_window or said.is_from_to else True
    is_one_moment = is_alone and len(times) == 2  # "at 7", "around 8"
    is_terse_range = said.has_range and not said.is_from_to  # "7-9"
    return None if (is_one_moment and hour <= 8) or (is_terse_range and hour <= 7) else False


def _last_moment(said: Said, seconds: Seconds) -> int:
    """The latest time that a reading reaches."""
    try:
        length = Clock(step_seconds=1).length(said.duration)
    except ValueError:
        length = 0
    return max(at + (length if cell in ("start_first", "prefer_first") else 0) for cell, at in seconds.items())


def resolve(said: Said, day_start: int, day_end: int | None) -> Hours:
    """The times of a sentence, on a day between two times in seconds. InputError if they cannot follow each other."""
    times = {cell: said.times[cell] for cell in _ORDER if cell in said.times}
    if not times:
        return Hours({})
    first = next(iter(times.values()))
    written, *later = _readings(first)
    hints = _likely_from(said)
    is_early = ":" in first.digits and bool(hints) and max(hints) * HOUR <= written < day_start
    if is_early or (hints == {0} and _is_open(first)):  # a run at 5:30, on a day from 6:00, is not in the afternoon
        later = []
    elif _is_open(first):
        later = later[:1]
    found, errors = [], []
    for reading in (written, *later):
        try:
            found.append(_following(times, reading, day_start))
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    if len(found) == 1 or not _is_open(first):
        return Hours(found[0])
    early, late = found
    is_later = _is_later_likely(said, times, early, late, day_start)
    if day_end is not None and _last_moment(said, late) > day_end:
        is_a_late_thing = max(hints_in(said.name, ""), default=0) >= 11
        is_sure = is_a_late_thing or said.part_of_day or any(time.half for time in times.values())
        return Hours(late if is_later and is_sure else early)
    return Hours(late, early) if is_later else Hours(early, late, is_toss_up=is_later is None)
