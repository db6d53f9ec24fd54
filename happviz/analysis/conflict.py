"""Why a day is infeasible: a smallest set of requirements that conflict, and the smallest change that mends it."""

import math
from collections.abc import Collection
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from happviz.analysis.by_rules import explanation_rules
from happviz.analysis.clash_picture import clash_of
from happviz.analysis.conflict_words import conflict_words
from happviz.analysis.limits import Conflict, Easing, Goal, Limit, limits_of
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.clash import Clash
from happviz.scenario.document import written
from happviz.scenario.edit import path_of, replaced, value_at, with_activities
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.schema import table_at
from happviz.solvers.household import has_a_day
from happviz.solvers.stages import solve_in_stages
from happviz.spacetime.crews import build_roster

_MOST_SETS_TRIED = 400
_MOST_CONFLICTS = 10
_SLIGHT_SECONDS = 900


class Explanation(NamedTuple):
    """Sentences, and changes (as `happviz.load` takes them) after which the day was solved."""

    reasons: tuple[str, ...]
    repair: dict[str, Any]
    slight: bool = False  # the changes give up no activity, and move nothing by more than a quarter of an hour
    clash: Clash | None = None  # the first conflict, in short


class FeasibilityQuestions:
    """Feasibility questions about the household with the index `h`. Costs play no part, so each is quick."""

    def __init__(self, scenario: Scenario, h: int, deadline: Deadline) -> None:
        links = tuple(link if link.cost is None else link.model_copy(update={"cost": None}) for link in scenario.links)
        self.scenario = scenario.model_copy(update={"waiting_cost": 0.0, "links": links})
        self.h, self.deadline = h, deadline
        roster = build_roster(scenario, scenario.households[h])
        self.goals = [goal for bit, goal in roster.goals.items() if bit & roster.required]

    def _with_only(self, goals: Collection[Goal], scenario: Scenario) -> Household:
        """The household, of which only these goals are required."""
        household, names = scenario.households[self.h], {activity.name for goal in goals for activity in goal}
        keep_others = explanation_rules(scenario).optional_activities_can_help
        optional = {"required": False, "benefit": 0.0}
        kept = [
            a.model_copy(update={"prefer": None, **({} if a.name in names else optional)})
            for a in household.activities
            if a.name in names or keep_others
        ]
        return with_activities(household, kept)

    def feasible(self, goals: Collection[Goal], scenario: Scenario | None = None) -> bool:
        """Whether these goals alone can be met."""
        self.deadline.check("looking for the conflict")
        scenario = scenario or self.scenario
        return has_a_day(scenario, self._with_only(goals, scenario), self.deadline)

    def conflict(self) -> Conflict:
        """The fewest goals that conflict, and the limits without any one of which they would not."""
        goals = next(([goal] for goal in self.goals if not self.feasible([goal])), self.goals)
        for goal in list(goals) if len(goals) > 1 else ():
            if not self.feasible(rest := [other for other in goals if other != goal]):
                goals = rest
        for size in range(2, len(goals)):
            if math.comb(len(self.goals), size) > _MOST_SETS_TRIED:
                break
            if fewer := next((some for some in combinations(self.goals, size) if not self.feasible(some)), None):
                goals = list(fewer)
                break
        names, scenario, limits = {a.name for goal in goals for a in goal}, self.scenario, []
        for limit in limits_of(scenario, self.h):
            if "activities" not in limit.rows[0] or value_at(scenario, limit.rows[0]).name in names:
                without = limit.eased(scenario, limit.most_ease(self.scenario))
                if self.feasible(goals, without):
                    limits.append(limit)
                else:
                    scenario = without
        return Conflict(goals, limits, scenario)

    def least_ease(self, limit: Limit, goals: Collection[Goal], scenario: Scenario) -> Easing | None:
        """The smallest easing of one limit that lets the goals be met, by doubling and then bisection."""

        def works(by: int) -> bool:
            return self.feasible(goals, eased(scenario, limit, by))

        most, low, high = limit.most_ease(self.scenario), 0, 1
        if not works(most):
            return None
        while high < most and not works(high):
            low, high = high, min(most, 2 * high)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if works(middle) else (middle, high)
        return Easing(high, limit)

    def best_ease(self, conflict: Conflict) -> Easing | None:
        """The least change that mends the day, or failing that this conflict. Windows and deadlines come first."""
        for goals, scenario in (
            (self.goals, self.scenario),
            (conflict.goals, self.scenario),
            (conflict.goals, conflict.alone),
        ):
            for times in (True, False):
                eases = (self.least_ease(limit, goals, scenario) for limit in conflict.limits if limit.is_time == times)
                if best := min(filter(None, eases), key=lambda ease: ease.by, default=None):
                    return best
        return None

    def clash(self, conflict: Conflict) -> Clash:
        """A conflict in short, with the plan that overruns its last time limit by least, if one is found in time."""
        limits = sorted((each for each in conflict.limits if each.is_time), key=lambda each: (each.side, each.value))
        with suppress(OutOfTimeError, LimitError):
            for limit in reversed(limits):
                if ease := self.least_ease(limit, conflict.goals, conflict.alone):
                    tight = eased(conflict.alone, limit, ease.by)
                    household = self._with_only(conflict.goals, tight)
                    plans = solve_in_stages(tight, household, self.deadline.at_most(1)).plans
                    return clash_of(self.scenario, self.h, conflict, ease, plans[0] if plans else None)
        return clash_of(self.scenario, self.h, conflict, None, None)


def eased(scenario: Scenario, limit: Limit, by: int) -> Scenario:
    """A limit eased. A deadline that moves past the horizon takes it along."""
    scenario = limit.eased(scenario, by)
    late = limit.key == "home_by" and limit.value + by > scenario.horizon
    return replaced(scenario, ("horizon",), limit.value + by) if late else scenario


def explain_household(scenario: Scenario, h: int, deadline: Deadline) -> Explanation | None:
    """The conflicts of the household with the index `h`, and a repair if one is found. None if it has a day."""
    questions = FeasibilityQuestions(scenario, h, deadline)
    travel_facts = explanation_rules(scenario).travel_facts
    reasons: list[str] = []
    repaired, changed, slight = scenario, [], True
    clash = None
    try:
        if questions.feasible(questions.goals):
            return None
        for _ in range(_MOST_CONFLICTS):
            conflict = questions.conflict()
            reasons += conflict_words(repaired, repaired.households[h], conflict, travel_facts)
            clash = clash or questions.clash(conflict)
            if ease := questions.best_ease(conflict):
                by, limit = ease
                repaired, slight = eased(repaired, limit, by), slight and by * scenario.step_seconds <= _SLIGHT_SECONDS
                changed += [(*row, limit.key) for row in limit.rows]
                if repaired.horizon != scenario.horizon:
                    changed.append(("horizon",))
            else:
                names, slight = [activity.name for activity in scenario.households[h].activities], False
                for activity in conflict.goals[-1]:
                    changed.append(("households", h, "activities", names.index(activity.name), "required"))
                    repaired = replaced(repaired, changed[-1], False)
            questions = FeasibilityQuestions(repaired, h, deadline)
            if questions.feasible(questions.goals):
                repair = {
                    path_of(scenario, where): written(
                        table_at(where[:-1]), str(where[-1]), value_at(repaired, where), scenario.clock
                    )
                    for where in changed
                }
                return Explanation(tuple(reasons), repair, slight, clash)
    except (OutOfTimeError, LimitError):
        reasons.append("The search for the cause was cut short. Try it with fewer required activities.")
    return Explanation(tuple(reasons), {}, clash=clash)
