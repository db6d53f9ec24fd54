"""How much slack a day has: how far each activity's beginning can move, and the time limits that cost something.

An activity moves with the rest of the day planned anew around it. "Can it begin this much earlier, or more?" is one
solve with a narrower start window, and once the answer is no it stays no, so bisection finds the farthest time exactly.
That holds even where times in between do not work, as with a bus every half hour.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from happviz.analysis.limits import LOWER, UPPER, Limit, limits_of
from happviz.analysis.restrict import decided, proven
from happviz.analysis.same_plan import begin_steps
from happviz.analysis.titles import retitled_household, title_of
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.activity_times import door_times
from happviz.scenario.edit import replaced
from happviz.scenario.errors import LimitError
from happviz.scenario.fields import MAX_HORIZON
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount, tidy
from happviz.scenario.result import Result
from happviz.scenario.words import listing
from happviz.spacetime.capacity import is_congested

if TYPE_CHECKING:
    import pandas as pd

EASED_SECONDS = 15 * 60
_EARLIER, _LATER = -1, 1
_SAME_COST = 1e-6
_MOVES = ("earlier_at_no_cost", "later_at_no_cost", "earlier_at_all", "later_at_all")
HOW_TO_READ = (
    "One activity moves at a time, and the rest of the day is planned anew around it, which may drop optional "
    "activities. These are the farthest moves; a shorter one may not work, as between two buses."
)


class Move(NamedTuple):
    """A plan was found with the beginning moved by `steps`. If `proven`, there is none with it moved farther."""

    steps: int
    proven: bool


class ActivitySlack(NamedTuple):
    """How far a performed activity can move from the step at which it `begins`."""

    household: str
    activity: str
    begins: int
    earlier_at_no_cost: Move
    later_at_no_cost: Move
    earlier_at_all: Move
    later_at_all: Move

    @property
    def moves(self) -> dict[str, Move]:
        """The four moves by name."""
        return {name: getattr(self, name) for name in _MOVES}


class BindingLimit(NamedTuple):
    """A window's end or a deadline in words, and what easing it by so many steps saves."""

    household: str
    limit: str
    eased_by: int
    saves: float


@dataclass(frozen=True)
class Slack:
    """The slack of each performed activity, and the limits that bind, dearest first. `notes` say what is unproven."""

    scenario: Scenario = field(repr=False)
    activities: list[ActivitySlack]
    binding: list[BindingLimit]
    notes: list[str]
    all_limits_tried: bool = False

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {"household": each.household, "activity": each.activity, "begins": each.begins}
            | {name: move.steps for name, move in each.moves.items()}
            | {"unproven": [name for name, move in each.moves.items() if not move.proven]}
            for each in self.activities
        ]

    def to_dict(self) -> dict[str, Any]:
        """Plain values, with times in steps."""
        return {"activities": self._rows(), "binding": [each._asdict() for each in self.binding], "notes": self.notes}

    def to_frame(self) -> "pd.DataFrame":
        """One row for each performed activity, with times in steps."""
        import pandas as pd

        return pd.DataFrame(self._rows(), columns=[*ActivitySlack._fields, "unproven"])

    def shown_rows(self) -> list[dict[str, str]]:
        """One record for each performed activity, as users read it."""
        clock, several = self.scenario.clock, len(self.scenario.households) > 1

        def shown(move: Move) -> str:
            if move.proven:
                return clock.span(move.steps)
            return f"at least {clock.span(move.steps)}" if move.steps else "unknown"

        return [
            {
                "activity": title_of(self.scenario, f"{each.household}.{each.activity}" if several else each.activity),
                "begins": clock.time(each.begins),
            }
            | {name.replace("_", " "): shown(move) for name, move in each.moves.items()}
            for each in self.activities
        ]

    def limit_sentences(self) -> list[str]:
        """A sentence for each limit that binds, or one that says that none does."""
        span, several = self.scenario.clock.span, len(self.scenario.households) > 1
        if self.all_limits_tried and not self.binding:
            return [f"No one window or deadline binds: {span(eased_steps(self.scenario))} more would save nothing."]
        return [
            f"{f'In {each.household}, ' if several else ''}{each.limit}: "
            f"{span(each.eased_by)} more room would save {amount(each.saves)}."
            for each in self.binding
        ]

    def summary(self) -> str:
        """All of it in words."""
        lines = [f"{self.scenario.name}: slack", *([HOW_TO_READ] if self.activities else [])]
        for row in self.shown_rows():
            lines += [
                f"  {row['activity']} begins at {row['begins']}",
                f"    at no cost: {row['earlier at no cost']} earlier, {row['later at no cost']} later",
                f"    at all: {row['earlier at all']} earlier, {row['later at all']} later",
            ]
        return "\n".join([*lines, *self.limit_sentences(), *(f"Note: {note}" for note in self.notes)])


def eased_steps(scenario: Scenario) -> int:
    """The steps by which a limit is eased: a quarter of an hour, rounded up."""
    return math.ceil(EASED_SECONDS / scenario.step_seconds)


class _Day(NamedTuple):
    """The household with the index `h` in a scenario, and that scenario's optimal cost."""

    scenario: Scenario
    h: int
    cost: float


def _day_of(result: Result, h: int) -> _Day:
    """A household on its own, unless it shares limited roads with others."""
    scenario = result.scenario
    if is_congested(scenario):
        return _Day(scenario, h, result.cost or 0.0)
    return _Day(replaced(scenario, ("households",), (scenario.households[h],)), 0, result.households[h].cost)


