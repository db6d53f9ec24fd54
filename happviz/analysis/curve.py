"""The optimal cost as one input varies, cut into the regimes in which the same activities are performed."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from happviz.analysis.benefits import benefit_key
from happviz.analysis.restrict import performer, proven
from happviz.scenario.document import WINDOWS
from happviz.scenario.edit import locate, replaced, value_at
from happviz.scenario.errors import InputError, LimitError, Location
from happviz.scenario.fields import MAX_AMOUNT, MAX_HORIZON, number
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount, tidy
from happviz.scenario.result import Result
from happviz.solvers.executor import map_jobs
from happviz.solvers.outcome import Watch

if TYPE_CHECKING:
    import pandas as pd

MAX_SWEEP = 2000
_LEAST = {"time": 1, "horizon": 1, "waiting_cost": 0, "benefit": -MAX_AMOUNT}
_MOMENTS = (*WINDOWS, "home_by", "horizon")
_KEYS = (
    *_MOMENTS,
    "benefit",
    "waiting_cost",
    "duration",
    "time",
    "travel_budget",
    "access_time",
    "leave_time",
    "park_time",
    "seats",
)


class Regime(NamedTuple):
    """From `low` to `high` the same activities are performed (None: no day is feasible). `points` trace the cost."""

    low: float
    high: float
    performed: list[str] | None
    points: list[tuple[float, float]]

    @property
    def name(self) -> str:
        """The regime, named by its plan."""
        return "no feasible day" if self.performed is None else ", ".join(self.performed) or "stay home"


@dataclass(frozen=True)
class Sensitivity:
    """The regimes of one input, in order. With `stepwise`, the input takes whole values only."""

    scenario: Scenario = field(repr=False)
    path: str
    current: float | None
    regimes: list[Regime]
    stepwise: bool = False
    is_time: bool = False

    def shown(self, value: float) -> str:
        """A value of the input as users read it."""
        return self.scenario.clock.time(value) if self.is_time else amount(value)

    def rows(self) -> list[dict[str, Any]]:
        """One record a regime."""
        return [
            {"from": r.low, "to": r.high, "performed": r.performed or [], "feasible": r.performed is not None}
            | {"cost_from": r.points[0][1] if r.points else None, "cost_to": r.points[-1][1] if r.points else None}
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
        return "\n".join(lines)


class Input(NamedTuple):
    """One number of a scenario. For a window, `side` is "first" or "last"; without one, the whole window slides."""

    location: Location
    side: str

    @property
    def key(self) -> str:
        """Its key in the scenario file."""
        return str(self.location[-1])

    def value(self, scenario: Scenario) -> float | None:
        """Its present value, if it has one."""
        held: Any = value_at(scenario, self.location)
        return (held or (0, scenario.horizon))[self.side == "last"] if self.key in WINDOWS else held

    def set(self, scenario: Scenario, value: float) -> Scenario:
        """The scenario with another value."""
        if self.key not in WINDOWS:
            return replaced(scenario, self.location, value)
        first, last = value_at(scenario, self.location) or (0, scenario.horizon)
        window = {"first": (value, last), "last": (first, value), "": (value, value + last - first)}[self.side]
        return replaced(scenario, self.location, window)


def find_input(scenario: Scenario, path: str) -> Input:
    """The input that a path names. `a1.start_first` and `a1.start_last` are the ends of a window."""
    stem, _, side = path.rpartition("_")
    ends = side in ("first", "last") and stem.rpartition(".")[2] in WINDOWS
    found = Input(locate(scenario, stem if ends else path), side if ends else "")
    if found.key not in _KEYS:
        raise InputError(f"{path} cannot be varied. These can: {', '.join(_KEYS)}.")
    return found


def _read(scenario: Scenario, varied: Input, typed: float | str) -> float:
    clock, key = scenario.clock, varied.key
    real = key in ("benefit", "waiting_cost")
    try:
        value = number(typed) if real else clock.latest(typed) if key in _MOMENTS else clock.length(typed)
    except ValueError as error:
        raise InputError(f'The range: "{typed}" {error}') from None
    least, most = _LEAST.get(key, 0), MAX_AMOUNT if real else MAX_HORIZON
    if not least <= value <= most:
        raise InputError(f"The range: {key} must lie between {least:,.0f} and {most:,.0f}, but {typed} does not.")
    return value


def _solve_at(scenario: Scenario, varied: Input, engine: str, value: float, watch: Watch) -> Result | None:
    return proven(varied.set(scenario, value), watch, engine)


def vary(
    scenario: Scenario,
    path: str,
    low: float | str,
    high: float | str,
    watch: Watch,
    engine: str = "auto",
    executor: Executor | None = None,
) -> Sensitivity:
    """Exact break points for a benefit or the waiting cost; a solve at every step for a time."""
    varied = find_input(scenario, path)
    first, last = _read(scenario, varied, low), _read(scenario, varied, high)
    if first > last:
        raise InputError(f"The range {low} to {high} ends before it begins.")

    def solved(value: float) -> Result | None:
        watch.report(f"{path} = {amount(value)}")
        return _solve_at(scenario, varied, engine, value, watch)

    if varied.key == "benefit":
        key = benefit_key(scenario, path)
        pieces = _envelope(solved, lambda result: -(performer(result, scenario, key) is not None), first, last)
    elif varied.key == "waiting_cost":
        pieces = _envelope(solved, _paid_waiting, first, last)
    elif last - first >= MAX_SWEEP:
        raise LimitError(f"A sweep takes at most {MAX_SWEEP:,} steps. Narrow the range.")
    else:
        steps = range(int(first), int(last) + 1)
        results = zip(
            steps, map_jobs(partial(_solve_at, scenario, varied, engine), steps, watch, executor), strict=True
        )
        pieces = [Regime(s, s, r.performed, [(s, r.cost or 0.0)]) if r else Regime(s, s, None, []) for s, r in results]
    regimes: list[Regime] = []
    for piece in pieces:
        if regimes and regimes[-1].performed == piece.performed:
            regimes[-1] = regimes[-1]._replace(
                high=piece.high, points=list(dict([*regimes[-1].points, *piece.points]).items())
            )
        else:
            regimes.append(piece)
    return Sensitivity(
        scenario,
        path,
        varied.value(scenario),
        regimes,
        varied.key not in ("benefit", "waiting_cost"),
        varied.key in _MOMENTS,
    )


def _paid_waiting(result: Result) -> float:
    """The steps of a plan that the waiting cost applies to."""
    return sum(
        leg.end - leg.start
        for plan in result.households
        for tour in plan.tours
        for index, leg in enumerate(tour.legs)
        if leg.kind == "stay" or (leg.kind == "wait" and (index == 1 or leg.origin != tour.legs[0].origin))
    )


class _Line(NamedTuple):
    intercept: float
    slope: float
    performed: list[str]

    def at(self, value: float) -> float:
        return self.intercept + self.slope * value


def _envelope(
    solved: Callable[[float], Result | None], slope: Callable[[Result], float], low: float, high: float
) -> list[Regime]:
    """The lower envelope of all plans' cost lines: solve where two lines cross, and recurse if a third is lower."""

    def line(value: float) -> _Line | None:
        result = solved(value)
        return _Line((result.cost or 0.0) - slope(result) * value, slope(result), result.performed) if result else None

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
    return [Regime(a, b, each.performed, [(a, tidy(each.at(a))), (b, tidy(each.at(b)))]) for a, b, each in spans]
