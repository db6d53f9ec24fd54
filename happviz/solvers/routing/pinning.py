"""Narrows a household to proposed routes, so that the exact search can quickly make a real day of them."""

from collections.abc import Sequence

from happviz.scenario.edit import with_activities
from happviz.scenario.model import Household, Scenario
from happviz.solvers.routing.problem import RoutingProblem, TimedStop

_PLAY = 20  # a pinned stop may still move by one such part of the day, to spare some waiting


def pinned(
    scenario: Scenario, household: Household, problem: RoutingProblem, stops: Sequence[TimedStop], timed: bool = True
) -> Household | None:
    """The household with only the routes' activities, each required of its person, and if `timed`, at about its time.

    Any day of this household is a day of the real one, at the same cost. None if the routes miss a required goal, or
    give an activity to someone who may not do it.
    """
    kept = {number: household.activities[number] for number in problem.at_home}  # on no route, so left as they are
    for stop, first, last, person in stops:
        if stop.kind == "pick_up":
            continue
        activity, name = household.activities[stop.activity], household.people[person].name
        if name not in household.who(activity):
            return None
        changes: dict[str, object] = {"who": activity.who if activity.together else (name,), "required": True}
        if timed and stop.prompt:
            earliest = max(first, last - scenario.horizon // _PLAY)
            changes["start"] = earliest + scenario.access_time, last + scenario.access_time
        kept[stop.activity] = activity.model_copy(update=changes)
    met = {each.group or number for number, each in kept.items() if each.required}
    if any(each.required and (each.group or number) not in met for number, each in enumerate(household.activities)):
        return None
    return with_activities(household, [kept[number] for number in sorted(kept)])
