"""Every student's hand-in is marked or listed, however a course site packs it."""

import io
import shutil
import tempfile
import zipfile
from pathlib import Path

import pytest

import happviz
from happviz.cli import main
from happviz.formats import archive, files
from happviz.formats.scenarios.toml import write_toml
from happviz.report.page import report_html
from tests.report.test_marking import marks


@pytest.fixture(scope="module")
def report():
    return report_html(happviz.solve(happviz.load("three_places", {"author": "A student"}))).encode()


@pytest.fixture(scope="module")
def toml():
    return write_toml(happviz.load("three_places", {"author": "A student"})).encode()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method, compresslevel=1) as file:
        for name, content in members.items() if isinstance(members, dict) else members:
            file.writestr(name, content)
    return packed.getvalue()


def write(folder, members):
    for name, content in members.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).mkdir() if name.endswith("/") else (folder / name).write_bytes(content)
    return folder


def solved(rows):
    """Whether each file was solved."""
    return {row["file"]: not row["result"].startswith("Not solved") for row in rows}


@pytest.mark.parametrize("packed", [False, True])
def test_everybody_is_marked_or_listed(tmp_path, report, toml, packed):
    members = {
        "ansa/week 1/final/day.html": report,
        "ansa/week 1/final/day_files/logo.png": b"",
        "borin/day.toml": toml,
        "cleva/day.HTML.txt": report,
        "dovik/work.zip": zipped({"inner/day.html": report, "__MACOSX/inner/._day.html": b"x"}),
        "edda/photo.png": b"",
        "finn/": b"",
        "gro/day.toml.txt": toml,
        "hal_123_essay.txt": b"I could not do it.",
        "ivo/work.zip": b"cut short",
        "jøran/day.html": report,
        "jøran/.DS_Store": b"",
    }
    source = (
        write(tmp_path, {"class.zip": zipped(members)}) / "class.zip" if packed else write(tmp_path / "class", members)
    )
    for _ in range(2):
        assert main(["report", str(source)]) == 2
        assert solved(marks(tmp_path / "class/marked").values()) == {
            "ansa/week 1/final/day.html": True,
            "borin/day.toml": True,
            "cleva/day.HTML.txt": True,
            "dovik/work.zip/inner/day.html": True,
            "edda/photo.png": False,
            "finn": False,
            "gro/day.toml.txt": True,
            "hal_123_essay.txt": False,
            "ivo/work.zip": False,
            "jøran/day.html": True,
        }
    assert marks(tmp_path / "class/marked")["cleva/day.HTML.txt"]["stated cost is true"] == "yes"


def test_tables_a_page_that_was_given_back_and_a_students_own_network(tmp_path, report):
    happviz.mark(write(tmp_path / "first", {"day.html": report}))
    folder = write(tmp_path / "class", {"ansa/day.html": (tmp_path / "first/marked/day.html").read_bytes()})
    happviz.save(happviz.load("three_places"), folder / "borin/week 1/tables")
    shutil.copytree(Path(__file__).parents[1] / "formats/awkward/matrix-long-form", folder / "cleva")
    (folder / "cleva/check.toml").unlink()
    assert solved(happviz.mark(folder)) == {"ansa/day.html": True, "borin/week 1/tables": True, "cleva/day.toml": True}


def test_other_files_beside_ones_own_scenarios_are_no_hand_ins(tmp_path):
    happviz.save(happviz.load("three_places"), tmp_path / "day.toml")
    assert main(["report", str(write(tmp_path, {"notes.pdf": b""}))]) == 0
    happviz.save(happviz.load("three_places", {"author": "Ansa"}), tmp_path / "ansa.toml")
    assert main(["report", str(tmp_path)]) == 2
    assert "notes.pdf" in marks(tmp_path / "marked")


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_an_archives_paths_stay_inside_and_no_member_replaces_another(tmp_path, toml, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    link = zipfile.ZipInfo("link")
    link.external_attr = 0o120777 << 16
    names = ["../../a.toml", str(tmp_path / "b.toml"), "..\\..\\c.toml", "C:/d.toml", "e.toml", "e.toml", "link/f.toml"]
    write(tmp_path, {"class.zip": zipped([(link, str(tmp_path).encode()), *((name, toml) for name in names)])})
    rows = solved(happviz.mark(tmp_path / "class.zip", tmp_path / "marked"))
    assert (len(rows), sum(rows.values())) == (8, 6)
    assert {"a.toml", "c.toml", "e.toml", "e (2).toml", "link/f.toml"} <= rows.keys()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["class.zip", "marked", "scratch"]
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(("limit", "value"), [("MAX_UNPACKED_BYTES", 1_000_000), ("MAX_MEMBERS", 2)])
def test_too_large_an_archive_is_refused_before_it_is_unpacked(tmp_path, toml, monkeypatch, limit, value):
    monkeypatch.setattr(archive, limit, value)
    large = zipped({f"{n}.html": bytes(400_000) for n in range(3)})
    write(tmp_path, {"class.zip": large, "class/ansa.zip": large, "class/borin.toml": toml})
    monkeypatch.setattr(archive, "_write", None)
    with pytest.raises(happviz.LimitError, match=r"class\.zip is too large.*the limit is"):
        happviz.mark(tmp_path / "class.zip")
    assert solved(happviz.mark(tmp_path / "class")) == {"ansa.zip": False, "borin.toml": True}


def test_a_member_that_is_damaged_or_too_large_or_too_deep_costs_no_other(tmp_path, toml, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 5000)
    deep = zipped({"b.zip": zipped({"c.zip": zipped({"day.toml": toml})})})
    members = {"ansa/day.toml": b"spoilt", "borin/day.html": bytes(6000), "cleva/a.zip": deep, "dovik/day.toml": toml}
    write(tmp_path, {"class.zip": zipped(members, zipfile.ZIP_STORED).replace(b"spoilt", b"SPOILT")})
    rows = happviz.mark(tmp_path / "class.zip")
    assert [row["file"].split("/")[0] for row in rows] == ["ansa", "borin", "cleva", "dovik"]
    for row, words in zip(rows, ("damaged", "over the limit", "other archives", "Cost"), strict=True):
        assert words in row["result"]
