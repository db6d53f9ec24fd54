"""The grammar: a sentence is a name and some clauses, in any order.

Each clause is a rule that passes its words and notes in a `Said` what they say. Words that no rule passes are unknown.
"""

from dataclasses import dataclass, field

from happviz.formats.scenarios.sentences import names
from happviz.formats.scenarios.sentences import vocabulary as words
from happviz.formats.scenarios.sentences.cells import END, PREFER, START
from happviz.formats.scenarios.sentences.quantities import Time, length, time
from happviz.formats.scenarios.sentences.tokens import Cursor, rule

_UNTIL = "until|till|til|' til|up to|up until|through"
_NOT_BEFORE = "after|not before|no earlier than|not earlier than|not until"
_NOT_AFTER = "by|before|no later than|not later than"


@dataclass
class Said:
    """The parts of a sentence, as they were said."""

    has_clock: bool
    name: str = ""
    place: str = ""
    who: str = ""
    times: dict[str, Time] = field(default_factory=dict)  # by the cell that each fills
    duration: str = ""
    part_of_day: str = ""  # a key of PARTS_OF_DAY
    meals: dict[str, str] = field(default_factory=dict)  # "after lunch" is {"start_first": "lunch"}
    optional: bool = False
    worth: str = ""
    worth_in_minutes: bool = False
    any_time: bool = False  # "some time", which makes "from 2 to 5" a window
    arriving: bool = False  # "be at", which makes "by 9" the latest beginning
    is_from_to: bool = False  # "from 9 to 11", in full and before any length
    has_range: bool = False  # that, or "9-11"
    would_rather: str = ""  # "prefer to" before the name, which makes its beginning a preferred one
    name_is_quoted: bool = False
    leaves: bool = False  # someone is left there
    fetches: bool = False
    name_ends: int = -1  # the cursor's position after the name, and after the place
    place_ends: int = -1
    additions: list[str] = field(default_factory=list)  # to the name: "with Sam"
    repeated: list[str] = field(default_factory=list)  # clauses that say what another has said
    unknown: list[str] = field(default_factory=list)

    def note(self, times: dict[str, Time], clause: str) -> bool:
        """Note the times of a clause. Returns whether there are any."""
        if times.keys() & self.times.keys():
            self.repeated.append(clause)
        self.times = times | self.times
        return bool(times)


@rule
def _range(cursor: Cursor, joints: str = "") -> tuple[Time, Time] | None:
    first = time(cursor)
    last = time(cursor) if first and cursor.take(f"to|-|{_UNTIL}|{joints}") else None
    return (first, last) if first and last else None


@rule
def _window(cursor: Cursor, cells: tuple[str, str]) -> dict[str, Time]:
    """What follows a verb such as "starting": "between 8 and 9", "by 9", "after 8" or "at 8"."""
    first, last = cells
    cursor.take(words.ANY_TIME)
    word = cursor.take(f"between|at|from|{_NOT_BEFORE}|{_NOT_AFTER}")
    if both := _range(cursor, "and" if word == "between" else ""):
        return dict(zip(cells, both, strict=True)) if word in ("between", "from", "") else {}
    if word == "between" or not (when := time(cursor)):
        return {}
    if word in _NOT_AFTER.split("|") or cursor.take("at the latest|or earlier"):
        cursor.take("at the latest")
        return {last: when}
    if word in _NOT_BEFORE.split("|") or cursor.take("at the earliest|or later|onwards|onward"):
        return {first: when}
    return {first: when, last: when}


@rule
def _preferred(cursor: Cursor, said: Said) -> bool:
    """Reads "around noon", "7ish", "I prefer to start at 8:30", "ideally starting between 8 and 9"."""
    begin = cursor.position
    prefers = cursor.take(words.PREFERRING)
    begins = cursor.take(words.BEGINNING)
    if prefers and (window := _window(cursor, PREFER)):
        cursor.take("ish|- ish")
        is_about_the_end = not begins and list(window) == ["prefer_last"]  # "ideally before 5"
        return not is_about_the_end and said.note(window, cursor.since(begin))
    cursor.take("at")
    roughly = cursor.take(words.ROUGHLY)
    when = time(cursor)
    if not when or not (cursor.take("ish|- ish|or so|ideally|preferably") or roughly):
        return False
    return said.note(dict.fromkeys(PREFER, when), cursor.since(begin))


