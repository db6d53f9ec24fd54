"""For the lesson on where benefits come from: generated households, a new bus, and the answers in words."""

import random
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from happviz.analysis.choice.benefit_fit import BenefitFit, Choice, fit_benefits
from happviz.analysis.choice.inference import Inference
from happviz.analysis.choice.logit import HouseholdChances, household_chances, logit, percent
from happviz.analysis.patterns import Benefits, PatternTable, benefits_of, pattern_table, pattern_tables
from happviz.formats.source import load
from happviz.runtime.deadline import Deadline
from happviz.scenario.document import to_document
from happviz.scenario.edit import replaced
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.words import listing
from happviz.widgets.verdict import Button, Verdict

TRENDS = FALLS, STAYS, RISES = ("It falls", "It stays the same", "It rises")
WIDTHS = {"About as wide": 1.0, "About half as wide": 0.5, "About a quarter as wide": 0.25}


def table_of(day: Scenario) -> PatternTable:
    """The patterns of a day's one household."""
    return pattern_table(day, 0, Deadline())


def open_benefits(day: Scenario) -> dict[str, float]:
    """The benefits of the activities that may or may not be performed."""
    benefits = benefits_of(day.households[0])
    return {name: benefits[name] for name in table_of(day).choices}


def effort_words(table: PatternTable) -> str:
    """The effort of the smallest pattern, and what each other adds to it."""
    least, *others = table.patterns
    added = [
        f"{amount(each.effort - least.effort)} with {listing(sorted(each.performed - least.performed))}"
        for each in others
    ]
    return f"To work and back is {amount(least.effort)} minutes on foot. It is longer by {listing(added)}."


def show_verdict(box: Verdict, found: Inference, table: PatternTable, reset: Callable[[], None]) -> None:
    """State in a box whether the benefits explain the observed day, with a button to `reset` the controls."""
    if found.change:
        title = f"To explain the day, change the benefits by {amount(found.change)}."
        moves = [f"{name} from {amount(found.before[name])} to {amount(new)}" for name, new in found.changed.items()]
        first = f"One way: {listing(moves)}."
    else:
        title, first = "These benefits explain the day.", "So do many others."
    footnote = "Each pattern's plan is proven optimal." if table.proven else ""
    box.say(
        title, first, bound_words(found, table), footnote=footnote, buttons=[Button("Back to the first values", reset)]
    )


def bound_words(found: Inference, table: PatternTable) -> str:
    """What the observed day says of each benefit, with the others at values that explain it."""
    bounds = []
    for name in table.choices:
        step = table.break_point(name, found.benefits) or 0.0
        bounds.append(f"{name} could be anything from {amount(step)} {'up' if name in found.performed else 'down'}")
    return f"Moved one at a time, {listing(bounds)}."


def neighbours(day: Scenario) -> list[PatternTable]:
    """The patterns of someone like the day's one person, for each pair of places to live and to work."""
    (household,) = day.households
    work, *others = household.activities
    pairs = [(home, job) for home in day.places for job in day.places if home != job]
    households = tuple(
        household.model_copy(update={"home": home, "activities": (work.model_copy(update={"at": job}), *others)})
        for home, job in pairs
    )
    return pattern_tables(replaced(day, ("households",), households), Deadline())


def generate_days(tables: Sequence[PatternTable], truth: Benefits, scale: float, count: int, seed: int) -> list[Choice]:
    """So many households, each with one of the tables and a pattern drawn by its chance. Fewer give the first ones."""
    chances = {table: logit([each.cost(truth) for each in table.patterns], scale)[0] for table in tables}
    dice, days = random.Random(seed), []
    for number in range(count):
        table = dice.choice(tables)
        days.append(Choice(f"household {number + 1}", table, dice.choices(table.patterns, chances[table])[0]))
    return days


def growing_fits(days: Sequence[Choice], sizes: Sequence[int]) -> dict[int, BenefitFit]:
    """The estimate from the first so many days, for each size that there are enough days for."""
    return {size: fit_benefits(days[:size], Deadline()) for size in sizes if size <= len(days)}


def fit_words(size: int, fit: BenefitFit) -> str:
    """The estimates from so many households, and what these cannot tell."""
    found = [(f"{name} is worth", each) for name, each in sorted(fit.benefits.items())]
    found += [("the scale is", fit.scale)] if fit.scale else []
    said = [f"{words} {each.value:.1f} ± {each.interval[1] - each.value:.1f}" for words, each in found]
    return " ".join([f"{size:,} households say that {listing(said)}." if said else f"{size:,} households:", *fit.notes])


def with_line(day: Scenario, line: Mapping[str, object]) -> Scenario:
    """The day with a bus line, which its one person may take."""
    document = to_document(day)
    document["households"][0]["people"][0]["modes"] = [*day.households[0].people[0].modes, "bus"]
    return load({**document, "lines": [dict(line)]})


class Access(NamedTuple):
    """A household's chances `before` and `after` a change to the town."""

    before: HouseholdChances
    after: HouseholdChances

    @property
    def worth(self) -> float:
        """The fall in the logsum."""
        return (self.before.logsum or 0.0) - (self.after.logsum or 0.0)


def bus_words(known: Access, without: Scenario, with_bus: Scenario, activity: str, fit: BenefitFit) -> str:
    """What the bus does to the best day, to an activity's chance and to the logsum; and the last by an estimate."""
    before, after = known
    saved = before.patterns[0].cost - after.patterns[0].cost
    best = f"The best day gets cheaper by {amount(saved)}" if saved else "The best day is no cheaper"
    lines = [
        f"{best}. The chance of the {activity} goes from {percent(before.activities[activity])} to "
        f"{percent(after.activities[activity])}.",
        f"The logsum goes from {before.logsum:.1f} to {after.logsum:.1f}, so the bus is worth {known.worth:.1f} "
        "minutes a day to Kim.",
    ]
    if fit.scale and not fit.unknown:
        benefits, scale = {name: each.value for name, each in fit.benefits.items()}, fit.scale.value
        estimated = Access(*(household_chances("", table_of(day), benefits, scale) for day in (without, with_bus)))
        lines.append(f"A planner who has only the estimates above would say {estimated.worth:.1f}.")
    return "\n".join(lines)


def chance_answer(before: HouseholdChances, after: HouseholdChances, activity: str) -> tuple[str, str]:
    """Which of `TRENDS` an activity's chance follows as the scale grows, and why."""
    old, new = before.activities[activity], after.activities[activity]
    trend = STAYS if percent(old) == percent(new) else RISES if new > old else FALLS
    return trend, f"From {percent(old)} to {percent(new)}. More doubt makes all patterns more alike in chance."


def width_answer(fits: Mapping[int, BenefitFit], activity: str, few: int, many: int) -> tuple[str, str]:
    """Which of `WIDTHS` the interval of a benefit has with `many` households, against `few`; and why."""
    (low, high), (new_low, new_high) = (fits[size].benefits[activity].interval for size in (few, many))
    ratio = (new_high - new_low) / (high - low)
    why = (
        f"It goes from {high - low:.1f} wide to {new_high - new_low:.1f}. "
        "A standard error falls with the square root of the sample's size."
    )
    return min(WIDTHS, key=lambda words: abs(WIDTHS[words] - ratio)), why
