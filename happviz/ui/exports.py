"""The buttons that download a day."""

import marimo as mo

from happviz.formats.resolve import portable
from happviz.formats.scenarios.toml import write_toml
from happviz.report.page import report_html
from happviz.ui.panels import button_row, download
from happviz.ui.solver import Solver


def downloads(solver: Solver) -> mo.Html:
    """The report, the scenario and the LP file of whatever the solver last saw."""

    def lp() -> str:
        from happviz.solvers.programs.mip import lp_text

        return lp_text(solver.result.scenario)

    buttons = [
        download("Report", "report.html", lambda: report_html(solver.result)),
        download("Scenario", "scenario.toml", lambda: write_toml(portable(solver.result.scenario))),
        download("LP file", "model.lp", lp),
    ]
    return button_row(*buttons)
