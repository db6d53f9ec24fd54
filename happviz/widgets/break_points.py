"""The break points on the sliders, from the table of patterns, which is made in the background."""

from contextlib import suppress

from happviz.analysis.patterns import PatternTable, benefits_of, pattern_tables, tables_if_no_slower
from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.solvers.efforts import count_sets
from happviz.widgets.sliders import Sliders
from happviz.widgets.worker import Worker

# A table is made unasked only where it is likely to be quick. The Benefits tab tries harder.
_QUICK_SOLVE_SECONDS = 3
_MOST_SETS_UNASKED = 4096
_UNASKED_SECONDS = 12


def kept_tables(scenario: Scenario) -> list[PatternTable]:
    """Each household's proven table, if all are at hand. Otherwise none."""
    return tables_if_no_slower(scenario, solves=0, deadline=Deadline(0)) or []


def make_tables(scenario: Scenario, deadline: Deadline) -> list[PatternTable]:
    """As `kept_tables`, after trying to make them. Roads with a capacity, or too many patterns, leave none."""
    with suppress(InputError, LimitError):
        pattern_tables(scenario, deadline)
    return kept_tables(scenario)


def _is_worth_trying(result: Result) -> bool:
    sets = [count_sets(household) for household in result.scenario.households]
    is_quick = result.seconds < _QUICK_SOLVE_SECONDS and sum(sets) <= _MOST_SETS_UNASKED
    return result.status == "optimal" and is_quick and max(sets) > 1


def mark_break_points(sliders: Sliders, result: Result, worker: Worker) -> None:
    """Give the sliders the break points of a result's day, or while the worker makes its table, none.

    A hand-out has none, since its question may be just that.
    """
    scenario = result.scenario
    if scenario.hand_out:
        worker.rest()
        sliders.break_points, sliders.hint = [], ""
        return
    tables = kept_tables(scenario)
    if not tables and _is_worth_trying(result):
        worker.compute(scenario, lambda deadline: make_tables(scenario, deadline.at_most(_UNASKED_SECONDS)))
        tables = kept_tables(scenario)
    else:
        worker.rest()
    is_unmarked = result.status == "optimal" and not worker.working and not tables
    sliders.hint = "The Benefits tab finds their break points." if is_unmarked else ""
    sliders.break_points = [
        {
            "household": household.name,
            "name": name,
            "at": table.break_point(name, benefits_of(household)),
            "is_done": name in plan.performed,
        }
        for household, plan, table in zip(scenario.households, result.households, tables, strict=False)
        for name in table.activities
    ]
