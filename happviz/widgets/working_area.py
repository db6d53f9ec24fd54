"""The studio's working area: widgets that keep each other up to date, and their layout. It needs no marimo."""

from collections.abc import Callable
from functools import partial

import anywidget

from happviz.figures.timeline import timeline
from happviz.formats.resolve import portable
from happviz.scenario.model import Scenario
from happviz.widgets.break_points import mark_break_points
from happviz.widgets.download_buttons import DOWNLOADS, LIVE_REPORT, SPREADSHEETS, DownloadButtons
from happviz.widgets.editor import Editor
from happviz.widgets.opener import Opener
from happviz.widgets.plot import Plot
from happviz.widgets.solver import Solver
from happviz.widgets.static_files import read_static
from happviz.widgets.tab_panel import TabPanel
from happviz.widgets.tabs import benefits, compare, figures, model, the_day, what_if
from happviz.widgets.worker import Worker

AREA_CSS = read_static("working_area.css")
_TABS = {
    "Itinerary": the_day.itinerary,
    "Why this day?": the_day.why,
    "Slack": the_day.slack,
    "Benefits": benefits.explore,
    "I really did this": benefits.really_did,
    "What if?": what_if.sweep,
    "Compare": compare.with_kept_day,
    "Figures": figures.any_figure,
    "Model": model.engine_and_program,
}
_COLUMNS = (
    ("opener", "editor", "downloads"),
    ("verdict", "timeline", "sliders", "table_progress", "tabs", "first_figure", "second_figure"),
)


class WorkingArea:
    """Edits, solves and explains one day, which starts as `scenario` and is stored in the browser under `name`.

    It survives a reload, and if `persistent`, closing the browser too. Show `html`, on a page that has `AREA_CSS`.
    `page_css` is added to the page by the verdict, for a page whose head is out of reach.
    """

    def __init__(self, scenario: Scenario, name: str, persistent: bool = True, page_css: str = "") -> None:
        self.editor = Editor(portable(scenario), name, persistent, open_tab="day", reset_label="Reset")
        self.solver = Solver(page_css)
        self.timeline = Plot()
        self._table_worker = Worker()
        self.tabs = TabPanel({title: partial(write, solver=self.solver) for title, write in _TABS.items()})
        self.widgets: dict[str, anywidget.AnyWidget] = {
            "opener": Opener(self.editor),
            "editor": self.editor,
            "downloads": DownloadButtons(self.solver, DOWNLOADS | LIVE_REPORT | SPREADSHEETS),
            "verdict": self.solver,
            "timeline": self.timeline,
            "sliders": self.editor.sliders,
            "table_progress": self._table_worker,
            "tabs": self.tabs,
            "first_figure": self.tabs.plots[0],
            "second_figure": self.tabs.plots[1],
        }
        self._engine = "auto"
        self.editor.observe(lambda _: self.refresh(), ["tables", "restore_count"])
        self.editor.observe(lambda _: self.tabs.write(), "kept")
        self.solver.observe(lambda _: self.refresh(), "finished")
        self._table_worker.observe(lambda _: self._mark_break_points(), "finished")
        self.tabs.observe(lambda _: self._mark_break_points(), "finished")  # a tab may have made the table
        self.tabs.observe(self._follow_engine, "chosen")
        self.refresh()

    def refresh(self) -> None:
        """Solve the day in the editor, unless that is done, and bring all that shows it up to date."""
        result = self.solver.solve(self.editor, self._engine)
        self.timeline.show_if(timeline, result if result.performed or result.cost else None)
        self.tabs.write()
        self._mark_break_points()

    def _mark_break_points(self) -> None:
        mark_break_points(self.editor.sliders, self.solver.result, self._table_worker)

    def _follow_engine(self, _change: object) -> None:
        if (engine := model.chosen_engine(self.tabs.chosen)) != self._engine:
            self._engine = engine
            self.refresh()

    def html(self, slot: Callable[[str], str]) -> str:
        """The layout, with `slot(name)` as the markup that stands for each of `widgets`."""
        columns = ("".join(f"<div class='happviz-{name}'>{slot(name)}</div>" for name in names) for names in _COLUMNS)
        return f"<div class='happviz-area'>{''.join(f'<div>{column}</div>' for column in columns)}</div>"
