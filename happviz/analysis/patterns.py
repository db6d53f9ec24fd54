"""The table of a household's patterns, which answers every question about its benefits with no further solve.

A *pattern* is a set of activities that the household can perform in one feasible day. Its *effort* is the cost of the
best plan that performs exactly those, with benefits left out, and its *cost* is its effort less its benefits. The
optimum is the cheapest pattern. No effort depends on a benefit, so a table is kept while only benefits change.

    table = pattern_table(scenario, 0, Deadline())
    table.best({"a3": 17, "a4": 20})
    result_from(scenario, [table])
"""

import math
import time
from collections.abc import Hashable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.runtime.jobs import map_jobs
from happviz.scenario.cache_keys import cache_key
from happviz.scenario.days import plan_of_days
from happviz.scenario.edit import without_benefits
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan, Leg, tidy
from happviz.scenario.result import Result
from happviz.solvers.efforts import count_sets, efforts_of, plan_for
from happviz.solvers.engines import checked_result
from happviz.solvers.outcome import TIGHTEN, Effort, Outcome, Performed
from happviz.spacetime.capacity import is_congested

Benefits = Mapping[str, float]  # by the name of the activity; one that is missing counts as 0
MOST_PATTERNS = 16_384  # 14 optional activities
_MOST_PATTERNS_KEPT = 40_000  # on one network
_MOST_JOBS = 64
_SETS_IN_A_SOLVE = 2  # at least, since a day with its activities settled is the easier
_WORDS_FOR_READERS = ("name", "description", "question", "author", "answer")


class Pattern(NamedTuple):
    """A set of activities, required ones included. Unless it is `proven`, a plan of less effort may exist."""

    performed: Performed
    effort: float
    proven: bool

    def cost(self, benefits: Benefits) -> float:
        """The effort less the benefits."""
        return self.effort - math.fsum([benefits.get(name, 0.0) for name in self.performed])


@dataclass(frozen=True, eq=False)
class PatternTable:
    """One household's patterns. With none, and `proven`, the household has no feasible day."""

    activities: tuple[str, ...]  # all of the household's, in order
    efforts: Mapping[Performed, Effort] = field(repr=False)  # of each set that is not proven infeasible
    _plans: dict[Performed, HouseholdPlan] = field(default_factory=dict, repr=False)  # those asked for so far

    @cached_property
    def patterns(self) -> tuple[Pattern, ...]:
        """Each set that has a plan: the smallest first, and then in the order of the activities."""
        number_of = {name: number for number, name in enumerate(self.activities)}
        found = [
            Pattern(performed, tidy(effort.cost), _is_proven(effort))
            for performed, effort in self.efforts.items()
            if effort.cost < math.inf
        ]
        return tuple(sorted(found, key=lambda p: (len(p.performed), sorted(map(number_of.__getitem__, p.performed)))))

    @cached_property
    def undecided(self) -> tuple[Performed, ...]:
        """The sets that may or may not be patterns: a limit was reached before a plan or a proof that none exists."""
        return tuple(performed for performed, effort in self.efforts.items() if effort.cost == math.inf)

    @cached_property
    def proven(self) -> bool:
        """Whether no pattern is missing, and every effort is the least."""
        return not self.undecided and all(pattern.proven for pattern in self.patterns)

    @property
    def notes(self) -> tuple[str, ...]:
        """What is not proven, in words."""
        notes = []
        if unproven := sum(not pattern.proven for pattern in self.patterns):
            notes.append(
                f"The effort of {unproven:,} of {len(self.patterns):,} patterns is not proven, and may be too high."
            )
        if self.undecided:
            notes.append(
                f"For {len(self.undecided):,} of {len(self.efforts):,} sets of activities it is not known whether they "
                "fit in a day. They are left out."
            )
        return (*notes, f"More time may settle that. {TIGHTEN}") if notes else ()

    @cached_property
    def choices(self) -> tuple[str, ...]:
        """The activities that may or may not be performed: each is in some pattern, and missing from another."""
        sets = [pattern.performed for pattern in self.patterns]
        return tuple(name for name in self.activities if len({name in performed for performed in sets}) == 2)

    def find(self, performed: Iterable[str]) -> Pattern | None:
        """The pattern of exactly these activities, if they are one."""
        wanted = frozenset(performed)
        return next((pattern for pattern in self.patterns if pattern.performed == wanted), None)

    def best(self, benefits: Benefits, decided: Mapping[str, bool] | None = None) -> Pattern | None:
        """The cheapest pattern, and of those that tie the first. None if there is none.

        With `decided`, such as {"swim": True, "shop": False}, only those count that do and leave out what it says.
        """
        done = {name for name, yes in (decided or {}).items() if yes}
        left_out = {name for name, yes in (decided or {}).items() if not yes}
        allowed = (p for p in self.patterns if done <= p.performed and left_out.isdisjoint(p.performed))
        return min(allowed, key=lambda pattern: round(pattern.cost(benefits), 9), default=None)

    def break_point(self, activity: str, benefits: Benefits) -> float | None:
        """The benefit above which an activity is performed and below which it is not; None if it is no choice."""
        doing, without = self.best(benefits, {activity: True}), self.best(benefits, {activity: False})
        if doing is None or without is None:
            return None
        return tidy(doing.cost({**benefits, activity: 0.0}) - without.cost(benefits))

    def lower_bound(self, benefits: Benefits) -> float:
        """A cost that no plan can beat. In a proven table it is the cost of the best pattern."""
        least = (Pattern(performed, effort.bound, True).cost(benefits) for performed, effort in self.efforts.items())
        return min(least, default=math.inf)

    def plan(self, pattern: Pattern, scenario: Scenario, household: Household) -> HouseholdPlan:
        """The best plan for a pattern, with the household's present benefits on its legs. It is not yet checked."""
        if (performed := pattern.performed) not in self._plans:
            self._plans[performed] = plan_for(scenario, _plain(scenario, household), performed, self.efforts[performed])
        return _with_benefits(self._plans[performed], household)


