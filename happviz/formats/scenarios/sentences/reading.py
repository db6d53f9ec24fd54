"""What a sentence means: its cells, what was assumed to get them, and the question if it is not one whole activity."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from happviz.formats.scenarios.sentences import vocabulary as words
from happviz.formats.scenarios.sentences.cells import Cells, clock_of, minute_cost
from happviz.formats.scenarios.sentences.clauses import length_words, time_clauses
from happviz.formats.scenarios.sentences.grammar import Said, parse
from happviz.formats.scenarios.sentences.hours import HOUR, Seconds, as_written, resolve
from happviz.scenario.clock import Clock, clock_text, seconds_of_day
from happviz.scenario.errors import InputError
from happviz.scenario.plan import amount

EXAMPLE = '"lecture at campus from 9:00 to 11:00"'
LONGEST_SENTENCE = 600
USUAL_WORTH = 30  # minutes of travel, for what is optional and has no "worth"


class Fields(NamedTuple):
    """A reading in words, to be shown under labels. What the sentence does not say is blank."""

    what: str = ""
    where: str = ""
    when: str = ""
    how_long: str = ""
    who: str = ""
    must_or_may: str = "must"


@dataclass(frozen=True)
class Reading:
    """All that was made of a sentence. With a `question`, it holds only the parts that were understood."""

    fields: Fields = field(default_factory=Fields)
    cells: Cells = field(default_factory=dict)
    unknown: tuple[str, ...] = ()  # the words that were not understood, as typed
    assumed: tuple[str, ...] = ()  # a sentence for each guess, such as 'Read "7" as 19:00.'
    other: "Reading | None" = None  # the same, twelve hours earlier or later
    question: str = ""
    is_escort: bool = False  # someone is taken or fetched, so the activity is theirs
    is_offer: bool = False  # the cells are whole, and the question is only whether they are the activity of `who`


def hear(sentence: str, settings: Mapping[str, str]) -> Cells:
    """The cells that a sentence fills. Raises InputError with a question if it is not one whole activity."""
    reading = understand(sentence, settings)
    if reading.question:
        raise InputError(reading.question)
    return reading.cells


def understand(sentence: str, settings: Mapping[str, str]) -> Reading:
    """The reading of any text, even half typed, on the day of a row of settings. It raises nothing."""
    if len(sentence) > LONGEST_SENTENCE:
        return Reading(question=f"That is too long for one activity. Say it as in {EXAMPLE}.")
    clock = clock_of(settings)
    said = parse(" ".join(sentence.split()), has_clock=clock.start is not None)
    said.unknown += _doubtful_words(said, sentence)
    if clock.start is None:
        return _reading(said, {}, settings)
    try:
        hours = resolve(said, clock.start, _day_end(settings, clock))
    except InputError as error:
        return _reading(said, {}, settings, str(error))
    question = ""
    if hours.other and hours.is_toss_up:
        cell = next(iter(hours.likely))
        early, late = clock_text(hours.likely[cell]), clock_text(hours.other[cell])
        question = f'Is "{said.times[cell].typed}" {early} or {late}? Add am or pm.'
    other = _reading(said, hours.other, settings) if hours.other else None
    return _reading(said, hours.likely, settings, question, other if other and not other.question else None)


def _day_end(settings: Mapping[str, str], clock: Clock) -> int | None:
    try:
        return seconds_of_day(clock.time(clock.latest(settings.get("horizon"))))
    except ValueError:
        return None


def _doubtful_words(said: Said, sentence: str) -> list[str]:
    """Words in a name or a place that may be something else: the 7 of "dinner 7", the "and" of "gym and shops"."""
    doubtful = []
    for text in (said.name, said.place):
        is_quoted = '"' + text.replace('"', '""') in sentence or f"\u201c{text}" in sentence
        if not text or is_quoted:
            continue
        *before, last = text.lower().split()
        is_hour = last in words.NUMBERS or (last.isdecimal() and (int(last) <= 24 or int(last) % 100 in (0, 30)))
        if is_hour and before and before[-1] not in words.NUMBERED and said.has_clock and not said.times:
            doubtful.append(last)
        if text == said.name and "and" in before and not said.place:
            doubtful.append(text[text.lower().index(" and ") + 1 :] if before[0] != "and" else text)
    if not said.has_clock:
        doubtful += filter(None, [said.part_of_day, *said.meals.values()])
    return doubtful


def _loose_limits(said: Said, seconds: Seconds, day_start: int) -> tuple[Seconds, list[str]]:
    """The limits that "in the morning" or "after lunch" add to the times that were said, and what that assumes."""
    limits: list[tuple[str, words.PartOfDay]] = []
    in_name = said.name.lower().split()[:-1][:1] if not said.name_is_quoted and not seconds else []
    part = said.part_of_day or next((word for word in in_name if word in words.PARTS_OF_DAY), "")
    if part and not ({"start_last", "end_first"} & seconds.keys()):
        limits.append((part, words.PARTS_OF_DAY[part]))
    for cell, meal in said.meals.items():
        begins, ends = words.MEALS[meal]
        is_after = cell == "start_first"
        limit = words.PartOfDay(ends, None) if is_after else words.PartOfDay(None, begins)
        limits.insert(0, (f"{'after' if is_after else 'before'} {meal}", limit))
    found: Seconds = {}
    assumed = []
    for phrase, (opens, closes) in limits:
        told = []
        for cell, hour, word in (("start_first", opens, "from"), ("end_last", closes, "until")):
            if hour is not None and cell not in seconds | found:
                found[cell] = max(hour * HOUR, day_start)
                told.append(f"{word} {clock_text(found[cell])}")
        assumed += [f'Read "{phrase}" as {" ".join(told)}.'] if told else []
    return found, assumed


def _cells(said: Said, seconds: Seconds, settings: Mapping[str, str]) -> tuple[Cells, list[str]]:
    """The cells of a sentence whose times are `seconds`, and what was assumed."""
    name = " ".join(filter(None, [said.name or said.place, *said.additions]))
    cells = {"name": name, "at": said.place or name}
    moved = {said.times[cell].typed: at for cell, at in seconds.items() if at != as_written(said.times[cell])}
    assumed = [f'Read "{typed}" as {clock_text(at)}.' for typed, at in moved.items()]
    if (day_start := clock_of(settings).start) is None:
        cells |= {cell: time.typed for cell, time in said.times.items()}
    else:
        limits, notes = _loose_limits(said, seconds, day_start)
        cells |= {cell: clock_text(at) for cell, at in (limits | seconds).items()}
        assumed += notes
    if said.duration:
        cells["duration"] = said.duration
    if said.optional:
        minute = minute_cost(settings)
        scale = (minute or 1) if said.worth_in_minutes or not said.worth else 1
        cells |= {"benefit": amount(float(said.worth or USUAL_WORTH) * scale), "required": "no"}
        if not said.worth:
            assumed.append(f"It may be skipped, and is taken to be worth {USUAL_WORTH}{' min' if minute else ''}.")
    return cells, assumed


def _question_on_words(said: Said) -> str:
    if said.unknown:
        listed = " and ".join(f'"{each}"' for each in said.unknown)
        return (
            f"{listed} {'was' if len(said.unknown) == 1 else 'were'} not understood. "
            f"Say one activity, as in {EXAMPLE}. A name or a place in quotes is taken as it is."
        )
    if said.repeated:
        return f'"{said.repeated[0]}" gives what the sentence also gives elsewhere. Say one activity at a time.'
    return ""


def _question_on_escort(said: Said, cells: Cells) -> str:
    """Taking someone somewhere is their activity, and the plan chooses who takes them."""
    times = time_clauses(cells, {}, escorted=True)
    if not {"start_first", "start_last"} & cells.keys():
        times.insert(0, "leave them at ...")
    if not {"end_first", "end_last", "duration"} & cells.keys():
        times.append("fetch them at ...")
    who = said.who or "the child"
    return (
        f"Is this an activity of {who}? The plan then chooses who takes and fetches them. Add {who} under People, "
        f'with whom they ride, and say for them: "{said.place or "..."} at {said.place or "..."}, {", ".join(times)}".'
    )


def _question_on_length(said: Said, cells: Cells, clock: Clock) -> str:
    begins_loosely = "prefer_first" in cells and not cells.keys() & {"start_first", "start_last"}
    if "duration" not in cells and ("end_first" not in cells or (begins_loosely and not said.fetches)):
        return 'Say how long it takes, as in "from 9:00 to 11:00" or "for 1 h, between 16:00 and 20:00".'
    if clock.start is not None and said.duration.isdecimal():
        return f'Give "{said.duration}" a unit, as in "{said.duration} min" or "2 h".'
    try:
        steps = clock.length(said.duration or 0)
        opens = clock.earliest(cells.get("start_first", 0))
        room = clock.latest(cells["end_last"]) - opens if "end_last" in cells else steps
    except ValueError as error:
        return f"A time in this sentence {error}"
    if steps > room:
        return f"{clock.span(steps)} do not fit between these times."
    if said.duration and steps < room and said.has_range and not said.is_from_to:
        first, last = cells["start_first"], cells["end_last"]
        return f'Does it take all of {first} to {last}? If not, say "between {first} and {last}".'
    return ""


def _reading(
    said: Said, seconds: Seconds, settings: Mapping[str, str], on_times: str = "", other: Reading | None = None
) -> Reading:
    """The reading in which the times are `seconds`. `on_times` is a question that they have already raised."""
    cells, assumed = _cells(said, seconds, settings)
    first = next(iter(seconds), "")
    if other and said.times[first].is_bare and seconds[first] < 9 * HOUR:  # early enough to be in doubt
        assumed.insert(0, f'Read "{said.times[first].typed}" as {cells[first]}.')
    question = _question_on_words(said) or on_times
    is_escort, is_offer = not said.name and (said.leaves or said.fetches), False
    if not question and is_escort:
        is_offer = bool(said.place and said.leaves and said.fetches and said.times)
        is_offer = is_offer and not _question_on_length(said, cells, clock_of(settings))
        question = _question_on_escort(said, cells)
    if not question and not (said.name or said.place):
        question = f"Begin with what is done and where, as in {EXAMPLE}."
    question = question or _question_on_length(said, cells, clock_of(settings))
    fields = Fields(
        what=cells["name"],
        where=said.place,
        when=", ".join(time_clauses(cells, {})),
        how_long=length_words(said.duration) or _length_between(cells, clock_of(settings)),
        who=said.who,
        must_or_may="may" if said.optional else "must",
    )
    return Reading(fields, cells, tuple(said.unknown), tuple(assumed), other, question, is_escort, is_offer)


def _length_between(cells: Cells, clock: Clock) -> str:
    """How long an activity takes whose beginning and end are fixed."""
    begin, end = (seconds_of_day(cells.get(cell)) for cell in ("start_first", "end_first"))
    is_fixed = all(cells.get(f"{key}_first") == cells.get(f"{key}_last") for key in ("start", "end"))
    if not is_fixed or begin is None or end is None:
        return ""
    return length_words(clock.span((end - begin) / clock.step_seconds))
