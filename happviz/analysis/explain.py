"""Answers to "why is there no day?" and "why not this activity?"."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from happviz.analysis.benefits import margin
from happviz.analysis.by_rules import explanation_rules
from happviz.analysis.compare import describe_change
from happviz.analysis.conflict import Explanation, explain_household
from happviz.analysis.crowding import why_no_room
from happviz.analysis.restrict import ActivityIndex, decided, proven
from happviz.formats.source import load
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.clash import Clash
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Repair, Result
from happviz.scenario.words import listing
from happviz.spacetime.capacity import is_congested, without_capacity

EASING_WORDS = _APPLY, _TIMES, _SKIP = "Apply this repair", "Ease a limit", "Give up an activity"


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


class Diagnosis(NamedTuple):
    """Why there is no day, and the repairs that were checked."""

    reasons: tuple[str, ...]
    repairs: tuple[Repair, ...] = ()
    clash: Clash | None = None


def why_infeasible(scenario: Scenario, deadline: Deadline) -> Diagnosis:
    """For a scenario with no feasible day: each household's conflicts, and the repairs that mend all of them."""
    free = without_capacity(scenario)
    found = {
        h: each for h in range(len(scenario.households)) if (each := explain_household(free, h, deadline.share(0.6)))
    }
    clash = next((each.clash for each in found.values()), None)
    return _with_repairs(scenario, found, deadline)._replace(clash=clash)


def _with_repairs(scenario: Scenario, found: Mapping[int, Explanation], deadline: Deadline) -> Diagnosis:
    """The reasons of the households that have no day, by their indices, and the repairs that mend all of them."""
    if is_congested(scenario) and not found:
        crowded = why_no_room(scenario, deadline)
        return _diagnosis(crowded.reasons, _as_repairs(_APPLY, crowded.repair))
    reasons = tuple(reason for each in found.values() for reason in each.reasons)
    reasons = reasons or ("The required activities cannot all be done.",)
    eased = _eased(scenario, list(found.values()))
    if is_congested(scenario):
        if eased and not _solves(scenario, eased, deadline):
            return Diagnosis((*reasons, f"On empty roads it works with {repair_words(eased)}."))
        return _diagnosis(reasons, _as_repairs(_APPLY, eased))

    rules = explanation_rules(scenario)
    by_mode: list[Repair] = []
    with suppress(OutOfTimeError, LimitError):  # keep as many as there was time to check
        for repair in rules.mode_repairs(scenario, list(found), deadline):
            by_mode.append(repair)
    if not by_mode:
        return _diagnosis(reasons, _as_repairs(_APPLY, eased))
    skips = any(value is False for value in eased.values())
    by_easing = _as_repairs(_SKIP if skips else _TIMES, eased)
    easing_first = all(each.slight for each in found.values()) if rules.mode_repairs_beat_long_shifts else not skips
    return _diagnosis(reasons + rules.mode_repair_reasons, by_easing + by_mode if easing_first else by_mode + by_easing)


def _as_repairs(words: str, changes: Mapping[str, Any]) -> list[Repair]:
    """A list of one repair, or of none if there are no changes."""
    return [Repair(words, changes)] if changes else []


def _diagnosis(reasons: tuple[str, ...], repairs: list[Repair]) -> Diagnosis:
    """The reasons, followed by a sentence for each repair."""
    if not repairs:
        return Diagnosis(reasons)
    first, *others = repairs
    named = "" if first.words in EASING_WORDS else f" {first.words}."
    sentences = [f"It works with {repair_words(first.changes)}.{named}"]
    sentences += [f"Or: {repair.words}, with {repair_words(repair.changes)}." for repair in others]
    return Diagnosis((*reasons, *sentences), tuple(repairs))


def _eased(scenario: Scenario, found: list[Explanation]) -> dict[str, Any]:
    """The households' repairs as one; none unless each has one."""
    if not all(each.repair for each in found):
        return {}
    repair = {path: value for each in found for path, value in each.repair.items()}
    horizons = [each.repair["horizon"] for each in found if "horizon" in each.repair]
    return repair | ({"horizon": max(horizons, key=scenario.clock.latest)} if horizons else {})


def why_not(result: Result, key: ActivityIndex, deadline: Deadline) -> str:
    """For an activity of an optimal result: the benefit at which it is dropped or done, or what blocks it."""
    found = margin(result, key, deadline)
    if found.other and found.threshold is not None:
        then = describe_change(result, found.other, with_cost=False)
        outcome = (
            "is performed, and would be left out below" if found.performed else "is left out, and would be done above"
        )
        benefit = f"a benefit of {amount(found.threshold)} (it has {amount(found.benefit)})"
        return f"{found.title} {outcome} {benefit}. Then: {then}"
    if found.performed:
        return f"{found.title} is performed whatever its benefit: no feasible day leaves it out."
    forced = decided(result.scenario, {key: True})
    reasons = why_infeasible(forced, deadline).reasons if forced else ("The household has nobody to do it.",)
    return " ".join([f"No benefit would get {found.title} done. Suppose that it were required.", *reasons])
