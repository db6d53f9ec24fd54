"""A 0-1 program in plain lists that any solver can take."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from happviz.scenario.plan import HouseholdPlan

Terms = list[tuple[int, float]]  # (variable, coefficient)


class Constraint(NamedTuple):
    """One row, with the family of equations it belongs to."""

    family: str
    terms: Terms
    sense: Literal["=", "<="]
    bound: float


@dataclass
class Program:
    """Binary variables with their costs, and constraints.

    Ties are broken against the variables in `effort`. No plan's effort adds up to more than `most_effort`.
    """

    costs: list[float] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    effort: dict[int, int] = field(default_factory=dict)
    most_effort: int = 0

    def variable(self, cost: float) -> int:
        """Add a variable and return its index."""
        self.costs.append(cost)
        return len(self.costs) - 1

    def limit(self, family: str, variables: Iterable[int], sense: Literal["=", "<="], bound: float = 1) -> None:
        """Bound a plain sum of variables. A row that cannot bind is left out."""
        terms: Terms = [(variable, 1) for variable in variables]
        if sense == "=" or len(terms) > bound:
            self.constraints.append(Constraint(family, terms, sense, bound))

    def plans(self, chosen: Collection[int]) -> tuple[HouseholdPlan, ...]:
        """The plan that a set of chosen variables stands for."""
        raise NotImplementedError
