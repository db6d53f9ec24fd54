import json
import socket

import pytest

from happviz.cli import main
from happviz.ui.course_folder import copy_course


def test_json_is_all_that_is_printed(capfd):
    assert (
        main(["solve", "case_a", "--json", "--engine", "cbc", "--set", "a3.benefit=17", "--set", "a4.benefit=23"]) == 0
    )
    answer = json.loads(capfd.readouterr().out)
    assert (answer["status"], answer["cost"], answer["bound"], answer["engine"]) == ("optimal", 22, 22, "cbc")
    (household,) = answer["households"]
    assert household["performed"] == ["a1", "a3", "a4"]
    assert {"driver", "vehicle", "passengers", "legs"} <= set(household["tours"][0])


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["solve", "case_b"], 0, "drops p2 off for a2 at 4"),
        (["solve", "case_a", "--set", "horizon=30"], 1, "No feasible day"),
        (["solve", "case_z"], 2, "is not a file, a folder or a sample"),
        (["solve", "case_a", "--set", "a3.benefit"], 2, 'has no "="'),
        (["solve", "case_a", "--time-limit", "0"], 2, "more than 0 seconds"),
        (["solve", "case_a", "--engine", "cbc", "--time-limit", "1e-9"], 3, "Stopped before any plan"),
        (["chances", "case_a", "--scale", "5"], 0, "32.9%  a1, a2 (cost 24)"),
        (["chances", "case_a", "--scale", "5", "--set", "horizon=30"], 1, "has no feasible day"),
        (
            ["chances", "school_run", "--scale", "5", "--set", "waiting_cost=0.1", "--time-limit", "1e-9"],
            3,
            "it is not known",
        ),
        (["chances", "case_c", "--scale", "5"], 2, "--congestion ignore"),
        (["infer", "case_a", "--performed", "a2, a4"], 0, "a4: 20 to 22"),
        (["infer", "case_a", "--performed", "a2,a3"], 1, "are alternatives"),
        (["infer", "case_c", "--performed", "", "--congestion", "ignore"], 2, "Say whose day it was"),
        (["infer", "case_a", "--performed", "a2", "--household", "househld"], 2, 'Did you mean "household"'),
        (["estimate", "case_a", "nowhere.csv"], 2, "nowhere.csv cannot be read"),
        (["report", "case_a", "-o", f"{__file__}/day.html"], 2, "cannot be written"),
    ],
)
def test_exit_status(capsys, words, status, said):
    assert main(words) == status
    assert said in "".join(capsys.readouterr())


def test_broken_toml_names_the_file_and_line(tmp_path, capsys):
    (tmp_path / "day.toml").write_text("horizon = 3\nname = oops\n")
    assert main(["solve", str(tmp_path / "day.toml")]) == 2
    assert "day.toml is not valid TOML: Invalid value (at line 2" in capsys.readouterr().err


def test_a_busy_port_is_explained(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["app", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another with --port" in capsys.readouterr().err


def test_edit_never_overwrites_a_changed_file(tmp_path):
    assert copy_course(tmp_path) == []
    mine = tmp_path / "notebooks" / "prisms.py"
    mine.write_text("# mine")
    (tmp_path / "sample_data" / "case_a.toml").unlink()
    assert copy_course(tmp_path) == [mine]
    assert mine.read_text() == "# mine"
    assert (tmp_path / "sample_data" / "case_a.toml").exists()


def test_a_folder_gets_linked_reports_and_one_bad_file_stops_no_other(tmp_path, capsys):
    for sample, name in (("case_a", "index.toml"), ("case_b", "b & c.xlsx"), ("errands", "tables")):
        assert main(["convert", sample, "-o", str(tmp_path / name)]) == 0
    (tmp_path / "bad.toml").write_text("horizon = '<b>'")
    assert main(["report", str(tmp_path), "-o", str(tmp_path / "out")]) == 2
    index = (tmp_path / "out/index.html").read_text()
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "b & c.html",
        "index.html",
        "index_.html",
        "tables.html",
    ]
    assert all(words in index for words in ('href="./b%20%26%20c.html"', "Cost 40, proven optimal", "&lt;b&gt;"))
    assert 'href="./index.html"' in (tmp_path / "out/tables.html").read_text(encoding="utf-8")
    assert "bad.toml" in capsys.readouterr().err


def test_a_teachers_own_samples_come_first(tmp_path, monkeypatch, capsys):
    assert main(["convert", "case_b", "-o", str(tmp_path / "case_a.toml")]) == 0
    monkeypatch.setenv("HAPPVIZ_SAMPLES", str(tmp_path))
    assert main(["solve", "case_a"]) == 0
    assert "Cost 40" in capsys.readouterr().out
