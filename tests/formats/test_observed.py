"""Observed days, as people save them."""

import openpyxl
import pandas as pd
import pytest

import happviz
from happviz.formats.observed import read_observed
from tests.builders import document

DONE = {"Müller": {"Café", "=shop"}, "7": set()}
ROWS = [("Müller", "Café"), ("Müller", "=shop"), ("7", "")]


@pytest.fixture
def scenario():
    day = document([{"name": name, "at": "shop", "required": False} for name in ("Café", "=shop", "gym", "Gym")])
    return happviz.load(day | {"households": [day["households"][0] | {"name": name} for name in ("Müller", "7", "x")]})


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("household,activity\nMüller,Café\nMüller,=shop\n7,\n", "utf-8"),
        ("Survey\r\n\r\nActivity ; HOUSEHOLD;when\r\ncafé; MÜLLER ;8\r\n'=shop;müller;9\r\n;7,0;\r\n", "cp1252"),
        ("household\tactivity\nMu\u0308ller\tCafe\u0301\nMüller\t=shop\nMüller\t=shop\n7.0\n", "utf-16"),
    ],
)
def test_any_usual_csv_is_read(scenario, tmp_path, text, encoding):
    (tmp_path / "days.csv").write_bytes(text.encode(encoding))
    assert read_observed(tmp_path / "days.csv", scenario) == DONE


def test_a_workbook_a_frame_and_a_mapping_are_read(scenario, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this survey"])
    sheet = book.create_sheet("days")
    for row in [("Household", "Activity"), ("Müller", "Café"), ("Müller", "'=shop"), (7, None)]:
        sheet.append(row)
    book.save(tmp_path / "days.XLSX")
    frame = pd.DataFrame(ROWS, columns=["household", "activity"]).replace("", None)
    assert [read_observed(each, scenario) for each in (tmp_path / "days.XLSX", frame, DONE)] == [DONE] * 3


@pytest.mark.parametrize("sample", ["case_b", "school_run"])
def test_an_exported_plan_serves(sample, tmp_path):
    result = happviz.solve(sample)
    happviz.export(result, tmp_path / "plan.csv")
    assert read_observed(tmp_path / "plan.csv", result.scenario) == {result.households[0].name: set(result.performed)}


def test_each_unknown_name_is_given_with_its_row_and_the_nearest(scenario, tmp_path):
    (tmp_path / "days.csv").write_text("household,activity\nMuler,gym\n7,Cafe\n,gym\n7,GYM\n")
    with pytest.raises(happviz.InputError) as error:
        read_observed(tmp_path / "days.csv", scenario)
    assert str(error.value).splitlines()[:3] == [
        'days.csv, row 2: household = "Muler" is not a household of the scenario. Did you mean "Müller"?',
        'days.csv, row 3: activity = "Cafe" is not an activity of 7. Did you mean "Café"?',
        "days.csv, row 4: household is blank.",
    ]
    assert 'row 5: activity = "GYM"' in str(error.value)  # it could be either of two


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("days.csv", "household,activty\n7,gym\n", 'no column "activity". Did you mean "activty"'),
        ("days.csv", "", 'no column "household"'),
        ("days.xlsx", "household,activity\n", "not an .xlsx workbook"),
        ("days.xls", "", "Save it as .xlsx or .csv"),
    ],
)
def test_a_file_that_is_no_such_table_is_an_error(scenario, tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(happviz.InputError, match=words):
        read_observed(tmp_path / name, scenario)
