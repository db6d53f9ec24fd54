"""Everything in Python that leans on what marimo does not document. This is why pyproject.toml caps its version.

Two other files lean on marimo's HTML: static/marimo_page.css and templates/opening.html. For each reliance, here and
there, tests/ui/test_marimo_internals.py has a test that fails when marimo changes.
"""

import re
import sys
from functools import cache
from importlib.resources import files
from typing import Any

import marimo as mo

# Restyles marimo's page. A verdict box carries it there, since every lesson has one, also in marimo's own editor.
PAGE_CSS = (files("happviz.ui") / "static" / "marimo_page.css").read_text(encoding="utf-8")
# The path of one of marimo's scripts or styles. Its name holds a hash of its content, so it never changes.
MARIMO_ASSET = re.compile(r"/\w+/assets/[\w.-]+\.(js|css)")
_PRELOAD = re.compile(rb'<link rel="(module)?preload"[^>]*/assets/[^>]*>')


def without_preloads(page: bytes) -> bytes:
    """marimo's page without the tags that fetch fonts, pictures and scripts in advance. A lesson uses few of them."""
    return _PRELOAD.sub(b"", page)


def keep_alive(owner: mo.Html, controls: object) -> None:
    """Tie controls to a piece of page that holds only their HTML. marimo drops a control that nothing refers to."""
    vars(owner)["_controls"] = controls


def cache_config_fields() -> None:
    """Stop marimo from working out its settings' type hints many times for each visitor: most of an opening's CPU.

    They never change. A second call does nothing, and so does one with a marimo that works otherwise.
    """
    module: Any = sys.modules.get("marimo._config.schema_utils")
    if getattr(getattr(module, "fields", None), "__module__", "") == "msgspec.structs":
        fields_of_class = cache(module.fields)
        module.fields = lambda struct: fields_of_class(struct if isinstance(struct, type) else type(struct))


def add_to_head(notebook_app: Any, html: str) -> None:
    """Put HTML into the head of one notebook's page. marimo's own option gives the same to all notebooks."""
    notebook_app.state.html_head = html


def follow_system_theme(notebook_app: Any) -> None:
    """Make a notebook's page light or dark as the visitor's system is, whatever the teacher's marimo settings say."""
    state = notebook_app.state
    state.config_manager = state.config_manager.with_overrides({"display": {"theme": "system"}})


async def end_sessions(notebook_app: Any) -> None:
    """End each visitor's thread, which would keep the process alive. A mounted app gets no shutdown event."""
    await notebook_app.state.session_manager.shutdown()
