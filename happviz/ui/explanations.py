"""Why a day came out as it did: why activities are left out, and the next-best plans."""

from typing import NamedTuple

import marimo as mo

from happviz.analysis.alternatives import best_plans
from happviz.analysis.compare import describe_change
from happviz.analysis.explain import why_not
from happviz.analysis.restrict import all_activities, performer
from happviz.runtime.deadline import Deadline
from happviz.scenario.plan import tidy
from happviz.scenario.result import Result
from happviz.ui.layout import table, text
from happviz.widgets.worker import Worker

_MOST_EXPLAINED = 8
_PLANS_LISTED = 5


class Explanations(NamedTuple):
    """Sentences about the activities that are left out, and table rows for the best few plans."""

    reasons: list[str]
    plans: list[dict[str, object]]


def explain_day(result: Result, deadline: Deadline) -> Explanations:
    """The explanations of a proven optimum. Any other result has none."""
    if result.status != "optimal":
        return Explanations([], [])
    scenario = result.scenario
    left_out = [key for key in all_activities(scenario) if performer(result, scenario, key) is None]
    reasons = [why_not(result, key, deadline) for key in left_out[:_MOST_EXPLAINED]]
    if not left_out:
        reasons.append("Every activity is performed.")
    elif len(left_out) > _MOST_EXPLAINED:
        reasons.append(f"{len(left_out) - _MOST_EXPLAINED} more are left out.")
    plans = best_plans(scenario, _PLANS_LISTED, deadline)
    if plans:  # the last one's notes say why the list ends early, if it does
        reasons += [note for note in plans[-1].notes if note not in result.notes]
    rows: list[dict[str, object]] = [
        {
            "rank": rank,
            "cost": plan.cost,
            "above the optimum": tidy((plan.cost or 0) - (result.cost or 0)),
            "how it differs from the first": describe_change(plans[0], plan, with_cost=False) if rank > 1 else "",
        }
        for rank, plan in enumerate(plans, 1)
    ]
    return Explanations(reasons, rows)


def explanations_panel(result: Result, worker: Worker) -> mo.Html:
    """`explain_day` as a piece of page, computed by a worker. A day with no plan shows the reasons for that."""
    found = worker.compute((result.scenario, result.status), lambda deadline: explain_day(result, deadline))
    reasons, plans = found or Explanations([], [])
    listed = table(plans, "This needs a proven optimum.")
    return mo.vstack([*map(text, result.reasons or reasons), mo.md("**The next-best plans**"), listed], gap=0.2)
