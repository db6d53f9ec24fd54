"""When the events of a partial day happen, with the departures from home still open.

Away from home it never pays to delay anything, so the only times to choose are the departures. A `Timing` holds the
earliest schedule as one clock for each person and vehicle, and a *pull* for each departure that could still be put off.
Pulling by s steps, up to `cap`, saves `weight` * s steps of waiting and moves clock i to max(clock, `at`[i] + s).

For example, a parent leaves home at 0 with a child, drives 5 steps, and is due at school by step 30. That is the
clock 5 and the pull (weight 2, cap 25, at 5). If school opens at 20, the clock becomes 20. The first 15 steps of the
pull then move no clock, so they are taken at once, which leaves (weight 2, cap 10, at 20).

Time away from home is charged when it ends and refunded when it begins: `cost` counts waiting_cost times the step of
each return, less the same for each departure. So an earlier clock is never worse. docs/architecture.md has more.
"""

from collections.abc import Iterator
from itertools import combinations
from operator import itemgetter, le, sub
from typing import Any, NamedTuple

NONE = -(1 << 40)  # in `at`: this clock does not follow the pull. As a delay: the clock is not in use
NEVER = 1 << 40
EPSILON = 1e-7

Pull = tuple[int, int, list[int]]  # weight, cap, at


class Event(NamedTuple):
    """It happens `lead` steps after the last of the clocks `ins`, which is `due` at most, and not before `first`.

    Each of `outs` is (clock, delay, floor), and in turn sets that clock to max(the step + delay, floor). `weight` is
    the number of people whose paid time ends here, or if negative, begins. `notes` are for whoever reads the plan.
    """

    ins: tuple[int, ...]
    due: int
    lead: int
    first: int
    outs: tuple[tuple[int, int, int], ...]
    weight: int = 0
    cost: float = 0.0
    notes: tuple[Any, ...] = ()


class Timing(NamedTuple):
    """The schedule after `event`. Nothing in it is changed once it is made."""

    cost: float
    clocks: list[int]
    pulls: list[Pull]
    before: "Timing | None" = None
    event: Event | None = None


_CAP = itemgetter(1)
_new = tuple.__new__  # three times as fast as calling Timing


def after(timing: Timing, event: Event, waiting: float) -> list[Timing]:
    """The timings after an event: none if it comes too late, and more than one only where someone's paid time ends."""
    ins, due, lead, first, outs, weight, price, _ = event
    cost, clocks, old_pulls, _, _ = timing
    step = 0
    for clock in ins:
        if clocks[clock] > step:
            step = clocks[clock]
    if step > due:
        return []
    step = step + lead if step + lead > first else first
    clocks = clocks[:]
    for clock, delay, floor in outs:
        clocks[clock] = step + delay if step + delay > floor else floor
    cost += price + waiting * weight * step
    pulls, pushing, pushed = [], [], 0
    for size, cap, at in old_pulls:
        own, at = NONE, at[:]
        for clock in ins:
            if at[clock] > own:
                own = at[clock]
        if due - own < cap:
            cap = due - own
        own += lead
        for clock, delay, _ in outs:
            at[clock] = own + delay
        if weight > 0 and own + cap > step:
            pushing.append((step - own, size, cap, at))
            pushed += size
        elif cap:
            pulls.append((size, cap, at))
    if weight < 0 and waiting and due > step:
        at = [NONE] * len(clocks)
        for clock, delay, _ in outs:
            at[clock] = step + delay
        pulls.append((-weight, due - step, at))
    if not pushing:
        return [_new(Timing, (cost, clocks, pulls, timing, event))]
    pieces = list(_later(cost, clocks, pulls, pushing, weight, waiting)) if pushed > weight else []
    if all(piece[1] != clocks for piece in pieces):
        pieces.append((cost, clocks, pulls + [(size, slack, at) for slack, size, _, at in pushing if slack]))
    return [_new(Timing, (*piece, timing, event)) for piece in pieces]


def _later(
    cost: float,
    clocks: list[int],
    pulls: list[Pull],
    pushing: list[tuple[int, int, int, list[int]]],
    weight: int,
    waiting: float,
) -> Iterator[tuple[float, list[int], list[Pull]]]:
    """The cases in which a charged event happens later than it could.

    That pays only if the pulls which push it weigh as much as it does. Each least such set is tied to the event and
    becomes one pull, which the others push in turn. `pushing` gives each pull's slack before it moves the event.
    """
    for count in range(1, len(pushing) + 1):
        for tied in combinations(range(len(pushing)), count):
            sizes = [pushing[i][1] for i in tied]
            if not sum(sizes) - min(sizes) < weight <= sum(sizes):
                continue
            joint, room, saved = [NONE] * len(clocks), NEVER, 0
            for slack, size, cap, at in (pushing[i] for i in tied):
                joint = [max(a, b + slack) for a, b in zip(joint, at, strict=True)]
                room, saved = min(room, cap - slack), saved + size * slack
            rest = [
                (size, min(cap, room + slack), [max(a, b - slack) for a, b in zip(at, joint, strict=True)])
                for i, (slack, size, cap, at) in enumerate(pushing)
                if i not in tied
            ]
            rest += [(sum(sizes) - weight, room, joint)] * (sum(sizes) > weight)
            yield cost - waiting * saved, list(map(max, clocks, joint)), pulls + rest


