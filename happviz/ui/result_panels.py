"""Pieces of page, and options for dropdowns, that several lessons make from a result."""

import time
from collections import Counter
from contextlib import suppress

import marimo as mo

from happviz.figures.arc_table import arc_rows
from happviz.figures.view import View
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.cache_keys import kept_by_scenario
from happviz.scenario.edit import without_benefits
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.scenario.words import home_words
from happviz.solvers.rule_sets import build_program
from happviz.ui.layout import table, text

_COUNTING_SECONDS = 0.3  # a program that takes longer to build is not counted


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


@kept_by_scenario(32)
def _size_rows(scenario: Scenario) -> list[dict[str, object]]:
    """Table rows that count the 0-1 program's variables and constraints, or none if it is too large to build quickly.

    If the machine was only busy, it raises OutOfTimeError, so that nothing is kept.
    """
    began = time.thread_time()
    try:
        program = build_program(scenario, Deadline(_COUNTING_SECONDS))
    except LimitError:
        return []
    except OutOfTimeError:
        if time.thread_time() - began < _COUNTING_SECONDS / 2:
            raise
        return []
    counts = {"Binary variables": len(program.costs), **Counter(row.family for row in program.constraints)}
    return [{"The model's size": name, "count": f"{count:,}"} for name, count in counts.items()]


def model_size(result: Result) -> mo.Html:
    """A table of the 0-1 program's number of variables, and of constraints in each family."""
    rows = []
    with suppress(OutOfTimeError):
        rows = _size_rows(without_benefits(result.scenario, *result.scenario.households))
    return table(rows, "This 0-1 program is too large to count at each edit.")
