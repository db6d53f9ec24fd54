"""How hard the engines work on a scenario."""

from collections.abc import Iterable
from typing import NamedTuple

from happviz.runtime.deadline import Deadline, Progress
from happviz.scenario.edit import replaced
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.solvers.engines import run_engine
from happviz.solvers.paper.duties import duties_of
from happviz.solvers.paper.search import CrewSearch
from happviz.solvers.paper.travel import forget_tables, tables_for
from happviz.spacetime.crews import build_roster


class Lap(NamedTuple):
    """One engine's time on a scenario, and how it ended."""

    engine: str
    seconds: float | None
    ending: str


def first_activities(scenario: Scenario, count: int) -> Scenario:
    """The scenario with only the first activities of its first household."""
    return replaced(scenario, ("households", 0, "activities"), scenario.households[0].activities[:count])


def states_needed(scenario: Scenario) -> int:
    """The most states that the dp engine creates for any one car of the first household."""
    counts = [0]
    for crew, duties in duties_of(build_roster(scenario, scenario.households[0])):
        search = CrewSearch(scenario, tables_for(scenario), crew, duties, Deadline())
        search.run()
        counts.append(search.states)
    return max(counts)


def race(scenario: Scenario, engines: Iterable[str], seconds: float, progress: Progress | None = None) -> list[Lap]:
    """Each engine from a cold start, with so many seconds at most."""
    laps = []
    for engine in engines:
        forget_tables()
        try:
            result = run_engine(scenario, engine, seconds, progress)
        except LimitError:
            laps.append(Lap(engine, None, "refused as too large"))
            continue
        cost = f"cost {amount(result.cost or 0)}"
        endings = {
            "optimal": cost,
            "feasible": f"{cost}, unproven",
            "infeasible": "infeasible",
            "unknown": "out of time",
        }
        laps.append(Lap(engine, result.seconds, endings[result.status]))
    return laps
