"""Keys for what is worked out from a scenario and kept.

Two scenarios are equal if their keys and rows are. That leaves out the imported network and the notes on how they
were read, so a scenario alone is not a safe key: the same trips may lie on other streets, or have other zones.
"""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import Concatenate, ParamSpec, TypeVar

from happviz.scenario.model import Scenario

P = ParamSpec("P")
T = TypeVar("T")


def cache_key(scenario: Scenario) -> Hashable:
    """A value that is equal for two scenarios only if their networks and notes are equal too."""
    return scenario, _beyond_equality(scenario)


def _beyond_equality(scenario: Scenario) -> Hashable:
    return scenario.notes, scenario.geography.cache_key if scenario.geography else None


def kept_by_scenario(
    most: int,
) -> Callable[[Callable[Concatenate[Scenario, P], T]], Callable[Concatenate[Scenario, P], T]]:
    """As `lru_cache(most)`, for a function whose first argument is a scenario. Nobody may change what it returns."""

    def decorate(function: Callable[Concatenate[Scenario, P], T]) -> Callable[Concatenate[Scenario, P], T]:
        @lru_cache(most)
        def kept(_key: Hashable, scenario: Scenario, /, *args: P.args, **kwargs: P.kwargs) -> T:
            return function(scenario, *args, **kwargs)

        @wraps(function)
        def look_up(scenario: Scenario, /, *args: P.args, **kwargs: P.kwargs) -> T:
            return kept(_beyond_equality(scenario), scenario, *args, **kwargs)  # type: ignore[arg-type]

        return look_up

    return decorate