@rule
def _escort(cursor: Cursor, said: Said) -> bool:
    """Reads "leave them by 8:30", "drop Ada at school at 8:30", "pick her up at 3"."""
    begin = cursor.position
    leaves = bool(cursor.take(words.LEAVING))
    if not leaves and not cursor.take(words.FETCHING):
        return False
    cursor.take("off|up|- off|- up")
    who = names.person(cursor)
    if not who and cursor.peek().word not in words.RESERVED and cursor.peek().kind == "word":
        is_at_school = cursor.peek(1).word in ("at", "to", "from") and cursor.peek(2).word in words.SCHOOLS
        if said.name or said.leaves or is_at_school:  # a name in lower case
            cursor.advance()
            who = cursor.since(cursor.position - 1)
    cursor.take("off|up")
    position = cursor.position
    place = names.place(cursor) if who and cursor.take("at|to|from") else ""
    if not place:
        cursor.position = position
    window = _window(cursor, START if leaves else END)
    if not window and not (who and (place or not said.name)):
        return False
    if place and said.place and place != said.place:
        said.repeated.append(cursor.since(begin))
    said.place = said.place or place
    said.who = said.who or ("" if who.lower() in ("her", "him", "them") else who)
    said.leaves, said.fetches = said.leaves or leaves, said.fetches or not leaves
    if leaves and not who and not any(token.word in words.FETCHING.split("|") for token in cursor.tokens):
        said.unknown.append(cursor.since(begin))  # "leave at 5" may be from home or from there
    said.note(window, cursor.since(begin))
    return True


@rule
def _begins_or_ends(cursor: Cursor, said: Said) -> bool:
    """Reads "starting between 8 and 9", "done by 5", "starts at 9 until 11"."""
    begin = cursor.position
    cells = START if cursor.take(words.BEGINNING) else END if cursor.take(words.ENDING) else None
    position = cursor.position
    if cells == START and cursor.take("at") and time(cursor) and cursor.peek().word in _UNTIL.split("|"):
        cursor.position = position
        return True  # the rest is a range
    cursor.position = position
    return cells is not None and said.note(_window(cursor, cells), cursor.since(begin))


@rule
def _from_to(cursor: Cursor, said: Said) -> bool:
    """Reads "9-5", "from 9 to 11", "between 16:00 and 20:00"."""
    begin = cursor.position
    word = cursor.take("from|between|at")
    if not (both := _range(cursor, "and|&" if word == "between" else "")):
        return False
    if word == "between" or said.any_time:
        return said.note({"start_first": both[0], "end_last": both[1]}, cursor.since(begin))
    said.has_range, said.is_from_to = True, word == "from" and not said.duration
    return said.note(dict.fromkeys(START, both[0]) | dict.fromkeys(END, both[1]), cursor.since(begin))


@rule
def _duration(cursor: Cursor, said: Said) -> bool:
    """Reads "for 50 minutes", "takes an hour", "2h of"."""
    begin = cursor.position
    word = cursor.take("for|takes|take|taking|lasts|lasting|lasts for|will take")
    digits = cursor.peek().word
    if not word and digits.isdecimal() and len(digits) < 3 and int(digits) > 12 and cursor.peek(1).word == "h":
        return False  # "14h30" is a time of day
    duration = length(cursor)
    if (
        not duration
        and word
        and digits.isdecimal()
        and len(digits) < 7
        and cursor.peek(1).word not in ("-", "to", "or")
    ):
        duration = cursor.advance().word
    if not duration:
        return False
    if said.duration:
        said.repeated.append(cursor.since(begin))
    said.duration = duration
    cursor.take("of|for" if not said.name and cursor.peek(1).kind == "word" else "")
    return True


@rule
def _one_time(cursor: Cursor, said: Said) -> bool:
    """Reads "at 10", "2:30pm", "after 5", "before lunch", "until 11"."""
    begin = cursor.position
    word = cursor.take(f"at|from|due|due by|due at|{_UNTIL}|{_NOT_BEFORE}|{_NOT_AFTER}")
    opens = word in _NOT_BEFORE.split("|") or (word == "from" and said.any_time)
    closes = word in _NOT_AFTER.split("|") or word.startswith("due")
    if (opens or closes) and (meal := cursor.take("|".join(words.MEALS))):
        return said.meals.setdefault("start_first" if opens else "end_last", meal) == meal
    when = time(cursor)
    if not when or (when.is_bare and (not word or (cursor.touches() and cursor.peek().kind == "word"))):
        return False
    cells: tuple[str, ...] = END if word in _UNTIL.split("|") else START
    if closes:
        cursor.take("at the latest")
        cells = ("start_last",) if said.arriving else ("end_last",)
    elif cursor.take("onwards|onward|or later|at the earliest") or opens:
        cells = ("start_first",)
    elif said.any_time and cells == END:
        cells = ("end_last",)
    return said.note(dict.fromkeys(cells, when), cursor.since(begin))


