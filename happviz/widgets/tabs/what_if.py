"""The tab that draws the best cost against any one input."""

from happviz.analysis.sensitivity import Sensitivity, vary
from happviz.analysis.sweep_choices import other_inputs, range_around
from happviz.analysis.titles import input_title
from happviz.figures.cost_curve import cost_curve
from happviz.runtime.deadline import Deadline
from happviz.widgets.solver import Solver
from happviz.widgets.tab_panel import TabPage


def sweep(page: TabPage, solver: Solver) -> None:
    """A choice of input, and the best cost at each value near its present one. No sweep runs unasked."""
    result = solver.result
    page.text("Choose an input, such as a preferred time or the time between buses, to see the best cost near it.")
    inputs = {path: input_title(result.scenario, path) for path in other_inputs(result.scenario)}
    if not (path := page.choice("Vary", {"": "(choose an input)", **inputs})):
        return

    def around_its_value(deadline: Deadline) -> Sensitivity:
        return vary(result.scenario, path, *range_around(result, path, deadline), deadline)

    page.figure(cost_curve, page.compute((result.scenario, path), around_its_value))
