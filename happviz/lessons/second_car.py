"""For the lesson on a second car: its answers in words."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from happviz.analysis.second_car import Saving
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.words import cost_sum, listing
from happviz.widgets.verdict import Button, Verdict


def pays(one: Result, two: Result, price: float) -> bool:
    """Whether a second car at `price` a day is worth having, given the best days with one car and with two."""
    if one.cost is None or two.cost is None:
        return bool(two.households)
    return one.cost - two.cost > price


def _title(one: Result, two: Result, price: float) -> str:
    if one.cost is None or two.cost is None:
        return "Yes: one car is not enough." if pays(one, two, price) else "Not even two cars are enough."
    return "Yes, a second car pays." if pays(one, two, price) else "No, one car will do."


def _reasons(one: Result, two: Result, price: float) -> Sequence[str]:
    """The sums behind the answer, or why one car gives no day."""
    if one.cost is None or two.cost is None:
        return one.reasons[:2]
    return (
        f"It saves {amount(one.cost - two.cost)} a day, and costs {amount(price)}.",
        f"One car: {cost_sum(one.households)}.",
        f"Two cars: {cost_sum(two.households)}.",
    )


def show_verdict(box: Verdict, one: Result, two: Result, price: float, undo: Callable[[], None] | None = None) -> None:
    """State in a box whether a second car `pays`, with a button to `undo` an exercise's change if that is given."""
    box.say(
        _title(one, two, price),
        *_reasons(one, two, price),
        footnote="Both days are proven optimal." if one.status == two.status == "optimal" else "",
        buttons=[Button("Undo the exercise's change", undo)] if undo else [],
    )


def exercise_answer(one: Result, two: Result, price: float) -> tuple[bool, str]:
    """Whether a second car `pays`, and why, as a `Question` needs it."""
    sentences = list(_reasons(one, two, price))
    if one.cost is None:
        sentences.insert(0, "With one car no day is feasible.")
    return pays(one, two, price), " ".join(sentences)


def _paying_spans(headways: Saving) -> list[str]:
    """Each run of neighbouring headways at which a second car pays, such as "35 to 50" or "60"."""
    step = min((after - before for (before, _), (after, _) in pairwise(headways.points)), default=0)
    runs: list[list[int]] = []
    for minutes, saved in headways.points:  # a headway with no feasible day has no point, and so ends a run
        if saved <= headways.price:
            continue
        if runs and runs[-1][-1] + step == minutes:
            runs[-1].append(int(minutes))
        else:
            runs.append([int(minutes)])
    return [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def flip_words(savings: tuple[Saving, Saving] | None) -> str:
    """Sentences on where the answer flips, given the saving over all fares and over all headways."""
    if savings is None:
        return ""
    fares, headways = savings
    sentences = [
        f"A second car pays {'above' if pays_above else 'below'} a fare of exactly {amount(fare)}."
        for fare, pays_above in fares.flips
    ] or ["No fare here changes the answer."]
    if spans := _paying_spans(headways):
        sentences.append(f"It pays with a bus every {listing(spans, 'or')} minutes.")
    else:
        sentences.append("No headway here makes it pay.")
    return " ".join(sentences)