@rule
def _numbered_place(cursor: Cursor, said: Said) -> bool:
    """Reads "at 3" is a place on a day without a clock, or if it is no hour, or if the beginning is said otherwise."""
    if said.place or not said.name or not cursor.take("at") or cursor.peek().kind != "number":
        return False
    when = time(cursor)
    if not when or not when.is_bare or cursor.peek().word in ("-", "to", "ish"):
        return False
    if cursor.touches() and cursor.peek().kind == "word":
        return False
    later = {token.word for token in cursor.tokens[cursor.position :]}
    could_be_a_time = int(when.digits) <= 24 or (int(when.digits) <= 2400 and int(when.digits) % 5 == 0)
    if said.has_clock and could_be_a_time and (later & {"at"} or not later & {"from", "between", "starting"}):
        return False
    said.place = when.typed
    return True


@rule
def _address(cursor: Cursor, said: Said) -> bool:
    """Reads "at 10 Mill Road"."""
    is_address = cursor.take("at") and cursor.peek().word.isdecimal() and cursor.peek(2).word in words.STREETS
    if said.place or not is_address or cursor.peek(1).word in words.RESERVED:
        return False
    said.place = names.place(cursor)
    return bool(said.place)


@rule
def _opening_hours(cursor: Cursor, said: Said) -> bool:
    """Reads "opens at 9", "before it closes at 5"."""
    begin = cursor.position
    cursor.take("before it|before they|which")
    word = cursor.take("opens at|closes at|close at|shuts at")
    if not word or not (when := time(cursor)):
        return False
    return said.note({"start_first" if word == "opens at" else "end_last": when}, cursor.since(begin))


@rule
def _part_of_day(cursor: Cursor, said: Said) -> bool:
    """Reads "in the morning", "tonight". In "morning run" it is left to the name."""
    word = cursor.take("in the|this|at|during the|during|over|for the")
    part = cursor.take("|".join(words.PARTS_OF_DAY))
    if not part or said.part_of_day or word == "for the":
        return False
    following = cursor.peek()
    begins_a_name = following.kind == "word" and following.word not in words.RESERVED
    if begins_a_name and not (word or said.name or part in words.RESERVED):
        return False
    said.part_of_day = part
    return True


@rule
def _worth(cursor: Cursor, said: Said) -> bool:
    """Reads "worth 40 min", "worth 12"."""
    if said.worth or not cursor.take("worth|if it is worth|if it's worth"):
        return False
    sign, number = cursor.take("-"), cursor.advance().word
    if len(number) > 20 or not (number.isascii() and number.replace(".", "", 1).isdecimal()):
        return False
    said.worth, said.optional = sign + number, True
    said.worth_in_minutes = bool(cursor.take("m|min|mins|minute|minutes"))
    cursor.take("of travel")
    return True


def _flag(cursor: Cursor, said: Said) -> bool:
    """Reads "maybe", "if there's time", "some time"."""
    if cursor.take(words.OPTIONAL):
        said.optional = True
    elif cursor.take(words.ANY_TIME):
        said.any_time = True
    elif not said.name and (verb := cursor.take("prefer to|rather")):
        said.would_rather = verb
    else:
        return False
    return True


@rule
def _place(cursor: Cursor, said: Said) -> bool:
    """Reads "at Sam's", "in the library", "on campus", "go to the bank", "from home"."""
    begin = cursor.position
    goes = cursor.take(words.GOING)
    word = cursor.take(f"at|in|on|to|into|from|over to|{words.ARRIVING}")
    if goes and word not in ("to", "into", "over to"):
        return False
    if not word or (word == "to" and not goes and begin != said.name_ends):
        return False
    is_plain_to = word == "to" and cursor.peek().word not in ("the", "my") and cursor.peek(1).word in ("the", "a", "my")
    if is_plain_to or not (place := names.place(cursor)):
        return False  # "going to walk the dog"
    kinds = set(place.lower().split())
    is_fetched_there = (
        said.name.lower().startswith(("pick up ", "collect ", "get ", "buy ")) and kinds & words.PLACE_WORDS
    )
    if (word == "on" and not kinds & words.PLACES_ON) or (
        word == "from" and place.lower() != "home" and not is_fetched_there
    ):
        return False
    if word == "to" and said.name.lower() in words.TRAVELLING:
        said.unknown.append(f"{said.name} {cursor.since(begin)}")  # the plan makes the trips
    if said.place and begin == said.place_ends and word in ("in", "on"):
        place = f"{said.place} {cursor.since(begin)}"
    elif said.place:
        return False
    said.place, said.place_ends = place, cursor.position
    said.arriving = said.arriving or word in words.ARRIVING.split("|")
    return True


