"""What activities and inputs are called in sentences and figures: "benefit of swim (a4)" for the path "a4.benefit"."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from happviz.formats.scenarios.columns import label_for
from happviz.scenario.edit import replaced
from happviz.scenario.model import Activity, Scenario
from happviz.scenario.plan import HouseholdPlan, Leg
from happviz.scenario.words import activity_titles

_INPUT_WORDS = {
    "start": "window to begin",
    "start_first": "earliest begin",
    "start_last": "latest begin",
    "end": "window to end",
    "end_first": "earliest end",
    "end_last": "latest end",
    "prefer": "preferred time",
    "every": "time between departures",
    "home_by": "time to be home",
}


def title_of(scenario: Scenario, name: str) -> str:
    """The title of the activity "a4" or "H2.a4". Any other name, or one that households title differently, is kept."""
    found = set()
    for household in scenario.households:
        own = name.removeprefix(f"{household.name}.")
        if any(activity.name == own for activity in household.activities):
            title = activity_titles(household, scenario.description)[own]
            found.add(name if title == own else title if own == name else f"{title} of {household.name}")
    return found.pop() if len(found) == 1 else name


def input_title(scenario: Scenario, path: str) -> str:
    """The input at a path in words, such as "benefit of swim (a4)" or "waiting cost"."""
    name, _, key = path.strip().rpartition(".")
    words = _INPUT_WORDS.get(key) or label_for(key)
    return f"{words} of {title_of(scenario, name)}" if name else words


def retitled_activity(activity: Activity, titles: Mapping[str, str]) -> Activity:
    """A copy that goes by its title, for putting in words."""
    after = tuple(titles.get(name, name) for name in activity.after)
    return activity.model_copy(update={"name": titles[activity.name], "after": after})


def retitled_household(scenario: Scenario, h: int) -> Scenario:
    """A copy in which the activities of the household with the index `h` go by their titles."""
    household = scenario.households[h]
    titles = activity_titles(household, scenario.description)
    activities = tuple(retitled_activity(activity, titles) for activity in household.activities)
    return replaced(scenario, ("households", h, "activities"), activities)


def retitled_legs(legs: Iterable[Leg], titles: Mapping[str, str]) -> tuple[Leg, ...]:
    """Copies that name each activity by its title."""
    return tuple(leg._replace(activity=titles[leg.activity]) if leg.activity else leg for leg in legs)


def retitled_plan(plan: HouseholdPlan, titles: Mapping[str, str]) -> HouseholdPlan:
    """A copy that names each activity by its title."""
    tours = tuple(replace(tour, legs=retitled_legs(tour.legs, titles)) for tour in plan.tours)
    people = tuple(replace(day, legs=retitled_legs(day.legs, titles)) for day in plan.people)
    return HouseholdPlan(plan.name, tours, people)
