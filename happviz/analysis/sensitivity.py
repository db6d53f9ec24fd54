"""The optimal cost as one input varies, cut into the regimes in which the same activities are performed."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from happviz.analysis.benefits import best_deciding
from happviz.analysis.patterns import tables_if_no_slower
from happviz.analysis.price_envelope import lower_envelope
from happviz.analysis.restrict import proven
from happviz.analysis.titles import input_title, title_of
from happviz.analysis.varied_input import VariedInput, find_input
from happviz.runtime.deadline import Deadline
from happviz.runtime.jobs import try_jobs
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount, tidy
from happviz.scenario.result import Result
from happviz.scenario.words import journey_words

if TYPE_CHECKING:
    import pandas as pd

MAX_SWEEP = 2000
_STEPS_AT_ONCE = 8


class Regime(NamedTuple):
    """From `low` to `high` the same activities are performed (None: no day is feasible). `points` trace the cost.

    Under everyday rules `travel` lists everyone's journeys, which are the same throughout too. Where two neighbouring
    regimes perform the same activities, `apart` lists the activities and journeys that not all regimes have.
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
        if not self.cut_short:
            return []
        last = self.shown(self.regimes[-1].high)
        return [f"Values after {last} were left out: their optima could not be proven within the limits."]

    def shown(self, value: float) -> str:
        """A value of the input as users read it."""
        return self.scenario.clock.time(value) if self.is_time else amount(value)

    @property
    def title(self) -> str:
        """The input in words, such as "benefit of swim (a4)"."""
        return input_title(self.scenario, self.path)

    def title_of(self, regime: Regime) -> str:
        """A regime's name, with each activity by its title."""
        names = regime.apart or regime.performed
        return ", ".join(title_of(self.scenario, name) for name in names) if names else regime.name

    def rows(self) -> list[dict[str, Any]]:
        """One record a regime."""
        return [
            {"from": r.low, "to": r.high, "performed": r.performed or [], "feasible": r.performed is not None}
            | {"cost_from": r.points[0][1] if r.points else None, "cost_to": r.points[-1][1] if r.points else None}
            | ({"travel": list(r.travel)} if self.scenario.rule_set.has_modes else {})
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


def _solve_at(scenario: Scenario, varied: VariedInput, engine: str, value: float, deadline: Deadline) -> Result | None:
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
    """The regimes of the input at `path` from `low` to `high`: exact break points for a price, or a solve a step."""
    scenario, varied = find_input(scenario, path)
    first, last = varied.read(scenario, low), varied.read(scenario, high)
    if first > last:
        raise InputError(f"The range {low} to {high} ends before it begins.")

    tables = tables_if_no_slower(scenario, 2, deadline) if varied.key == "benefit" and engine == "auto" else None

    def solved(value: float) -> Result | None:
        deadline.report(f"{path} = {amount(value)}")
        if tables:
            return best_deciding(varied.set(scenario, value), {}, tables, deadline)
        return _solve_at(scenario, varied, engine, value, deadline)

    if varied.is_price:
        pieces = [
            _regime(a, b, line.result, [(a, tidy(line.at(a))), (b, tidy(line.at(b)))])
            for a, b, line in lower_envelope(solved, varied.times_paid, first, last)
        ] or [Regime(first, last, None, [])]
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
        stepwise=not varied.is_price,
        is_time=varied.is_time,
        cut_short=not varied.is_price and pieces[-1].high < last,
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
    return Regime(
        low, high, result.performed, points, tuple(way for plan in result.households for way in journey_words(plan))
    )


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
