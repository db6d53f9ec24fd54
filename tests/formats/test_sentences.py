import random

import pytest

import happviz
from happviz.formats.scenarios.sentences import TIMING, Fields, activity_sentences, hear, understand, write_sentence
from happviz.formats.scenarios.tables import from_tables, to_tables
from happviz.scenario.errors import InputError

DAY = {"day_start": "6:00", "horizon": "22:00"}


@pytest.mark.parametrize(
    ("said", "told"),
    [
        ("lecture at campus from 9:00 to 11:00", "lecture at campus from 9:00 to 11:00"),
        ("lecture at campus 9-11", "lecture at campus from 9:00 to 11:00"),
        ("Work at the office, from 9 to 5.", "Work at office from 9:00 to 17:00"),
        ("lab at campus from 1 until 4", "lab at campus from 13:00 to 16:00"),
        ("lab at campus from 1:00 to 4:00", "lab at campus from 13:00 to 16:00"),
        ("lab at campus at 14.00 for two hours", "lab at campus for 2 hours, starting at 14:00"),
        ("film at cinema from 7 to 9 pm", "film at cinema from 19:00 to 21:00"),
        ("film at cinema from 7:30 to 9:30pm", "film at cinema from 19:30 to 21:30"),
        ("shift at shop from 11 to 2pm", "shift at shop from 11:00 to 14:00"),
        ("shift at shop from 9 to 5pm", "shift at shop from 9:00 to 17:00"),
        ("lunch at cafe from noon to 1", "lunch at cafe from 12:00 to 13:00"),
        ("party at Jo's from 9 pm to 1 am", "party at Jo's from 21:00 to 25:00"),
        ("gym for an hour, some time between 16 and 20", "gym for 1 hour, some time between 16:00 and 20:00"),
        ("shop for food at room 101 for half an hour", "shop for food at room 101 for 30 min"),
        ("run at park for an hour and a half before 6pm", "run at park for 1 hour 30 min, ending by 18:00"),
        ("swim at pool for 1h30min, worth 40 min", "swim at pool for 1h30min, worth 40 min"),
        (
            "care at nursery, leave them by 8:30 and fetch them between 3 and 4",
            "care at nursery, starting by 8:30, ending between 15:00 and 16:00",
        ),
        (
            "care at nursery, drop Ada off between 8 and 9, pick her up at 5",
            "care at nursery, starting between 8:00 and 9:00, ending at 17:00",
        ),
    ],
)
def test_a_day_is_heard_as_people_say_it(said, told):
    assert write_sentence(hear(said, DAY), DAY) == told


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        ("lecture at campus", "Say how long it takes"),
        ("lecture at campus from 9:00", "Say how long it takes"),
        ("gym for 2", 'Give "2" a unit'),
        ("gym for 3 h between 16:00 and 18:00", "180 min do not fit"),
        ("lab at campus from 14:00 to 13:00", "is before 14:00"),
        ("run at park from 5:30 to 6:30", "is before 6:00"),
        ("lab at campus from 9:75 to 11:00", "is not a time of day"),
        ("lab at campus from 9 to 11 on Mondays", "was not understood"),
        ("from 9 to 11", "Begin with what"),
        ("gym for 1 h for 2 h", "also gives"),
        ("x" * 1000, "too long"),
    ],
)
def test_what_is_not_understood_is_refused_with_a_way_out(said, cause):
    with pytest.raises(InputError, match=cause):
        hear(said, DAY)


def test_a_benefit_is_minutes_of_travel_whatever_a_step_costs():
    settings = DAY | {"step_seconds": "300", "travel_cost": "2"}
    cells = hear("gym for 1 h, worth 30 min", settings)
    assert (cells["benefit"], cells["required"]) == ("12", "no")
    assert write_sentence(cells, settings).endswith("worth 30 min")


@pytest.mark.parametrize("sample", ["school_run", "student", "second_car", "errands", "one_car", "case_a", "case_b"])
def test_what_is_told_is_heard_as_the_same_day(sample):
    scenario = happviz.load(sample)
    tables = to_tables(scenario)
    for row, sentence in zip(tables["activities"], activity_sentences(tables), strict=True):
        for cell in TIMING:
            row.pop(cell, None)
        row.update(hear(sentence, tables["settings"][0]))
    assert from_tables(tables) == scenario


