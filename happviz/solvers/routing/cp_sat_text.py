"""Writes a CP-SAT model in the text form of OR-Tools' cp_model.proto, with no need to import OR-Tools."""

import math
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import NamedTuple

Terms = list[tuple[int, int]]  # (variable, coefficient)
UNLIMITED = 1 << 40
_FINEST = 10**10  # so that even 10,000 rounded terms lose less than COST_TOLERANCE in all
_LARGEST_OBJECTIVE = 1 << 61


class Scale(NamedTuple):
    """CP-SAT's costs are whole numbers: ours times `factor`. If that is not `exact`, they are rounded down."""

    factor: float
    exact: bool

    def whole(self, cost: float) -> int:
        """A cost as CP-SAT sees it. It is no more than the real one, so that a lower bound stays one.

        An `exact` scale takes a cost for the fraction that lies within 1e-11 of it, far inside COST_TOLERANCE.
        """
        return round(cost * self.factor) if self.exact else math.floor(cost * self.factor)


def scale_for(costs: Collection[float], largest_total: float) -> Scale:
    """The least factor that makes some costs whole, such as 6 for halves and thirds; or else a very fine one.

    `largest_total` bounds the sum of the sizes of all terms of the objective, which must fit 64 bits when scaled.
    """
    room = _LARGEST_OBJECTIVE / max(1.0, largest_total)
    factor = 1
    for cost in costs:
        fraction = Fraction(cost).limit_denominator(10**6)
        factor = math.lcm(factor, fraction.denominator)
        if abs(fraction - cost) > 1e-11 + 4 * math.ulp(cost) or factor > min(room, _FINEST):
            return Scale(min(room, _FINEST), exact=False)
    return Scale(factor, exact=True)


class ModelText:
    """Variables are numbered from 0. A literal is a 0-1 variable x or its negation ~x."""

    def __init__(self, scale: Scale) -> None:
        self.scale = scale
        self._lines: list[str] = []
        self._objective: dict[int, int] = {}
        self._variables = self._constraints = 0

    def variable(self, low: int = 0, high: int = 1, cost: float = 0.0) -> int:
        """Add a variable that costs so much a unit, and give its number."""
        self._lines.append(f"variables{{domain:[{low},{high}]}}")
        if cost:
            self._objective[self._variables] = self.scale.whole(cost)
        self._variables += 1
        return self._variables - 1

    def add(self, kind: str, body: str, when: Iterable[int] = ()) -> int:
        """Add a constraint that holds `when` some literals do, and give its number."""
        self._lines.append(f"constraints{{enforcement_literal:{list(when)} {kind}{{{body}}}}}")
        self._constraints += 1
        return self._constraints - 1

    def between(self, terms: Terms, low: float, high: float = UNLIMITED, when: Iterable[int] = ()) -> None:
        """Keep a weighted sum between two whole numbers."""
        variables, coefficients = [x for x, _ in terms], [coefficient for _, coefficient in terms]
        self.add("linear", f"vars:{variables} coeffs:{coefficients} domain:[{int(low)},{int(high)}]", when)

    def at_least_one(self, literals: list[int]) -> None:
        """Some literal holds."""
        self.add("bool_or", f"literals:{literals}")

    def at_most_one(self, literals: list[int]) -> None:
        """No two literals hold."""
        self.add("at_most_one", f"literals:{literals}")

    def exactly_one(self, literals: list[int]) -> None:
        """One literal holds, and no other."""
        self.add("exactly_one", f"literals:{literals}")

    def text(self) -> str:
        """The whole model."""
        objective = f"objective{{vars:{list(self._objective)} coeffs:{list(self._objective.values())}}}"
        return " ".join([*self._lines, objective])