def narrowed(timing: Timing, clocks: list[int], limits: list[int], waiting: float) -> Timing:
    """The timing once no clock is of use before `clocks` or after `limits`, with its free pulls taken."""
    cost, _, pulls, before, event = timing
    kept = []
    for weight, cap, at in pulls:
        cap, free = min(cap, min(map(sub, limits, at))), min(map(sub, clocks, at))
        if free < cap:
            kept.append((weight, cap - free, [step + free for step in at] if free else at))
        cost -= waiting * weight * (free if free < cap else cap)
    if len(kept) > 1:
        kept.sort(key=_CAP, reverse=True)
    return _new(Timing, (cost, clocks, kept, before, event))


def joined(trip: Event, stop: Event) -> Event:
    """One event for a trip and the stop at its end, where the stop reads no clock but those that the trip sets."""
    outs, due = trip.outs + stop.outs, min(trip.due, stop.due - trip.lead)
    first = max(trip.first, stop.first)
    return _new(
        Event,
        (
            trip.ins,
            due if first <= stop.due else -1,
            trip.lead,
            first,
            outs,
            stop.weight,
            trip.cost + stop.cost,
            trip.notes + stop.notes,
        ),
    )


def lead_over(a: Timing, b: Timing, waiting: float) -> float:
    """How much cheaper `a` is than `b` at least, however the day goes on. Negative if it may be dearer."""
    clocks = b.clocks
    if not all(map(le, a.clocks, clocks)):
        return -1.0
    lead = b.cost - a.cost
    spare: list[list[Any]] = []
    for weight, cap, at in a.pulls:
        free = min(cap, *map(sub, clocks, at))
        lead += waiting * weight * free
        if cap > free:
            spare.append([weight, cap - free, free, at])
    for weight, cap, theirs in b.pulls:
        if lead < -EPSILON:
            break
        for pull in spare:  # each person's share of b's pull is matched by one of a's, some steps behind it
            size, room, free, at = pull
            if size and weight:
                behind = max(0, cap - room)
                for own, other, clock in zip(at, theirs, clocks, strict=True):
                    if own + free - other > behind and own + free + cap - clock > behind:
                        behind = min(own + free - other, own + free + cap - clock)
                if behind < cap:
                    matched = min(size, weight)
                    lead, weight, pull[0] = lead - waiting * matched * behind, weight - matched, size - matched
        lead -= waiting * weight * cap
    return lead


def schedule(last: Timing, waiting: float) -> list[tuple[int, int, Event]]:
    """The events of a finished day, each with the step at which its clocks were ready and its own step."""
    chain, latest = [], [NEVER] * len(last.clocks)
    timing = last
    while timing.before and (event := timing.event):
        delays = {clock: delay for clock, delay, _ in event.outs}
        step = min([NEVER, *(latest[clock] - delay for clock, delay in delays.items())])
        if event.weight > 0:
            step = _best_step(timing.before, event, latest, waiting)
        for clock, _, _ in event.outs:
            latest[clock] = NEVER
        ready = min(event.due, step - event.lead)
        for clock in event.ins:
            latest[clock] = min(latest[clock], ready)
        chain.append((event, ready if event.weight < 0 and waiting else 0))
        timing = timing.before
    clocks, steps = [0] * len(latest), []
    for event, departure in reversed(chain):
        ready = max(departure, *(clocks[clock] for clock in event.ins))
        step = max(ready + event.lead, event.first)
        for clock, delay, floor in event.outs:
            clocks[clock] = max(step + delay, floor)
        steps.append((ready, step, event))
    return steps


def _best_step(before: Timing, event: Event, latest: list[int], waiting: float) -> int:
    """The best step for a charged event, given how late each clock may be after it. One more clock watches it."""
    watched = Timing(before.cost, [*before.clocks, 0], [(size, cap, [*at, NONE]) for size, cap, at in before.pulls])
    latest, choices = [*latest, NEVER], []
    for piece in after(watched, event._replace(outs=(*event.outs, (len(before.clocks), 0, 0))), waiting):
        if all(map(le, piece.clocks, latest)):
            pulled = [(size, min(cap, *map(sub, latest, at)), at) for size, cap, at in piece.pulls]
            step = max([piece.clocks[-1], *(at[-1] + by for _, by, at in pulled)])
            choices.append((piece.cost - waiting * sum(size * by for size, by, _ in pulled), step))
    return min(choices)[1]
