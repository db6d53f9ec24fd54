"""The chance of each pattern under the multinomial logit: in proportion to exp(-cost / scale)."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from happviz.analysis.choice.observed_day import pattern_words
from happviz.analysis.patterns import Benefits, PatternTable, benefits_of, pattern_tables, table_notes
from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import InputError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount, tidy
from happviz.scenario.result import Status

if TYPE_CHECKING:
    import pandas as pd

MAX_SCALE = 1e12
_MOST_PATTERNS_SHOWN = 12
_UNRELATED = (
    "The logit treats similar patterns as unrelated, so a day that comes in several near copies is made too likely."
)


class Chance(NamedTuple):
    """A pattern and how likely it is. Unless it is `proven`, its effort and cost may be too high."""

    performed: list[str]
    effort: float
    cost: float
    probability: float
    proven: bool


class HouseholdChances(NamedTuple):
    """One household's patterns, likeliest first, and each activity's chance. With no pattern there is no logsum."""

    name: str
    logsum: float | None
    activities: dict[str, float]
    patterns: list[Chance]


def logit(costs: Sequence[float], scale: float) -> tuple[list[float], float]:
    """The probability of each cost, and their logsum. Costs count from the least, so that no scale overflows."""
    least = min(costs)
    weights = [math.exp((least - cost) / scale) for cost in costs]
    total = math.fsum(weights)
    return [weight / total for weight in weights], least - scale * math.log(total)


def household_chances(name: str, table: PatternTable, benefits: Benefits, scale: float) -> HouseholdChances:
    """The chances of a table's patterns at any benefits."""
    if not table.patterns:
        return HouseholdChances(name, None, {}, [])
    costs = [tidy(pattern.cost(benefits)) for pattern in table.patterns]
    probabilities, logsum = logit(costs, scale)
    patterns = [
        Chance(sorted(pattern.performed), pattern.effort, cost, probability, pattern.proven)
        for pattern, cost, probability in zip(table.patterns, costs, probabilities, strict=True)
    ]
    activities = {
        activity: min(1.0, math.fsum(each.probability for each in patterns if activity in each.performed))
        if activity in table.choices
        else float(activity in patterns[0].performed)
        for activity in table.activities
    }
    return HouseholdChances(name, logsum, activities, sorted(patterns, key=lambda each: each.cost))


@dataclass(frozen=True)
class Chances:
    """How likely each day is. The `status` is "optimal" if all efforts are proven, and else as for a solve."""

    scenario: Scenario = field(repr=False)
    scale: float
    status: Status
    households: list[HouseholdChances] = field(repr=False)
    notes: tuple[str, ...] = ()

    def rows(self) -> list[dict[str, Any]]:
        """One record for each pattern of each household."""
        return [{"household": each.name} | chance._asdict() for each in self.households for chance in each.patterns]

    def to_dict(self) -> dict[str, Any]:
        """What `happviz chances --json` prints."""
        households = [
            each._asdict() | {"patterns": [chance._asdict() for chance in each.patterns]} for each in self.households
        ]
        return {"status": self.status, "scale": self.scale, "notes": list(self.notes), "households": households}

    def to_frame(self) -> "pd.DataFrame":
        """The patterns as a table."""
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=["household", *Chance._fields])

    def summary(self) -> str:
        """What `happviz chances` prints."""
        lines = [f"{self.scenario.name}: chances at a scale of {self.scale:g}"]
        for household in self.households:
            lines += ["", *_household_lines(household)]
        return "\n".join([*lines, "", *(f"Note: {note}" for note in self.notes)])


def percent(probability: float) -> str:
    """A chance as users read it. Only what is certain or impossible is rounded to that."""
    if 0 < probability < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= probability < 1 else f"{probability:.1%}"


def _household_lines(household: HouseholdChances) -> list[str]:
    if household.logsum is None:
        return [f"{household.name}: no pattern"]
    lines = [f"{household.name}: logsum {amount(household.logsum)}"]
    for each in household.patterns[:_MOST_PATTERNS_SHOWN]:
        cost = f"cost {amount(each.cost)}{'' if each.proven else ', not proven'}"
        lines.append(f"  {percent(each.probability):>6}  {pattern_words(each.performed)} ({cost})")
    if rest := household.patterns[_MOST_PATTERNS_SHOWN:]:
        lines.append(f"  {percent(sum(each.probability for each in rest)):>6}  {len(rest):,} more; --json lists them")
    if household.activities:
        lines.append(f"  Each: {', '.join(f'{name} {percent(p)}' for name, p in household.activities.items())}")
    return lines


def chances_of(scenario: Scenario, scale: float, deadline: Deadline, executor: Executor | None = None) -> Chances:
    """The chances of each household's patterns at the scenario's benefits. `scale` is in units of cost."""
    if not 0 < scale <= MAX_SCALE:
        raise InputError(f"The scale must be more than 0 and at most {MAX_SCALE:g}, not {scale:g}.")
    tables = pattern_tables(scenario, deadline, executor)
    pairs = list(zip(scenario.households, tables, strict=True))
    households = [household_chances(each.name, table, benefits_of(each), scale) for each, table in pairs]
    impossible = [each.name for each, table in pairs if table.proven and not table.patterns]
    status: Status = "optimal" if all(table.proven for table in tables) else "feasible"
    if not all(table.patterns for table in tables):
        status = "infeasible" if impossible else "unknown"
    notes = [f"{name} has no feasible day. `happviz solve` says why." for name in impossible]
    notes += [*table_notes(scenario, tables), _UNRELATED, *scenario.notes]
    return Chances(scenario, float(scale), status, households, tuple(notes))
