"""What model.py says about each key and table, beside its type and default.

    fare: Annotated[f.Price, Key("Paid each time it is taken", width=5, rules="everyday")] = 0.0

The type, from fields.py, reads what the user typed and carries a `Kind`. File formats, spreadsheet columns, the editor,
`--set` paths, sweeps and the check of which rules allow the key all follow from such a line, through schema.py.
"""

from dataclasses import dataclass
from typing import Literal

Unit = Literal[
    "name",
    "text",
    "flag",  # yes or no
    "number",
    "price",  # a number that a plan pays or earns a whole number of times
    "length",  # of time, in steps or as "45 min"
    "moment",  # a step, or a clock time
    "clock",  # a clock time that is kept as text
]
Shape = Literal[
    "one",
    "list",
    "window",  # [first, last]
    "by_step",  # [[step, value], ...], each value holding from its step on
    "by_name",  # { name = value }
]
Rules = Literal["", "paper", "everyday"]  # "" is both
Referent = Literal["", "place", "vehicle", "person", "activity"]


@dataclass(frozen=True)
class Kind:
    """How a key's value is laid out, and what each value in it measures."""

    unit: Unit
    shape: Shape = "one"


@dataclass(frozen=True)
class Key:
    """What users are told about a key, and where it may be used."""

    hint: str = ""  # a key without one has no column in the editor; a window's follows "Earliest" and "Latest"
    blank: str | None = None  # what a blank cell means, unless that is the default as it is written
    width: int = 6  # of its column in the editor, in letters
    label: str = ""  # its name in a column's heading, if that is not the key itself
    rules: Rules = ""  # the one set of rules under which it has a meaning
    instead: str = ""  # what to use under everyday rules; a key of the paper's that says so is refused under them
    refers_to: Referent = ""  # what the names in it must be names of
    or_one_time: bool = False  # whether one time may stand for a window that opens and closes then
    varies: bool | None = None  # whether a sweep may vary it; by default, any one time, length or price, and any window


@dataclass(frozen=True)
class Table:
    """A key that holds rows."""

    row_word: str  # what one row is called in a message
    most_rows: int
    rules: Rules = ""
