"""Joins widgets in a browser's worker to their scripts on the page. web/static/widget_host.js is the other half.

Each widget has a slot's name. Both halves send `{"slot": ..., "state": {...}}` for traits that changed, and
`{"slot": ..., "content": ...}` for a widget's own message, as JSON. The page sends them in lists.
"""

import json
import logging
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import anywidget

Post = Callable[[str, Sequence[bytes]], None]  # takes JSON, and any files that go with it, to the page


def slot_html(name: str) -> str:
    """The markup that the page replaces by the widget of this name."""
    return f'<div data-slot="{name}"></div>'


def _shared_traits(widget: Any) -> list[str]:
    of_any_widget = anywidget.AnyWidget.class_trait_names()
    return [name for name in widget.trait_names(sync=True) if name not in of_any_widget and not name.startswith("_")]


class PageHost:
    """Shows `widgets` in `html`, which has the `slot_html` of each and is styled by `css`, and keeps them in step."""

    def __init__(self, widgets: Mapping[str, Any], html: str, css: str, post: Post) -> None:
        self._widgets, self._post = widgets, post
        self._from_page: dict[tuple[str, str], object] = {}  # the values being set, by slot and trait
        scripts = list(dict.fromkeys(widget._esm for widget in widgets.values()))
        styles = list(dict.fromkeys(getattr(widget, "_css", "") for widget in widgets.values()))
        described = {}
        for slot, widget in widgets.items():
            described[slot] = {
                "script": scripts.index(widget._esm),
                "style": styles.index(getattr(widget, "_css", "")),
                "state": {name: getattr(widget, name) for name in _shared_traits(widget)},
            }
            widget.observe(partial(self._send_change, slot), _shared_traits(widget))
            widget.send = partial(self._send_content, slot)
        post(json.dumps({"html": html, "css": css, "widgets": described, "scripts": scripts, "styles": styles}), [])

    def _send_change(self, slot: str, change: Any) -> None:
        value = getattr(change.owner, change.name)  # an earlier observer may have changed it again
        # Sending the page its own value could undo an edit that it has made since.
        if (slot, change.name) not in self._from_page or self._from_page[slot, change.name] != value:
            self._post(json.dumps({"slot": slot, "state": {change.name: value}}), [])

    def _send_content(self, slot: str, content: object, buffers: Sequence[bytes] | None = None) -> None:
        self._post(json.dumps({"slot": slot, "content": content}), list(buffers or []))

    def _set_state(self, slot: str, state: Mapping[str, object]) -> None:
        widget = self._widgets[slot]
        self._from_page = {(slot, name): value for name, value in state.items()}
        try:
            with widget.hold_trait_notifications():
                for name, value in state.items():
                    setattr(widget, name, value)
        finally:
            self._from_page = {}

    async def receive(self, messages: str, buffers: Sequence[Sequence[bytes]]) -> None:
        """Act on the page's messages, each with its files. It is a coroutine so that what it calls may pause."""
        for message, files in zip(json.loads(messages), buffers, strict=True):
            try:
                if "state" in message:
                    self._set_state(message["slot"], message["state"])
                else:
                    self._widgets[message["slot"]]._handle_custom_msg(message["content"], files)
            except Exception:  # the later messages may hold edits
                logging.getLogger("happviz").exception("Unexpected error")
