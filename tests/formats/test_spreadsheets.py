import csv
import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import happviz
from happviz.cli import main
from happviz.formats import files
from tests.builders import document, random_document, tiny

names = (
    st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), min_size=1, max_size=8).map(str.strip).filter(bool)
)
awkward = st.sampled_from(["=1+1", "007", "1.10", "'=x", "-3", "TRUE", "7:45", "a, b", "@x", "1e5", "name"])


@settings(max_examples=40)
@given(
    st.integers(0, 10**6),
    st.sampled_from([{}, {"day_start": "6:00"}, {"day_start": "23:50", "step_seconds": 45}]),
    names | awkward,
)
def test_toml_to_excel_to_csv_and_back(tmp_path_factory, seed, clock, name):
    day = random_document(seed) | clock | {"name": name, "description": f"{name}\nmore", "waiting_cost": 1 / 3}
    day["households"][0]["name"] = day["households"][0]["activities"][0]["name"] = name + "'" * name.startswith("a")
    day["households"][0]["people"].append({"name": "q" + name, "rides_with": ["p0"]})
    original = scenario = happviz.load(day)
    folder = tmp_path_factory.mktemp("trip")
    for file in ("a.toml", "a.xlsx", "tables", "b.toml"):
        happviz.save(scenario, folder / file)
        scenario = happviz.load(folder / file)
        assert scenario == original


def test_users_text_is_never_a_formula(tmp_path):
    scenario = tiny([{"name": "=1+1", "at": "shop"}])
    happviz.save(scenario, tmp_path / "a.xlsx")
    happviz.save(scenario, tmp_path / "tables")
    happviz.export(happviz.solve(scenario), tmp_path / "plan.csv")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx")["activities"]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert all(",'=1+1," in (tmp_path / name).read_text() for name in ("tables/activities.csv", "plan.csv"))


def resaved(text, delimiter=",", cell=lambda text: text, header=lambda text: text, above="", between=""):
    first, *rows = csv.reader(io.StringIO(text))
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n" + between).writerows(
        [map(header, first), *(map(cell, row) for row in rows)]
    )
    return above + out.getvalue()


VARIATIONS = {
    "utf-16 with tabs": lambda text: resaved(text, "\t").encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "semicolons and decimal commas": lambda text: resaved(
        text, ";", lambda c: c.replace(".", ",") if c[:1].isdigit() else c
    ).encode(),
    "shouting headers": lambda text: resaved(text, header=lambda name: f" {name.upper().replace('_', ' ')} ").encode(),
    "a title and blank rows": lambda text: resaved(text, above="My family, 2026\n\n", between=",,\n").encode(),
    "other words for no": lambda text: resaved(text, cell=lambda c: "FALSE" if c == "no" else f" {c} ").encode(),
    "times as day fractions": lambda text: text.replace("8:10", "0.340277778").replace("45 min", "0:45:00").encode(),
}


@pytest.mark.parametrize("variation", VARIATIONS)
def test_tables_as_people_save_them(tmp_path, variation):
    scenario = happviz.load("school_run", {"workout.name": "café 007"})
    happviz.save(scenario, tmp_path / "day")
    for file in (tmp_path / "day").iterdir():
        file.write_bytes(VARIATIONS[variation](file.read_text(encoding="utf-8-sig")))
    assert happviz.load(tmp_path / "day") == scenario


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",12,no", ',"1,200",no', 'activities.csv, row 6: benefit = "1,200" could be 1200 or a fraction'),
        (",12,no", ",12,maybe", 'activities.csv, row 6, activity "workout": required = "maybe" is neither yes nor no'),
        ("benefit", "benfit", 'row 2: "benfit" is not a known column. Did you mean "benefit"?'),
        ("group", "benefit", 'the column "benefit" appears twice'),
        (",12,no", ",12,5,,,,,,,,,no", 'row 6: "no" stands under no header'),
        (",gym,", ",gmy,", 'row 6, activity "workout": at = "gmy" is not a place'),
    ],
)
def test_an_unclear_table_names_file_row_and_cause(tmp_path, old, new, words):
    happviz.save(happviz.load("school_run"), tmp_path / "day")
    file = tmp_path / "day/activities.csv"
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(happviz.InputError) as raised:
        happviz.load(tmp_path / "day")
    assert words in str(raised.value)


def edited_workbook(path, scenario, **cells):
    happviz.save(scenario, path)
    book = openpyxl.load_workbook(path)
    for cell, (value, number_format) in cells.items():
        book["activities"][cell], book["activities"][cell].number_format = value, number_format
    book.save(path)
    return path


