"""What tight roads do to households, and why they sometimes leave no feasible plan."""

from collections import Counter
from typing import NamedTuple

from happviz.analysis.conflict import Explanation
from happviz.analysis.restrict import proven
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import path_of, replaced
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan, amount
from happviz.scenario.result import Result
from happviz.scenario.words import listing

RESPONSES = ("cancels", "changes shop", "reroutes", "leaves earlier", "leaves later", "waits longer", "unchanged")


class Response(NamedTuple):
    """The largest way in which a household's day differs from its day on empty roads."""

    household: str
    kind: str
    extra_cost: float


def _kind(household: Household, free: HouseholdPlan, tight: HouseholdPlan) -> str:
    def goals(plan: HouseholdPlan) -> set[str]:
        return {a.group or a.name for a in household.activities if a.name in plan.performers}

    def roads(plan: HouseholdPlan) -> Counter[tuple[int | None, str]]:
        return Counter((leg.link, leg.origin) for tour in plan.tours for leg in tour.legs if leg.kind == "drive")

    if goals(free) - goals(tight):
        return "cancels"
    if free.performed != tight.performed:
        return "changes shop"
    if roads(free) != roads(tight):
        return "reroutes"
    shift = sum(tour.legs[0].start for tour in tight.tours) - sum(tour.legs[0].start for tour in free.tours)
    if shift:
        return "leaves earlier" if shift < 0 else "leaves later"
    return "waits longer" if tight.cost > free.cost + 1e-9 else "unchanged"


def responses(free: Result, tight: Result) -> list[Response]:
    """How each household adapts, from a result with capacity ignored to one within it."""
    rows = zip(free.scenario.households, free.households, tight.households, strict=False)
    return [Response(household.name, _kind(household, a, b), b.cost - a.cost) for household, a, b in rows]


def price_of_anarchy(free: Result, optimum: Result, equilibrium: Result) -> float | None:
    """The equilibrium's burden over the optimum's: travel, waiting and vehicle cost, and the benefits given up.

    The plain ratio of costs would mean nothing, since benefits can bring either to zero.
    """
    if optimum.cost is None or equilibrium.cost is None:
        return None
    earned = -sum(tour.breakdown["benefit"] for plan in free.households for tour in plan.tours)
    return (equilibrium.cost + earned) / (optimum.cost + earned) if optimum.cost + earned > 0 else None


def why_no_room(scenario: Scenario, deadline: Deadline) -> Explanation:
    """For households that each have a day on empty roads: the fewest that do not fit together, and on which links."""
    lead = "Each household has a day on empty roads, but not all within the roads' capacity."

    def feasible(candidate: Scenario) -> bool:
        return proven(candidate, deadline) is not None

    try:
        few = scenario
        for household in scenario.households:
            fewer = replaced(few, ("households",), tuple(h for h in few.households if h is not household))
            few = fewer if fewer.households and not feasible(fewer) else few
        tight = []
        for index, link in enumerate(scenario.links):
            for key in (key for key in ("capacity", "storage") if getattr(link, key) is not None):
                if feasible(without := replaced(few, ("links", index, key), None)):
                    tight.append((index, key, getattr(link, key)))
                else:
                    few = without
        limits = [f"{path_of(scenario, ('links', index, key))} = {amount(value)}" for index, key, value in tight]
        reasons = (
            lead,
            f"The required trips of {listing([h.name for h in few.households])} do not fit with {listing(limits)}.",
        )
        for more in range(1, 2 * len(scenario.households) + 1) if scenario.network is None else ():
            for index, key, value in tight:
                if feasible(replaced(scenario, ("links", index, key), value + more)):
                    raised = value + more
                    return Explanation(
                        reasons, {path_of(scenario, ("links", index, key)): int(raised) if raised % 1 == 0 else raised}
                    )
    except LimitError:
        return Explanation((lead,), {})
    return Explanation(reasons, {})
