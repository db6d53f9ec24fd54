"""The size of a scenario's 0-1 program, where it can be counted quickly."""

from collections import Counter

from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.runtime.in_browser import cpu_seconds
from happviz.scenario.cache_keys import kept_by_scenario
from happviz.scenario.edit import without_benefits
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.solvers.rule_sets import build_program

TOO_LARGE = "This 0-1 program is too large to count at each edit."
_COUNTING_SECONDS = 0.3  # a program that takes longer to build is not counted


@kept_by_scenario(32)
def _size_rows(scenario: Scenario) -> list[dict[str, object]]:
    """Table rows that count the 0-1 program's variables and constraints, or none if it is too large to build quickly.

    If the machine was only busy, it raises OutOfTimeError, so that nothing is kept.
    """
    began = cpu_seconds()
    try:
        program = build_program(scenario, Deadline(_COUNTING_SECONDS))
    except LimitError:
        return []
    except OutOfTimeError:
        if cpu_seconds() - began < _COUNTING_SECONDS / 2:
            raise
        return []
    counts = {"Binary variables": len(program.costs), **Counter(row.family for row in program.constraints)}
    return [{"The model's size": name, "count": f"{count:,}"} for name, count in counts.items()]


def size_rows(scenario: Scenario) -> list[dict[str, object]]:
    """Table rows with the number of variables, and of constraints in each family. None if counting takes too long."""
    try:
        return _size_rows(without_benefits(scenario, *scenario.households))
    except OutOfTimeError:
        return []
