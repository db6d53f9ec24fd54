"""A household's day in three sentences, and why its plan won."""

from collections import Counter
from collections.abc import Sequence

from happviz.analysis.alternatives import rank_plans
from happviz.analysis.benefits import Margin
from happviz.analysis.compare import describe_change
from happviz.analysis.restrict import all_activities
from happviz.runtime.deadline import Deadline, OutOfTimeError
from happviz.scenario.episodes import Episode, episodes
from happviz.scenario.errors import LimitError
from happviz.scenario.model import CAR
from happviz.scenario.plan import amount
from happviz.scenario.result import Result
from happviz.scenario.words import activity_titles, home_words, line_words, listing

_MOST_LISTED = 8
_UNRANKED = "The next-best plans are left out: they could not be proven in the time that a report allows."


def by_mode(mode: str | None) -> str:
    """Such as "on foot" or "by bus"."""
    return "on foot" if mode == "walk" else f"by {mode or CAR}"


def _some(words: Sequence[str]) -> str:
    """A list in words, cut short with "and 5 more"."""
    more = len(words) - _MOST_LISTED
    return listing([*words[:_MOST_LISTED], f"{more} more"] if more > 1 else words)


def _how(trip: Episode) -> str:
    """Such as "as a passenger", "on bus line 7" or "by car"."""
    leg = trip.legs[0]
    if trip.kind == "rides":
        return "as a passenger"
    return f"on {line_words(leg.line, str(leg.mode))}" if leg.line else by_mode(leg.mode)


def three_sentences(result: Result) -> list[str]:
    """What the first household does, how it travels, and what it gives up."""
    if not result.households:
        return []
    household, plan, clock = result.scenario.households[0], result.households[0], result.scenario.clock
    all_episodes, several = episodes(plan), len(household.people) > 1

    def when(step: int) -> str:
        return f"step {step}" if clock.start is None else clock.time(step)

    titles = activity_titles(household, result.scenario.description)
    preferred = {activity.name: activity.prefer for activity in household.activities}

    def punctuality(name: str, step: int) -> str:
        first, last = preferred[name] or (step, step)
        if step < first:
            return f" ({clock.span(first - step)} early)"
        return f" ({clock.span(step - last)} late)" if step > last else ""

    begins = {e.activity: e.start for e in sorted(all_episodes, key=lambda e: e.start) if e.kind == "does"}
    done = [
        f"{titles[str(name)]}{f' ({listing(plan.participants[str(name)])})' if several else ''} at {when(step)}"
        + punctuality(str(name), step)
        for name, step in begins.items()
    ]
    whose = f"The day of {household.name}" if len(result.households) > 1 else "The day"
    moving: Counter[str] = Counter()
    for episode in (each for each in all_episodes if each.moving):
        moving[_how(episode)] += episode.end - episode.start
    out = [episode for episode in all_episodes if episode.moving]
    travel = "Nobody travels."
    if out:
        spent = listing([f"{clock.span(steps)} {how}" for how, steps in moving.most_common()])
        travel = f"Travel takes {spent}{', added up over everyone' if several else ''}, "
        travel += f"between {when(min(e.start for e in out))} and {when(max(e.end for e in out))}."
    waits = sum(
        leg.end - leg.start
        for payer in plan.payers.values()
        for leg in payer.legs
        if leg.kind in ("wait", "stay") and leg.cost
    )
    left = [titles[activity.name] for activity in household.activities if activity.name not in plan.participants]
    dropped = f"The plan leaves out {_some(left)}" if left else "Nothing is left out"
    waiting = f"paid waiting comes to {clock.span(waits)}" if waits else "no waiting is paid for"
    return [f"{whose} holds {_some(done) or 'no activity'}.", travel, f"{dropped}, and {waiting}."]


def _next_best(result: Result, deadline: Deadline) -> list[str]:
    """A sentence on each of the two cheapest plans that differ in who does what, or on why there is none."""
    try:
        plans, cut_short = rank_plans(result.scenario, 3, deadline)
    except (LimitError, OutOfTimeError):
        return [_UNRANKED]
    mine = [plan.participants for plan in result.households]
    others = [each for each in plans if [plan.participants for plan in each.households] != mine][:2]
    if not others and not cut_short:
        return ["No other choice of who does what is feasible, so only order, timing and ways of travel were open."]
    said = []
    for rank, other in zip(("The next-best choice of who does what", "The one after that"), others, strict=False):
        more = amount((other.cost or 0) - (result.cost or 0))
        costs = "costs the same" if more == "0" else f"costs {more} more"
        said.append(f"{rank} {costs}: {describe_change(result, other, with_cost=False)}")
    return said or [_UNRANKED]


def why_it_won(result: Result, margins: Sequence[Margin], deadline: Deadline, next_best: bool = True) -> list[str]:
    """Sentences on whether the plan is proven, what each optional activity is worth and costs, and the next best."""
    checked = f"It was found by the {result.engine} engine, and replayed by the independent checker."
    if result.status != "optimal" or result.congestion == "equilibrium":
        return [f"This plan keeps every rule, but a cheaper one may exist, so it is not set against others. {checked}"]
    said = [f"No plan that keeps the rules costs less. {checked}"]
    if result.congestion == "ignore":
        return said
    if len(result.households) == 1:
        said += home_words(result.scenario, result.scenario.households[0], result.households[0])[:_MOST_LISTED]
    activities = all_activities(result.scenario)
    for each in margins:
        if each.threshold is not None:
            fate = "is done" if each.performed else "is left out"
            worth, takes = amount(each.benefit), amount(each.threshold)
            said.append(f"{each.title} {fate}: it is worth {worth}, and fitting it in costs {takes}.")
        elif not each.performed and not activities[each.key].required:
            said.append(f"{each.title} is left out whatever it is worth: no feasible day holds it.")
    return [*said, *_next_best(result, deadline)] if next_best else said
