"""Enforces those `after` pairs that the search cannot, by branching on the activities' windows.

The search builds a day event by event, and takes `after` to mean that the earlier activity's event comes first. The
rules ask only that it is over when the later one begins. The two differ for a *close* pair:

- The earlier activity is at home, and shorter than the later one's walk to the door. A parent may then drop a child,
  drive home and do it, all before the child is at the door.
- The earlier activity takes no time, and shares its place with an activity that waits for something. Both can happen at
  one step, in an order that matters, since a passenger may stay on only at the last.

With no close pair, every `after` leads forward in time or, at one step, closes no circle with anyone's own order of
events. So each day can be built in the search's order. Close pairs are taken out of the search and handled here.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from happviz.scenario.activity_times import access_steps
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.solvers.outcome import COST_TOLERANCE, Outcome, Steps


class Pair(NamedTuple):
    """The names of two activities, of which `later` has `earlier` in its `after`."""

    earlier: str
    later: str


def close_pairs(scenario: Scenario, household: Household) -> list[Pair]:
    """The pairs that the search must not be given."""
    by_name = {activity.name: activity for activity in household.activities}
    access = partial(access_steps, scenario, household)
    found = []
    for later in household.activities:
        for earlier in (by_name[name] for name in later.after):
            # The least steps from setting off for the earlier one's door to setting off for the later one's.
            lead = access(earlier) + earlier.duration - access(later)
            neighbours = (each for each in household.activities if each.at == earlier.at and each is not earlier)
            if lead < 0 or (lead == 0 and any(each.after for each in neighbours)):
                found.append(Pair(earlier.name, later.name))
    return found


def search_by_branching(
    scenario: Scenario, household: Household, pairs: list[Pair], search: Callable[[Household], Steps]
) -> Steps:
    """The exact search of a household with some close `pairs`, by branch and bound.

    `search` solves the day without those pairs, which is a lower bound. If its best plan breaks one, the day is split
    into two that both rule that plan out, and that between them hold every plan that keeps the pair.
    """
    loose = tuple(
        a.model_copy(update={"after": tuple(name for name in a.after if Pair(name, a.name) not in pairs)})
        for a in household.activities
    )
    best, newest_first = Outcome(), count(0, -1)
    branches = [(-math.inf, 0, household.model_copy(update={"activities": loose}))]
    while branches and branches[0][0] < best.cost - COST_TOLERANCE:
        bound, _, branch = heappop(branches)
        others = branches[0][0] if branches else math.inf
        last = Outcome()
        with closing(search(branch)) as steps:
            for news in steps:
                if news is None:
                    yield None
                    continue
                last, bound = news, max(bound, news.bound)
                if news.plans and news.cost <= best.cost + COST_TOLERANCE and not _broken(news.plans[0], pairs):
                    best = news
                yield best._replace(bound=min(bound, others, best.cost))
        if last.plans and (broken := _broken(last.plans[0], pairs)):
            for half in _halves(scenario, branch, *broken):
                heappush(branches, (bound, next(newest_first), half))
        yield None
    yield best._replace(bound=best.cost)


def _broken(plan: HouseholdPlan, pairs: list[Pair]) -> tuple[Pair, int] | None:
    """The first pair that a plan breaks, with the step at which its earlier activity is over."""
    legs = {leg.activity: leg for day in plan.people for leg in day.legs if leg.kind == "activity"}
    for pair in pairs:
        if pair.earlier in legs and pair.later in legs and legs[pair.earlier].end > legs[pair.later].start:
            return pair, legs[pair.earlier].end
    return None


def _halves(scenario: Scenario, household: Household, pair: Pair, over: int) -> Iterator[Household]:
    """Either the earlier activity is over before the step `over`, or the later one begins no sooner than that."""
    for name in pair:
        number, activity = next((n, a) for n, a in enumerate(household.activities) if a.name == name)
        first, last = scenario.window(activity.start)
        if name == pair.later:
            first = max(first, over)
        elif scenario.window(activity.end)[0] < over:
            last = min(last, over - 1 - activity.duration)
        else:
            last = -1  # an empty window: it cannot be over so soon
        activities = list(household.activities)
        activities[number] = activity.model_copy(update={"start": (first, last)})
        yield household.model_copy(update={"activities": tuple(activities)})
