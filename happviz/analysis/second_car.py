"""What one more car would save a household, and where that saving passes the car's own cost."""

from itertools import pairwise
from typing import NamedTuple

from happviz.analysis.restrict import proven
from happviz.analysis.sensitivity import vary
from happviz.analysis.varied_input import find_input
from happviz.runtime.deadline import Deadline
from happviz.scenario.cache_keys import kept_by_scenario
from happviz.scenario.edit import replaced
from happviz.scenario.model import Scenario
from happviz.scenario.plan import tidy
from happviz.scenario.result import Result

Point = tuple[float, float]


class Saving(NamedTuple):
    """The saving as one input varies, and each value at which it passes `price`, with whether the car pays above it."""

    path: str
    current: float | None
    points: list[Point]
    price: float
    stepwise: bool

    @property
    def flips(self) -> list[tuple[float, bool]]:
        """Exact for a price. For a time, the first value with the other answer."""
        return [
            (b if self.stepwise else tidy(a + (b - a) * (self.price - low) / (high - low)), high > self.price)
            for (a, low), (b, high) in pairwise(self.points)
            if (low > self.price) != (high > self.price)
        ]


def with_second_car(scenario: Scenario) -> Scenario:
    """The first household with a twin of its first vehicle, for all who may drive that."""
    household = scenario.households[0]
    first, twin = household.vehicles[0].name, household.vehicles[0].model_copy(update={"name": "second car"})
    people = tuple(
        person.model_copy(update={"drives": (*person.drives, twin.name)}) if first in person.drives else person
        for person in household.people
    )
    more = {"vehicles": (*household.vehicles, twin), "people": people}
    return replaced(scenario, ("households", 0), household.model_copy(update=more))


def with_value(scenario: Scenario, path: str, value: float) -> Scenario:
    """The scenario with another value of an input that can be varied."""
    scenario, varied = find_input(scenario, path)
    return varied.set(scenario, value)


@kept_by_scenario(800)
def solved(scenario: Scenario) -> Result | None:
    """The proven optimum, if there is a day. It is kept, since a slider goes to the values that a curve has tried."""
    return proven(scenario, Deadline(20))


def saving(scenario: Scenario, path: str, span: range, price: float, deadline: Deadline) -> Saving:
    """The optimal cost with the household's cars, less that with one more. Values with no day are left out."""
    _, varied = find_input(scenario, path)
    values: list[float] = list(span)
    if not (stepwise := varied.key == "every"):  # both costs are straight between their break points
        curves = [vary(each, path, span[0], span[-1], deadline) for each in (scenario, with_second_car(scenario))]
        values = sorted({value for curve in curves for regime in curve.regimes for value, _ in regime.points})
    points = []
    for value in values:
        deadline.check(f"{path} = {value:g}")
        one, two = solved(changed := varied.set(scenario, value)), solved(with_second_car(changed))
        points += [(value, tidy((one.cost or 0) - (two.cost or 0)))] if one and two else []
    return Saving(path, varied.value(scenario), points, price, stepwise)
