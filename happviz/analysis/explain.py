"""Answers to "why is there no day?" and "why not this activity?"."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from happviz.analysis.benefits import margin
from happviz.analysis.compare import describe_change
from happviz.analysis.conflict import Explanation, explain_household
from happviz.analysis.crowding import why_no_room
from happviz.analysis.mode_repairs import everyday_switch, other_means
from happviz.analysis.restrict import Key, decided, proven
from happviz.formats.source import load
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Repair, Result
from happviz.scenario.words import listing
from happviz.spacetime.capacity import is_congested, without_capacity

_SWITCH_SECONDS = 2  # the offer is an extra, and must not hold up the explanation
_APPLY, _TIMES, _SKIP = "Apply this repair", "Ease a limit", "Give up an activity"


def repair_words(repair: Mapping[str, Any]) -> str:
    """Such as "p1.home_by = 123 and a2.start = [3, 9]"."""

    def shown(value: Any) -> str:
        if isinstance(value, list):
            return f"[{', '.join(str(each['name'] if isinstance(each, dict) else each) for each in value)}]"
        return str(value).lower() if isinstance(value, bool) else str(value)

    return listing([f"no {path}" if value is None else f"{path} = {shown(value)}" for path, value in repair.items()])


def _solves(scenario: Scenario, repair: Mapping[str, Any], deadline: Deadline) -> bool:
    try:
        return proven(load(scenario, repair), deadline) is not None
    except LimitError:
        return False


class Verdict(NamedTuple):
    """Why there is no day, and the repairs that were checked."""

    reasons: tuple[str, ...]
    repairs: tuple[Repair, ...] = ()


def why_infeasible(scenario: Scenario, deadline: Deadline) -> Verdict:
    """Each household's conflicts, and the repairs that mend all of them."""
    free = without_capacity(scenario)
    found = {
        h: each for h in range(len(scenario.households)) if (each := explain_household(free, h, deadline.share(0.6)))
    }
    if is_congested(scenario) and not found:
        reasons, repair, _ = why_no_room(scenario, deadline)
        return _verdict(reasons, [Repair(_APPLY, repair)] * bool(repair))
    reasons = tuple(reason for each in found.values() for reason in each.reasons)
    reasons = reasons or ("The required activities cannot all be done.",)
    eased = _eased(scenario, list(found.values()))
    if is_congested(scenario):
        if eased and not _solves(scenario, eased, deadline):
            return Verdict((*reasons, f"On empty roads it works with {repair_words(eased)}."))
        return _verdict(reasons, [Repair(_APPLY, eased)] * bool(eased))
    means = _means(scenario, list(found), deadline)
    if means and not scenario.everyday:
        reasons += (
            "The paper's rules are in the way: everyday rules let people walk, hand over a car and share lifts.",
        )
    skips = any(value is False for value in eased.values())
    words = _SKIP if skips else _TIMES
    own = [Repair(words if means else _APPLY, eased)] * bool(eased)
    first = all(each.slight for each in found.values()) if scenario.everyday else not skips
    return _verdict(reasons, own + means if first else means + own)


def _verdict(reasons: tuple[str, ...], repairs: list[Repair]) -> Verdict:
    ways = [f"{repair.words}, with {repair_words(repair.changes)}." for repair in repairs[1:]]
    if repairs:
        named = "" if repairs[0].words in (_APPLY, _TIMES, _SKIP) else f" {repairs[0].words}."
        ways = [f"It works with {repair_words(repairs[0].changes)}.{named}", *(f"Or: {way}" for way in ways)]
    return Verdict((*reasons, *ways), tuple(repairs))


def _eased(scenario: Scenario, found: list[Explanation]) -> dict[str, Any]:
    """The households' repairs as one; none unless each has one."""
    if not all(each.repair for each in found):
        return {}
    repair = {path: value for each in found for path, value in each.repair.items()}
    horizons = [each.repair["horizon"] for each in found if "horizon" in each.repair]
    return repair | ({"horizon": max(horizons, key=scenario.clock.latest)} if horizons else {})


def _means(scenario: Scenario, stuck: list[int], deadline: Deadline) -> list[Repair]:
    """As many repairs by other means of travel as there is time to check."""
    found: list[Repair] = []
    with suppress(OutOfTimeError, LimitError):
        if not scenario.everyday:
            return list(filter(None, [everyday_switch(scenario, deadline.at_most(_SWITCH_SECONDS))]))
        for each in zip(*(other_means(scenario, h, deadline) for h in stuck), strict=False):
            changes = {path: value for repair in each for path, value in repair.changes.items()}
            found.append(Repair(". ".join(repair.words for repair in each), changes))
    return found


def why_not(result: Result, key: Key, deadline: Deadline) -> str:
    """For an activity of an optimal result: the benefit at which its fate turns, or what blocks it."""
    found = margin(result, key, deadline)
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
    reasons = why_infeasible(forced, deadline).reasons if forced else ("The household has nobody to do it.",)
    return " ".join([f"No benefit would get {found.name} done. Suppose that it were required.", *reasons])
