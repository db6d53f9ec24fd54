"""The exact engine: each crew's best tours by dynamic programming, then the best combination of them."""

from collections.abc import Generator, Iterable
from itertools import repeat
from typing import cast

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.solvers.known_keys import require_known_keys
from happviz.solvers.outcome import NO_PLAN_EXISTS, Outcome, Steps, best_of_all, run_to_end
from happviz.solvers.paper.combine import Option, combine_in_steps, with_vehicles
from happviz.solvers.paper.duties import Duties, duties_of
from happviz.solvers.paper.labels import COST, Label, schedule
from happviz.solvers.paper.search import CrewSearch
from happviz.solvers.paper.tours import build_tour
from happviz.solvers.paper.travel import TravelTables, tables_for
from happviz.spacetime.crews import Crew, build_roster

_TOURS_KEPT, _SEARCHES_KEPT = 20_000, 200

# The search's last word is a bound too: no plan is cheaper. Capacity and storage only forbid plans, so ignoring them
# keeps that true.
KNOWN_KEYS = {
    "settings": "horizon travel_cost waiting_cost access_time capacity_period",
    "nodes": "through",
    "links": "origin destination time two_way cost times capacity storage",
    "households": "home",
    "vehicles": "seats leave_time park_time home",
    "people": "drives rides_with vehicle_cost depart home_by travel_budget",
    "activities": "at who start end duration benefit required group pickup_at",
}


def best_tours(
    scenario: Scenario, tables: TravelTables, crew: Crew, duties: Duties, deadline: Deadline
) -> Generator[None, None, dict[int, Label]]:
    """A crew's search, step by step, unless it was run before. An edit to one driver's day does not repeat the others'.

    A search that is remembered still yields once for each of its steps. Otherwise what was solved before would change
    which method has its turn when, and so which of two equally good plans is given.
    """
    key = (crew._replace(driver="", vehicles=()), duties, scenario.access_time)  # alike drivers share a search
    if (kept := tables.tours.get(key)) is not None:
        found, steps = kept
        yield from repeat(None, steps)
        return cast(dict[int, Label], found)
    search, steps = CrewSearch(scenario, tables, crew, duties, deadline), 0
    for _ in search.steps():
        steps += 1
        yield None
    held = sum(len(tours) for tours, _ in list(tables.tours.values()))
    if len(tables.tours) > _SEARCHES_KEPT or held + len(search.best) > _TOURS_KEPT:
        tables.tours.clear()
    tables.tours[key] = search.best, steps
    return search.best


def plan_of(scenario: Scenario, household: Household, chosen: Iterable[Option]) -> HouseholdPlan:
    """The plan that some options stand for."""
    tours = [build_tour(scenario, option.crew, option.vehicle, *schedule(option.trace)) for option in chosen]
    return HouseholdPlan(household.name, tuple(tours))


def _solve(
    scenario: Scenario, household: Household, deadline: Deadline, tables: TravelTables
) -> Generator[None, None, Outcome]:
    require_known_keys("The dp engine", KNOWN_KEYS, scenario, household)
    roster = build_roster(scenario, household)
    options: list[Option] = []
    for crew, duties in duties_of(roster):
        tours = yield from best_tours(scenario, tables, crew, duties, deadline)
        for mask, label in tours.items():
            options += with_vehicles(roster, crew, label[COST], mask, label)
    chosen = yield from combine_in_steps(options, roster.required, deadline)
    if chosen is None:
        return NO_PLAN_EXISTS
    return best_of_all((plan_of(scenario, household, chosen),), sum([option.cost for option in chosen]))


def search_in_steps(scenario: Scenario, household: Household, deadline: Deadline) -> Steps:
    """The search as a method that can be paused. Its only news is the answer.

    Raises OutOfTimeError, LimitError, or InputError for a day with a key that it does not know.
    """
    outcome = yield from _solve(scenario, household, deadline, tables_for(scenario))
    yield outcome


def solve_dp(
    scenario: Scenario, household: Household, deadline: Deadline, tables: TravelTables | None = None
) -> Outcome:
    """The same with no pause. With tables that carry prices, the outcome's cost includes them."""
    return run_to_end(_solve(scenario, household, deadline, tables or tables_for(scenario)))
