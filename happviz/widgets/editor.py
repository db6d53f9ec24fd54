"""The scenario editor: tables of cells as they were typed, which Python reads into a scenario.

The tables and their undo history live in the browser (see static/editor/). Python receives each edit, and sends back
what is wrong with it.
"""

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
from happviz.formats.scenarios.sentences import activity_sentences
from happviz.formats.scenarios.share_link import read_link
from happviz.formats.scenarios.tables import Cell, Tables, document_tables, from_tables, to_tables
from happviz.scenario.document import to_document
from happviz.scenario.edit import change
from happviz.scenario.errors import MOST_PROBLEMS_SHOWN, HappvizError, InputError, Problem
from happviz.scenario.model import Scenario
from happviz.scenario.schema import Document
from happviz.widgets.error_message import error_message
from happviz.widgets.sentence_replies import reading_reply
from happviz.widgets.sliders import Sliders
from happviz.widgets.static_files import read_static

MOST_PLACES_DRAWN = 80
_SCRIPTS = (
    "dom.js",
    "cells.js",
    "table_store.js",
    "editor/browser_storage.js",
    "editor/travel_modes.js",
    "editor/network_edits.js",
    "editor/warnings.js",
    "editor/table_view.js",
    "editor/travel_times_view.js",
    "editor/activity_edits.js",
    "editor/activity_form.js",
    "editor/sentences_view.js",
    "editor/canvas_view.js",
    "editor/clock.js",
    "editor/windows_view.js",
    "editor/assignment_view.js",
    "editor/link_view.js",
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
    """A number that tells one sample from another, so that edits stored for one are not shown for the other.

    Empty tables of modes and lines are left out, as format 1 first had none.
    """
    kept = {name: rows for name, rows in tables.items() if rows or name not in ("modes", "lines")}
    return zlib.crc32(json.dumps(kept).encode())


class Editor(anywidget.AnyWidget):
    """Edits a scenario. `read` gives the scenario as edited, and `sliders` is a second widget for its benefits.

    Edits are stored in the browser under `name`. They survive a reload, and if `persistent`, closing the browser too.
    `options` may set `open_tab`, `reset_label` and `drawings_pinned`.
    """

    _esm = read_static(*_SCRIPTS)
    _css = read_static("widgets.css")

    # Set once.
    key = traitlets.Unicode().tag(sync=True)  # in the browser's storage
    persistent = traitlets.Bool().tag(sync=True)
    drawings_pinned = traitlets.Bool().tag(sync=True)  # whether the canvas and the windows are always in view
    open_tab = traitlets.Unicode().tag(sync=True)
    reset_label = traitlets.Unicode().tag(sync=True)
    palette = traitlets.List(traitlets.Unicode(), list(PALETTE)).tag(sync=True)
    columns: Any = traitlets.Dict().tag(sync=True)
    original: Any = traitlets.Dict().tag(sync=True)  # the tables that Reset brings back

    # Sent by the browser. Tables are "restored" by a reload, an undo, a redo or loading, and may then be any day's.
    tables: Any = traitlets.Dict().tag(sync=True)
    restore_count = traitlets.Int().tag(sync=True)
    history: Any = traitlets.List().tag(sync=True)  # the last restored tables and their earlier forms, latest first

    # Sent by Python after each `read`.
    problems: Any = traitlets.List().tag(sync=True)  # each has a message, and the table, row and column if known
    sentences: Any = traitlets.List().tag(sync=True)  # one for each activity
    positions: Any = traitlets.Dict().tag(sync=True)  # where each place is drawn
    asked_pair: Any = traitlets.List().tag(sync=True)  # two places whose travel time the solver asks for

    kept: Any = traitlets.Dict().tag(sync=True)  # the tables of the day that is kept for comparison

    def __init__(self, scenario: Scenario, name: str, persistent: bool, **options: Any) -> None:
        tables = to_tables(scenario)
        key = f"happviz-{name}" if persistent else f"happviz-{name}-{_fingerprint(tables)}"
        super().__init__(
            key=key, persistent=persistent, columns=editor_columns(), original=tables, tables=tables, **options
        )
        self.sliders = Sliders(key=key)
        self.last_valid, self._valid_tables = scenario, tables
        self._restores_read = 0
        self.on_msg(self._on_message)

    def _on_message(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        """Answer the browser's `ask`: read a link, say whether restored tables have been read, or read a sentence."""
        reply: dict[str, object]
        try:
            if "link" in content:
                reply = {"shared": to_tables(read_link(content["link"]))}
            elif "restore_count" in content:  # it is answered between runs, so by then the figures are sent too
                reply = {"read": self._restores_read >= content["restore_count"]}
            else:
                reply = reading_reply(content)
        except Exception as error:
            reply = {"error": error_message(error)}
        self.send({"id": content.get("id"), **reply})

    @property
    def has_day(self) -> bool:
        """Whether `last_valid` is the user's day, and not the empty stand-in."""
        return bool(self._valid_tables)

    def _find_valid_in_history(self) -> None:
        """Set `last_valid` for restored tables that are wrong. The present one may be another day, like the sample."""
        self.last_valid, self._valid_tables = Resolver()(NO_DAY), {}
        for tables in self.history:
            with suppress(Exception):
                self.last_valid, self._valid_tables = from_tables(tables, Resolver()), tables
                return

    def read(self) -> Scenario:
        """The scenario as edited. While the tables are wrong, it is their last valid form, and the problems show."""
        found: tuple[Problem, ...] = ()
        try:
            if self.tables != self._valid_tables:
                self.last_valid, self._valid_tables = from_tables(self.tables, Resolver()), self.tables
        except InputError as error:
            found = error.problems[:MOST_PROBLEMS_SHOWN]
        except Exception as error:
            found = (Problem(error_message(error), Cell("settings", 0, "")),)
        if found and self._restores_read != self.restore_count:
            self._find_valid_in_history()
        self._restores_read = self.restore_count
        self.sentences = activity_sentences(self.tables)
        self.problems = [{"message": p.message, **dict(zip(Cell._fields, p.location, strict=False))} for p in found]
        self.positions = positions(self.last_valid) if len(self.last_valid.places) <= MOST_PLACES_DRAWN else {}
        return self.last_valid

    def keep(self, scenario: Scenario | None) -> None:
        """Keep a day for comparison, in the browser. With None, forget the one that is kept."""
        self.kept = to_tables(portable(scenario)) if scenario else {}

    def kept_day(self) -> Scenario | None:
        """The day that is kept for comparison, or None if there is none that can be read."""
        with suppress(HappvizError):
            return from_tables(self.kept, Resolver()) if self.kept else None
        return None

    def load_scenario(self, scenario: Scenario) -> None:
        """Replace the tables in the browser by a scenario's, as one edit that can be undone."""
        self.load_document(to_document(scenario))

    def load_document(self, document: Document) -> None:
        """As `load_scenario`, for a scenario that is yet to be validated."""
        self.send({"tables": document_tables(document)})

    def apply_changes(self, changes: Mapping[str, Any]) -> None:
        """Load the last valid scenario with some changes, such as `{"a3.benefit": 17}`."""
        self.load_scenario(change(self.last_valid, changes, Resolver()))
