import happviz
from happviz.ui.questions import QuestionMaker, band_of
from happviz.widgets.editor import Editor
from happviz.widgets.predictions import Predictions, Question


def asker():
    editor, offered = Editor(happviz.load("case_a"), "test", False), []
    editor.load_scenario = offered.append
    return QuestionMaker(editor, "case_a"), offered


def test_a_prediction_is_judged_once_and_loads_its_change():
    ask, offered = asker()
    widget = Predictions([ask.does("Does p1 swim?", {"a4.benefit": 23}, "p1", "a4")])
    assert widget.feedback == {}
    for choice in ("No", "Yes"):
        widget._on_message(None, {"index": 0, "choice": choice}, None)
        assert widget.feedback["0"]["title"] == "Not so. The answer: yes."
    assert "Before, 24 = 54 travel - 30 benefit. Now 23 = " in widget.feedback["0"]["why"]
    assert happviz.solve(offered[0]).cost == 23


def test_each_move_of_the_cost_is_told_apart():
    ask, _ = asker()
    changes = [{"a1.benefit": 21}, {"a4.benefit": 1}, {"a1.benefit": 19}, {"a1.start": [2, 3]}]
    questions = [ask.cost("", each) for each in changes]
    assert [question.solved()[0] for question in questions] == list(questions[0].choices)


def test_an_answer_that_fails_says_why_and_takes_no_prediction():
    widget = Predictions([Question("?", lambda: (True, happviz.load("case_a", {"a9.benefit": 1}).name))])
    widget._on_message(None, {"index": 0, "choice": "Yes"}, None)
    assert "a9" in widget.feedback["0"]["why"]
    assert "choice" not in widget.feedback["0"]


def test_a_value_on_an_edge_is_in_a_band_that_names_it():
    found = [band_of(value, (10, 20, 30)) for value in (9.5, 10, 20, 20.5, 30, 30.5)]
    assert found == ["Under 10", "10 to 20", "10 to 20", "20 to 30", "20 to 30", "Over 30"]
