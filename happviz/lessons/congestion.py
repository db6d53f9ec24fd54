"""What the congestion lesson computes."""

from collections.abc import Collection
from typing import NamedTuple

from happviz.analysis.crowding import price_of_anarchy
from happviz.api import solve
from happviz.formats.source import load
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import replaced
from happviz.scenario.model import Link, Scenario
from happviz.scenario.plan import HouseholdPlan, amount
from happviz.scenario.result import Result


class Cases(NamedTuple):
    """One scenario with capacity ignored, at the system optimum, and at equilibrium."""

    free: Result
    optimum: Result
    equilibrium: Result


def link_label(link: Link) -> str:
    """Such as "3-2"."""
    return f"{link.origin}-{link.destination}"


def closing(scenario: Scenario, closed: Collection[str]) -> Scenario:
    """The scenario with no capacity on some links."""
    links = tuple(
        link.model_copy(update={"capacity": 0.0}) if link_label(link) in closed else link for link in scenario.links
    )
    return replaced(scenario, ("links",), links)


def town(capacity: int) -> Scenario:
    """The sample town, where every link admits so many vehicles a period."""
    scenario = load("town")
    return replaced(
        scenario, ("links",), tuple(link.model_copy(update={"capacity": float(capacity)}) for link in scenario.links)
    )


def three_cases(optimum: Result, reverse: bool, deadline: Deadline) -> Cases | None:
    """The other two cases beside a solved optimum. Closed links stay closed when capacity is ignored."""
    if not optimum.households:
        return None
    scenario = optimum.scenario
    roomy = tuple(
        link if link.capacity == 0 else link.model_copy(update={"capacity": 1e6, "storage": None})
        for link in scenario.links
    )
    order = [household.name for household in scenario.households][:: -1 if reverse else 1]
    # The engine that made the others, so that a tie in timing is not mistaken for a household giving way.
    free = solve(
        replaced(scenario, ("links",), roomy), "lagrangian", time_limit=deadline.left / 2, progress=deadline.report
    )
    return Cases(
        free,
        optimum,
        solve(
            scenario, congestion="equilibrium", order=order, time_limit=max(1, deadline.left), progress=deadline.report
        ),
    )


def _path(plan: HouseholdPlan) -> str:
    tours = (
        [tour.legs[0].origin, *(leg.destination for leg in tour.legs if leg.kind == "drive")] for tour in plan.tours
    )
    return f"{'; '.join(map('-'.join, tours)) or 'stays home'} ({amount(plan.cost)})"


def table_3(cases: Cases | None) -> list[dict[str, object]]:
    """Each household's path and cost in each case."""
    names = ("A and B: capacity ignored", "C: system optimum", "D: equilibrium")
    return [
        {"case": name, **{f"path of {plan.name}": _path(plan) for plan in result.households[:4]}, "total": result.cost}
        for name, result in zip(names, cases or (), strict=False)
    ]


def anarchy_words(cases: Cases | None) -> str:
    """The price of anarchy, with the costs behind it."""
    if cases is None or (ratio := price_of_anarchy(*cases)) is None:
        return ""
    free, best, settled = (amount(result.cost or 0) for result in cases)
    proven = cases.optimum.status == "optimal"
    return (
        f"The cost is {free} on empty roads, {best} in the {'system optimum' if proven else 'best plan found'} and "
        f"{settled} at equilibrium. The price of anarchy is {'' if proven else 'at least '}{ratio:.2f}."
    )
