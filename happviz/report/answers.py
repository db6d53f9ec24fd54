"""Whether a student's answer, in their own words, is the expected one. What is in doubt is "unread", never "wrong"."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from happviz.scenario.clock import clock_text, seconds_of_day
from happviz.scenario.errors import InputError
from happviz.scenario.plan import amount

_MOST_LETTERS = 2000
_REASONS = re.compile(r"\b(?:because|since)\b", re.IGNORECASE)
_CLOCK = re.compile(r"(?<![\w:.])\d\d?(?:(?::\d\d)?\s*[ap]\.?m\b|:\d\d(?![\d:]))")
# A number and the word after it. The digits in a name, as in "a3", are none.
_NUMBER = re.compile(r"(?<![\w.,])(-\s*|minus )?(\d+(?:[.,]\d+)*|\.\d+)(\s*)(%|[^\W\d]*)")
_MINUTES_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
}
_SMALL_NUMBERS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
# Words beside which a number is not simply the answer: denials, bounds, more numbers, and labels such as "figure 2".
_DOUBT = re.compile(
    r"[<>≤≥≠/*^]|\d ?h\d|"
    r"n't\b|\b(?:not?|never|none|cannot|dont|unsure|or|than|above|below|over|under|before|after|least|most|"
    rf"up to|plus|twice|double|half|quarter|hour|dozen|hundred|thousand|million|k|\w+teen|\w*(?:n|r|f|x|gh)ty|"
    rf"{'|'.join(_SMALL_NUMBERS)})\b|\b(?:fig|figure|table|question|page|link|node|line|case|option)\.? ?\d"
)
_LEAD_IN = (
    r"(?:(?:i think|i guess|i say|i choose|it is|it's|its|(?:the |my )?answer(?: is)?|option|choice|probably)\b|\W)*"
)
_END_OF_CLAUSE = r"""["')\]*]*\s*(?:$|[.,;:!?-]+(?:\s|$)|\n|\()|\)\s"""
_YES_OR_NO, _LETTERS = ("yes", "no"), tuple("ABCDEFGH")
_ALSO = {"yes": ("y", "yeah", "yep", "true"), "no": ("n", "nope", "false")}


class AnswerMark(NamedTuple):
    """`verdict` is "right", "wrong", "unread" or "blank", and `read_as` what the answer was taken to say."""

    verdict: str
    read_as: str = ""


class Quantity(NamedTuple):
    """A number in a text. `values` are its readings, the likeliest first; those of a time of day are in minutes."""

    values: tuple[float, ...]
    unit: str = ""  # a key of _MINUTES_IN, "%", "clock" or nothing

    def __str__(self) -> str:
        value = self.values[0]
        return clock_text(round(value * 60)) if self.unit == "clock" else f"{amount(value)} {self.unit}".strip()


def _plain(text: str) -> str:
    """A text with one kind of dash and of quotation mark, and a fraction such as ½ apart from the digits before it."""
    text = re.sub("[¼-¾⅐-⅞]", " half", text)
    return unicodedata.normalize("NFKC", text).translate(str.maketrans("\u2212\u2013\u2014\u2019“”", '---\'""')).strip()


def _readings(digits: str) -> list[float]:
    """What digits may mean: "24,5" is 24.5, and "1,200" is 1200 or else 1.2."""
    found = []
    for point, thousands in (".,", ",."):
        whole = rf"(?:\d*|[1-9]\d?\d?(?:[{thousands}]\d\d\d)+)"
        if re.fullmatch(rf"{whole}(?:[{point}]\d+)?", digits):
            found.append(float(digits.replace(thousands, "").replace(point, ".")))
    return found


def read_quantity(text: str) -> Quantity | None:
    """The one number or time of day that a text states; None if it has none or several, or hedges it."""
    text = _REASONS.split(_plain(text).lower())[0]
    if (word := text.strip(" .,!")) in _SMALL_NUMBERS:
        return Quantity((_SMALL_NUMBERS.index(word),))
    found = set()
    for written in _CLOCK.findall(text):
        if (seconds := seconds_of_day(written)) is None:
            return None
        may_be_evening = "m" not in written and seconds < 12 * 3600
        found.add(Quantity((seconds / 60, seconds / 60 + 720) if may_be_evening else (seconds / 60,), "clock"))
    text = _CLOCK.sub(" ", text)
    for minus, digits, space, word in _NUMBER.findall(text):
        unit = "%" if word == "percent" else word if word == "%" or word in _MINUTES_IN else ""
        if not (values := _readings(digits)) or (word and not space and not unit):  # as in "1.2.3", "3rd" or "1e3"
            return None
        signs = (1, -1) if minus.startswith("- ") else (-1,) if minus else (1,)
        found.add(Quantity(tuple(sign * value for sign in signs for value in values), unit))
    if len(found) != 1 or _DOUBT.search(re.sub(r"(?<=\d)\s*hour\b", "", text)):
        return None
    return found.pop()


class ExpectedNumber(NamedTuple):
    """A number or a time of day. `tolerance` is in its unit, which for a time of day is minutes."""

    quantity: Quantity
    tolerance: float

    def __str__(self) -> str:
        unit = " min" if self.quantity.unit == "clock" else ""
        return f"{self.quantity} ± {self.tolerance:g}{unit}" if self.tolerance else str(self.quantity)

    def mark(self, answer: str) -> AnswerMark:
        """Right by the likeliest reading, wrong by every reading, or else unread."""
        given, unit = read_quantity(answer), self.quantity.unit
        if given is None or (given.unit == "clock") != (unit == "clock"):
            return AnswerMark("unread")
        factors: tuple[float, ...] = (1,)
        if given.unit in _MINUTES_IN and unit in _MINUTES_IN:
            factors = (_MINUTES_IN[given.unit] / _MINUTES_IN[unit],)
        elif given.unit != unit and given.unit and unit:
            return AnswerMark("unread")
        elif given.unit != unit:  # only one of the two says in what it is measured
            scale = _MINUTES_IN.get(given.unit or unit, 0.01)
            factors = (1, scale if given.unit else 1 / scale)
        near = [
            abs(value * factor - self.quantity.values[0]) <= self.tolerance + 1e-9
            for factor in factors
            for value in given.values
        ]
        if any(near) and not near[0]:
            return AnswerMark("unread")
        return AnswerMark("right" if near[0] else "wrong", str(given))


class ExpectedChoice(NamedTuple):
    """The `right` one of some `choices`."""

    right: str
    choices: tuple[str, ...]

    def __str__(self) -> str:
        return self.right

    def mark(self, answer: str) -> AnswerMark:
        """An answer is read if it opens with a choice that stands alone, and names no other before its reasons."""
        text = _REASONS.split(_plain(answer))[0]
        for choice in sorted(self.choices, key=len, reverse=True):
            opening = re.match(f"{_LEAD_IN}{_spellings(choice)}(?:{_END_OF_CLAUSE})", text, re.IGNORECASE)
            if opening and not any(_names(text[opening.end() :], other) for other in self.choices if other != choice):
                return AnswerMark("right" if choice == self.right else "wrong", choice)
        return AnswerMark("unread")


def _spellings(choice: str) -> str:
    """A pattern for the ways in which a choice is written."""
    return f"(?:{'|'.join(map(re.escape, (choice, *_ALSO.get(choice.lower(), ()))))})"


def _names(text: str, choice: str) -> bool:
    """Whether a text names a choice. "A" and "no" are ordinary words too, so they count only at the end of a clause."""
    end = f"(?:{_END_OF_CLAUSE})" if choice.lower() in ("a", "no") else r"(?!\w)"
    return bool(re.search(rf"(?<![\w']){_spellings(choice)}{end}", text, re.IGNORECASE))


Expected = ExpectedNumber | ExpectedChoice


def expected_answer(expect: str | float | None, tolerance: float = 0, choices: Sequence[str] = ()) -> Expected | None:
    """What the teacher expects, or None if they did not say. Yes or no, and the letters A to H, need no `choices`."""
    if expect is None:
        if tolerance or choices:
            raise InputError("A tolerance or choices need the expected answer too, as in --expect 24.")
        return None
    if not (math.isfinite(tolerance) and tolerance >= 0):
        raise InputError(f"The tolerance must be 0 or more, not {tolerance:g}.")
    text = _plain(str(expect))
    bare = _CLOCK.fullmatch(text.lower()) or _NUMBER.fullmatch(text.lower())
    if not choices and bare and (quantity := read_quantity(text)):
        return ExpectedNumber(quantity, tolerance)
    if tolerance:
        raise InputError(f'A tolerance goes with a number or a time of day, but "{text}" is taken as a choice.')
    listed = choices.split(",") if isinstance(choices, str) else choices
    offered = tuple(filter(None, (_plain(str(choice)) for choice in listed))) or (*_YES_OR_NO, *_LETTERS)
    right = next((choice for choice in offered if choice.lower() == text.lower()), None)
    if right is None and choices:
        raise InputError(f'The expected answer "{text}" is not one of the choices: {", ".join(offered)}.')
    if right is None:
        raise InputError(
            f'The expected answer "{text}" is not a number, a time of day, yes, no or a letter from A to H. '
            "For any other choice, list them all, as in --choices bus,car,walk."
        )
    return ExpectedChoice(right, offered if choices else _YES_OR_NO if right in _YES_OR_NO else _LETTERS)


def mark_answer(answer: str, expected: Expected) -> AnswerMark:
    """The mark of what a student typed."""
    if not answer.strip():
        return AnswerMark("blank")
    return expected.mark(answer) if len(answer) <= _MOST_LETTERS else AnswerMark("unread")
