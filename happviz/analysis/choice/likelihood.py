"""Maximum likelihood for a conditional logit, in plain Python, with an account of what the data cannot give.

An alternative's utility is its attributes times the coefficients. The log-likelihood is concave, so Newton's method
finds its top. Two things can leave a coefficient without a value:

1. *No variation.* Only differences between a case's alternatives count. Where these do not span all attributes, some
   directions leave the likelihood flat.
2. *Separation.* Some direction makes alternatives that nobody chose ever less likely, as when everyone chose an
   activity. The likelihood then rises without end, to that of the data without those alternatives. So they are taken
   out, and what was known only through them has no variation left.

A sum of coefficients has a value exactly if no flat direction changes it. That is `Fit.gives`.
"""

import math
from collections.abc import Sequence
from operator import add, mul, sub
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError

Vector = Sequence[float]
Matrix = list[list[float]]
_MOST_STEPS = 200
_CONVERGED = 1e-10  # twice the rise in log-likelihood that a further step promises
_VANISHED = 1e-7  # the expected number of choices of an alternative, below which it may be separated
_DEPENDENT = 1e-10  # the share of an attribute's variation that the earlier ones may leave unexplained
_ZERO = 1e-7


class Case(NamedTuple):
    """Some alternatives, each as its attributes, and how often each was chosen by those who faced just these."""

    alternatives: Sequence[Vector]
    chosen: Sequence[int]


class Fit(NamedTuple):
    """The top of the likelihood. `coefficients` and `covariance` mean something only in sums that the fit `gives`."""

    coefficients: list[float]
    covariance: Matrix
    log_likelihood: float
    flat_directions: Matrix

    def gives(self, weights: Vector) -> bool:
        """Whether the data fix this weighted sum of the coefficients."""
        return all(abs(dot(weights, direction)) < _ZERO for direction in self.flat_directions)

    def standard_error(self, gradient: Vector) -> float:
        """Of a function of the coefficients that has this gradient, by the delta method."""
        return math.sqrt(max(0.0, dot(gradient, [dot(row, gradient) for row in self.covariance])))


def dot(a: Vector, b: Vector) -> float:
    """The sum of products."""
    total: float = sum(map(mul, a, b))
    return total


def fit_logit(cases: Sequence[Case], size: int, deadline: Deadline) -> Fit:
    """The fit of so many coefficients. Attributes should be about 1 in size, and each case must have a choice made.

    Where attributes depend on each other, it is the later ones that are put down to the earlier.
    """
    cases = [_from_a_chosen_one(case) for case in cases]
    while True:
        fit = _climb(cases, size, deadline)
        likely = [_without(case, _vanished(case, fit.coefficients)) for case in cases]
        fit = fit._replace(flat_directions=_generalized_inverse(_spread(likely, size), _DEPENDENT).flat_directions)
        separated = [
            [not times and not fit.gives(each) for each, times in zip(case.alternatives, case.chosen, strict=True)]
            for case in cases
        ]
        if not any(map(any, separated)):
            return fit
        cases = list(map(_without, cases, separated))


def _from_a_chosen_one(case: Case) -> Case:
    """The case with attributes as differences from an alternative that was chosen, which changes no probability."""
    base = case.alternatives[case.chosen.index(max(case.chosen))]
    return Case([list(map(sub, each, base)) for each in case.alternatives], case.chosen)


def _vanished(case: Case, coefficients: Vector) -> list[bool]:
    """For each alternative, whether nobody chose it and the fit expects that nobody would."""
    least = math.log(_VANISHED / sum(case.chosen))
    return [not n and log < least for n, log in zip(case.chosen, _log_chances(case, coefficients), strict=True)]


def _without(case: Case, dropped: Sequence[bool]) -> Case:
    kept = [j for j, drop in enumerate(dropped) if not drop]
    return Case([case.alternatives[j] for j in kept], [case.chosen[j] for j in kept])


def _log_chances(case: Case, coefficients: Vector) -> list[float]:
    utilities = [dot(each, coefficients) for each in case.alternatives]
    best = max(utilities)
    log_total = math.log(sum([math.exp(utility - best) for utility in utilities]))
    return [utility - best - log_total for utility in utilities]


