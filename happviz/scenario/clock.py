"""Clock times and lengths with units, to and from whole steps."""

import datetime
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

_CLOCK = re.compile(r"(\d{1,15})(?::([0-5]\d))?(?::([0-5]\d))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
_AMOUNT = re.compile(r"\s*(\d+(?:\.\d+)?)\s*([a-z]+)\s*", re.IGNORECASE)
_WHOLE = re.compile(r"[+-]?\d{1,15}(\.0*)?")
_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
}


def seconds_of_day(value: object) -> int | None:
    """Seconds after midnight for "7:45", "5:30 pm", "25:10" or a time object; else None."""
    if isinstance(value, datetime.time):
        return value.hour * 3600 + value.minute * 60 + value.second
    match = _CLOCK.fullmatch(value.strip()) if isinstance(value, str) else None
    if not match or not (match[2] or match[4]):
        return None
    hour = int(match[1])
    if match[4]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match[4].lower() == "p" else 0)
    return hour * 3600 + int(match[2] or 0) * 60 + int(match[3] or 0)


def clock_text(seconds: int) -> str:
    """Seconds after midnight as "7:45", or as "7:45:30" between minutes."""
    text = f"{seconds // 3600}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if seconds % 60 else text


def whole_number(value: object) -> int | None:
    """The integer that a number or its text stands for; else None."""
    if isinstance(value, bool):
        return None
    if isinstance(value, str):
        return int(value.split(".")[0]) if _WHOLE.fullmatch(value.strip()) else None
    if hasattr(value, "__index__"):
        return int(value.__index__())
    return int(value) if isinstance(value, float) and value.is_integer() else None


def _seconds_in(value: object) -> Fraction | None:
    if not isinstance(value, str) or not value.strip() or _AMOUNT.sub("", value):
        return None
    parts = [(Fraction(amount), _SECONDS.get(unit.lower(), 0)) for amount, unit in _AMOUNT.findall(value)]
    return sum((amount * unit for amount, unit in parts), Fraction()) if all(u for _, u in parts) else None


@dataclass(frozen=True)
class Clock:
    """How steps map to the time of day. Without a `start`, times are plain steps."""

    step_seconds: int = 60
    start: int | None = None

    def length(self, value: object) -> int:
        """Steps in a length of time, rounded upward."""
        if (steps := whole_number(value)) is not None:
            return steps
        if (seconds := _seconds_in(value)) is not None:
            return math.ceil(seconds / self.step_seconds)
        raise ValueError('is not a whole number of steps, nor a length such as "45 min".')

    def exact_length(self, value: object) -> float:
        """Steps in a length of time, to the second and not rounded. A whole number of them is an int."""
        seconds = _seconds_in(value)
        return self.length(value) if seconds is None else self._in_steps(math.ceil(seconds))

    def exact_time(self, value: object) -> float:
        """The step of a time, not rounded. That of a clock time before the day starts is negative."""
        seconds = seconds_of_day(value)
        return self.latest(value) if seconds is None or self.start is None else self._in_steps(seconds - self.start)

    def _in_steps(self, seconds: int) -> float:
        steps, rest = divmod(seconds, self.step_seconds)
        return seconds / self.step_seconds if rest else steps

    def earliest(self, value: object) -> int:
        """The first step at or after a time. A clock time before the day starts is step 0."""
        return self._step(value, math.ceil, clamp=True)

    def latest(self, value: object) -> int:
        """The last step at or before a time."""
        return self._step(value, math.floor, clamp=False)

    def _step(self, value: object, rounded: Callable[[Fraction], int], clamp: bool) -> int:
        if (steps := whole_number(value)) is not None:
            return steps
        seconds = seconds_of_day(value)
        if seconds is None:
            other = "." if self.start is None else ', nor a clock time such as "7:45".'
            raise ValueError(f"is not a whole number of steps{other}")
        if self.start is None:
            raise ValueError('is a clock time, which needs a day_start such as "6:00".')
        if seconds < self.start and not clamp:
            raise ValueError(
                f'is before the day starts at {clock_text(self.start)}. After midnight, write "25:10" for 1:10.'
            )
        return max(0, rounded(Fraction(seconds - self.start, self.step_seconds)))

    def time(self, step: float) -> str:
        """A step as users read it."""
        return f"{step:g}" if self.start is None else clock_text(self.start + round(step * self.step_seconds))

    def window(self, window: tuple[int, int]) -> str:
        """A window as users read it."""
        return f"{self.time(window[0])} to {self.time(window[1])}"

    def span(self, steps: float) -> str:
        """A length of time as users read it."""
        if self.start is None:
            return f"{steps:g} step{'' if steps == 1 else 's'}"
        seconds = round(steps * self.step_seconds)
        return f"{seconds} s" if seconds % 60 else f"{seconds // 60} min"
