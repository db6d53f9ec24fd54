"""A row of tabs. The open one is written by a Python function, as paragraphs, tables, controls and figures."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import traitlets

from happviz.figures.theme import Drawing
from happviz.report.html_parts import MOST_ROWS_SHOWN
from happviz.runtime.deadline import Deadline
from happviz.scenario.plan import amount
from happviz.widgets.error_message import error_message
from happviz.widgets.plot import Plot
from happviz.widgets.static_files import read_static
from happviz.widgets.worker import Worker

T = TypeVar("T")


class TabPage:
    """What a tab's function writes on, from top to bottom. All text stays text. Figures follow the rest."""

    def __init__(self, panel: "TabPanel") -> None:
        self._panel = panel
        self.blocks: list[dict[str, Any]] = []
        self.figures: list[Callable[[Plot], None]] = []
        self.on_press: dict[str, Callable[[], None]] = {}
        self.has_computed = False

    def heading(self, words: str) -> None:
        """A small heading."""
        self.blocks.append({"kind": "heading", "words": words})

    def text(self, *paragraphs: str) -> None:
        """The paragraphs that are not empty."""
        self.blocks += [{"kind": "text", "words": words} for words in paragraphs if words]

    def table(self, rows: Sequence[Mapping[str, object]]) -> None:
        """Records as a table of the columns that any of them fills."""
        columns = list(dict.fromkeys(column for row in rows for column in row))
        cells = [[_cell(row.get(column, "")) for column in columns] for row in rows[:MOST_ROWS_SHOWN]]
        if rows:
            self.blocks.append({"kind": "table", "columns": columns, "rows": cells})
        if len(rows) > len(cells):
            self.text(f"{len(rows) - len(cells)} more rows are left out.")

    def choice(self, label: str, options: Mapping[str, str]) -> str:
        """A drop-down over values and their words. Returns the value chosen, at first the first."""
        value = self._panel.chosen.get(label)
        value = value if isinstance(value, str) and value in options else next(iter(options))
        self.blocks.append({"kind": "choice", "label": label, "options": list(options.items()), "value": value})
        return value

    def ticks(self, label: str, options: Mapping[str, str], at_first: Sequence[str]) -> list[str]:
        """A tick box for each value and its words. Returns the values that are ticked."""
        chosen = self._panel.chosen.get(label)
        values = [value for value in options if value in (chosen if isinstance(chosen, list) else at_first)]
        self.blocks.append({"kind": "ticks", "label": label, "options": list(options.items()), "values": values})
        return values

    def button(self, label: str, on_press: Callable[[], None]) -> None:
        """A button. The tab is written again after `on_press`."""
        self.blocks.append({"kind": "button", "label": label})
        self.on_press[label] = on_press

    def figure(self, drawing: Drawing[Any], subject: object, *more: object, title: str = "") -> None:
        """One of at most two figures, `drawing(subject, *more)`. There is none while the subject is None."""
        self.figures.append(lambda plot: plot.show_if(drawing, subject, *more, title=title))

    def compute(self, key: object, call: Callable[[Deadline], T]) -> T | None:
        """The tab's one heavy call, made once for each `key`. It gives None while it runs, and after an error."""
        self.has_computed = True
        return self._panel.compute((self._panel.open_tab, key), call)


def _cell(value: object) -> str:
    return amount(value) if isinstance(value, float) else "" if value is None else str(value)


class TabPanel(Worker):
    """Shows the titles of `tabs`, and what the open one's function writes. Display its `plots` below it."""

    _esm = read_static("dom.js", "clash_picture.js", "verdict_view.js", "tab_panel.js")

    titles = traitlets.List(traitlets.Unicode()).tag(sync=True)
    blocks: Any = traitlets.List().tag(sync=True)  # what the open tab holds
    # Sent by the browser.
    open_tab = traitlets.Unicode().tag(sync=True)
    chosen: Any = traitlets.Dict().tag(sync=True)  # the value of each drop-down and set of tick boxes, by its label

    def __init__(self, tabs: Mapping[str, Callable[[TabPage], None]]) -> None:
        super().__init__()
        self.titles, self.open_tab = list(tabs), next(iter(tabs))
        self.plots = (Plot(), Plot())
        self._tabs, self._page = tabs, TabPage(self)
        self.observe(lambda _: self.write(), ["open_tab", "chosen", "finished"])

    def write(self) -> None:
        """Write the open tab anew."""
        page = self._page = TabPage(self)
        try:
            self._tabs[self.open_tab](page)
        except Exception as error:
            page.text(error_message(error))
        if not page.has_computed:
            self.rest()
        self.blocks = page.blocks
        for number, plot in enumerate(self.plots):
            if number < len(page.figures):
                page.figures[number](plot)
            else:
                plot.clear()

    def _on_message(self, widget: object, content: dict[str, Any], buffers: object) -> None:
        if on_press := self._page.on_press.get(str(content.get("pressed"))):
            on_press()
            self.write()
        else:
            super()._on_message(widget, content, buffers)
