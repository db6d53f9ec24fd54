"""The exact engine: each crew's best tours by dynamic programming, then the best combination of them."""

from collections.abc import Iterable

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan
from happviz.solvers.outcome import Outcome
from happviz.solvers.paper.combine import Option, combine, with_vehicles
from happviz.solvers.paper.duties import Duties, duties_of
from happviz.solvers.paper.labels import COST, Label, schedule
from happviz.solvers.paper.search import Search
from happviz.solvers.paper.tours import build_tour
from happviz.solvers.paper.travel import Tables, tables_for
from happviz.spacetime.crews import Crew, build_roster

_TOURS_KEPT = 20_000


def best_tours(scenario: Scenario, tables: Tables, crew: Crew, duties: Duties, deadline: Deadline) -> dict[int, Label]:
    """A crew's search, unless it was run before. An edit to one driver's day does not repeat the others'."""
    key = (crew[2:], duties, scenario.access_time)  # not the driver's name, nor the vehicles'
    found: dict[int, Label] | None = tables.tours.get(key)
    if found is None:
        found = Search(scenario, tables, crew, duties, deadline).run()
        if len(tables.tours) > 200 or sum(map(len, list(tables.tours.values()))) + len(found) > _TOURS_KEPT:
            tables.tours.clear()
        tables.tours[key] = found
    return found


def plan_of(scenario: Scenario, household: Household, chosen: Iterable[Option]) -> HouseholdPlan:
    """The plan that some options stand for."""
    tours = [build_tour(scenario, option.crew, option.vehicle, *schedule(option.trace)) for option in chosen]
    return HouseholdPlan(household.name, tuple(tours))


def solve_dp(scenario: Scenario, household: Household, deadline: Deadline, tables: Tables | None = None) -> Outcome:
    """One household's proven optimum. With tables that carry prices, the outcome's cost includes them.

    Raises OutOfTimeError or LimitError when the proof is out of reach.
    """
    tables = tables or tables_for(scenario)
    roster = build_roster(scenario, household)
    options: list[Option] = []
    for crew, duties in duties_of(roster):
        for mask, label in best_tours(scenario, tables, crew, duties, deadline).items():
            options += with_vehicles(roster, crew, label[COST], mask, label)
    chosen = combine(options, roster.required, deadline)
    if chosen is None:
        return Outcome("infeasible")
    cost = sum([option.cost for option in chosen])
    return Outcome("optimal", (plan_of(scenario, household, chosen),), cost=cost, bound=cost)
