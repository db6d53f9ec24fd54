"""An activity's labelled fields say the same as its sentence."""

import csv
from pathlib import Path

import pytest

from happviz.formats.scenarios.sentences import Form, form_of, understand, understand_form

DAY = {"day_start": "6:00", "horizon": "24:00"}
CASES = Path(__file__).parents[1] / "cases" / "sentences"


def test_the_fields_of_every_readable_sentence_give_its_cells_again():
    rows = [row for path in CASES.glob("*.csv") for row in csv.DictReader(path.read_text("utf-8").splitlines())]
    readings = [reading for row in rows if not (reading := understand(row["sentence"], DAY)).question]
    assert len(readings) > 80
    for reading in readings:
        again = understand_form(form_of(reading, DAY), DAY)
        whole_day = {("start_first", DAY["day_start"]), ("end_last", DAY["horizon"])}
        assert not again.question, reading
        assert {each for each in again.cells.items() if each[0] != "duration"} - whole_day == {
            each for each in reading.cells.items() if each[0] != "duration"
        } - whole_day
        assert again.fields.how_long == reading.fields.how_long


@pytest.mark.parametrize(
    ("form", "cells"),
    [
        (Form("class", "", "10", "50"), {"at": "class", "start_first": "10:00", "duration": "50 min"}),
        (Form("dinner at 8", "7", "7", "2h"), {"name": "dinner at 8", "at": "7", "start_last": "19:00"}),
        (Form("work", "office", "9-5"), {"start_first": "9:00", "end_last": "17:00"}),
        (Form("swim", "pool", "", "1 h", "may", "45 min"), {"required": "no", "benefit": "45"}),
    ],
)
def test_fields_need_no_joining_words(form, cells):
    reading = understand_form(form, DAY)
    assert not reading.question
    assert cells.items() <= reading.cells.items()


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (Form(), "Say what is done"),
        (Form("swim", "", "whenever it rains", "1 h"), "Under When"),
        (Form("swim", "", "", "ages"), "Under How long"),
        (Form("swim", "", "", "1 h", "may", "lots"), "Under Worth"),
    ],
)
def test_a_question_names_its_field(form, words):
    assert words in understand_form(form, DAY).question
