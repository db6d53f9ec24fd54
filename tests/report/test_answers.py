import pytest

from happviz import InputError
from happviz.report.answers import expected_answer, mark_answer

WAYS = ("bus", "car", "bus and car")
# By the arguments of expected_answer, the answers that get each mark.
CASES = {
    (24, 0.5): {
        "right": ["24", "about 24 minutes", "24,5", "23.5.", "24min", "a3 needs 24", "~24", "24, because 54 - 30"],
        "wrong": ["25", "24,6", "-24", "\u221224", "It is 30 minutes.", "2 hours", "1 hour", "three", "1,200", "0"],
        "unread": [
            *("no idea", "a3", "20 or 24", "20-30", "not 30", "it isn't 30", "below 30", "> 20", "0.4 hours", "7:45"),
            *("see figure 2", "twenty 4", "48/2", "23½", "2.4e1", "the 3rd", "1.2.3", "because 30", "half of 48"),
        ],
        "blank": ["", " \n"],
    },
    (1200,): {"right": ["1,200", "1200.0", "1.200,0"], "unread": ["1.200", "1 200"], "wrong": ["1,2"]},
    (-1,): {"right": ["-1", "minus 1", "cost = -1"], "wrong": ["1"], "unread": ["cost - 1"]},
    (0,): {"right": ["0", "Zero."], "wrong": [".5"]},
    ("90 min",): {"right": ["90", "1.5 hours"], "wrong": ["90 h"], "unread": ["1 h 30 min", "1h30", "1:30", "90%"]},
    ("17:30", 5): {"right": ["at 17:33", "5:30 p.m."], "wrong": ["5:30 am", "6 pm"], "unread": ["5:30", "17.30"]},
    ("b",): {
        "right": ["B", "b.", "(B)", "B) the bus", "I think B", "Answer: B", "B, because A is slow", "B, a bus"],
        "wrong": ["A", "option c", "C - it is cheap"],
        "unread": ["A bus is best", "B or C", "A, B", "not A", "A. No wait, B", "2", "e.g. the bus"],
    },
    ("Yes",): {
        "right": ["yes.", "YES!", "y", "Yes, there is no other way"],
        "wrong": ["no", "No, it stays.", "nope"],
        "unread": ["no idea", "yes and no", "No. Well, yes", "nobody knows", "it does", "n/a", "No clue"],
    },
    ("bus", 0, WAYS): {"right": ["Bus."], "wrong": ["car", "bus and car"], "unread": ["bike", "car, then bus"]},
}


@pytest.mark.parametrize(
    ("expect", "answer", "verdict"),
    [(key, answer, verdict) for key, marks in CASES.items() for verdict in marks for answer in marks[verdict]],
)
def test_an_answer_in_doubt_is_unread_and_never_wrong(expect, answer, verdict):
    assert mark_answer(answer, expected_answer(*expect)).verdict == verdict


@pytest.mark.parametrize(
    ("expect", "words"),
    [
        ((None, 1), "need the expected answer"),
        ((24, -1), "0 or more"),
        ((24, float("nan")), "0 or more"),
        (("B", 1), "goes with a number"),
        (("bus",), "--choices"),
        (("",), "is not a number"),
        (("bike", 0, WAYS), "not one of the choices"),
    ],
)
def test_an_expected_answer_that_cannot_be_used_is_refused(expect, words):
    with pytest.raises(InputError, match=words):
        expected_answer(*expect)
