"""Which notebooks make a site, and what a build may write over. tests/browser/test_site.py opens one."""

import pytest

from happviz import InputError
from happviz.ui import site
from happviz.ui.site_lessons import site_lessons


def notebook(*lines):
    return "\n".join(["import marimo as mo", "app = marimo.App()", *lines])


def test_lessons_keep_the_courses_order_and_those_that_need_more_are_stored(tmp_path):
    files = {
        "studio": notebook('mo.md(r"""\n    # Our own day?\n""")'),
        "prisms": notebook("import json, helper"),
        "city": notebook(),
        "fitting": notebook("from statistics_helper import fit"),
        "helper": "import numpy",
        "statistics_helper": "import scipy.stats",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.py").write_text(text, encoding="utf-8-sig")
    found = site_lessons(tmp_path, {"marimo", "numpy"})
    assert [(each.lesson.name, each.stored) for each in found] == [
        ("prisms", False),
        ("city", True),
        ("studio", False),
        ("fitting", True),
    ]
    assert found[2].lesson.question == "Our own day?"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [("a.py", "def (", "a.py is not valid Python"), ("a.py", "", "no notebooks"), ("assets.py", notebook(), "another")],
)
def test_a_course_that_cannot_be_built_says_why(name, text, words, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words):
        site_lessons(tmp_path, {"marimo"})


def test_a_build_replaces_the_last_one_and_nothing_else(tmp_path):
    (tmp_path / "CNAME").write_text("mine")
    site._write(tmp_path, {"index.html": b"first", "old/index.html": b""})
    site._write(tmp_path, {"index.html": b"second"})
    assert (tmp_path / "index.html").read_text() == "second"
    assert not (tmp_path / "old").exists()
    with pytest.raises(InputError, match="CNAME is in the way"):
        site._write(tmp_path, {"index.html": b"third", "CNAME": b""})
    assert [(tmp_path / name).read_text() for name in ("CNAME", "index.html")] == ["mine", "second"]
