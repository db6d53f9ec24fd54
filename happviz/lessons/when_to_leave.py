"""For the lesson on when to leave: the solver's choice among the departures, and its answers in words."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from happviz.analysis.departures import Departure, departures
from happviz.scenario.clock import Clock
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.words import cost_sum
from happviz.widgets.verdict import Button, Verdict

SHIFTS = EARLIER, SAME, LATER = ("Earlier", "At the same time", "Later")


class Choice(NamedTuple):
    """A solved commute, every departure that was open, and the one that the solver took."""

    result: Result
    options: Sequence[Departure]
    chosen: Departure

    @property
    def clock(self) -> Clock:
        """The scenario's clock."""
        return self.result.scenario.clock


def choice_in(result: Result, steps: range) -> Choice:
    """The solver's choice among leaving at each of these steps."""
    options = departures(result.scenario, steps)
    leaves = result.households[0].tours[0].trips[0][0].start
    return Choice(result, options, next(each for each in options if each.leaves == leaves))


def _outcome(departure: Departure, clock: Clock) -> str:
    """Such as "20 min in the queue, and on time"."""
    queue = f"{clock.span(departure.queued)} in the queue" if departure.queued else "no queue"
    if not departure.off_by:
        return f"{queue}, and on time"
    return f"{queue}, and {clock.span(abs(departure.off_by))} {'late' if departure.off_by > 0 else 'early'}"


def flips(choice: Choice, part: str) -> list[tuple[float, Departure]]:
    """The nearest prices of a step "early" or "late" (`part`), below and above the present, where the choice flips.

    Each comes with the departure that wins beyond it. A departure's cost is a straight line in the price, so a flip is
    where the first of these lines crosses the choice's.
    """
    price, sign = getattr(choice.result.scenario, f"{part}_cost"), -1 if part == "early" else 1
    lower: list[tuple[float, int, Departure]] = []
    higher: list[tuple[float, int, Departure]] = []
    for other in choice.options:
        if more_steps := max(0, sign * other.off_by) - max(0, sign * choice.chosen.off_by):
            crossing = round(price - (other.cost - choice.chosen.cost) / more_steps, 9)
            (lower if more_steps > 0 else higher).append((crossing, more_steps, other))
    nearest = [*sorted(lower)[-1:], *sorted(higher)[:1]]  # of lines that cross at one price, the steepest wins
    return [(crossing, other) for crossing, _, other in nearest]


def flip_words(choice: Choice, ranges: Mapping[str, tuple[float, float]]) -> list[str]:
    """A sentence for each of the `flips` that lies within the `ranges` of the "early" and the "late" price."""
    said = []
    for part, (low, high) in ranges.items():
        for price, other in flips(choice, part):
            if low < price < high:
                cheaper = other.parts[part] > choice.chosen.parts[part]
                said.append(
                    f"If a minute {part} cost {'less' if cheaper else 'more'} than {amount(price)}, Sam would leave at "
                    f"{choice.clock.time(other.leaves)}: {_outcome(other, choice.clock)}."
                )
    return said or ["Neither of the first two sliders can change this choice by itself."]


def shift(before: Choice, after: Choice) -> str:
    """Which of `SHIFTS` leads from one choice to the other."""
    if after.chosen.leaves == before.chosen.leaves:
        return SAME
    return EARLIER if after.chosen.leaves < before.chosen.leaves else LATER


def show_verdict(box: Verdict, choice: Choice, usual: Choice, reset: Callable[[], None]) -> None:
    """State in a box when Sam leaves, against the `usual` choice, with a button to `reset` the controls."""
    clock, result = choice.clock, choice.result
    title = f"Leave at {clock.time(choice.chosen.leaves)}"
    if minutes := abs(choice.chosen.leaves - usual.chosen.leaves):
        title += f", {clock.span(minutes)} {shift(usual, choice).lower()}"
    box.say(
        f"{title}.",
        f"{_outcome(choice.chosen, clock).capitalize()}.",
        cost_sum(result.households),
        footnote="The day is proven optimal." if result.status == "optimal" else "",
        buttons=[Button("Back to the first values", reset)],
    )


def exercise_answer(before: Choice, after: Choice) -> tuple[str, str]:
    """The `shift` from one choice to the other, and why, as a `Question` needs it."""
    clock, new = after.clock, after.chosen
    why = f"Sam leaves at {clock.time(new.leaves)}: {_outcome(new, clock)}. {cost_sum(after.result.households)}."
    old = next((each for each in after.options if each.leaves == before.chosen.leaves), None)
    if old is None:
        why += f" Leaving at {clock.time(before.chosen.leaves)} as before would miss a window."
    elif old != new:
        why += f" Leaving at {clock.time(old.leaves)} as before would cost {amount(old.cost)}: {_outcome(old, clock)}."
    else:
        why += " No other departure has become cheaper."
    return shift(before, after), why