def test_a_reading_has_labelled_fields_what_was_assumed_and_the_other_reading():
    reading = understand("maybe dinner at Sam's at 7 for 90 min", DAY)
    assert reading.fields == Fields("dinner", "Sam's", "starting at 19:00", "1 h 30 min", "", "may")
    assert reading.assumed == ('Read "7" as 19:00.', "It may be skipped, and is taken to be worth 30 min.")
    assert reading.other.cells == reading.cells | {"start_first": "7:00", "start_last": "7:00"}
    assert understand("dinner at 7 pm for 1 h", DAY).other is None


def test_a_toss_up_is_a_question_with_both_readings():
    reading = understand("yoga at 7 for an hour", DAY)
    assert reading.question == 'Is "7" 7:00 or 19:00? Add am or pm.'
    assert (reading.fields.when, reading.other.fields.when) == ("starting at 7:00", "starting at 19:00")


@pytest.mark.parametrize(
    ("said", "unknown"),
    [
        ("lecture at campus blorp from 9 to 11", "blorp"),
        ("lecture at campus from 9 to 11 blorp", "blorp"),
        ("lecture at Main form 9 to 11", "form"),
        ("lecture tommorow at campus 9-11", "tommorow"),
        ("lecture Tuesday at campus 9-11", "Tuesday"),
        ("shop at Aldi quickly for 10 min", "quickly"),
        ("dinner 7 for 2 hours", "7"),
        ("lunch and gym for 2 hours", "and gym"),
    ],
)
def test_a_word_that_is_not_understood_is_named(said, unknown):
    assert understand(said, DAY).unknown == (unknown,)
    with pytest.raises(InputError, match=f'"{unknown}" was not understood'):
        hear(said, DAY)


def test_taking_a_child_to_school_is_offered_as_the_childs_activity():
    reading = understand("drop Ada at school at 8:30, pick her up at 3", DAY)
    offered = "school at school, from 8:30 to 15:00"
    assert (reading.is_offer, reading.fields.who) == (True, "Ada")
    assert offered in reading.question
    assert hear(offered, DAY) == reading.cells
    assert not understand("pick up Ada at 3", DAY).is_offer


@pytest.mark.parametrize(
    "name", ["work", "dinner", "night shift", "Monday club", 'the "big" one', "take Ada", "7", "a"]
)
@pytest.mark.parametrize("place", ["pub", "the office", "3", "site A", "in"])
@pytest.mark.parametrize(
    "times",
    [
        {},
        {"prefer_first": "7:00", "prefer_last": "7:00"},
        {"prefer_first": "8:00", "prefer_last": "9:30"},
        {"prefer_last": "9:00"},
        {"start_last": "15:30", "prefer_first": "6:30", "prefer_last": "6:30"},
        {"prefer_first": "10:15"},
        {"start_first": "7:00", "end_last": "21:00", "prefer_first": "19:00", "prefer_last": "19:00"},
        {"start_first": "9:00", "end_last": "21:00", "prefer_first": "8:00", "prefer_last": "8:00"},
        {"start_first": "7:00", "start_last": "7:00", "end_first": "9:00", "end_last": "9:00"},
    ],
)
def test_any_name_place_and_preferred_time_is_read_back(name, place, times):
    row = {"name": name, "at": place, "duration": "45 min", **times}
    assert hear(write_sentence(row, DAY), DAY) == row


@pytest.mark.parametrize("settings", [DAY, {}, {"day_start": "0:00", "horizon": "soon", "step_seconds": "x"}])
def test_any_text_has_a_reading_or_a_question(settings):
    pieces = (
        'gym|Ada|at|in the|for|from|to|and|-|,|"|" "|a|7|0|12|25|930|99999999999|9:75|1.5|1.2.3|²|٣|½|h|min|pm|ish|'
        "noon|half past|quarter to|at night|evening|after|lunch|around|prefer to|drop|pick|up|worth|maybe|"
        "starting|by|with"
    )
    draw = random.Random(0)
    for _ in range(500):
        reading = understand(" ".join(draw.choices(pieces.split("|"), k=draw.randrange(9))), settings)
        assert reading.question or (reading.cells["name"] and reading.cells["at"])