@rule
def _topic(cursor: Cursor, said: Said) -> bool:
    """The rest of a name such as "work on my thesis", or "lecture in statistics" if "at" gives the place."""
    begin = cursor.position
    word = cursor.take("in|on") if begin == said.name_ends else ""
    topic = names.place(cursor) if word else ""
    if not topic or set(topic.lower().split()) & {"bus", "train", "way", "phone", "own", "time"}:
        return False
    position = cursor.position
    has_place = bool(cursor.take("at") and names.place(cursor))
    cursor.position = position
    if not has_place and (word == "in" or set(topic.lower().split()) & words.PLACES_ON):
        return False
    said.name, said.name_ends = f"{said.name} {cursor.since(begin)}", cursor.position
    return True


@rule
def _place_in_brackets(cursor: Cursor, said: Said) -> bool:
    """Reads "(campus)", ", library" or "12-1 canteen": a word that is known for a place needs no "at"."""
    follows_a_time = bool(said.times or said.duration) and cursor.position != said.name_ends
    if said.place or not said.name or not (follows_a_time or cursor.peek(-1).word in ("(", ",", "-")):
        return False
    place = names.place(cursor)
    if not set(place.lower().split()) & words.PLACE_WORDS or cursor.peek().word not in (")", ",", "-", ".", ""):
        return False
    said.place = place
    return True


@rule
def _company_or_purpose(cursor: Cursor, said: Said) -> bool:
    """Reads "with Sam", "for a swim" or "to buy milk", away from the name."""
    begin = cursor.position
    word = cursor.take("with|for|to")
    cursor.take("a|an|the|my|our|some")
    if (
        not word
        or cursor.peek().kind == "number"
        or cursor.peek().word in (*words.NUMBERS, *words.DAYS, "day", "night")
    ):
        return False
    if not (name := names.name(cursor)) or (word == "to" and said.name):
        return False
    if word == "with" or said.name:
        said.additions.append(cursor.since(begin))
    else:
        said.name, said.name_ends = name, cursor.position
    return True


@rule
def _subject(cursor: Cursor, said: Said) -> bool:
    """Reads "Ada has"."""
    who = names.person(cursor) if cursor.position == 0 and cursor.peek().word != "i" else ""
    if not who or who.lower() in words.LIKELY_FROM or who.lower() in words.PLACE_WORDS:
        return False
    if not cursor.take("has|have|needs|wants|has to|needs to|wants to"):
        return False
    said.who = who
    return True


@rule
def _filler(cursor: Cursor, said: Said) -> bool:
    """Reads "I have a", "need to", and commas."""
    if names.is_a_letter(cursor):
        return False
    if not said.name and cursor.peek(1).word == "-" and cursor.touches(1) and cursor.peek().kind == "word":
        return False  # "A-level maths"
    leads_in = "" if said.name else "|go|going|going to|go and"
    return bool(cursor.take(words.FILLERS + leads_in))


def _name(cursor: Cursor, said: Said) -> bool:
    if said.name or not (name := names.name(cursor)):
        return False
    said.name_is_quoted = cursor.peek(-1).kind == "quoted"
    said.name, said.name_ends = name, cursor.position
    return True


# The first that fits is taken.
_RULES = (
    _subject,
    _worth,
    _address,
    _numbered_place,
    _from_to,
    _duration,
    _preferred,
    _escort,
    _begins_or_ends,
    _opening_hours,
    _one_time,
    _part_of_day,
    _flag,
    _topic,
    _place,
    _place_in_brackets,
    _company_or_purpose,
    _filler,
    _name,
)


def parse(sentence: str, has_clock: bool) -> Said:
    """The parts of a sentence. Neighbouring words that fit no rule are one entry of `unknown`."""
    cursor, said = Cursor(sentence), Said(has_clock)
    unknown_begins = unknown_ends = -1
    while cursor.peek().kind != "end":
        position = cursor.position
        if any(clause(cursor, said) for clause in _RULES):
            continue
        cursor.advance()
        if position == unknown_ends:
            said.unknown.pop()
        else:
            unknown_begins = position
        said.unknown.append(cursor.since(unknown_begins))
        unknown_ends = cursor.position
    _complete(said)
    return said


def _complete(said: Said) -> None:
    """Settle what depends on the whole sentence."""
    if said.would_rather and said.times.keys() == set(START):
        said.times = {prefer: said.times[start] for prefer, start in zip(PREFER, START, strict=True)}
    elif said.would_rather:
        said.unknown.append(said.would_rather)
    verb, _, rest = said.name.partition(" ")
    is_a_visit = verb.lower() in ("visit", "visiting") and rest.lower().rpartition(" ")[2] in words.PLACE_WORDS
    if is_a_visit and not said.place:
        said.place = rest.removeprefix("the ")
