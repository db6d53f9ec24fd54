"""The import names of released notebooks lead to where each thing lives now."""

import ast
import sys
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import pytest

import happviz
from happviz import old_names

RELEASED = sorted((Path(__file__).parent / "saved").glob("notebooks_*/*.py"))


def value_of(dotted):
    module, _, attribute = dotted.rpartition(".")
    return getattr(import_module(module), attribute)


def test_every_row_leads_to_its_new_name():
    for old, new in old_names.ATTRIBUTES.items():
        assert value_of(old) is value_of(new), old
    for old, new in old_names.MODULES.items():
        for name, value in vars(import_module(new)).items():
            if not name.startswith("_") and f"{old}.{name}" not in old_names.ATTRIBUTES:
                assert value_of(f"{old}.{name}") is value, f"{old}.{name}"


@pytest.mark.parametrize("notebook", RELEASED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_all_that_a_released_notebook_names_is_there(notebook):
    """Also the names in callbacks, which running the notebook does not reach."""
    nodes = list(ast.walk(ast.parse(notebook.read_text(encoding="utf-8"))))
    imported = {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            exec(ast.unparse(node), imported)
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in imported:
            assert hasattr(imported[node.value.id], node.attr), ast.unparse(node)


@pytest.fixture
def moved(tmp_path, monkeypatch):
    """A package `happviz.kept` and a module `happviz.new`, with rows that lead to the latter."""
    (tmp_path / "kept").mkdir()
    (tmp_path / "kept" / "__init__.py").write_text("own = 1")
    (tmp_path / "kept" / "data.txt").write_text("data")
    (tmp_path / "new.py").write_text("same, renamed = 2, 3")
    monkeypatch.setattr(happviz, "__path__", [*happviz.__path__, str(tmp_path)])
    monkeypatch.setitem(old_names.MODULES, "happviz.gone", "happviz.new")
    monkeypatch.setitem(old_names.ATTRIBUTES, "happviz.gone.former", "happviz.new.renamed")
    monkeypatch.setitem(old_names.ATTRIBUTES, "happviz.kept.former", "happviz.new.renamed")
    yield
    for name in ("gone", "kept", "new"):
        sys.modules.pop(f"happviz.{name}", None)
        vars(happviz).pop(name, None)


def test_a_module_that_is_gone_is_imported_lazily_under_its_old_name(moved):
    from happviz import gone

    assert "happviz.new" not in sys.modules
    assert (gone.same, gone.former) == (2, 3)


def test_a_module_that_is_still_there_keeps_its_own_names_and_files(moved):
    from happviz.kept import former, own

    assert (own, former) == (1, 3)
    assert files("happviz.kept").joinpath("data.txt").read_text() == "data"


def test_other_names_fail_as_usual(moved):
    with pytest.raises(ModuleNotFoundError):
        import_module("happviz.never")
    assert not hasattr(import_module("happviz.kept"), "same")
