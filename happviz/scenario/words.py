"""A plan in words: itineraries, each person's role, and the sum behind a cost. All take a checked plan."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from happviz.scenario.clock import Clock
from happviz.scenario.episodes import Episode, episodes
from happviz.scenario.model import CAR, Household, Scenario
from happviz.scenario.plan import MOVES, HouseholdPlan, Leg, Tour, amount, tidy

_VERBS = {"walk": "walks", "bike": "cycles"}
_OWN_VERB = re.compile(
    r"(^|^now |^now also |^no longer |, | and | or )(walks|cycles|goes|drives|takes|rides|stays|does|is)\b"
)


class ItineraryLine(NamedTuple):
    """What is done from the step `start` to `end`."""

    start: int
    end: int
    words: str


def listing(words: Sequence[str], last: str = "and") -> str:
    """Such as "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def about(name: str, does: str) -> str:
    """Such as "Mum walks". For someone called "me", as on the studio's blank page, it is "I walk"."""
    if name not in ("me", "I"):
        return f"{name} {does}"
    irregular = {"goes": "go", "does": "do", "is": "am"}
    return "I " + _OWN_VERB.sub(lambda verb: verb[1] + irregular.get(verb[2], verb[2][:-1]), does)


def activity_titles(household: Household, description: str) -> dict[str, str]:
    """Each activity's name, or for a code such as a1, "meeting (a1)".

    The word is the one that stands before "(a1)" in the scenario's description, or else the activity's place.
    """
    titles = {}
    for a in household.activities:
        titles[a.name] = a.name
        if re.fullmatch(r"[A-Za-z]\d+", a.name):
            if told := re.search(rf"[^\s(]+ \({a.name}\)", description):
                titles[a.name] = told[0]
            elif re.search(r"[^\W\d]{2}", a.at):
                titles[a.name] = f"{a.at} ({a.name})"
    return titles


def tour_title(tour: Tour) -> str:
    """Who drives what, with whom."""
    company = f" with {', '.join(tour.passengers)}" if tour.passengers else ""
    return f"{about(tour.driver, 'drives')} {tour.vehicle}{company}"


def line_words(name: str, mode: str) -> str:
    """Such as "bus line 7", or just the name if that says what it is, as "Red Line" does."""
    return name if {"line", mode.lower()}.intersection(name.lower().split()) else f"{mode} line {name}"


def way_words(leg: Leg) -> str:
    """How a link is taken, such as "walks", "goes by bus", "takes bus line 7" or "rides with Mum"."""
    if leg.kind == "ride":
        return f"rides with {leg.driver}"
    if leg.kind == "travel" and leg.line:
        return f"takes {line_words(leg.line, str(leg.mode))}"
    if leg.kind == "travel":
        return _VERBS.get(str(leg.mode), f"goes by {leg.mode}")
    return f"{'drives' if leg.mode in (None, CAR) else 'takes'} {leg.vehicle or ''}".strip()


def phrase(leg: Leg) -> str:
    """What the driver does on a leg of a tour, or a person on a leg of their day."""
    if leg.kind in MOVES:
        aboard = f" on line {leg.line}" if leg.line and leg.vehicle else ""
        return f"{way_words(leg)}{aboard} from {leg.origin} to {leg.destination}"
    return {
        "leave": "sets out",
        "wait": f"waits at {leg.origin} in {leg.vehicle}" if leg.vehicle else f"waits at {leg.origin}",
        "access": f"goes to or from the door at {leg.origin}",
        "activity": f"does {leg.activity} at {leg.origin}",
        "stay": f"stays until {leg.activity} may end",
        "drop_off": f"drops {leg.person} off for {leg.activity} at {leg.origin}",
        "pick_up": f"picks {leg.person} up from {leg.activity} at {leg.origin}",
        "park": "is home",
    }[leg.kind]


def _via(legs: Sequence[Leg]) -> str:
    between = [leg.destination for leg in legs[:-1] if leg.origin != leg.destination != legs[-1].destination]
    return f" via {', '.join(between)}" if 0 < len(between) <= 4 else f" ({len(legs)} links)" if between else ""


def episode_words(episode: Episode) -> str:
    """Such as "drives car from home to school, with Ada"."""
    leg = episode.legs[0]._replace(destination=episode.destination)
    company = [name for name in episode.company if name != leg.driver]
    if episode.kind == "is at home" or leg.kind == "stay":
        return f"stays on after {leg.activity}" if leg.activity else episode.kind
    words = phrase(leg)
    if episode.moving:
        words += _via(episode.legs)
    if cost := leg.early or leg.late:
        words += f" ({'early' if leg.early else 'late'}, which costs {amount(cost)})"
    return f"{words}, with {listing(company)}" if company else words


