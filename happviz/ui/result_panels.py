"""Pieces of page, and options for dropdowns, that several lessons make from a result."""

import marimo as mo

from happviz.analysis.program_size import TOO_LARGE, size_rows
from happviz.figures.arc_table import arc_rows
from happviz.figures.view import View
from happviz.scenario.result import Result
from happviz.scenario.words import home_words
from happviz.ui.layout import table, text


def people_with_prisms(result: Result) -> list[str]:
    """Who has a prism in the household that is drawn: those who may drive, or under everyday rules, everyone."""
    return View(result).with_prism


def passenger_activities(result: Result) -> list[str]:
    """The activities of the household that is drawn that a passenger may do, or with no passengers, all of them."""
    household = result.scenario.households[0]
    riders = {person.name for person in household.people if person.rides_with}
    return [a.name for a in household.activities if not riders or a.who is None or riders.intersection(a.who)]


def home_notes(result: Result) -> mo.Html:
    """A paragraph on why people stay home, or go home in the middle of the day."""
    scenario = result.scenario
    return text(
        " ".join(home_words(scenario, scenario.households[0], result.households[0]) if result.households else [])
    )


def chosen_arcs(result: Result) -> mo.Html:
    """A table of the plan's arcs, as the paper's Tables 5 and 8."""
    return table(arc_rows(result), "There is no plan, so no arc is chosen.")


def model_size(result: Result) -> mo.Html:
    """A table of the 0-1 program's number of variables, and of constraints in each family."""
    return table(size_rows(result.scenario), TOO_LARGE)
