"""The effort of every pattern from one search for each crew, under the paper's rules.

The search for the best day keeps tours apart only by what matters to other crews, and forgets an optional goal once it
is out of reach. Both rest on its benefit being in the tour's cost. Here there are no benefits, so every goal is kept,
and each of a group's alternatives leaves a mark. Then:

- A label is compared only with those that have done the same activities. Whatever completes the one that is dropped
  completes the other to the same pattern, at no more cost (labels.py). So each pattern keeps a cheapest tour.
- A tour is dropped for missing a goal only if that goal is required, and so in every pattern.
- No rule asks whether a smaller pattern is feasible, or compares the costs of two patterns.
"""

import math
from collections.abc import Sequence
from functools import partial

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Household, Scenario
from happviz.solvers.known_keys import require_known_keys
from happviz.solvers.outcome import NO_DAY, Effort, EffortSteps, Performed
from happviz.solvers.paper.combine import Option, combine_every_way, with_vehicles
from happviz.solvers.paper.duties import duties_of
from happviz.solvers.paper.engine import KNOWN_KEYS, best_tours, plan_of
from happviz.solvers.paper.labels import COST
from happviz.solvers.paper.travel import tables_for
from happviz.spacetime.crews import Roster, build_roster, union


def _bits_of_activities(roster: Roster) -> dict[str, int]:
    """An activity's own goal, or for one of several alternatives a new bit, after all of the roster's."""
    bits, unused = {}, 1 << (len(roster.goals) + len(roster.people) + len(roster.vehicles))
    for goal, activities in roster.goals.items():
        for activity in activities:
            bits[activity.name] = goal if len(activities) == 1 else unused
            unused <<= len(activities) > 1
    return bits


def search_patterns(
    scenario: Scenario, household: Household, sets: Sequence[Performed], deadline: Deadline
) -> EffortSteps:
    """The effort of each of some sets, all at the end. Raises OutOfTimeError or LimitError."""
    require_known_keys("The dp engine", KNOWN_KEYS, scenario, household)
    roster, tables = build_roster(scenario, household), tables_for(scenario)
    bits = _bits_of_activities(roster)
    marks = tuple((name, bit) for name, bit in bits.items() if bit not in roster.goals)
    told_apart = union([*roster.goals, *bits.values()])
    options: list[Option] = []
    for crew, duties in duties_of(roster):
        every_duty = duties._replace(told_apart=told_apart, marks=marks)
        tours = yield from best_tours(scenario, tables, crew, every_duty, deadline)
        for mask, label in tours.items():
            options += with_vehicles(roster, crew, label[COST], mask, label)
    combined = yield from combine_every_way(options, roster.required, told_apart, deadline)
    goal_of = {activity.name: goal for goal, activities in roster.goals.items() for activity in activities}
    for performed in sets:
        done = union(goal_of[name] | bits[name] for name in performed)
        yield performed, _effort(combined[done]) if done in combined else NO_DAY


def _effort(chosen: Sequence[Option]) -> Effort:
    cost = math.fsum([option.cost for option in chosen])
    return Effort(cost, cost, partial(plan_of, chosen=chosen))
