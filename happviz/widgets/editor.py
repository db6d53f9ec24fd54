"""The scenario editor and its benefit sliders."""

import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import anywidget
import traitlets

from happviz.figures.positions import positions
from happviz.figures.theme import PALETTE
from happviz.formats.resolve import Resolver, portable
from happviz.formats.scenarios.columns import editor_columns
from happviz.formats.scenarios.sentences import activity_sentences, read_sentence
from happviz.formats.scenarios.share_link import read_link
from happviz.formats.scenarios.tables import Cell, Tables, document_tables, from_tables, to_tables
from happviz.scenario.document import to_document
from happviz.scenario.edit import change
from happviz.scenario.errors import MOST_PROBLEMS_SHOWN, HappvizError, InputError, Problem
from happviz.scenario.model import Scenario
from happviz.scenario.schema import Document
from happviz.widgets.job import failure
from happviz.widgets.static_files import static

MOST_PLACES_DRAWN = 80
_SCRIPTS = (
    "dom.js",
    "table_store.js",
    "editor/browser_storage.js",
    "editor/travel_modes.js",
    "editor/network_edits.js",
    "editor/warnings.js",
    "editor/table_view.js",
    "editor/sentences_view.js",
    "editor/canvas_view.js",
    "editor/windows_view.js",
    "editor/assignment_view.js",
    "editor/editor.js",
)
# Stands in while the tables are wrong and no earlier form of them is known to have been right.
NO_DAY = {
    "name": "No day yet",
    "horizon": 60,
    "nodes": [{"name": "home", "x": 0, "y": 0}],
    "households": [{"name": "nobody", "home": "home"}],
}


def _fingerprint(tables: Tables) -> int:
    """Tells one sample from another. An empty modes table is left out, as format 1 first had none."""
    return zlib.crc32(json.dumps({name: rows for name, rows in tables.items() if rows or name != "modes"}).encode())


class Sliders(anywidget.AnyWidget):
    """Benefit sliders. They edit the tables of the editor with the same key, in the browser."""

    _esm = static("dom.js", "table_store.js", "sliders.js")
    _css = static("widgets.css")
    key = traitlets.Unicode().tag(sync=True)
    palette = traitlets.List(traitlets.Unicode(), list(PALETTE)).tag(sync=True)


class Editor(anywidget.AnyWidget):
    """The tables of a scenario, as typed. `read` turns them into the scenario."""

    _esm = static(*_SCRIPTS)
    _css = static("widgets.css")
    key = traitlets.Unicode().tag(sync=True)
    lasting = traitlets.Bool().tag(sync=True)
    spread = traitlets.Bool().tag(sync=True)
    open_tab = traitlets.Unicode().tag(sync=True)
    palette = traitlets.List(traitlets.Unicode(), list(PALETTE)).tag(sync=True)
    positions: Any = traitlets.Dict().tag(sync=True)
    reset_label = traitlets.Unicode().tag(sync=True)
    columns: Any = traitlets.Dict().tag(sync=True)
    original: Any = traitlets.Dict().tag(sync=True)
    tables: Any = traitlets.Dict().tag(sync=True)
    problems: Any = traitlets.List().tag(sync=True)
    sentences: Any = traitlets.List().tag(sync=True)
    kept: Any = traitlets.Dict().tag(sync=True)
    jumps = traitlets.Int().tag(sync=True)  # counts reloads, undos and redos, after which the tables may be any day's
    earlier: Any = traitlets.List().tag(sync=True)  # their own history at the last jump, latest first

    def __init__(self, scenario: Scenario, name: str, lasting: bool, **looks: Any) -> None:
        tables = to_tables(scenario)
        key = f"happviz-{name}" + ("" if lasting else f"-{_fingerprint(tables)}")
        super().__init__(key=key, lasting=lasting, columns=editor_columns(), original=tables, tables=tables, **looks)
        self.sliders = Sliders(key=key)
        self.valid, self._read, self._jumps = scenario, tables, 0
        self.on_msg(self._answer)

    def _answer(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        reply: dict[str, object]
        try:
            if "link" in content:
                reply = {"shared": to_tables(read_link(content["link"]))}
            elif "jumps" in content:  # messages are answered between runs, so by then the figures are sent too
                reply = {"read": self._jumps >= content["jumps"]}
            else:
                reply = {"cells": read_sentence(content["sentence"], content["settings"])}
        except Exception as error:
            reply = {"error": failure(error)}
        self.send({"id": content.get("id"), **reply})

    @property
    def has_day(self) -> bool:
        """Whether `valid` is the user's day, and not the empty stand-in."""
        return bool(self._read)

    def _fall_back(self) -> None:
        """After a jump the last valid day may be another one, such as the sample. Look in the tables' own history."""
        self.valid, self._read = Resolver()(NO_DAY), {}
        for tables in self.earlier:
            with suppress(Exception):
                self.valid, self._read = from_tables(tables, Resolver()), tables
                return

    def read(self) -> Scenario:
        """The scenario as edited. While the tables are wrong, it is their last valid form, and the problems show."""
        found: tuple[Problem, ...] = ()
        try:
            if self.tables != self._read:
                self.valid, self._read = from_tables(self.tables, Resolver()), self.tables
        except InputError as error:
            found = error.problems[:MOST_PROBLEMS_SHOWN]
        except Exception as error:
            found = (Problem(failure(error), Cell("settings", 0, "")),)
        if found and self._jumps != self.jumps:
            self._fall_back()
        self._jumps = self.jumps
        self.sentences = activity_sentences(self.tables)
        self.problems = [{"message": p.message, **dict(zip(Cell._fields, p.location, strict=False))} for p in found]
        self.positions = positions(self.valid) if len(self.valid.places) <= MOST_PLACES_DRAWN else {}
        return self.valid

    def keep(self, scenario: Scenario | None) -> None:
        """Keep a day for comparison, in the browser, or forget it."""
        self.kept = to_tables(portable(scenario)) if scenario else {}

    def kept_day(self) -> Scenario | None:
        """The day that is kept."""
        with suppress(HappvizError):
            return from_tables(self.kept, Resolver()) if self.kept else None
        return None

    def offer(self, scenario: Scenario) -> None:
        """Replace the tables, as an edit that can be undone."""
        self.offer_document(to_document(scenario))

    def offer_document(self, document: Document) -> None:
        """The same, for a scenario that is yet to be validated."""
        self.send({"tables": document_tables(document)})

    def offer_changes(self, changes: Mapping[str, Any]) -> None:
        """The same, for some changes to the last valid scenario."""
        self.offer(change(self.valid, changes, Resolver()))