def _is_proven(effort: Effort) -> bool:
    return effort.bound == effort.cost or Outcome(cost=effort.cost, bound=effort.bound).gap_closed


def _with_benefits(plan: HouseholdPlan, household: Household) -> HouseholdPlan:
    """A plan that was found with no benefits, with each on the leg that earns it."""
    by_name = {activity.name: activity for activity in household.activities}

    def earning(leg: Leg) -> Leg:
        if leg.kind not in ("activity", "drop_off"):
            return leg
        activity = by_name[str(leg.activity)]
        earns = not activity.together or household.who(activity)[0] == leg.person
        return leg._replace(cost=leg.cost - activity.benefit + 0.0) if earns else leg

    if plan.people:
        return plan_of_days(household, [replace(day, legs=tuple(map(earning, day.legs))) for day in plan.people])
    return HouseholdPlan(household.name, tuple(replace(t, legs=tuple(map(earning, t.legs))) for t in plan.tours))


def benefits_of(household: Household) -> dict[str, float]:
    """The household's present benefits."""
    return {activity.name: activity.benefit for activity in household.activities}


def check_size(household: Household, most: int = MOST_PATTERNS) -> None:
    """Raise LimitError, at once, if the household may have more than so many patterns."""
    if (count := count_sets(household)) > most:
        shown = f"{count:,}" if count < 10**12 else f"about 10^{round(math.log10(count))}"
        raise LimitError(
            f"{household.name} has {shown} possible sets of activities, and the limit is {most:,}. Each optional "
            "activity doubles them. Make some required, put alternatives in a group, or remove some."
        )


def check_no_capacity(scenario: Scenario) -> None:
    """Raise InputError if roads tie households together. `without_capacity` gives a scenario that passes."""
    if is_congested(scenario):
        raise InputError(
            "Some links have a capacity or storage, so one household's efforts depend on the others' plans. "
            "Remove those, or ignore congestion (--congestion ignore)."
        )


def pattern_table(scenario: Scenario, h: int, deadline: Deadline, most: int = MOST_PATTERNS) -> PatternTable:
    """The table of the household with the index `h`. See `pattern_tables`."""
    return _tables(scenario, scenario.households[h : h + 1], deadline, None, most)[0]


def pattern_tables(
    scenario: Scenario, deadline: Deadline, executor: Executor | None = None, most: int = MOST_PATTERNS
) -> list[PatternTable]:
    """A table for each household. Past the deadline they are not `proven`, and only proven ones are kept.

    Raises LimitError as `check_size` does, and InputError if roads have a capacity.
    """
    return _tables(scenario, scenario.households, deadline, executor, most)


def kept_table(scenario: Scenario, h: int) -> PatternTable | None:
    """A household's proven table if it is at hand, with no solve."""
    if is_congested(scenario):
        return None
    return _kept_on(cache_key(_roads(scenario))).get(_plain(scenario, scenario.households[h]))


def tables_if_no_slower(scenario: Scenario, solves: int, deadline: Deadline) -> list[PatternTable] | None:
    """Each household's proven table, if they are kept or take no longer than so many solves of the scenario would."""
    if is_congested(scenario):
        return None
    kept = _kept_on(cache_key(_roads(scenario)))
    missing = [count_sets(each) for each in {_plain(scenario, h) for h in scenario.households} if each not in kept]
    if sum(missing) > _SETS_IN_A_SOLVE * solves * len(scenario.households) or max(missing, default=0) > MOST_PATTERNS:
        return None
    tables = pattern_tables(scenario, deadline)
    return tables if all(table.proven for table in tables) else None


