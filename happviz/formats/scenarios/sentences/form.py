"""An activity as the labelled fields of a form, to and from its reading."""

from collections.abc import Mapping
from typing import NamedTuple

from happviz.formats.scenarios.sentences.cells import clock_of
from happviz.formats.scenarios.sentences.clauses import length_words
from happviz.formats.scenarios.sentences.reading import Reading, understand
from happviz.formats.scenarios.sentences.writing import in_quotes, when_words, worth_words


class Form(NamedTuple):
    """The fields as typed. Only one that `may` be skipped has a `worth`."""

    what: str = ""
    where: str = ""
    when: str = ""
    how_long: str = ""
    must_or_may: str = "must"
    worth: str = ""


def form_of(reading: Reading, settings: Mapping[str, str], escorted: bool = False) -> Form:
    """The fields that hold a reading. A length that only follows from its times is left blank."""
    return Form(
        what=reading.fields.what,
        where=reading.fields.where,
        when=when_words(reading.cells, settings, escorted),
        how_long=length_words(reading.cells.get("duration", "")),
        must_or_may=reading.fields.must_or_may,
        worth=worth_words(reading.cells, settings),
    )


def understand_form(form: Form, settings: Mapping[str, str]) -> Reading:
    """The reading of the fields. What and where are taken as typed, and a question names the field it is about."""
    what, where, when, how_long, must_or_may, worth = (" ".join(field.split()) for field in form)
    if not (what or where):
        return Reading(question="Say what is done.")
    subject = f"{in_quotes(what or where)} at {in_quotes(where or what)}"
    if how_long.replace(".", "", 1).isdecimal() and clock_of(settings).start is not None:
        how_long += " min"
    how_long = how_long and f"for {how_long.removeprefix('for ')}"
    worth = "" if must_or_may != "may" else f"worth {worth}" if worth else "maybe"
    if understand(f"{subject}, {when}", settings).unknown and not understand(f"{subject}, at {when}", settings).unknown:
        when = f"at {when}"  # a time on its own
    for label, clause, example in (
        ("When", when, 'such as "9:00 to 11:00", "after 4 pm" or "around noon"'),
        ("How long", how_long, 'such as "50 min" or "2 h"'),
        ("Worth", worth, 'such as "30 min"'),
    ):
        if unknown := understand(f"{subject}, {clause}", settings).unknown:
            words = " and ".join(f'"{each}"' for each in unknown)
            return Reading(unknown=unknown, question=f"Under {label}, {words} is not understood. Give one {example}.")
    return understand(", ".join(filter(None, [subject, when, how_long, worth])), settings)
