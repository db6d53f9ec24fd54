import csv
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import happviz
from happviz.cli import main
from happviz.formats.scenarios.saved_report import Claim, read_claim
from happviz.formats.scenarios.share_link import write_link
from happviz.report.differences import first_differences
from happviz.report.marking import check_claim
from happviz.report.page import Heading, render, report_html
from tests.builders import tiny


def marks(folder):
    with (folder / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def hand_in(path, scenario, **changes):
    happviz.write_report(happviz.solve(happviz.load(scenario, changes)), path)


def test_a_folder_of_reports_is_marked_and_a_bad_file_stops_nothing(tmp_path):
    teacher = happviz.load("three_places", {"question": "What is a2 worth?"})
    happviz.save(teacher, tmp_path / "asked.toml")
    hand_in(tmp_path / "one.html", teacher, author="=1+1", answer="<script>x</script>\nTwo", **{"a2.benefit": 11})
    honest = (tmp_path / "one.html").read_text(encoding="utf-8")
    (tmp_path / "two").mkdir()
    (tmp_path / "two/one.html").write_text(honest.replace("Cost -1, proven", "Cost -9, proven"), encoding="utf-8")
    (tmp_path / "notes.html").write_text("<p>no report</p>")
    (tmp_path / "printed.pdf").write_bytes(b"%PDF")
    shutil.copy(Path(__file__).parents[1] / "saved/report.html", tmp_path / "old.html")

    assert main(["report", str(tmp_path)]) == 2
    rows = marks(tmp_path / "marked")
    assert {file: row["stated cost is true"] for file, row in rows.items()} == {
        "asked.toml": "",
        "notes.html": "",
        "old.html": "unproven",  # it has no headline
        "one.html": "yes",
        "printed.pdf": "",
        "two/one.html": "no",
    }
    one = rows["one.html"]
    assert (one["name"], one["answer"], one["cost"]) == ("'=1+1", "<script>x</script>\nTwo", "-1")
    assert one["differs from the teacher's"] == "activity a2: benefit 8 → 11"
    index = (tmp_path / "marked/index.html").read_text(encoding="utf-8")
    assert "<script>" not in index
    assert all(words in index for words in ("&lt;script&gt;x", "No plan costs less than -1", "holds no scenario"))


def test_marking_in_place_keeps_what_was_handed_in_and_can_be_repeated(tmp_path):
    hand_in(tmp_path / "one.html", "three_places")
    handed = (tmp_path / "one.html").read_bytes()
    link = write_link(happviz.load("three_places"))
    for _ in range(2):
        assert main(["report", str(tmp_path), "-o", str(tmp_path), "--against", link]) == 0
        assert [(file, row["differs from the teacher's"]) for file, row in marks(tmp_path).items()] == [
            ("one.html", "nothing")
        ]
    assert (tmp_path / "one.html").read_bytes() == handed
    assert main(["report", str(tmp_path), "-o", str(tmp_path / "one.html")]) == 2


@pytest.mark.parametrize(
    ("claim", "found", "true"),
    [
        (Claim("optimal", 24), {}, "yes"),
        (Claim("optimal", 23), {}, "no"),
        (Claim("optimal", 25), {}, "no"),
        (Claim("feasible", 25), {}, "unproven"),
        (Claim("infeasible"), {}, "no"),
        (None, {}, "unproven"),
        (Claim("optimal", 23), {"status": "feasible", "bound": 20}, "unproven"),
        (Claim("optimal", 19), {"status": "feasible", "bound": 20}, "no"),
        (Claim("optimal", 19), {"status": "unknown", "bound": None, "households": ()}, "unproven"),
        (Claim("infeasible"), {"status": "unknown", "households": ()}, "unproven"),
        (Claim("infeasible"), {"status": "infeasible", "households": ()}, "yes"),
        (Claim("optimal", 24), {"status": "infeasible", "households": ()}, "no"),
        (Claim("feasible", 23, "equilibrium"), {"congestion": "equilibrium"}, "unproven"),
    ],
)
def test_a_stated_cost_is_false_only_with_proof(claim, found, true):
    assert check_claim(claim, replace(happviz.solve("case_a"), **found)).true == true


@pytest.mark.parametrize(
    ("changes", "claim"),
    [
        ({}, Claim("optimal", 24)),
        ({"status": "feasible", "bound": 3}, Claim("feasible", 24)),
        ({"congestion": "ignore"}, Claim("optimal", 24, "ignore")),
        ({"congestion": "equilibrium"}, Claim("feasible", 24, "equilibrium")),
        ({"status": "infeasible", "households": ()}, Claim("infeasible")),
        ({"status": "unknown", "households": ()}, None),
    ],
)
def test_every_headline_is_read_back(changes, claim):
    result = replace(happviz.solve("case_a"), **changes)
    assert read_claim(render(Heading("Cost 1", "", result.headline, result.status, ()), [])) == claim


def test_the_answer_and_the_stated_cost_are_marked_apart(tmp_path, capsys):
    happviz.save(happviz.load("three_places", {"question": "How long?"}), tmp_path / "asked.toml")
    for name, answer in {"right": "about 4321 minutes", "wrong": "12", "unread": "ages"}.items():
        hand_in(tmp_path / f"{name}.html", "three_places", answer=answer)
    (tmp_path / "printed.pdf").write_bytes(b"%PDF")
    before = happviz.mark(tmp_path)
    assert main(["report", str(tmp_path), "--expect", "4321.25", "--tolerance", "0.5"]) == 2
    assert "The answer is wrong. Is the stated cost true? Yes." in capsys.readouterr().out
    rows = marks(tmp_path / "marked")
    assert [(row["mark for the answer"], row["stated cost is true"]) for row in rows.values()] == [
        ("", ""),
        ("unread", ""),
        ("right", "yes"),
        ("unread", "yes"),
        ("wrong", "yes"),
    ]
    assert list(rows["right.html"]) == [*before[0], "mark for the answer", "answer was read as"]
    pages = {page.name: page.read_text(encoding="utf-8") for page in (tmp_path / "marked").glob("*.html")}
    assert [name for name, page in pages.items() if "4321.25" in page] == ["index.html"]
    assert "<b>yes</b>" not in pages["index.html"]
    assert happviz.mark(tmp_path, expect=4321.25, tolerance=0.5) == list(rows.values())
    assert main(["report", "three_places", "-o", str(tmp_path / "one.html"), "--expect", "0"]) == 2


@pytest.mark.parametrize("kept_day", ["as written", "missing", "damaged"])
def test_a_marked_report_keeps_the_students_comparison(tmp_path, kept_day):
    kept = happviz.solve(happviz.load("three_places", {"name": "<i>Before</i>"}))
    page = report_html(happviz.solve(happviz.load("three_places", {"a2.benefit": 11})), kept=kept)
    if kept_day != "as written":
        page = re.sub(r'(id="happviz-kept">)[^<]*', r'\1"horizon = 0"' if kept_day == "damaged" else r"\1", page)
    (tmp_path / "one.html").write_text(page, encoding="utf-8")
    assert happviz.mark(tmp_path)[0]["stated cost is true"] == "yes"
    marked = (tmp_path / "marked/one.html").read_text(encoding="utf-8")
    assert "<li>activity shopping (a2): benefit 8 → 11</li>" in marked
    assert "&lt;i&gt;Before" in marked
    assert "<i>Before" not in marked
    assert ("could not be solved again" in marked) == (kept_day != "as written")


@pytest.mark.parametrize(("count", "last"), [(0, "The inputs are the same."), (20, "activity"), (23, "and 3 more")])
def test_a_comparison_that_stops_says_so(count, last):
    said = first_differences(tiny(), tiny([{"name": f"a{i}", "at": "shop"} for i in range(count)]))
    assert said[-1].startswith(last)
