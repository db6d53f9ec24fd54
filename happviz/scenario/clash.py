"""Why a day is infeasible, in short: one sentence, a small picture and the change that mends it."""

from typing import Literal, NamedTuple


class Stretch(NamedTuple):
    """Some steps in the picture. An `overrun` is what lies beyond a limit."""

    kind: Literal["window", "travel", "activity", "overrun"]
    start: int
    end: int


class LimitMark(NamedTuple):
    """A limit in the picture, with words such as "by 9:00"."""

    step: int
    words: str


class ClashRow(NamedTuple):
    """An activity with the travel to it, or the way home."""

    title: str
    stretches: tuple[Stretch, ...]
    marks: tuple[LimitMark, ...]


class Clash(NamedTuple):
    """The first conflict of a day. Its picture shows the tightest plan from the step `first` to `last`."""

    sentence: str
    rows: tuple[ClashRow, ...]
    first: int
    last: int
    places: tuple[str, ...]  # of its activities
