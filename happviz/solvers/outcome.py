"""What an engine gives back."""

from typing import NamedTuple

from happviz.scenario.plan import HouseholdPlan
from happviz.scenario.result import Iteration, Status, Toll

TIGHTEN = "Narrow the windows, name who does each activity, or drop some optional ones."


class Outcome(NamedTuple):
    """An engine's claim, before the checker has seen it."""

    status: Status
    plans: tuple[HouseholdPlan, ...] = ()
    cost: float | None = None
    bound: float | None = None
    notes: tuple[str, ...] = ()
    history: tuple[Iteration, ...] = ()
    tolls: tuple[Toll, ...] = ()
    partial: tuple[HouseholdPlan, ...] = ()
    failures: tuple[str, ...] = ()
    engine: str = ""  # where it is not the one that was asked for