def _log_likelihood(cases: Sequence[Case], coefficients: Vector) -> float:
    return math.fsum([dot(case.chosen, _log_chances(case, coefficients)) for case in cases])


def _products(rows: Sequence[Vector], weights: Vector, size: int) -> Matrix:
    """The weighted sum of each row's products with itself."""
    columns = list(zip(*rows, strict=True)) or [()] * size
    weighted = [list(map(mul, column, weights)) for column in columns]
    lower = [[dot(weighted[i], columns[j]) for j in range(i + 1)] for i in range(size)]
    return [[lower[max(i, j)][min(i, j)] for j in range(size)] for i in range(size)]


def _spread(cases: Sequence[Case], size: int) -> Matrix:
    """A matrix that is flat in just the directions in which no case's alternatives differ."""
    rows = [each for case in cases for each in case.alternatives]
    return _products(rows, [1.0] * len(rows), size)


def _slopes(cases: Sequence[Case], coefficients: Vector, deadline: Deadline) -> tuple[list[float], Matrix]:
    """The gradient of the log-likelihood, and the information, which is minus its Hessian."""
    centred: list[Vector] = []
    expected: list[float] = []
    for case in cases:
        deadline.report("estimating")
        chances, people = list(map(math.exp, _log_chances(case, coefficients))), sum(case.chosen)
        mean = [dot(column, chances) for column in zip(*case.alternatives, strict=True)]
        centred += [list(map(sub, each, mean)) for each in case.alternatives]
        expected += [people * chance for chance in chances]
    chosen = [n for case in cases for n in case.chosen]
    gradient = [dot(column, chosen) for column in zip(*centred, strict=True)] or [0.0] * len(coefficients)
    return gradient, _products(centred, expected, len(coefficients))


def _climb(cases: Sequence[Case], size: int, deadline: Deadline) -> Fit:
    """Newton's method, with steps halved until they gain. It stops where a step promises next to nothing."""
    span = _generalized_inverse(_spread(cases, size), _DEPENDENT)
    coefficients = [0.0] * size
    height = _log_likelihood(cases, coefficients)
    for _ in range(_MOST_STEPS):
        gradient, information = _slopes(cases, coefficients, deadline)
        covariance = _generalized_inverse(information, 1e-15, span.independent).inverse
        step = [dot(row, gradient) for row in covariance]
        if dot(step, gradient) < _CONVERGED:
            return Fit(list(map(add, coefficients, step)), covariance, height, span.flat_directions)
        for halvings in range(60):
            tried = [old + move / 2**halvings for old, move in zip(coefficients, step, strict=True)]
            if (reached := _log_likelihood(cases, tried)) >= height - 1e-13 * abs(height):
                coefficients, height = tried, reached
                break
    raise LimitError(f"The estimate did not settle in {_MOST_STEPS} steps. Are some efforts vastly above the others?")


class _Inverse(NamedTuple):
    """The `inverse` on the `independent` columns, with zeros elsewhere. Each other gives a null vector."""

    inverse: Matrix
    independent: list[int]
    flat_directions: Matrix


def _generalized_inverse(matrix: Matrix, tolerance: float, among: Sequence[int] | None = None) -> _Inverse:
    """Gauss-Jordan elimination of a symmetric matrix with no negative eigenvalue, in place of its inverse.

    A column is passed over if the earlier ones leave less than `tolerance` of its diagonal, or if it is not `among`.
    """
    size, rows, independent = len(matrix), [list(row) for row in matrix], []
    for k in range(size) if among is None else among:
        if (pivot := rows[k][k]) > tolerance * matrix[k][k] and pivot > 0:
            independent.append(k)
            rows[k][k] = 1.0
            rows[k] = [each / pivot for each in rows[k]]
            for i in range(size):
                if i != k:
                    factor, rows[i][k] = rows[i][k], 0.0
                    rows[i] = [own - factor * other for own, other in zip(rows[i], rows[k], strict=True)]
    kept = [i in independent for i in range(size)]
    inverse = [[rows[i][j] if kept[i] and kept[j] else 0.0 for j in range(size)] for i in range(size)]
    flat = [[-rows[i][j] if kept[i] else float(i == j) for i in range(size)] for j in range(size) if not kept[j]]
    return _Inverse(inverse, independent, flat)
