"""What a report needs so that its reader can move all benefits at once, with no Python behind it.

The page holds the cost of each known plan, and templates/explore.js picks the cheapest.
"""

import base64
import json
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from happviz import figures
from happviz.analysis.benefits import Margin, useful_range
from happviz.analysis.compare import describe_change
from happviz.figures import theme as t
from happviz.figures.view import View
from happviz.report.known_plans import (
    KnownPlan,
    KnownPlans,
    known_plans,
    only_household,
    shares_roads,
    table_for_report,
    weigh,
)
from happviz.report.plan_in_words import three_sentences
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Activity
from happviz.scenario.plan import tidy
from happviz.scenario.result import Result
from happviz.solvers.efforts import count_sets

MOST_HOUSEHOLDS = 3
MOST_DAYS_DRAWN = 4096  # in a whole report; each adds about 300 bytes
_DRAWING_SECONDS = 5
_ALWAYS_DRAWN = 32  # of each household, even past the deadline


class Slider(NamedTuple):
    """One activity's benefit. With `weighed`, its break point is proven while the other benefits stay as given."""

    title: str
    benefit: float
    low: float
    high: float
    step: float
    colour: str
    weighed: bool


class Panel(NamedTuple):
    """One household's sliders. `packed` is what the script reads: JSON, deflated, in base 64."""

    household: str  # nothing if it is the only one
    sliders: list[Slider]
    packed: str


class WhatIf(NamedTuple):
    """The sliders of a report with what it must say about them, and the break points with a note on any left out."""

    panels: list[Panel]
    caveats: list[str]
    margins: list[Margin]
    margins_note: str


def _slider_range(activity: Activity, plans: Sequence[KnownPlan]) -> tuple[float, float]:
    """A round range that holds the benefit, its break point, and the one it would have with no other benefits."""
    doing = [plan for plan in plans if activity.name in plan.performed]
    without = [plan for plan in plans if activity.name not in plan.performed]
    now = activity.benefit + min(plan.cost for plan in doing) - min(plan.cost for plan in without)
    alone = min(plan.effort for plan in doing) - min(plan.effort for plan in without)
    return useful_range(activity.benefit, tidy(now), max(0.0, tidy(alone)))


def _day(own: Result, result: Result, household: str) -> dict[str, Any]:
    """A plan's timeline, its sentences, and how it differs from the report's `own`."""
    h = [plan.name for plan in result.households].index(household)
    day = only_household(result, h)
    return {
        "timeline": figures.timeline.spec(day, None, [only_household(own, h)]),
        "sentences": " ".join(three_sentences(day)),
        "change": "" if result is own else describe_change(own, result, with_cost=False),
    }


def _empty_curve() -> t.Spec:
    """The cost curve's layout and styles. The script gives it its points and the activity's name."""
    data = [t.lines([], t.PLANS[0], 3), t.dots([], size=13, color=t.INK)]
    return t.figure(data, "Cost against", 250, xaxis=t.axis("benefit", showgrid=False), yaxis=t.axis("cost"))


def _panel(result: Result, h: int, known: KnownPlans, most_drawn: int, deadline: Deadline) -> tuple[Panel | None, int]:
    """A household's panel, or None if no benefit changes its plan, and the number of plans that are not drawn."""
    household, plans = result.scenario.households[h], known.plans
    choices = [a for a in household.activities if len({a.name in plan.performed for plan in plans}) == 2]
    if not choices:
        return None, 0
    view, sliders, ranges = View(result, household.name), [], [_slider_range(a, plans) for a in choices]
    for activity, (low, own_high) in zip(choices, ranges, strict=True):
        high = min(3 * own_high, max(high for _, high in ranges))  # another's benefit may move its break point
        step = 0.1 if high - low <= 10 else 0.5 if high - low <= 100 else 1
        title, colour = view.titles[activity.name], view.activity_colour(activity.name)
        sliders.append(Slider(title, activity.benefit, low, high, step, colour, activity.name in known.weighed))
    own, days = plans[0].result(), list[dict[str, Any]]()
    for plan in plans[:most_drawn]:
        if deadline.left <= 0 and len(days) >= _ALWAYS_DRAWN:
            break
        days.append(_day(own, plan.result() if days else own, household.name))
    several = len(result.households) > 1
    data = {
        "cost_words": "Cost" if not several else "Total cost" if shares_roads(result) else f"{household.name}: cost",
        "complete": not known.caveat,
        "optimal": result.status == "optimal",
        "sliders": [slider._asdict() for slider in sliders],
        "plans": [
            {"does": [i for i, a in enumerate(choices) if a.name in plan.performed]}
            | {"cost": tidy(plan.cost), "effort": tidy(plan.effort)}
            for plan in plans
        ],
        "days": days,  # of the first plans
        "curve": _empty_curve(),
    }
    packed = base64.b64encode(zlib.compress(json.dumps(data, separators=(",", ":")).encode())).decode()
    return Panel(household.name if several else "", sliders, packed), len(plans) - len(days)


def what_if(result: Result, deadline: Deadline) -> WhatIf:
    """The sliders of the first few households that have a choice of activities, and the break points."""
    households = result.scenario.households if result.households else ()
    choosing = [h for h, household in enumerate(households) if count_sets(household) > 1]
    shown, for_tables = choosing[:MOST_HOUSEHOLDS], deadline.share(0.55)
    tables = [table_for_report(result, h, for_tables.share(1 / (len(shown) - n))) for n, h in enumerate(shown)]
    margins, margins_note = weigh(result, deadline.share(0.8))
    panels, caveats, for_drawing = [], [], deadline.at_most(_DRAWING_SECONDS)
    for h, table in zip(shown, tables, strict=True):
        known = known_plans(result, h, table, margins)
        panel, undrawn = _panel(result, h, known, MOST_DAYS_DRAWN // len(shown), for_drawing)
        whose = f"{households[h].name}: " if len(households) > 1 and not shares_roads(result) else ""
        if panel:
            panels.append(panel)
        if known.caveat:
            offer = "The page picks the best plan that it knows, and says whether that is proven."
            caveats.append(f"{whose}{known.caveat} {offer if panel else 'No other plan is known.'}")
        if undrawn:
            count = len(known.plans)
            caveats.append(
                f"{whose}Of the {count:,} plans, the {count - undrawn:,} nearest to this one have a timeline."
            )
    if panels and len(choosing) > len(shown):
        caveats.append(f"These are the first {len(shown)} of the {len(choosing)} households that have a choice.")
    if len(panels) > 1 and shares_roads(result):
        caveats.append("Each household's sliders leave the other households' benefits as they were given.")
    return WhatIf(panels, list(dict.fromkeys(caveats)), margins, margins_note)
