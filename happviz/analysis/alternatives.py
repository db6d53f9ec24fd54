"""The next-best distinct plans. Two plans are distinct when they differ in who does what, not just in timing."""

import math
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from happviz.analysis.restrict import ActivityIndex, all_activities, anyone, performer, proven, restrict
from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result
from happviz.solvers.engines import status_of
from happviz.solvers.outcome import Outcome

Allowed = dict[ActivityIndex, frozenset[str | None]]


class Ranking(NamedTuple):
    """Plans, cheapest first, and whether a limit stopped the search for more."""

    plans: list[Result]
    cut_short: bool


def best_plans(scenario: Scenario, most: int, deadline: Deadline) -> list[Result]:
    """The plans of `rank_plans`. If they are cut short, a note on the last one says so."""
    return rank_plans(scenario, most, deadline).plans


def rank_plans(scenario: Scenario, most: int, deadline: Deadline) -> Ranking:
    """The cheapest distinct plans, by Lawler's method: split what is left at each decision of the last plan."""
    heap: list[tuple[float, int, Allowed, Result]] = []
    order = count()

    def consider(allowed: Allowed) -> None:
        if result := proven(restrict(scenario, allowed), deadline):
            heappush(heap, (result.cost or 0.0, next(order), allowed, result))

    consider({})
    found: list[Result] = []
    best = math.inf
    while heap and len(found) < most:
        cost, _, allowed, result = heappop(heap)
        best = min(best, cost)
        status = status_of(Outcome(result.households, cost=cost, bound=best))
        found.append(replace(result, scenario=scenario, status=status, bound=best))
        try:
            for key in all_activities(scenario) if len(found) < most else ():
                outcome = performer(result, scenario, key)
                if others := allowed.get(key, frozenset([None, *anyone(scenario, key)])) - {outcome}:
                    consider(allowed | {key: others})
                allowed = allowed | {key: frozenset([outcome])}
        except LimitError:
            note = f"Only {len(found)} of {most} plans could be ranked within the limits."
            return Ranking([*found[:-1], replace(found[-1], notes=(note, *found[-1].notes))], cut_short=True)
    return Ranking(found, cut_short=False)
