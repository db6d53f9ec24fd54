"""Scenarios in which some decisions are already made, and proven solves of them."""

from collections.abc import Collection, Mapping

from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import replaced, with_activities
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Activity, Scenario
from happviz.scenario.result import Result
from happviz.solvers.engines import run_engine
from happviz.solvers.outcome import TIGHTEN

ActivityIndex = tuple[int, int]  # an activity, by the index of its household and its own
Outcomes = Collection[str | None]  # who may end up doing it; None is nobody


def all_activities(scenario: Scenario) -> dict[ActivityIndex, Activity]:
    """Every activity of every household."""
    return {(h, i): a for h, household in enumerate(scenario.households) for i, a in enumerate(household.activities)}


def anyone(scenario: Scenario, key: ActivityIndex) -> tuple[str, ...]:
    """The names of those who may do an activity. The first person of a joint one stands for them all."""
    household = scenario.households[key[0]]
    activity = household.activities[key[1]]
    who = household.who(activity)
    return who[:1] if activity.together else who


def performer(result: Result, scenario: Scenario, key: ActivityIndex) -> str | None:
    """Who does one of `scenario`'s activities in a result."""
    done = result.households[key[0]].participants.get(scenario.households[key[0]].activities[key[1]].name, ())
    return next((name for name in anyone(scenario, key) if name in done), None)


def restrict(scenario: Scenario, allowed: Mapping[ActivityIndex, Outcomes]) -> Scenario | None:
    """The scenario whose plans are those with an allowed outcome for each given activity; None if plainly none is."""
    for h in {h for h, _ in allowed}:
        activities = scenario.households[h].activities
        groups: dict[object, list[int]] = {}
        for i, activity in enumerate(activities):
            groups.setdefault(activity.group or i, []).append(i)
        kept: dict[int, Activity] = {}
        for group in groups.values():
            forced = [i for i in group if None not in allowed.get((h, i), [None])]
            required = bool(forced) or any(activities[i].required for i in group)
            for i in forced or group:
                who = tuple(name for name in anyone(scenario, (h, i)) if name in allowed.get((h, i), [name]))
                if who:
                    same = (h, i) not in allowed and required == activities[i].required
                    update = {"who": activities[i].who if activities[i].together else who, "required": required}
                    kept[i] = activities[i] if same else activities[i].model_copy(update=update)
            if len(forced) > 1 or (required and not any(i in kept for i in group)):
                return None
        scenario = replaced(
            scenario, ("households", h), with_activities(scenario.households[h], [kept[i] for i in sorted(kept)])
        )
    return scenario


def decided(scenario: Scenario, performed: Mapping[ActivityIndex, bool]) -> Scenario | None:
    """The scenario with some activities forced and others ruled out."""
    return restrict(scenario, {key: anyone(scenario, key) if yes else [None] for key, yes in performed.items()})


def proven(scenario: Scenario | None, deadline: Deadline, engine: str = "auto") -> Result | None:
    """The optimum, or None if there is no feasible day. Exact answers cannot be built on anything less."""
    if scenario is None:
        return None
    deadline.report("solving variations of the day")
    result = run_engine(scenario, engine, deadline.left, deadline.report) if deadline.left > 0 else None
    if result is None or result.status not in ("optimal", "infeasible"):
        raise LimitError(f"This needs several proven optima, and they are out of reach within the limits. {TIGHTEN}")
    return result if result.households else None
