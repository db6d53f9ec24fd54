"""The tabs that explain the plan: its itinerary, why it won, and its slack."""

from happviz.analysis.benefits import margins
from happviz.analysis.slack import HOW_TO_READ, slack_of
from happviz.analysis.titles import retitled_plan
from happviz.report.plan_in_words import three_sentences, why_it_won
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.errors import LimitError
from happviz.scenario.result import Result
from happviz.scenario.words import activity_titles, itineraries
from happviz.widgets.solver import Solver
from happviz.widgets.tab_panel import TabPage

_MOST_HOUSEHOLDS = 3


def has_plan(page: TabPage, solver: Solver, proven: bool = False) -> bool:
    """Whether there is a plan, and if asked a `proven` one. If not, the page says what it is waiting for."""
    result = solver.result
    if result.status == "optimal" or (result.households and not proven):
        return True
    if solver.working:
        page.text("This waits for the solve to end.")
    elif result.households:
        page.text("This needs a plan that is proven to be the best.")
    else:
        page.text("There is no plan yet.")
    return False


def itinerary(page: TabPage, solver: Solver) -> None:
    """Each person's day or each tour, step by step, in clock times where the day has a clock."""
    if not has_plan(page, solver):
        return
    result = solver.result
    scenario, time = result.scenario, result.scenario.clock.time
    several = len(result.households) > 1
    for household, plan in list(zip(scenario.households, result.households, strict=True))[:_MOST_HOUSEHOLDS]:
        for title, lines in itineraries(retitled_plan(plan, activity_titles(household, scenario.description))):
            page.heading(f"{plan.name}: {title}" if several else title)
            page.table([{"from": time(start), "to": time(end), "what": words} for start, end, words in lines])
    if not page.blocks:
        page.text("Nobody goes out.")
    if len(result.households) > _MOST_HOUSEHOLDS:
        page.text(f"These are the first {_MOST_HOUSEHOLDS} households. Plan CSV has all.")


def _reasons(result: Result, deadline: Deadline) -> list[str]:
    if result.scenario.hand_out:
        return why_it_won(result, [], deadline, next_best=False)
    try:
        found, note = margins(result, deadline.share(0.6)), ""
    except (LimitError, OutOfTimeError):
        found, note = [], "What each activity costs to fit in is left out: it could not be proven in time."
    return [*why_it_won(result, found, deadline), note]


def why(page: TabPage, solver: Solver) -> None:
    """The report's reasons for the plan, or all the reasons why there is none."""
    result = solver.result
    if result.reasons and not solver.missing:
        page.text(*result.reasons)
    elif has_plan(page, solver):
        page.text(" ".join(three_sentences(result)))
        if not solver.working:
            page.text(*page.compute(result.scenario, lambda deadline: _reasons(result, deadline)) or [])


def slack(page: TabPage, solver: Solver) -> None:
    """How far each activity can move, and the limits that cost something."""
    result = solver.result
    if not has_plan(page, solver, proven=True):
        return
    if found := page.compute(result.scenario, lambda deadline: slack_of(result, deadline, _MOST_HOUSEHOLDS)):
        page.table(found.shown_rows())
        page.text(*found.limit_sentences(), *found.notes, HOW_TO_READ if found.activities else "")
