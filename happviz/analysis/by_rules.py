"""How an infeasible day is explained under each set of rules. This is the package's one choice between them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from happviz.analysis.conflict_words import TravelFacts, car_facts, mode_facts
from happviz.analysis.mode_repairs import repairs_by_other_modes, repairs_by_switching_rules
from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Scenario
from happviz.scenario.result import Repair


class ExplanationRules(NamedTuple):
    """The parts of an explanation that depend on the rules."""

    travel_facts: TravelFacts
    # Repairs that change how people travel, for the households with these indices.
    mode_repairs: Callable[[Scenario, list[int], Deadline], Iterator[Repair]]
    # The sentences that are added when there is such a repair.
    mode_repair_reasons: tuple[str, ...]
    # Whether such a repair is offered before one that moves a limit by more than a quarter of an hour.
    mode_repairs_beat_long_shifts: bool
    # Whether an activity that nobody must do can make a day feasible, as a place to change from a car to walking.
    optional_activities_can_help: bool


_BY_RULES = {
    "paper": ExplanationRules(
        travel_facts=car_facts,
        mode_repairs=repairs_by_switching_rules,
        mode_repair_reasons=(
            "The paper's rules are in the way: everyday rules let people walk, hand over a car and share lifts.",
        ),
        mode_repairs_beat_long_shifts=False,
        optional_activities_can_help=False,
    ),
    "everyday": ExplanationRules(
        travel_facts=mode_facts,
        mode_repairs=repairs_by_other_modes,
        mode_repair_reasons=(),
        mode_repairs_beat_long_shifts=True,
        optional_activities_can_help=True,
    ),
}


def explanation_rules(scenario: Scenario) -> ExplanationRules:
    """The parts that go with a scenario's rules."""
    return _BY_RULES[scenario.rules]
