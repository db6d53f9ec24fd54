"""What the editor tells the browser about a sentence or a form, as it is typed. See editor/activity_form.js."""

from collections.abc import Mapping
from typing import Any

from happviz.formats.scenarios.sentences import Form, Reading, form_of, understand, understand_form, write_sentence


def _question(reading: Reading) -> str:
    """What must be said before the activity can be added. The form itself offers one that is somebody else's."""
    if not reading.is_escort or reading.unknown:
        return reading.question
    if reading.is_offer:
        return ""
    return 'Say where, and when they are left and fetched, as in "drop Ada at school at 8:30, pick her up at 3".'


def _shown(reading: Reading, settings: Mapping[str, str]) -> dict[str, Any]:
    return {
        "cells": reading.cells,
        "form": form_of(reading, settings, reading.is_escort)._asdict(),
        "sentence": write_sentence(reading.cells, settings),
        "length": reading.fields.how_long,
        "who": reading.fields.who,
        "is_escort": reading.is_escort,
        "unknown": reading.unknown,
        "assumed": reading.assumed,
        "question": _question(reading),
    }


def reading_reply(content: Mapping[str, Any]) -> dict[str, Any]:
    """The reading of the message's `sentence` or `form` under its `settings`, with the `other` if there are two."""
    settings = content["settings"]
    if "form" in content:
        reading = understand_form(Form(**content["form"]), settings)
    else:
        reading = understand(content["sentence"], settings)
    return _shown(reading, settings) | {"other": reading.other and _shown(reading.other, settings)}
