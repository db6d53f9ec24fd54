import pytest

import happviz
from happviz.formats.scenarios.sentences import TIMING, activity_sentences, hear, write_sentence
from happviz.formats.scenarios.tables import from_tables, to_tables
from happviz.scenario.errors import InputError

DAY = {"day_start": "6:00", "horizon": "22:00"}


@pytest.mark.parametrize(
    ("said", "told"),
    [
        ("lecture at campus from 9:00 to 11:00", "lecture at campus from 9:00 to 11:00"),
        ("lecture at campus 9-11", "lecture at campus from 9:00 to 11:00"),
        ("Work at the office, from 9 to 5.", "Work at the office from 9:00 to 17:00"),
        ("lab at campus from 1 until 4", "lab at campus from 13:00 to 16:00"),
        ("lab at campus from 1:00 to 4:00", "lab at campus from 13:00 to 16:00"),
        ("lab at campus at 14.00 for two hours", "lab at campus for 2 hours, starting at 14:00"),
        ("film at cinema from 7 to 9 pm", "film at cinema from 19:00 to 21:00"),
        ("film at cinema from 7:30 to 9:30pm", "film at cinema from 19:30 to 21:30"),
        ("shift at shop from 11 to 2pm", "shift at shop from 11:00 to 14:00"),
        ("shift at shop from 9 to 5pm", "shift at shop from 9:00 to 17:00"),
        ("lunch at cafe from noon to 1", "lunch at cafe from 12:00 to 13:00"),
        ("party at Jo's from 9 pm to 1 am", "party at Jo's from 21:00 to 25:00"),
        ("gym for an hour, some time between 16 and 20", "gym at gym for 1 hour, some time between 16:00 and 20:00"),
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
