"""The one place in solvers/ that chooses between the paper's rules and everyday rules."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Household, Scenario
from happviz.solvers.everyday import engine as everyday_engine
from happviz.solvers.everyday import every_pattern as everyday_patterns
from happviz.solvers.outcome import EffortSteps, Performed, Steps
from happviz.solvers.paper import engine as paper_engine
from happviz.solvers.paper import every_pattern as paper_patterns
from happviz.solvers.programs.everyday import build_everyday_program
from happviz.solvers.programs.paper import build_paper_program
from happviz.solvers.programs.program import Program
from happviz.solvers.routing.everyday_relaxation import EverydayRelaxation
from happviz.solvers.routing.paper_relaxation import PaperRelaxation
from happviz.solvers.routing.problem import RoutingProblem
from happviz.solvers.routing.relaxation import RoutingRelaxation


class RuleSet(NamedTuple):
    """What the solvers have for one set of rules."""

    search: Callable[[Scenario, Household, Deadline, bool], Steps]  # the last argument asks for any plan first
    search_pinned: Callable[[Scenario, Household, Deadline], Steps]  # for a day that is narrowed to some routes
    search_patterns: Callable[[Scenario, Household, Sequence[Performed], Deadline], EffortSteps]
    steps_for_a_pattern: int  # of about a millisecond. Where that search needs more, a solve each is quicker
    program: Callable[[Scenario, Deadline, Sequence[int] | None], Program]
    relaxation: type[RoutingRelaxation]
    refused_engines: tuple[str, ...]
    has_capacity: bool
    search_plans_early: bool  # whether the search has plans before its proof
    needs_no_optional_stop: bool  # whether a day stays feasible without its optional activities, zones apart


PAPER = RuleSet(
    search=lambda scenario, household, deadline, _: paper_engine.search_in_steps(scenario, household, deadline),
    search_pinned=paper_engine.search_in_steps,
    search_patterns=paper_patterns.search_patterns,
    steps_for_a_pattern=80,
    program=build_paper_program,
    relaxation=PaperRelaxation,
    refused_engines=(),
    has_capacity=True,
    search_plans_early=False,
    needs_no_optional_stop=True,  # a tour that skips a stop can wait there instead
)
EVERYDAY = RuleSet(
    search=everyday_engine.search_in_steps,
    search_pinned=partial(everyday_engine.search_in_steps, short_try=math.inf),  # too narrow for the route bound to pay
    search_patterns=everyday_patterns.search_patterns,
    steps_for_a_pattern=500,
    program=lambda scenario, deadline, _: build_everyday_program(scenario, deadline),
    relaxation=EverydayRelaxation,
    refused_engines=("lagrangian", "appendix"),
    has_capacity=False,
    search_plans_early=True,
    needs_no_optional_stop=False,  # only an activity lets a passenger out, and so frees a seat
)


def rules_of(scenario: Scenario) -> RuleSet:
    """The rule set that a scenario asks for."""
    return EVERYDAY if scenario.everyday else PAPER


def build_program(scenario: Scenario, deadline: Deadline | None = None, room: Sequence[int] | None = None) -> Program:
    """The 0-1 program of a scenario. `room` is the capacity that other households have left."""
    return rules_of(scenario).program(scenario, deadline or Deadline(), room)


def routing_problem(scenario: Scenario, household: Household, deadline: Deadline) -> RoutingProblem | None:
    """The routing problem of a household's day, or None for a day that it declines."""
    return rules_of(scenario).relaxation(scenario, household).problem(deadline)