def test_clock_times_and_ids_as_excel_stores_them(tmp_path):
    keys = {"start": ["7:45", "8:00"], "end": ["24:30", "25:10"], "duration": "90 min"}
    scenario = tiny([{"name": "007", "at": "shop", **keys}], day_start="6:00", horizon="26:00")
    cells = {
        "B2": (7, "000"),
        "E2": (datetime.time(7, 45), "h:mm AM/PM"),
        "F2": (1 / 3, "General"),
        "G2": (24.5 / 24, "h:mm"),
        "H2": (datetime.timedelta(hours=25, minutes=10), "[h]:mm"),
        "I2": (datetime.time(1, 30), "h:mm"),
        "K2": (True, "General"),
    }
    assert happviz.load(edited_workbook(tmp_path / "a.xlsx", scenario, **cells)) == scenario


@pytest.mark.parametrize(("value", "words"), [("=2*3", "never calculated"), (datetime.datetime(2026, 1, 2), "a date")])
def test_a_cell_with_no_usable_value_is_not_taken_for_blank(tmp_path, value, words):
    path = edited_workbook(tmp_path / "a.xlsx", happviz.load("case_a"), J2=(value, "yyyy-mm-dd"))
    with pytest.raises(happviz.InputError, match=f'sheet "activities", row 2: cell J2 .*{words}'):
        happviz.load(path)


def test_limits_are_refused_at_once(tmp_path, monkeypatch):
    with pytest.raises(happviz.LimitError, match="over the limit of 200"):
        happviz.load(document([{}] * 201))
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 100)
    with pytest.raises(happviz.LimitError, match=r"case_a\.toml"):
        happviz.load("case_a")


def test_a_failed_save_leaves_the_old_files_whole(tmp_path, monkeypatch):
    happviz.save(old := happviz.load("case_a"), tmp_path / "day")
    write = files.Path.write_bytes

    def full_disk(path, data):
        if "people" in path.name:
            write(path, data[:5])
            raise OSError(28, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(files.Path, "write_bytes", full_disk)
    with pytest.raises(happviz.InputError, match="No space left"):
        happviz.save(happviz.load("case_b"), tmp_path / "day")
    assert happviz.load(tmp_path / "day") == old
    assert len(list((tmp_path / "day").iterdir())) == 9


def test_the_template_solves_and_the_plan_exports(tmp_path):
    assert main(["convert", "template", "-o", str(tmp_path / "mine.xlsx")]) == 0
    result = happviz.solve(tmp_path / "mine.xlsx")
    assert result.performed == ["lessons", "work"]
    assert result.to_frame()["cost"].sum() == result.cost


@pytest.mark.parametrize("name", ["Школа".encode("cp1251"), "café ".encode() + b"\xe9"])
def test_another_code_page_is_not_taken_for_windows_1252(tmp_path, name):
    happviz.save(happviz.load("school_run"), tmp_path / "day")
    file = tmp_path / "day/activities.csv"
    file.write_bytes(file.read_bytes()[3:].replace(b"workout", name))
    with pytest.raises(happviz.InputError, match=r"activities\.csv, line 6: .* Save it as UTF-8"):
        happviz.load(tmp_path / "day")


@pytest.mark.parametrize(
    ("cell", "hour"),
    [("1899-12-31 01:30:00", 1), ("1900-01-01 01:30:00", 25), ("1904-01-01 01:30", 1), ("1904-01-02T01:30", 25)],
)
def test_a_time_that_a_csv_export_wrote_as_a_date_keeps_its_day(tmp_path, cell, hour):
    happviz.save(tiny([], day_start="0:00"), tmp_path / "tables")
    (tmp_path / "tables" / "settings.csv").write_text(f"key,value\nday_start,0:00\nhorizon,{cell}\n")
    assert happviz.load(tmp_path / "tables").horizon == 60 * hour + 30


@pytest.mark.parametrize("target", ["/xl/other/{}", "other/{}", "../xl/other/{}"])
def test_a_sheet_is_found_wherever_the_workbook_says_it_is(tmp_path, target):
    scenario = tiny([{"name": "a", "at": "shop"}])
    happviz.save(scenario, tmp_path / "usual.xlsx")
    with zipfile.ZipFile(tmp_path / "usual.xlsx") as usual, zipfile.ZipFile(tmp_path / "moved.xlsx", "w") as moved:
        for part in usual.namelist():
            content = usual.read(part)
            if part == "xl/_rels/workbook.xml.rels":
                content = content.replace(b"/xl/worksheets/", target.format("").encode())
            moved.writestr(part.replace("xl/worksheets/sheet", "xl/other/sheet"), content)
    assert happviz.load(tmp_path / "moved.xlsx") == scenario
