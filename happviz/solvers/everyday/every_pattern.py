"""The effort of every pattern from one search, under everyday rules."""

from collections.abc import Generator, Sequence

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Household, Scenario
from happviz.solvers.everyday.indexed_household import IndexedHousehold
from happviz.solvers.everyday.lone_traveller import lone_efforts, travels_alone
from happviz.solvers.everyday.person_bound import TooWideError
from happviz.solvers.outcome import Efforts, Performed


def search_patterns(
    scenario: Scenario, household: Household, sets: Sequence[Performed], deadline: Deadline
) -> Generator[None, None, Efforts | None]:
    """Each pattern's effort, with a pause after each step of work; None for a day that it does not suit."""
    indexed = IndexedHousehold(scenario, household, deadline)
    try:
        if travels_alone(indexed):
            return (yield from lone_efforts(indexed, sets))
    except TooWideError:
        pass
    return None
