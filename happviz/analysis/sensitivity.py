"""The optimal cost as one input varies, cut into the regimes in which the same activities are performed."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from happviz.analysis.restrict import proven
from happviz.analysis.varied_input import MOMENTS, PRICES, Input, find_input
from happviz.runtime.deadline import Deadline
from happviz.runtime.jobs import try_jobs
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount, tidy
from happviz.scenario.result import Result
from happviz.scenario.words import ways

if TYPE_CHECKING:
    import pandas as pd

MAX_SWEEP = 2000
_STEPS_AT_ONCE = 8


class Regime(NamedTuple):
    """From `low` to `high` the same activities are performed (None: no day is feasible). `points` trace the cost.

    Under everyday rules everyone also `travel`s in the same way. Where activities alone do not tell the regimes
    apart, `apart` holds what does.
    """

    low: float
    high: float
    performed: list[str] | None
    points: list[tuple[float, float]]
    travel: tuple[str, ...] = ()
    apart: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The regime, named by its plan."""
        return "no feasible day" if self.performed is None else ", ".join(self.apart or self.performed) or "stay home"


@dataclass(frozen=True)
class Sensitivity:
    """The regimes of one input, in order. With `stepwise`, the input takes whole values only."""

    scenario: Scenario = field(repr=False)
    path: str
    current: float | None
    regimes: list[Regime]
    stepwise: bool = False
    is_time: bool = False
    cut_short: bool = False

    @property
    def notes(self) -> list[str]:
        """What was left out."""
        last = self.shown(self.regimes[-1].high)
        return [
            f"Values after {last} were left out: their optima could not be proven within the limits."
        ] * self.cut_short

    def shown(self, value: float) -> str:
        """A value of the input as users read it."""
        return self.scenario.clock.time(value) if self.is_time else amount(value)

    def rows(self) -> list[dict[str, Any]]:
        """One record a regime."""
        return [
            {"from": r.low, "to": r.high, "performed": r.performed or [], "feasible": r.performed is not None}
            | {"cost_from": r.points[0][1] if r.points else None, "cost_to": r.points[-1][1] if r.points else None}
            | ({"travel": list(r.travel)} if self.scenario.everyday else {})
            for r in self.regimes
        ]

    def point_rows(self) -> list[dict[str, Any]]:
        """One record for each point of the curve, and for each end of an infeasible stretch."""
        return [
            {self.path: value, "cost": cost if regime.points else None, "performed": regime.name}
            for regime in self.regimes
            for value, cost in regime.points or dict.fromkeys((regime.low, regime.high), 0).items()
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `happviz sensitivity --json` prints."""
        return {
            "parameter": self.path,
            "notes": self.notes,
            "regimes": [row | {"points": r.points} for row, r in zip(self.rows(), self.regimes, strict=True)],
        }

    def to_frame(self) -> "pd.DataFrame":
        """The regimes as a table."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def summary(self) -> str:
        """What `happviz sensitivity` prints."""
        lines = [f"{self.scenario.name}: {self.path}"]
        for r in self.regimes:
            costs = f" (cost {amount(r.points[0][1])} to {amount(r.points[-1][1])})" if r.points else ""
            lines.append(f"  {self.shown(r.low)} to {self.shown(r.high)}: {r.name}{costs}")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def _solve_at(scenario: Scenario, varied: Input, engine: str, value: float, deadline: Deadline) -> Result | None:
    return proven(varied.set(scenario, value), deadline, engine)


def vary(
    scenario: Scenario,
    path: str,
    low: float | str,
    high: float | str,
    deadline: Deadline,
    engine: str = "auto",
    executor: Executor | None = None,
) -> Sensitivity:
    """Exact break points for a benefit or a price; a solve at every step for a time."""
    scenario, varied = find_input(scenario, path)
    first, last = varied.read(scenario, low), varied.read(scenario, high)
    if first > last:
        raise InputError(f"The range {low} to {high} ends before it begins.")

    def solved(value: float) -> Result | None:
        deadline.report(f"{path} = {amount(value)}")
        return _solve_at(scenario, varied, engine, value, deadline)

    if varied.key in PRICES:
        pieces = _envelope(solved, varied.paid, first, last)
    elif last - first >= MAX_SWEEP:
        raise LimitError(f"A sweep takes at most {MAX_SWEEP:,} steps. Narrow the range.")
    else:
        pieces = _sweep(
            partial(_solve_at, scenario, varied, engine), range(int(first), int(last) + 1), deadline, executor
        )
    return Sensitivity(
        scenario,
        path,
        current=varied.value(scenario),
        regimes=_merged(pieces),
        stepwise=varied.key not in PRICES,
        is_time=varied.key in MOMENTS,
        cut_short=varied.key not in PRICES and pieces[-1].high < last,
    )


def _sweep(
    solve: Callable[[int, Deadline], Result | None], steps: range, deadline: Deadline, executor: Executor | None
) -> list[Regime]:
    """Each step in turn, up to the first that cannot be proven within the limits."""
    pieces: list[Regime] = []
    size = len(steps) if executor else _STEPS_AT_ONCE
    for some in (steps[start : start + size] for start in range(0, len(steps), size)):
        for step, found in zip(some, try_jobs(solve, some, deadline, executor), strict=True):
            if isinstance(found, LimitError) and pieces:
                return pieces
            if isinstance(found, Exception):
                raise found
            pieces.append(
                _regime(step, step, found, [(step, found.cost or 0.0)]) if found else Regime(step, step, None, [])
            )
    return pieces


def _regime(low: float, high: float, result: Result, points: list[tuple[float, float]]) -> Regime:
    return Regime(low, high, result.performed, points, tuple(way for plan in result.households for way in ways(plan)))


def _merged(pieces: list[Regime]) -> list[Regime]:
    """Neighbours with the same plan as one regime, each with the ways of travel that set it apart."""
    regimes: list[Regime] = []
    for piece in pieces:
        if regimes and (regimes[-1].performed, {*regimes[-1].travel}) == (piece.performed, {*piece.travel}):
            points = list(dict([*regimes[-1].points, *piece.points]).items())
            regimes[-1] = regimes[-1]._replace(high=piece.high, points=points)
        else:
            regimes.append(piece)
    feasible = [regime for regime in regimes if regime.points]
    if all(a.performed != b.performed for a, b in pairwise(feasible)):
        return regimes
    always = [way for way in feasible[0].travel if all(way in regime.travel for regime in feasible)]
    usual = [
        name for name in feasible[0].performed or () if all(name in (regime.performed or ()) for regime in feasible)
    ]
    return [
        r._replace(apart=(*(n for n in r.performed or () if n not in usual), *(w for w in r.travel if w not in always)))
        for r in regimes
    ]


class _Line(NamedTuple):
    intercept: float
    slope: float
    result: Result

    def at(self, value: float) -> float:
        return self.intercept + self.slope * value


def _envelope(
    solved: Callable[[float], Result | None], slope: Callable[[Result], float], low: float, high: float
) -> list[Regime]:
    """The lower envelope of all plans' cost lines: solve where two lines cross, and recurse if a third is lower."""

    def line(value: float) -> _Line | None:
        result = solved(value)
        return _Line((result.cost or 0.0) - slope(result) * value, slope(result), result) if result else None

    def between(a: float, left: _Line, b: float, right: _Line) -> list[tuple[float, float, _Line]]:
        if left.slope <= right.slope:
            return [(a, b, left)]
        cross = min(b, max(a, (right.intercept - left.intercept) / (left.slope - right.slope)))
        middle = line(cross) if left.slope - right.slope > 1 else None  # slopes are whole, so none lies between
        if middle and middle.at(cross) < left.at(cross) - 1e-7:
            return between(a, left, cross, middle) + between(cross, middle, b, right)
        return [(a, cross, left), (cross, b, right)]

    if (left := line(low)) is None or (right := line(high)) is None:
        return [Regime(low, high, None, [])]
    spans = [(tidy(a), tidy(b), each) for a, b, each in between(low, left, high, right)]
    spans = [span for span in spans if span[1] > span[0]] or spans[:1]
    return [_regime(a, b, each.result, [(a, tidy(each.at(a))), (b, tidy(each.at(b)))]) for a, b, each in spans]
