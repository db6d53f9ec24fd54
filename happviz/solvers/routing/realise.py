"""Turns proposed routes into a day under the real rules, by solving the day with those choices pinned down."""

from collections.abc import Sequence

from happviz.scenario.edit import with_activities
from happviz.scenario.model import Household, Scenario
from happviz.solvers.routing.problem import Visit

_PLAY = 20  # a pinned stop may still move by this share of the day, to spare some waiting


def pinned(scenario: Scenario, household: Household, visits: Sequence[Visit], timed: bool = True) -> Household | None:
    """The household with only the visited activities, each for its person, and if `timed`, at about its time.

    Any day of this household is a day of the real one, at the same cost. None if the visits do not allow that.
    """
    kept = {a: each for a, each in enumerate(household.activities) if scenario.everyday and each.at == household.home}
    for stop, first, last, person in visits:
        if stop.kind != "pick_up":
            activity, access = household.activities[stop.activity], scenario.access_time
            start = max(first, last - scenario.horizon // _PLAY) + access, last + access
            if household.people[person].name not in household.who(activity):
                return None
            who = activity.who if activity.together else (household.people[person].name,)
            kept[stop.activity] = activity.model_copy(
                update={"start": start if timed else activity.start, "who": who, "required": True}
            )
    met = {each.group or a for a, each in kept.items() if each.required}
    if any(each.required and (each.group or a) not in met for a, each in enumerate(household.activities)):
        return None
    return with_activities(household, [kept[a] for a in sorted(kept)])
