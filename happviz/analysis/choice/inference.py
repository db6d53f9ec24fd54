"""The least change of benefits after which a given day is the best: the inverse problem of Chow and Recker (2012).

Raising the benefit of an activity that was performed, or lowering that of one that was not, can only help the given
pattern. So each benefit moves one way, by some x >= 0. A rival pattern is then no cheaper if the x of the activities in
which the two differ add up to the rival's present lead. That is the program of covering.py.
"""

import csv
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from happviz.analysis.choice.covering import Need, least_cover
from happviz.analysis.choice.observed_day import broken_groups, pattern_words, with_required
from happviz.analysis.explain import why_infeasible
from happviz.analysis.patterns import (
    Benefits,
    Pattern,
    PatternTable,
    benefits_of,
    check_no_capacity,
    kept_table,
    pattern_tables,
)
from happviz.runtime.deadline import Deadline
from happviz.scenario.edit import performing, replaced
from happviz.scenario.errors import InputError, suggest
from happviz.scenario.fields import composed
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import amount, tidy
from happviz.scenario.result import Status
from happviz.scenario.words import listing
from happviz.solvers.efforts import count_sets
from happviz.solvers.engines import run_engine
from happviz.solvers.outcome import Performed

if TYPE_CHECKING:
    import pandas as pd

_MOST_SETS_FOR_A_TABLE = 64  # beyond that, a solve for each rival is quicker than a table that is not at hand
_EXPLAINING_SECONDS = 20
_TIE = 1e-7


