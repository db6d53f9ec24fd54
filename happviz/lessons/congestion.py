"""For the congestion lesson: changes to the links' capacity, and the comparison of its three cases."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from happviz.analysis.crowding import price_of_anarchy
from happviz.api import solve
from happviz.formats.source import load
from happviz.scenario.edit import replaced
from happviz.scenario.model import Link, Scenario
from happviz.scenario.plan import HouseholdPlan, amount
from happviz.scenario.result import Result
from happviz.scenario.words import listing
from happviz.ui.questions import COST_CHANGES, QuestionMaker, cost_change
from happviz.widgets.predictions import Question
from happviz.widgets.solver import Solver

_AMPLE_CAPACITY = 1e6
_MOST_PATHS_LISTED = 4


class Cases(NamedTuple):
    """One scenario with capacity ignored, at the system optimum, and at equilibrium."""

    free: Result
    optimum: Result
    equilibrium: Result


def link_label(link: Link) -> str:
    """A link's ends, such as "3-2"."""
    return f"{link.origin}-{link.destination}"


def with_closed_links(scenario: Scenario, closed: Collection[str]) -> Scenario:
    """The scenario with no capacity on each link whose `link_label` is in `closed`."""
    links = tuple(
        link.model_copy(update={"capacity": 0.0}) if link_label(link) in closed else link for link in scenario.links
    )
    return replaced(scenario, ("links",), links)


def with_capacity(scenario: Scenario, capacity: int) -> Scenario:
    """The scenario where every link admits so many vehicles a period."""
    links = tuple(link.model_copy(update={"capacity": float(capacity)}) for link in scenario.links)
    return replaced(scenario, ("links",), links)


def with_ample_capacity(scenario: Scenario) -> Scenario:
    """The scenario where every link has room for all, except that a closed link stays closed."""
    links = tuple(
        link if link.capacity == 0 else link.model_copy(update={"capacity": _AMPLE_CAPACITY, "storage": None})
        for link in scenario.links
    )
    return replaced(scenario, ("links",), links)


def _path(plan: HouseholdPlan) -> str:
    """The nodes of each tour, and the cost, such as "1-4-1 (14)"."""
    tours = (
        [tour.legs[0].origin, *(leg.destination for leg in tour.legs if leg.kind == "drive")] for tour in plan.tours
    )
    return f"{'; '.join(map('-'.join, tours)) or 'stays home'} ({amount(plan.cost)})"


def table_3(cases: Cases | None) -> list[dict[str, object]]:
    """The rows of the paper's Table 3: for each case, the first households' paths and the total cost."""
    if cases is None:
        return []
    names = ("A and B: capacity ignored", "C: system optimum", "D: equilibrium")
    rows: list[dict[str, object]] = []
    for name, result in zip(names, cases, strict=True):
        paths = {f"path of {plan.name}": _path(plan) for plan in result.households[:_MOST_PATHS_LISTED]}
        rows.append({"case": name, **paths, "total": result.cost})
    return rows


def anarchy_words(cases: Cases | None) -> str:
    """Two sentences with the three costs and the price of anarchy, or nothing if there is no such price."""
    if cases is None or (ratio := price_of_anarchy(*cases)) is None:
        return ""
    free, optimum, equilibrium = (amount(result.cost or 0) for result in cases)
    proven = cases.optimum.status == "optimal"
    return (
        f"The cost is {free} on empty roads, {optimum} in the {'system optimum' if proven else 'best plan found'} and "
        f"{equilibrium} at equilibrium. The price of anarchy is {'' if proven else 'at least '}{ratio:.2f}."
    )


def _sum_over_households(result: Result) -> str:
    return f"{amount(result.cost or 0)} = " + " + ".join(
        f"{amount(plan.cost)} for {plan.name}" for plan in result.households
    )


def _closed(scenario: Scenario) -> list[str]:
    return [link_label(link) for link in scenario.links if link.capacity == 0]


def _cause(before: Scenario, after: Scenario) -> tuple[str, bool]:
    """What was changed, as the subject of a sentence, and whether that was only to close roads."""
    shut = [road for road in _closed(after) if road not in _closed(before)]
    opened = [road for road in _closed(before) if road not in _closed(after)]
    if shut and with_closed_links(before, shut) == after:
        return f"Closing {listing(shut)}", True
    if opened and with_closed_links(after, opened) == before:
        return f"Opening {listing(opened)}", False
    return "This change", False


def equilibrium_change(before: Cases, after: Cases) -> str:
    """Such as "Closing 3-2 lowers it from 20 to 18: the Braess paradox.", of the cost at equilibrium."""
    old, new = before.equilibrium.cost, after.equilibrium.cost
    if old is None or new is None:
        return ""
    cause, only_closed = _cause(before.optimum.scenario, after.optimum.scenario)
    if amount(old) == amount(new):
        return f"{cause} leaves it at {amount(new)}."
    paradox = ": the Braess paradox" if only_closed and new < old else ""
    return f"{cause} {'lowers' if new < old else 'raises'} it from {amount(old)} to {amount(new)}{paradox}."


class CasesVerdict:
    """Has a solver's box speak of the equilibrium first, and of how the last change moved it."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._last: Cases | None = None
        self._change = ""

    def say(self, cases: Cases | None) -> None:
        """`cases` are those of the solver's result, or None until they are known.

        The solver's own words stay while they tell of progress, of a mistake or of why there is no plan.
        """
        solver, optimum = self._solver, self._solver.result
        has_mistake = solver.editor is not None and solver.editor.problems
        if solver.working or solver.error or has_mistake or not optimum.households:
            return
        planned = f"System optimum: {optimum.headline[0].lower()}{optimum.headline[1:]}"
        if cases is None or cases.equilibrium.cost is None:
            title = "No equilibrium was found." if cases else "The equilibrium is not known yet."
            solver.say(title, planned, tone="unsure", more=(cases.equilibrium if cases else optimum).notes)
            return
        if cases is not self._last:
            self._change = equilibrium_change(self._last, cases) if self._last else ""
            self._last = cases
        solver.say(
            f"Cost {amount(cases.equilibrium.cost)} at equilibrium.",
            self._change,
            f"{_sum_over_households(cases.equilibrium)}.",
            planned,
            tone="good" if optimum.status == "optimal" else "unsure",
            footnote=f"Optimum by {optimum.engine}",
            more=optimum.notes,
        )


def at_equilibrium(ask: QuestionMaker, text: str, changes: Mapping[str, Any], hint: str = "") -> Question:
    """As `QuestionMaker.cost`, for the cost at equilibrium."""

    def answer() -> tuple[str, str]:
        before, after = (solve(load(ask.source, each), congestion="equilibrium") for each in ({}, changes))
        now = f"Now {_sum_over_households(after)}." if after.households else after.headline
        return cost_change(before, after), f"Before, {_sum_over_households(before)}. {now} {hint}".strip()

    return Question(text, answer, ask.loads(changes), COST_CHANGES)
