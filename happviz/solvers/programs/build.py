"""The 0-1 program of a scenario, under its own rules."""

from collections.abc import Sequence

from happviz.runtime.deadline import Deadline
from happviz.scenario.model import Scenario
from happviz.solvers.programs.everyday import build_everyday_program
from happviz.solvers.programs.paper import build_paper_program
from happviz.solvers.programs.program import Program


def build_program(scenario: Scenario, deadline: Deadline | None = None, room: Sequence[int] | None = None) -> Program:
    """`room` is the capacity that other households have left."""
    if scenario.everyday:
        return build_everyday_program(scenario, deadline or Deadline())
    return build_paper_program(scenario, deadline, room)
