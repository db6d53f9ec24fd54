"""What happviz uses of marimo without its being documented. A failure here names what a new marimo has changed."""

import gc
import re
import weakref
from functools import cache
from importlib import import_module
from importlib.resources import files

import marimo as mo
import msgspec
import pytest
from starlette.applications import Starlette

from happviz import ui
from happviz.formats.samples import shipped
from happviz.ui import marimo_internals
from tests.event_loop import run_async

MARIMO_FILES = files("marimo") / "_static"
OPENING = (files("happviz.ui") / "templates" / "opening.html").read_text(encoding="utf-8")


@cache
def marimo_scripts_and_styles():
    assets = (path for path in (MARIMO_FILES / "assets").iterdir() if path.name.endswith((".js", ".css")))
    return "\n".join(path.read_text(encoding="utf-8") for path in assets)


@pytest.mark.parametrize(
    "name",
    [
        *("xl:px-24", "sm:px-16", "app-sidebar", "marimo-cell", "marimo-sidebar", "cm-editor", "katex-display"),
        *("marimo-error", "alertdialog", "--marimo-text-font", "data-orientation"),
    ],
)
def test_marimo_still_has_each_name_that_our_styles_and_opening_screen_select(name):
    assert name in marimo_internals.PAGE_CSS + OPENING
    found = name in marimo_scripts_and_styles()
    assert found


def test_marimos_page_has_preloads_and_all_are_removed():
    page = (MARIMO_FILES / "index.html").read_bytes()
    trimmed = marimo_internals.without_preloads(page)
    assert b"modulepreload" in page
    assert not re.search(rb"<link[^>]*preload[^>]*assets", trimmed)
    assert trimmed.count(b"<script") == page.count(b"<script")


def test_the_files_that_marimos_page_loads_have_a_hash_in_their_names():
    paths = re.findall(r'"\.(/assets/[^"]+\.(?:js|css))"', (MARIMO_FILES / "index.html").read_text(encoding="utf-8"))
    assert paths
    for path in paths:
        assert marimo_internals.MARIMO_ASSET.fullmatch(f"/prisms{path}")
        assert re.search(r"-[\w-]{8}\.\w+$", path), path


def test_marimo_looks_up_its_settings_fields_where_they_are_cached(monkeypatch):
    module = import_module("marimo._config.schema_utils")
    assert hasattr(module, "fields")
    monkeypatch.setattr(module, "fields", msgspec.structs.fields)
    marimo_internals.cache_config_fields()

    class Settings(msgspec.Struct):
        size: int = 1

    assert module.fields(Settings()) is module.fields(Settings)
    assert module.fields(Settings) == msgspec.structs.fields(Settings)


def test_a_notebooks_app_has_the_state_that_the_server_sets():
    apps = []

    def collect(app):
        apps.append(app)
        return app

    notebook = str(shipped("notebooks") / "prisms.py")
    mo.create_asgi_app(quiet=True).with_app(path="/prisms", root=notebook, middleware=[collect]).build()
    (app,) = apps
    assert isinstance(app, Starlette)
    state = import_module("marimo._server.api.deps").AppStateBase.from_app(app)
    marimo_internals.add_to_head(app, "<meta>")
    marimo_internals.follow_system_theme(app)
    assert state.html_head == "<meta>"
    assert app.state.config_manager.get_config().display.theme == "system"
    run_async(marimo_internals.end_sessions(app))


def test_a_control_lives_as_long_as_its_sidebar():
    slider = mo.ui.slider(0, 1)
    sidebar, control = ui.sidebar(slider), weakref.ref(slider)
    del slider
    gc.collect()
    assert control() is not None
    assert "marimo-slider" in sidebar.text