def table_notes(scenario: Scenario, tables: Sequence[PatternTable]) -> tuple[str, ...]:
    """What is not proven in the households' tables, in words."""
    unproven = [(each.name, table) for each, table in zip(scenario.households, tables, strict=True) if not table.proven]
    if not unproven:
        return ()
    name, table = unproven[0]
    others = f"{name} and {len(unproven) - 1:,} more. Of the first" if len(unproven) > 1 else name
    return table.notes if len(tables) == 1 else (f"Not all is proven for {others}: {' '.join(table.notes)}",)


def result_from(
    scenario: Scenario, tables: Sequence[PatternTable], chosen: Mapping[int, Pattern] | None = None
) -> Result:
    """The checked plan of each household's best pattern under the scenario's benefits, with no solve.

    `chosen` gives other patterns, by the index of the household. The result is then "optimal" only if they cost no
    more. Where some household has no pattern, the result has no plan, and no reasons.
    """
    began, plans, cost, bounds = time.perf_counter(), [], 0.0, []
    for h, (household, table) in enumerate(zip(scenario.households, tables, strict=True)):
        benefits = benefits_of(household)
        bounds.append(table.lower_bound(benefits))
        if pattern := (chosen or {}).get(h) or table.best(benefits):
            plans.append(table.plan(pattern, scenario, household))
            cost += pattern.cost(benefits)
    outcome = Outcome(bound=math.inf if math.inf in bounds else sum(bounds), notes=table_notes(scenario, tables))
    if len(plans) == len(tables):
        outcome = outcome._replace(plans=tuple(plans), cost=cost)
    return checked_result(scenario, outcome, "dp", time.perf_counter() - began)


def _roads(scenario: Scenario) -> Scenario:
    """All that efforts depend on, besides the household."""
    return scenario.model_copy(update={"households": ()} | dict.fromkeys(_WORDS_FOR_READERS, ""))


def _plain(scenario: Scenario, household: Household) -> Household:
    """The household with no benefits and no name, so that those that differ only in these share a table."""
    return without_benefits(scenario, household).households[0].model_copy(update={"name": ""})


@lru_cache(maxsize=8)
def _kept_on(_roads_key: Hashable) -> dict[Household, PatternTable]:
    """The proven tables on some roads, by plain household."""
    return {}


def forget_patterns() -> None:
    """Drop the tables that are kept, as for a benchmark."""
    _kept_on.cache_clear()


def _tables(
    scenario: Scenario, households: Sequence[Household], deadline: Deadline, executor: Executor | None, most: int
) -> list[PatternTable]:
    check_no_capacity(scenario)
    for household in households:
        check_size(household, most)
    roads, plain = _roads(scenario), [_plain(scenario, household) for household in households]
    kept = _kept_on(cache_key(roads))
    found = {household: kept.get(household) for household in plain}
    if missing := [household for household, table in found.items() if table is None]:
        made = dict(zip(missing, _make_tables(roads, missing, deadline, executor), strict=True))
        found |= made
        if sum(len(table.efforts) for table in [*kept.values(), *made.values()]) > _MOST_PATTERNS_KEPT:
            kept.clear()
        kept.update({household: table for household, table in made.items() if table.proven})
    return [table for household in plain if (table := found[household])]


def _make_tables(
    roads: Scenario, households: list[Household], deadline: Deadline, executor: Executor | None
) -> list[PatternTable]:
    """Without an executor they are made here, since threads gain nothing on plain Python."""
    if executor is None:
        return _make_in_turn(roads, households, deadline)
    size = math.ceil(len(households) / _MOST_JOBS)  # a job carries the roads, so it should have enough to do
    batches = [households[first : first + size] for first in range(0, len(households), size)]
    return [table for batch in map_jobs(partial(_make_to_send, roads), batches, deadline, executor) for table in batch]


def _make_to_send(roads: Scenario, households: list[Household], deadline: Deadline) -> list[PatternTable]:
    """Tables without the plans of their proven efforts, which can be too deep to pickle and can be found again."""

    def light(effort: Effort) -> Effort:
        return effort._replace(write_plan=None) if _is_proven(effort) else effort

    tables = _make_in_turn(roads, households, deadline)
    return [replace(each, efforts={done: light(effort) for done, effort in each.efforts.items()}) for each in tables]


def _make_in_turn(roads: Scenario, households: list[Household], deadline: Deadline) -> list[PatternTable]:
    tables = []
    for done, household in enumerate(households):
        deadline.report(f"the patterns of {done:,} of {len(households):,} households are known")
        efforts = efforts_of(roads, household, deadline.share(1.0 if done == len(households) - 1 else 0.5))
        tables.append(PatternTable(tuple(activity.name for activity in household.activities), efforts))
    return tables
