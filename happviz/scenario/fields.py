"""The types of a scenario's values. Each reads what users type, and has a `Kind` that says how it is written back."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from itertools import pairwise
from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator, Field

from happviz.scenario.clock import Clock, clock_text, seconds_of_day, whole_number
from happviz.scenario.declarations import Kind

T = TypeVar("T", int, float)
MAX_HORIZON = 100_000
MAX_AMOUNT = 1e9
MAX_STOPS = 200  # of one line

# Set while a scenario is validated, so that its rows can read clock times.
active_clock: ContextVar[Clock] = ContextVar("active_clock", default=Clock())  # noqa: B039 (Clock is frozen)

_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "1.0"), True),
    **dict.fromkeys(("false", "no", "n", "0", "0.0"), False),
}


def composed(text: str) -> str:
    """Text in one spelling, whether its accents were typed as separate marks or not."""
    return unicodedata.normalize("NFC", text)


def plain_id(text: str) -> str:
    """An id without the ".0" that pandas adds to whole numbers in a column with blanks."""
    return text.partition(".")[0] if "." in text and re.fullmatch(r"-?\d+\.0+", text) else composed(text)


def _name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("is not a name. Put it in quotes.")
    text = composed(str(value).strip())
    if not text:
        raise ValueError("is empty.")
    if any(ord(letter) < 32 for letter in text):
        raise ValueError("holds a line break or another control character.")
    return text


def _names(value: object) -> tuple[str, ...]:
    values = value if isinstance(value, list | tuple) else [value]
    return tuple(dict.fromkeys(_name(each) for each in values))


def number(value: object) -> float:
    """A finite number from a number or its text."""
    try:
        if isinstance(value, bool) or "_" in str(value):
            raise TypeError
        result = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise ValueError("is not a number.") from None
    if not math.isfinite(result):
        raise ValueError("is not a finite number.")
    return result


def _count(value: object) -> int:
    if (result := whole_number(value)) is None:
        raise ValueError("is not a whole number.")
    return result


def flag(value: object) -> bool:
    """True or false from yes/no, true/false or 1/0."""
    if (result := _FLAGS.get(str(value).strip().lower())) is None:
        raise ValueError("is neither yes nor no (true or false).")
    return result


def _length(value: object) -> int:
    return active_clock.get().length(value)


def _deadline(value: object) -> int:
    return active_clock.get().latest(value)


def _horizon(value: object) -> int:
    return _length(value) if seconds_of_day(value) is None else _deadline(value)


def _day_start(value: object) -> str:
    if (seconds := seconds_of_day(value)) is None:
        raise ValueError('is not a clock time such as "6:00".')
    return clock_text(seconds)


def _window(value: object) -> tuple[int, int]:
    if isinstance(value, list | tuple) and any(isinstance(each, list | tuple) for each in value):
        raise ValueError(
            "lists windows, but takes just one: [first, last]. "
            "For several opening periods, list one activity for each, all in one group."
        )
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("is not a window. Give two times: [first, last].")
    clock = active_clock.get()
    first, last = clock.earliest(value[0]), clock.latest(value[1])
    if min(first, last) < 0:
        raise ValueError("has a negative step.")
    if first > last:
        opens, closes = (seconds_of_day(each) for each in value)
        if opens is not None and closes is not None and opens <= closes:
            raise ValueError("holds no whole step. Widen it, or lower step_seconds.")
        raise ValueError("closes before it opens.")
    return first, last


def _preferred(value: object) -> tuple[int, int]:
    """A window, or one time as a window of one step. If that holds no whole step, it is the step before: not late."""
    ends = _listed(value)
    if len(ends) not in (1, 2) or any(isinstance(each, list | tuple) for each in ends):
        raise ValueError("is neither one time nor a window [first, last].")
    clock = active_clock.get()
    first, last = clock.earliest(ends[0]), clock.latest(ends[-1])
    if min(first, last) < 0:
        raise ValueError("has a negative step.")
    if clock.exact_time(ends[0]) > clock.exact_time(ends[-1]):
        raise ValueError("closes before it opens.")
    if first > MAX_HORIZON:
        raise ValueError(f"is over the limit of {MAX_HORIZON:,} steps.")
    return min(first, last), last


def _by_step(value: object, what: str, read: Callable[[object], T]) -> tuple[tuple[int, T], ...]:
    """Pairs of a step and what holds from then on. Of two clock times that round to one step, the later holds."""
    if not isinstance(value, list | tuple) or any(not isinstance(p, list | tuple) or len(p) != 2 for p in value):
        raise ValueError(f"does not pair each step with a {what}: [[30, 2]] in a file, 30=2 in a table.")
    rows = [(active_clock.get().earliest(step), seconds_of_day(step) or 0, read(held)) for step, held in value]
    if any(step < 0 or not held > 0 for step, _, held in rows):
        raise ValueError(f"needs steps of 0 or more, and each {what} above 0.")
    if len({row[:2] for row in rows}) < len(rows):
        raise ValueError(f"gives one step more than one {what}.")
    return tuple({step: held for step, _, held in sorted(rows)}.items())


def _listed(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _stops(value: object) -> tuple[str, ...]:
    stops = tuple(map(_name, _listed(value)))
    if len(stops) < 2:
        raise ValueError("needs two stops or more, in the order in which the line calls at them.")
    if len(stops) > MAX_STOPS:
        raise ValueError(f"has {len(stops):,} stops, over the limit of {MAX_STOPS}.")
    for stop, following in pairwise(stops):
        if stop == following:
            raise ValueError(f'names "{stop}" twice in a row. A line does not linger at a stop.')
    return stops


def _exact_length(value: object) -> float:
    if not (steps := active_clock.get().exact_length(value)) > 0:
        raise ValueError("must be more than 0.")
    return steps


def _run_times(value: object) -> tuple[float, ...]:
    try:
        return tuple(map(_exact_length, _listed(value)))
    except ValueError as error:
        raise ValueError(f"has a time that {error}") from None


def _exact_time(value: object) -> float:
    if (whole_number(value) or 0) < 0:
        raise ValueError("has a negative step.")
    return active_clock.get().exact_time(value)


def _exact_times(value: object) -> tuple[float, ...]:
    if not (times := _listed(value)):
        raise ValueError("is empty. List the times, or leave it out.")
    return tuple(sorted(set(map(_exact_time, times))))


def _above_zero(value: object) -> float:
    if not (result := number(value)) > 0:
        raise ValueError("must be more than 0.")
    return result


def _box(value: object) -> tuple[float, ...]:
    box = tuple(map(number, value)) if isinstance(value, list | tuple) else ()
    if len(box) != 4 or not (-180 <= box[0] < box[2] <= 180 and -90 <= box[1] < box[3] <= 90):
        raise ValueError("is not [west, south, east, north] in degrees.")
    return box


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("is not text. Put it in quotes.")
    text = value.replace("\r\n", "\n").strip()
    if len(text) > 30_000 or any(ord(letter) < 32 and letter not in "\n\t" for letter in text):
        raise ValueError("is over 30,000 characters long, or holds a control character.")
    return text


def _costs(value: object) -> object:
    return tuple(value.items()) if isinstance(value, Mapping) else value


Name = Annotated[str, Field(max_length=200), BeforeValidator(_name), Kind("name")]
Names = Annotated[tuple[str, ...], BeforeValidator(_names), Kind("name", "list")]
Stops = Annotated[tuple[Name, ...], BeforeValidator(_stops), Kind("name", "list")]
Text = Annotated[str, BeforeValidator(_text), Kind("text")]
Title = Annotated[str, BeforeValidator(lambda value: composed(_text(value)) or "Untitled"), Kind("text")]
Flag = Annotated[bool, BeforeValidator(flag), Kind("flag")]
_lower_case = BeforeValidator(lambda value: str(value).strip().lower())
RulesName = Annotated[Literal["paper", "everyday"], _lower_case, Kind("text")]
Rounding = Annotated[Literal["trip", "link"], _lower_case, Kind("text")]
Ways = Annotated[Literal["walk", "wheelchair", "bike", "car"], _lower_case, Kind("text")]
CapacityPer = Annotated[Literal["lane", "link"], _lower_case, Kind("text")]

Number = Annotated[float, Field(ge=-MAX_AMOUNT, le=MAX_AMOUNT), BeforeValidator(number), Kind("number")]
Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT), BeforeValidator(number), Kind("number")]
Positive = Annotated[float, Field(le=MAX_AMOUNT), BeforeValidator(_above_zero), Kind("number")]
Count = Annotated[int, Field(ge=0), BeforeValidator(_count), Kind("number")]
Seconds = Annotated[int, Field(ge=1, le=86_400), BeforeValidator(_count), Kind("number")]
Box = Annotated[tuple[float, float, float, float], BeforeValidator(_box), Kind("number", "list")]
Factors = Annotated[
    tuple[tuple[int, float], ...],
    BeforeValidator(lambda value: _by_step(value, "factor", number)),
    Kind("number", "by_step"),
]

Price = Annotated[float, Field(ge=0, le=MAX_AMOUNT), BeforeValidator(number), Kind("price")]
Benefit = Annotated[float, Field(ge=-MAX_AMOUNT, le=MAX_AMOUNT), BeforeValidator(number), Kind("price")]
Prices = Annotated[tuple[tuple[Name, Price], ...], BeforeValidator(_costs), Kind("price", "by_name")]

Length = Annotated[int, Field(ge=0), BeforeValidator(_length), Kind("length")]
PositiveLength = Annotated[int, Field(ge=1), BeforeValidator(_length), Kind("length")]
Times = Annotated[
    tuple[tuple[int, int], ...],
    BeforeValidator(lambda value: _by_step(value, "time", _length)),
    Kind("length", "by_step"),
]

LastStep = Annotated[int, Field(ge=0), BeforeValidator(_deadline), Kind("moment")]
Horizon = Annotated[int, Field(ge=1, le=MAX_HORIZON), BeforeValidator(_horizon), Kind("moment")]
Window = Annotated[tuple[int, int], BeforeValidator(_window), Kind("moment", "window")]
Preferred = Annotated[tuple[int, int], BeforeValidator(_preferred), Kind("moment", "window")]
DayStart = Annotated[str, BeforeValidator(_day_start), Kind("clock")]

# Timetables are kept to the second, as steps that need not be whole. spacetime/timetables.py rounds each ride once.
ExactLength = Annotated[int | float, BeforeValidator(_exact_length), Kind("length")]
RunTimes = Annotated[tuple[int | float, ...], BeforeValidator(_run_times), Kind("length", "list")]
ExactTime = Annotated[int | float, BeforeValidator(_exact_time), Kind("moment")]
ExactTimes = Annotated[tuple[int | float, ...], BeforeValidator(_exact_times), Kind("moment", "list")]