def _solve(scenario: Scenario | None, deadline: Deadline) -> Result | None:
    """`proven`, but one hard solve leaves time for the others."""
    return proven(scenario, deadline.share(0.5))


def _farthest(day: _Day, index: int, begins: int, way: int, known: int, most_cost: float, deadline: Deadline) -> Move:
    """The farthest that an activity moves in one `way` for `most_cost` or less. It can move `known` steps."""
    household = day.scenario.households[day.h]
    activity = household.activities[index]
    times = door_times(day.scenario, activity)
    room = begins - times.first_begin if way == _EARLIER else times.last_begin - begins

    def moved_at_least(steps: int) -> int | None:
        """How far it moves in the best plan that moves it so far or more; None if that plan is too dear, or none."""
        window = (times.first_begin, begins - steps) if way == _EARLIER else (begins + steps, times.last_begin)
        narrowed = replaced(day.scenario, ("households", day.h, "activities", index, "start"), window)
        found = _solve(decided(narrowed, {(day.h, index): True}), deadline)
        if found is None or (found.cost or 0.0) > most_cost:
            return None
        return abs(begin_steps(found)[household.name, activity.name] - begins)

    too_far, likeliest = room + 1, [known + 1, room]  # most activities cannot move, or can up to their window's end
    while known + 1 < too_far:
        steps = next((each for each in likeliest if known < each < too_far), (known + too_far) // 2)
        try:
            reached = moved_at_least(steps)
        except (LimitError, OutOfTimeError):
            return Move(known, proven=False)
        known, too_far = (known, steps) if reached is None else (reached, too_far)
    return Move(known, proven=True)


def _limits_to_ease(day: _Day) -> Iterator[tuple[Limit, ...]]:
    """Each time limit alone, and then an activity's start and end together, since one fixed by both moves only so."""
    limits = [limit for limit in limits_of(day.scenario, day.h) if limit.is_time]
    yield from ((limit,) for limit in limits)
    for side in (LOWER, UPPER):
        ends = {limit.rows: limit for limit in limits if (limit.key, limit.side) == ("end", side)}
        starts = (limit for limit in limits if (limit.key, limit.side) == ("start", side))
        yield from ((start, ends[start.rows]) for start in starts if start.rows in ends)


def _binding(day: _Day, deadline: Deadline) -> tuple[list[BindingLimit], int]:
    """The limits whose easing saves something, and the number of easings that could not be solved in time."""
    found, untried, saved_alone = [], 0, dict[Limit, float]()
    titled, name = retitled_household(day.scenario, day.h), day.scenario.households[day.h].name
    for limits in _limits_to_ease(day):
        room = (MAX_HORIZON - limit.value if limit.side == UPPER else limit.value for limit in limits)
        if (steps := min(eased_steps(day.scenario), *room)) <= 0:
            continue
        eased = day.scenario
        for limit in limits:
            eased = limit.eased(eased, steps)
        try:
            best = _solve(eased, deadline)
        except (LimitError, OutOfTimeError):
            untried += 1
            continue
        saves = tidy(day.cost - (best.cost or 0.0)) if best else 0.0
        if saves > _SAME_COST + max(saved_alone.get(limit, 0.0) for limit in limits):
            found.append(BindingLimit(name, listing([limit.words(titled) for limit in limits]), steps, saves))
        if len(limits) == 1:
            saved_alone[limits[0]] = saves
    return found, untried


def slack_of(result: Result, deadline: Deadline, most_households: int | None = None) -> Slack:
    """The slack of a proven optimum: first what is free, then the limits, then what is possible, as time allows."""
    scenario = result.scenario
    if result.status != "optimal" or result.congestion in ("equilibrium", "ignore"):
        return Slack(
            scenario, [], [], [f"Slack is measured from a proven optimum that keeps every rule. {result.headline}"]
        )
    days = [_day_of(result, h) for h in range(len(scenario.households))[:most_households]]
    begins, free = begin_steps(result), []
    for day in days:
        household = day.scenario.households[day.h]
        keys = [(household.name, activity.name) for activity in household.activities]
        for key in sorted(begins.keys() & keys, key=lambda each: (begins[each], each)):
            most_cost, index = day.cost + _SAME_COST, keys.index(key)
            earlier = _farthest(day, index, begins[key], _EARLIER, 0, most_cost, deadline)
            later = _farthest(day, index, begins[key], _LATER, 0, most_cost, deadline)
            free.append((day, index, key, earlier, later))
    eased = [_binding(day, deadline) for day in days]
    binding = sorted((limit for limits, _ in eased for limit in limits), key=lambda limit: -limit.saves)
    untried = sum(count for _, count in eased)
    activities = []
    for day, index, key, earlier, later in free:
        earliest = _farthest(day, index, begins[key], _EARLIER, earlier.steps, math.inf, deadline)
        latest = _farthest(day, index, begins[key], _LATER, later.steps, math.inf, deadline)
        activities.append(ActivitySlack(*key, begins[key], earlier, later, earliest, latest))

    notes = []
    if unproven := sum(not move.proven for each in activities for move in each.moves.values()):
        notes.append(
            f"Within the limits, {unproven} of the moves could not be proven the farthest. They may be larger."
        )
    if untried:
        notes.append(
            f"Within the limits, {untried} of the windows and deadlines could not be tried. They may bind too."
        )
    if len(days) < len(scenario.households):
        notes.append(f"Only the first {len(days)} households were examined.")
    return Slack(scenario, activities, binding, notes, not untried and len(days) == len(scenario.households))
