"""The tab that keeps a day, and compares the present one with it."""

from happviz.analysis.compare import side_by_side
from happviz.figures.timeline import timeline
from happviz.report.differences import first_differences
from happviz.widgets.solver import Solver, solve_within
from happviz.widgets.tab_panel import TabPage


def with_kept_day(page: TabPage, solver: Solver) -> None:
    """Buttons that keep and forget a day; and each input that differs from it, the outcomes and both timelines."""
    editor, result = solver.editor, solver.result
    if editor is None:
        return
    if editor.has_day:
        page.button("Keep this day", lambda: editor.keep(editor.last_valid))
    if (day := editor.kept_day()) is None:
        page.text("Keep the day as it is now. Then change something, or open another. The report compares them too.")
        return
    page.button("Forget the kept day", lambda: editor.keep(None))
    if kept := page.compute(day, lambda deadline: solve_within(day, "auto", deadline)):
        page.text(*first_differences(kept.scenario, result.scenario))
        outcomes = [row for row in side_by_side(kept, result) if row["kind"] == "outcome"]
        page.table([{key: row[key] for key in ("what", "kept", "now")} for row in outcomes])
        page.figure(timeline, kept, None, [result], title="Kept")
        page.figure(timeline, result, None, [kept], title="Now")
