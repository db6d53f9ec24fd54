"""What a report needs so that its reader can move a benefit with no Python behind it."""

from typing import Any, NamedTuple

from happviz import figures
from happviz.analysis.benefits import Margin, margin, useful_range
from happviz.analysis.compare import describe_change
from happviz.analysis.restrict import all_activities
from happviz.analysis.sensitivity import Regime, Sensitivity
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.errors import LimitError
from happviz.scenario.result import Result

MOST_ACTIVITIES = 24


class BenefitSlider(NamedTuple):
    """The margins found, a note on those that were not, and the data behind the slider."""

    margins: list[Margin]
    note: str
    data: dict[str, Any] | None


def _plan(result: Result, household: str) -> dict[str, Any]:
    """The cost and the figures that the page shows on one side of a break point."""
    drawings = (figures.timeline, figures.trajectories)
    return {"cost": result.cost, "figures": [drawing.spec(result, household) for drawing in drawings]}


def _curve(result: Result, found: Margin, other: Result, threshold: float) -> Sensitivity:
    """The cost against one benefit: level up to `threshold`, then falling one for one. `other` is the other plan."""
    low, high = useful_range(found.benefit, threshold)
    without, doing = (other, result) if found.performed else (result, other)
    flat = without.cost or 0.0
    regimes = [
        Regime(low, threshold, without.performed, [(low, flat), (threshold, flat)]),
        Regime(threshold, high, doing.performed, [(threshold, flat), (high, flat - (high - threshold))]),
    ]
    return Sensitivity(result.scenario, found.path, found.benefit, [r for r in regimes if r.high > r.low])


def benefit_slider(result: Result, deadline: Deadline) -> BenefitSlider:
    """The break point of each benefit that is weighed by the deadline, and the figures on both sides of it.

    Each benefit has at most two regimes, so one more plan for each activity covers every value exactly.
    """
    keys = list(all_activities(result.scenario)) if result.status == "optimal" and result.congestion != "ignore" else []
    margins = []
    for key in keys[:MOST_ACTIVITIES]:
        try:
            margins.append(margin(result, key, deadline))
        except (LimitError, OutOfTimeError):
            break
    margins.sort(key=lambda each: each.distance)
    note = (
        f"Only {len(margins)} of the {len(keys)} activities were weighed, within the limits of a report."
        if len(margins) < len(keys)
        else ""
    )
    choices, plans = [], {}
    for found in margins:
        if found.other and found.threshold is not None:
            household = result.households[found.key[0]].name
            if household not in plans:
                plans[household] = _plan(result, household)
            curve = _curve(result, found, found.other, found.threshold)
            choices.append(
                {
                    "name": found.title,
                    "benefit": found.benefit,
                    "performed": found.performed,
                    "threshold": found.threshold,
                }
                | {"low": curve.regimes[0].low, "high": curve.regimes[-1].high, "curve": figures.cost_curve.spec(curve)}
                | {"household": household, "other": _plan(found.other, household)}
                | {"change": describe_change(result, found.other, with_cost=False)}
            )
    return BenefitSlider(margins, note, {"choices": choices, "plans": plans} if choices else None)
