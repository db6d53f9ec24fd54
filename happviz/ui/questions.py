"""Exercises whose answer takes more than one solve."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from happviz.analysis.benefits import benefit_key, margin
from happviz.api import explain, solve
from happviz.formats.source import load
from happviz.runtime.deadline import Deadline
from happviz.scenario.plan import amount
from happviz.widgets.predictions import COST_MOVES, Asker, Question, cost_move


def bands(edges: Sequence[float]) -> list[str]:
    """Choices such as "Under 10", "10 to 20" and "Over 20"."""
    between = [f"{amount(a)} to {amount(b)}" for a, b in pairwise(edges)]
    return [f"Under {amount(edges[0])}", *between, f"Over {amount(edges[-1])}"]


def band_of(value: float, edges: Sequence[float]) -> str:
    """The one of `bands` that holds a value."""
    return bands(edges)[(value >= edges[0]) + sum(value > edge for edge in edges[1:])]


def break_point(
    ask: Asker, text: str, activity: str, edges: Sequence[float], changes: Mapping[str, Any] | None = None
) -> Question:
    """At what benefit is an activity just worth doing? Trying it loads a benefit of 1 more."""
    path, changed = f"{activity}.benefit", dict(changes or {})

    def threshold() -> float:
        scenario = load(ask.source, changed)
        found = margin(solve(scenario), benefit_key(scenario, path), Deadline()).threshold
        return float("inf") if found is None else found

    def answer() -> tuple[str, str]:
        return band_of(threshold(), edges), explain(load(ask.source, changed), activity)

    return Question(text, answer, lambda: ask.loads(changed | {path: threshold() + 1})(), bands(edges))


def at_equilibrium(ask: Asker, text: str, changes: Mapping[str, Any], hint: str = "") -> Question:
    """Does the cost at equilibrium fall, stay or rise?"""

    def answer() -> tuple[str, str]:
        results = [solve(load(ask.source, each), congestion="equilibrium") for each in ({}, changes)]
        before, after = (
            f"{amount(r.cost or 0)} = " + " + ".join(f"{amount(plan.cost)} for {plan.name}" for plan in r.households)
            for r in results
        )
        now = f"Now {after}." if results[1].households else results[1].headline
        return cost_move(*results), f"Before, {before}. {now} {hint}".strip()

    return Question(text, answer, ask.loads(changes), COST_MOVES)
