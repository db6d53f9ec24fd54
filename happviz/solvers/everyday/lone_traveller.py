"""The effort of every pattern of someone who lives alone, from one dynamic program.

`PersonBound` works out a person's cheapest rest of the day for each set of activities that is left to do, so all
patterns share its tables. In general that is only a bound. Here it is the effort itself, because nothing that it
leaves out applies:

| It leaves out | Which does not apply, since |
|---|---|
| Who has the car, seats, lifts, and meeting for a joint activity | there is one person |
| `after` | no activity has one |
| Timetables, and times that change through the day | each trip can be begun at any step, and takes the same time |
| That a tour keeps its vehicle | the person's vehicles differ only in name |
| That only a stop opens a way through a zone | no activity is in a zone |

So any day that it prices can be lived as it is. It keeps no plans, and the search writes one when it is asked for.
"""

import math
from collections.abc import Iterable
from functools import partial

from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import performing
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.solvers.everyday.bit_sets import mask_of
from happviz.solvers.everyday.engine import search_in_steps
from happviz.solvers.everyday.indexed_household import HOME, IndexedHousehold
from happviz.solvers.everyday.person_bound import RESTING, PersonBound, Position
from happviz.solvers.everyday.travel_bounds import TravelBounds
from happviz.solvers.known_keys import unknown_keys
from happviz.solvers.outcome import NO_DAY, Effort, EffortSteps, Performed

KNOWN_KEYS = {
    "settings": "rules horizon travel_cost waiting_cost early_cost late_cost access_time capacity_period",
    "nodes": "through",
    "modes": "factor cost",
    "links": "origin destination time two_way times capacity storage mode fare every departs",
    "lines": "stops run_times mode every first last departs fare two_way",
    "households": "home",
    "vehicles": "seats mode running_cost",
    "people": "drives vehicle_cost depart home_by modes",
    "activities": "at who start end duration benefit required group together prefer early_cost late_cost",
}
_MOST_KNOWN = 600_000  # about 300 MB


def travels_alone(household: IndexedHousehold) -> bool:
    """Whether the conditions above hold."""
    if len(household.people) != 1 or household.zones or unknown_keys(KNOWN_KEYS, household.scenario, household.source):
        return False
    (person,) = household.people
    tables = [person.own_trips or [], *(household.vehicles[v].trips for v in person.drives)]
    trips = (trip for table in tables for row in table for ways in row for trip in ways)
    any_time = all(trip.first <= trip.lead and trip.due + trip.lead >= household.scenario.horizon for trip in trips)
    return any_time and len({household.twins[v] for v in person.drives}) <= 1


def lone_efforts(household: IndexedHousehold, sets: Iterable[Performed]) -> EffortSteps:
    """The effort of each of some sets. Raises TooWideError."""
    number_of = {activity.name: a for a, activity in enumerate(household.source.activities)}
    travel, everything = TravelBounds(household, 0), mask_of(number_of.values())
    program = PersonBound(travel, [0.0] * len(number_of), required=everything, most_known=_MOST_KNOWN)
    at_home, in_reach = Position(RESTING, HOME, 0), travel.in_reach(HOME, 0)
    for performed in sets:
        todo = mask_of(map(number_of.__getitem__, performed))
        cost = math.inf if todo & ~in_reach else program.rest_of_day(at_home, todo, 0)
        yield performed, NO_DAY if cost == math.inf else Effort(cost, cost, partial(_plan, performed))


def _plan(performed: Performed, scenario: Scenario, household: Household) -> HouseholdPlan:
    *_, last = filter(None, search_in_steps(scenario, performing(household, performed), Deadline()))
    return last.plans[0]
