"""Answers to "why is there no day?" and "why not this activity?"."""

from collections.abc import Mapping
from typing import Any

from happviz.analysis.benefits import margin
from happviz.analysis.compare import describe_change
from happviz.analysis.conflict import Explanation, explain_household
from happviz.analysis.crowding import why_no_room
from happviz.analysis.restrict import Key, decided, proven
from happviz.formats.source import load
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.words import listing
from happviz.solvers.outcome import Watch
from happviz.spacetime.capacity import is_congested, without_capacity


def repair_words(repair: Mapping[str, Any]) -> str:
    """Such as "p1.home_by = 123 and a2.start = [3, 9]"."""

    def shown(value: Any) -> str:
        return f"[{', '.join(map(str, value))}]" if isinstance(value, list) else str(value).replace("False", "false")

    return listing([f"{path} = {shown(value)}" for path, value in repair.items()])


def _solves(scenario: Scenario, repair: Mapping[str, Any], watch: Watch) -> bool:
    try:
        return proven(load(scenario, repair), watch) is not None
    except LimitError:
        return False


def why_infeasible(scenario: Scenario, watch: Watch) -> Explanation:
    """Each household's conflicts, and a repair of all of them if one was found."""
    free = without_capacity(scenario)
    found = [each for h in range(len(scenario.households)) if (each := explain_household(free, h, watch))]
    if is_congested(scenario) and not found:
        reasons, repair = why_no_room(scenario, watch)
        return Explanation(reasons + (f"It works with {repair_words(repair)}.",) * bool(repair), repair)
    reasons = tuple(reason for each in found for reason in each.reasons)
    if not found or not all(each.repair for each in found):
        return Explanation(reasons or ("The required activities cannot all be done.",), {})
    repair = {path: value for each in found for path, value in each.repair.items()}
    horizons = [each.repair["horizon"] for each in found if "horizon" in each.repair]
    repair |= {"horizon": max(horizons, key=scenario.clock.latest)} if horizons else {}
    if is_congested(scenario) and not _solves(scenario, repair, watch):
        return Explanation((*reasons, f"On empty roads it works with {repair_words(repair)}."), {})
    return Explanation((*reasons, f"It works with {repair_words(repair)}."), repair)


def why_not(result: Result, key: Key, watch: Watch) -> str:
    """For an activity of an optimal result: the benefit at which its fate turns, or what blocks it."""
    found = margin(result, key, watch)
    if found.other and found.threshold is not None:
        then = describe_change(result, found.other, with_cost=False)
        fate = (
            "is performed, and would be left out below" if found.performed else "is left out, and would be done above"
        )
        return (
            f"{found.name} {fate} a benefit of {amount(found.threshold)} (it has {amount(found.benefit)}). Then: {then}"
        )
    if found.performed:
        return f"{found.name} is performed whatever its benefit: no feasible day leaves it out."
    forced = decided(result.scenario, {key: True})
    reasons = why_infeasible(forced, watch).reasons if forced else ("The household has nobody to do it.",)
    return " ".join([f"No benefit would get {found.name} done. Suppose that it were required.", *reasons])
