"""A box that states an outcome: a title, some sentences and buttons."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import anywidget
import traitlets

from happviz.scenario.clash import Clash
from happviz.widgets.static_files import read_static

Tone = Literal["good", "unsure", "bad"]


class Button(NamedTuple):
    """A button in the box."""

    label: str
    on_click: Callable[[], None]


class Verdict(anywidget.AnyWidget):
    """The box. It takes up no room while it has nothing to say."""

    _esm = read_static("dom.js", "clash_picture.js", "verdict_view.js", "verdict.js")
    _css = read_static("widgets.css")
    words: Any = traitlets.Dict().tag(sync=True)  # what is shown, as `say` writes it
    page_css = traitlets.Unicode().tag(sync=True)  # styles for the page around the widget, added to it once

    def __init__(self, page_css: str = "") -> None:
        super().__init__(page_css=page_css)
        self._buttons: list[Button] = []
        self.on_msg(self._on_message)

    def say(
        self,
        title: str,
        *lines: str,
        tone: Tone = "good",
        footnote: str = "",
        buttons: Sequence[Button] = (),
        more: Sequence[str] = (),
        clash: Clash | None = None,
    ) -> None:
        """Show a title and the lines that are not empty, as plain text. The tone sets the box's colour.

        The lines in `more` are folded away, and with them every button but the first. A `clash` is drawn.
        """
        self._buttons = list(buttons)
        self.words = {
            "title": title,
            "lines": [line for line in lines if line],
            "tone": tone,
            "footnote": footnote,
            "buttons": [button.label for button in buttons],
            "more": [line for line in more if line],
            "clash": clash and clash.rows and {"rows": clash.rows, "first": clash.first, "last": clash.last},
        }

    def clear(self) -> None:
        """Hide the box."""
        self.words = {}

    def _on_message(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        if content.get("want") == "button" and content.get("index") in range(len(self._buttons)):
            self._buttons[content["index"]].on_click()