@dataclass(frozen=True)
class Inference:
    """What would explain a day. `change` is the least sum of absolute changes, and `benefits` one way to reach it.

    The `status` is "optimal" if that is proven, and "feasible" if it rests on efforts that are not. Otherwise there is
    no `change`, and `reasons` say why: the day is "infeasible", or it is "unknown" whether it is.
    """

    scenario: Scenario = field(repr=False)
    household: str
    performed: list[str]
    status: Status
    before: dict[str, float]  # the scenario's benefits
    change: float | None = None
    benefits: dict[str, float] = field(default_factory=dict)
    reasons: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def changed(self) -> dict[str, float]:
        """The new benefits that differ from the scenario's."""
        return {name: value for name, value in self.benefits.items() if value != self.before[name]}

    @property
    def headline(self) -> str:
        """The answer in one sentence."""
        day = pattern_words(self.performed)
        if self.change is None:
            return f"No benefits explain doing {day}." if self.status == "infeasible" else "Stopped with no answer."
        if not self.change:
            return f"Doing {day} is already a best day. No benefit need change."
        return f"Doing {day} is a best day once the benefits change by {amount(self.change)} in all."

    def rows(self) -> list[dict[str, Any]]:
        """One record an activity."""
        return [
            {"activity": name, "performed": name in self.performed, "benefit": self.before[name]}
            | {"new_benefit": value, "change": tidy(value - self.before[name])}
            for name, value in self.benefits.items()
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `happviz infer --json` prints."""
        return {
            "status": self.status,
            "household": self.household,
            "performed": self.performed,
            "change": self.change,
            "benefits": dict(self.benefits),
            "reasons": list(self.reasons),
            "notes": list(self.notes),
        }

    def to_frame(self) -> "pd.DataFrame":
        """The benefits before and after, as a table."""
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=["activity", "performed", "benefit", "new_benefit", "change"])

    def summary(self) -> str:
        """What `happviz infer` prints."""
        lines = [f"{self.scenario.name}: {self.household}", self.headline, *self.reasons]
        lines += [f"  {name}: {amount(self.before[name])} to {amount(new)}" for name, new in self.changed.items()]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def least_change(
    observed: Pattern, benefits: Benefits, cheapest: Callable[[Benefits], Pattern | None]
) -> dict[str, float]:
    """The nearest benefits at which no pattern is cheaper than the `observed` one.

    `benefits` has every activity. `cheapest` gives the best pattern at any benefits, as `PatternTable.best` does.
    """
    names = list(benefits)
    signs = [1 if name in observed.performed else -1 for name in names]

    def moved(x: Sequence[Fraction]) -> dict[str, float]:
        return {
            name: tidy(benefits[name] + sign * float(by)) if by else benefits[name]
            for name, sign, by in zip(names, signs, x, strict=True)
        }

    def unmet_need(x: Sequence[Fraction]) -> Need | None:
        rival = cheapest(moved(x))
        if rival is None or rival.performed == observed.performed:
            return None
        differing = [i for i, name in enumerate(names) if name in rival.performed ^ observed.performed]
        lead = Fraction(tidy(observed.cost(benefits) - rival.cost(benefits)))
        return Need(differing, lead) if lead - sum(x[i] for i in differing) > _TIE else None

    return moved(least_cover(len(names), unmet_need))


class _Solves:
    """Stands in for a table that would take too long: a solve for each question."""

    def __init__(self, alone: Scenario, deadline: Deadline, executor: Executor | None) -> None:
        self._alone, self._deadline, self._executor = alone, deadline, executor
        self.proven = True

    @property
    def notes(self) -> tuple[str, ...]:
        """What is not proven, in words."""
        return () if self.proven else ("Some efforts are not proven, so the change is not either. Allow more time.",)

    def find(self, performed: Performed) -> Pattern | None:
        """The pattern of exactly these activities, if they are one."""
        return self._solve(performing(self._alone.households[0], performed))

    def best(self, benefits: Benefits) -> Pattern | None:
        """The cheapest pattern at some benefits."""
        household = self._alone.households[0]
        activities = tuple(each.model_copy(update={"benefit": benefits[each.name]}) for each in household.activities)
        return self._solve(household.model_copy(update={"activities": activities}))

    def _solve(self, household: Household) -> Pattern | None:
        self._deadline.report("looking for a cheaper day")
        if (seconds := self._deadline.left / 2) <= 0:
            self.proven = False
            return None
        day = replaced(self._alone, ("households",), (household,))
        result = run_engine(day, "auto", seconds, self._deadline.report, executor=self._executor)
        self.proven &= result.status in ("optimal", "infeasible")
        if result.cost is None:
            return None
        earned = sum(benefits_of(household)[name] for name in result.performed)
        return Pattern(frozenset(result.performed), tidy(result.cost + earned), result.status == "optimal")


def household_index(scenario: Scenario, name: str | None) -> int:
    """The index of a named household. The name may be left out where there is only one."""
    names = [household.name for household in scenario.households]
    if name is None and len(names) > 1:
        raise InputError(f"The scenario has {len(names):,} households. Say whose day it was: --household {names[0]}.")
    if name is not None and composed(name) not in names:
        raise InputError(f'No household is called "{name}".{suggest(name, names)}')
    return 0 if name is None else names.index(composed(name))


def _activities_named(household: Household, done: str | Iterable[str]) -> list[str]:
    """Some of a household's activities, from their names or from one text with commas between them."""
    known = [activity.name for activity in household.activities]
    if isinstance(done, str):
        done = (
            [done]
            if composed(done) in known
            else next(csv.reader([" ".join(done.splitlines())], skipinitialspace=True), [])
        )
    names = [composed(name.strip()) for name in done if name.strip()]
    for name in names:
        if name not in known:
            raise InputError(f'{household.name} has no activity "{name}".{suggest(name, known)}')
    return names


def infer_benefits(
    scenario: Scenario, h: int, done: str | Iterable[str], deadline: Deadline, executor: Executor | None = None
) -> Inference:
    """The benefits that would explain what the household with the index `h` did. Required activities are added."""
    check_no_capacity(scenario)
    household = scenario.households[h]
    alone, before = replaced(scenario, ("households",), (household,)), benefits_of(household)
    performed = with_required(household, _activities_named(household, done))
    blocked = Inference(scenario, household.name, sorted(performed), "infeasible", before, notes=scenario.notes)
    if reasons := broken_groups(household, performed):
        return replace(blocked, reasons=tuple(reasons))

    patterns: PatternTable | _Solves | None = kept_table(scenario, h)
    if patterns is None:
        is_small = count_sets(household) <= _MOST_SETS_FOR_A_TABLE
        patterns = pattern_tables(alone, deadline, executor)[0] if is_small else _Solves(alone, deadline, executor)
    if (observed := patterns.find(performed)) is None:
        if performed in patterns.undecided if isinstance(patterns, PatternTable) else not patterns.proven:
            unsettled = "It is not known whether these activities fit in a day. Allow more time."
            return replace(blocked, status="unknown", reasons=(unsettled,))
        return replace(blocked, reasons=_what_blocks(alone, performed, patterns, deadline))

    benefits = least_change(observed, before, patterns.best)
    change = tidy(sum(abs(benefits[name] - before[name]) for name in before))
    ties = "At these benefits the day ties with another. Other changes of the same size may explain it as well."
    notes = (*([ties] if change else []), *patterns.notes, *scenario.notes)
    status: Status = "optimal" if patterns.proven else "feasible"
    return replace(blocked, status=status, change=change, benefits=benefits, notes=notes)


def _what_blocks(
    alone: Scenario, performed: Performed, patterns: PatternTable | _Solves, deadline: Deadline
) -> tuple[str, ...]:
    """Why no day performs exactly these activities, and the fewest further ones with which they would fit."""
    forced = replaced(alone, ("households",), (performing(alone.households[0], performed),))
    reasons = ["No day performs exactly these.", *why_infeasible(forced, deadline.at_most(_EXPLAINING_SECONDS)).reasons]
    for pattern in patterns.patterns if isinstance(patterns, PatternTable) else ():
        if pattern.performed > performed:
            return (*reasons, f"They do fit together with {listing(sorted(pattern.performed - performed))}.")
    return tuple(reasons)
