"""Notes on what was typed, and limits that refuse at once."""

import pytest

import happviz
from happviz.formats.samples import samples
from happviz.formats.scenarios.toml import read_toml
from happviz.scenario.edit import read_assignments
from happviz.scenario.errors import LimitError, suggest
from tests.builders import document


def day(start):
    links = [{"from": "home", "to": "shop", "time": 5}]
    typed = document([{"name": "a", "at": "shop", "start": start}], links=links, day_start="8:00", horizon="26:00")
    typed["households"][0]["home"] = "home"
    return happviz.load(typed)


@pytest.mark.parametrize(
    ("start", "words"),
    [([14, 15], "step 14, which is 8:14"), (["14.00", "15.00"], '"14:00"'), (["1:00", "25:30"], 'write "25:00"')],
)
def test_a_doubt_outlasts_other_changes_but_not_its_mending(start, words):
    (note,) = day(start).notes
    assert words in note
    assert note in happviz.solve(happviz.load(day(start), {"a.benefit": 3})).notes
    assert happviz.load(day(start), {"a.start": ["14:00", "15:00"]}).notes == ()


def test_clock_times_and_the_samples_raise_no_doubt():
    assert day(["7:00", "15:00"]).notes == ()
    assert not [note for name in samples() if "city" not in name for note in happviz.load(name).notes]


def test_an_equals_sign_may_be_in_the_name_or_the_value():
    assert read_assignments(["a=b.benefit=7", "description=a.benefit=1"]) == {
        "a=b.benefit": 7,
        "description": "a.benefit=1",
    }


def test_dots_and_brackets_in_text_are_not_depth():
    text = "a." * 50 + "[" * 50
    assert read_toml(f'a = \'{text}\' # {text}\nb = """\n"{text}"""', "f") == {"a": text, "b": f'"{text}'}
    for deep in ('"a".' * 50 + "a = 1", "a = " + "[" * 50 + "]" * 50):
        with pytest.raises(happviz.InputError, match="over 12"):
            read_toml(deep, "f")


def test_too_many_households_are_refused_before_parsing():
    with pytest.raises(LimitError, match="100,001 rows"):
        read_toml("not TOML\n" + "[[households]]\n" * 100_001, "f")


def test_a_spelling_is_found_among_many_names():
    assert suggest("libary", [*map(str, range(5000)), "Library"]) == ' Did you mean "Library"?'