def _tour_lines(tour: Tour) -> Iterator[ItineraryLine]:
    for kind, group in groupby(tour.legs, key=lambda leg: leg.kind):
        legs = list(group)
        if kind == "drive":
            trip = legs[0]._replace(end=legs[-1].end, destination=legs[-1].destination)
            yield ItineraryLine(trip.start, trip.end, phrase(trip) + _via(legs))
        elif kind != "access":
            yield from (ItineraryLine(leg.start, leg.end, phrase(leg)) for leg in legs)


def itineraries(plan: HouseholdPlan) -> list[tuple[str, list[ItineraryLine]]]:
    """A titled itinerary for each person under everyday rules, and for each tour under the paper's."""
    if not plan.people:
        return [(tour_title(tour), list(_tour_lines(tour))) for tour in plan.tours]
    told = [episode for episode in episodes(plan) if episode.kind != "goes to the door"]
    return [
        (
            f"{day.name}, cost {amount(day.cost)}",
            [ItineraryLine(e.start, e.end, episode_words(e)) for e in told if e.person == day.name],
        )
        for day in plan.people
        if day.legs
    ]


def ways_of_travel(household: Household, plan: HouseholdPlan) -> dict[str, list[str]]:
    """Each person's ways of travel, such as ["walks", "rides with Mum"]; none for one who stays home."""
    found: dict[str, list[str]] = {person.name: [] for person in household.people}
    for tour in plan.tours:
        found[tour.driver] = [f"drives {tour.vehicle}"]
        found |= {name: [f"rides with {tour.driver}"] for name in tour.passengers}
    for day in plan.people:
        found[day.name] = list(dict.fromkeys(way_words(legs[0]) for legs in day.trips))
    return found


def roles(household: Household, plan: HouseholdPlan) -> dict[str, str]:
    """How each person travels, such as "walks and rides with Mum"."""
    return {name: listing(ways) or "stays home" for name, ways in ways_of_travel(household, plan).items()}


def day_words(household: Household, plan: HouseholdPlan, clock: Clock, titles: Mapping[str, str]) -> str:
    """A sentence for each person, such as "Mum drives car; work from 9:00 to 17:00."."""
    done = [episode for episode in episodes(plan) if episode.kind == "does"]
    said = []
    for name, role in roles(household, plan).items():
        own = [f"{titles[str(e.activity)]} from {clock.window((e.start, e.end))}" for e in done if e.person == name]
        said.append(f"{about(name, role)}; {listing(own)}." if own else f"{about(name, role)}.")
    return " ".join(said)


def home_words(scenario: Scenario, household: Household, plan: HouseholdPlan) -> list[str]:
    """Why someone stays home all day, and what is saved by being home between two outings."""
    everyones, done, clock = episodes(plan), plan.participants, scenario.clock
    titles, said = activity_titles(household, scenario.description), []
    for name in (person.name for person in household.people):
        if not (day := [episode for episode in everyones if episode.person == name]):
            own = [a.name for a in household.activities if name in household.who(a)]
            taken = [f"{about(listing(done[a]), 'does')} {titles[a]}" for a in own if a in done]
            left = [titles[a] for a in own if a not in done]
            why = taken[:3]
            if left:
                why.append(f"{listing(left[:3], 'or')} would not fit or not repay its trips")
            said.append(f"{about(name, 'stays home')}, which is free: {listing(why) or 'there is nothing to do'}.")
        rests = [episode for episode in day if episode.kind == "is at home"]
        if scenario.waiting_cost and (rest := max(rests, key=lambda each: each.end - each.start, default=None)):
            saved = amount(scenario.waiting_cost * (rest.end - rest.start))
            said.append(
                f"{about(name, 'is home')} from {clock.window((rest.start, rest.end))}, which is free. "
                f"Waiting that long anywhere else would cost {saved}."
            )
    return said


def journey_words(plan: HouseholdPlan) -> list[str]:
    """Under everyday rules, each person's mode and driver to each activity and home, such as "Mum walks to work"."""
    found = []
    for day in plan.people:
        since: dict[str, None] = {}
        for leg in day.legs:
            if leg.kind in MOVES:
                since[way_words(leg._replace(vehicle=None if leg.mode == CAR else leg.vehicle))] = None
            if since and (leg.activity or leg.destination == day.legs[0].origin):
                goal = f"to {leg.activity}" if leg.activity else "home"
                found.append(f"{about(day.name, listing(list(since)))} {goal}")
                since = {}
    return list(dict.fromkeys(found))


def cost_sum(plans: Sequence[HouseholdPlan]) -> str:
    """The sum behind a cost, such as "24 = 54 travel - 30 benefit". Empty when nothing is paid or earned."""
    parts: dict[str, float] = dict.fromkeys(("travel", "waiting", "vehicle", "fares", "early", "late", "benefit"), 0.0)
    for payer in (payer for plan in plans for payer in plan.payers.values()):
        for part, value in payer.breakdown.items():
            parts[part] += value
    terms = [f"{'-' if value < 0 else '+'} {amount(abs(value))} {part}" for part, value in parts.items() if tidy(value)]
    return f"{amount(sum(parts.values()))} = {' '.join(terms).removeprefix('+ ')}" if terms else ""
