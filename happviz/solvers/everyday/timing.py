"""When the events of a partial day happen, with every delay that could still pay left open.

Time away from home is charged when it ends and refunded when it begins: a return at step t costs waiting_cost * t for
each person, and a departure the same with a minus. So each event has a *weight*, the cost of putting it off by a step,
and only an event of negative weight is ever worth putting off. Beginning an activity before its preferred time has a
negative weight too, and after it a positive one (cost_pieces.py).

A `Timing` holds the earliest schedule as one clock for each person and vehicle, and a *pull* for each such event.
Pulling by s steps, up to `cap`, saves `weight` * s and moves clock i to max(clock, `at`[i] + s). Pulls are independent,
so a timing stands for all schedules that some choice of the s gives.

For example, a parent leaves home at 0 with a child, drives 5 steps, and is due at school by step 30. With a waiting
cost of 1, that is the clock 5 and the pull (weight 2, cap 25, at 5). If school opens at 20, the clock becomes 20. The
first 15 steps of the pull then move no clock, so they are taken at once, which leaves (weight 2, cap 10, at 20).

An earlier clock is never worse, since whoever is ready early can wait. This is the search's innermost code, so pulls
are bare tuples here.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import itemgetter, le, sub
from typing import Any, NamedTuple

UNUSED = -(1 << 40)  # in `at`: this clock does not follow the pull. As a delay: the clock is not in use
NEVER = 1 << 40
EPSILON = 1e-7

Pull = tuple[float, int, list[int]]  # weight, cap, at
make: Any = tuple.__new__  # make(Timing, fields) builds a named tuple three times as fast as Timing(*fields)
_CAP = itemgetter(1)


class Event(NamedTuple):
    """It happens `lead` steps after the last of the clocks that it `reads`, and not before `first`.

    That last clock may be `due` at most. Each of `sets` is (clock, delay, floor), and in turn sets that clock to
    max(the step + delay, floor). The event costs `cost` + `weight` * its step. `actions` are for the plan.
    """

    reads: tuple[int, ...]
    due: int
    lead: int
    first: int
    sets: tuple[tuple[int, int, int], ...]
    weight: float = 0.0
    cost: float = 0.0
    actions: tuple[Any, ...] = ()


class Timing(NamedTuple):
    """The schedules after `event`; `cost` is that of the earliest. Nothing in it is changed once it is made."""

    cost: float
    clocks: list[int]
    pulls: list[Pull]
    before: "Timing | None" = None
    event: Event | None = None


# A person is ready at a step; or (step, at, cap), at max(step, at + s), saving waiting_cost * s for any s up to cap.
Readiness = int | tuple[int, int, int]


def summable(rates: Sequence[float]) -> list[float]:
    """Costs a step, rounded in about the 14th digit so that their sums and small multiples are exact in floats."""
    quantum = math.ldexp(1.0, math.frexp(max(rates))[1] - 46)
    return [round(rate / quantum) * quantum if quantum else 0.0 for rate in rates]


def least_cost(timing: Timing) -> float:
    """The cost of a finished day, in which nothing stands in the way of any pull."""
    return timing.cost - sum([weight * cap for weight, cap, _ in timing.pulls])


def after(timing: Timing, event: Event) -> list[Timing]:
    """The timings after an event: none if it comes too late, and more than one only if its weight is positive."""
    reads, due, lead, first, sets, weight, price, _ = event
    cost, clocks, old_pulls, _, _ = timing
    step = 0
    for clock in reads:
        if clocks[clock] > step:
            step = clocks[clock]
    if step > due:
        return []
    step = step + lead if step + lead > first else first
    clocks = clocks[:]
    for clock, delay, floor in sets:
        clocks[clock] = step + delay if step + delay > floor else floor
    cost += price + weight * step
    pulls, pushing, pushing_weight = [], [], 0.0
    for pull_weight, cap, at in old_pulls:
        event_at, at = UNUSED, at[:]
        for clock in reads:
            if at[clock] > event_at:
                event_at = at[clock]
        if due - event_at < cap:
            cap = due - event_at
        event_at += lead
        for clock, delay, _ in sets:
            at[clock] = event_at + delay
        if weight > 0 and event_at + cap > step:
            pushing.append(_Pushing(step - event_at, pull_weight, cap, at))
            pushing_weight += pull_weight
        elif cap:
            pulls.append((pull_weight, cap, at))
    if weight < 0 and due > step:  # such an event has no lead
        at = [UNUSED] * len(clocks)
        for clock, delay, _ in sets:
            at[clock] = step + delay
        pulls.append((-weight, due - step, at))
    if not pushing:
        return [make(Timing, (cost, clocks, pulls, timing, event))]
    cases = list(_put_off(cost, clocks, pulls, pushing, weight)) if pushing_weight > weight else []
    if all(case_clocks != clocks for _, case_clocks, _ in cases):
        cases.append((cost, clocks, pulls + [(each.weight, each.slack, each.at) for each in pushing if each.slack]))
    return [make(Timing, (*case, timing, event)) for case in cases]


class _Pushing(NamedTuple):
    """A pull that, beyond its first `slack` steps, puts off an event of positive weight."""

    slack: int
    weight: float
    cap: int
    at: list[int]


def _put_off(
    cost: float, clocks: list[int], pulls: list[Pull], pushing: list[_Pushing], weight: float
) -> Iterator[tuple[float, list[int], list[Pull]]]:
    """The cost, clocks and pulls of each case in which an event of positive `weight` happens later than it could.

    That pays only if the pulls which push it weigh as much as it does. Each least such set is tied to the event and
    becomes one pull, which the others push in turn.
    """
    for count in range(1, len(pushing) + 1):
        for tied in combinations(range(len(pushing)), count):
            weights = [pushing[i].weight for i in tied]
            if not sum(weights) - min(weights) < weight <= sum(weights):
                continue
            joint_at, room, saved = [UNUSED] * len(clocks), NEVER, 0.0
            for slack, pull_weight, cap, at in (pushing[i] for i in tied):
                joint_at = [max(joint, own + slack) for joint, own in zip(joint_at, at, strict=True)]
                room, saved = min(room, cap - slack), saved + pull_weight * slack
            rest = [
                (pull_weight, min(cap, room + slack), [max(a, b - slack) for a, b in zip(at, joint_at, strict=True)])
                for i, (slack, pull_weight, cap, at) in enumerate(pushing)
                if i not in tied
            ]
            if sum(weights) > weight:
                rest.append((sum(weights) - weight, room, joint_at))
            yield cost - saved, list(map(max, clocks, joint_at)), pulls + rest


def narrowed(timing: Timing, clocks: list[int], limits: list[int]) -> Timing:
    """The timing once no clock is of use before `clocks` or after `limits`, with its free pulls taken."""
    cost, _, pulls, before, event = timing
    kept = []
    for weight, cap, at in pulls:
        cap, free = min(cap, min(map(sub, limits, at))), min(map(sub, clocks, at))
        if free < cap:
            kept.append((weight, cap - free, [step + free for step in at] if free else at))
        cost -= weight * (free if free < cap else cap)
    if len(kept) > 1:
        kept.sort(key=_CAP, reverse=True)
    narrow: Timing = make(Timing, (cost, clocks, kept, before, event))
    return narrow


def after_both(timing: Timing, trip: Event, stop: Event) -> list[Timing]:
    """The timings after a trip and the stop at its end, where the stop reads no clock but those that the trip sets.

    They make one event, which is quicker, unless the stop may be put off on its own.
    """
    if stop.weight < 0:
        return [later for arrived in after(timing, trip) for later in after(arrived, stop)]
    first = max(trip.first, stop.first)
    if first > stop.due:
        return []
    due, sets, cost = min(trip.due, stop.due - trip.lead), trip.sets + stop.sets, trip.cost + stop.cost
    both = trip.reads, due, trip.lead, first, sets, stop.weight, cost, trip.actions + stop.actions
    return after(timing, make(Event, both))


def in_step(timing: Timing, one: int, other: int) -> bool:
    """Whether two clocks show the same step in every schedule."""
    return timing.clocks[one] == timing.clocks[other] and all(at[one] == at[other] for _, _, at in timing.pulls)


def latest(timing: Timing, clocks: Sequence[int]) -> int:
    """The last step that any of some clocks shows in any schedule."""
    pulled = [at[clock] + cap for _, cap, at in timing.pulls for clock in clocks]
    return max([*pulled, *[timing.clocks[clock] for clock in clocks]])


def split_among(timing: Timing, clocks: Sequence[int], waiting: float) -> tuple[float, list[Readiness]]:
    """Untie the people who are away, given the clock of each: a cost so far, and when each is ready.

    Each takes a share, of weight `waiting`, of one pull that moves their clock, and may pull that share alone. What is
    left of the pulls is taken in full and moves nobody. Every real schedule is among these choices, at the same cost
    or more and with clocks no earlier, so this is a relaxation.
    """
    cost, steps, pulls, _, _ = timing
    if not pulls:
        return cost, [steps[clock] for clock in clocks]
    left, ready = [weight for weight, _, _ in pulls], []
    for clock in clocks:
        when: Readiness = steps[clock]
        for index, (_, cap, at) in enumerate(pulls):
            if left[index] >= waiting and at[clock] + cap > steps[clock]:
                left[index] -= waiting
                when = steps[clock], at[clock], cap
                break
        ready.append(when)
    for weight, (_, cap, _) in zip(left, pulls, strict=True):
        cost -= weight * cap
    return cost, ready


def lead_over(ours: Timing, theirs: Timing) -> float:
    """Dominance: how much cheaper `ours` is than `theirs` at least, however the day goes on. Negative if unsure.

    For each schedule of theirs we need one of ours with no clock later. First we pull as far as their earliest clocks
    allow. Then each part of a pull of theirs is followed by a part of one of ours, so many steps `behind` that no clock
    passes theirs. What we cannot follow counts as saved by them in full.
    """
    their_clocks = theirs.clocks
    if not all(map(le, ours.clocks, their_clocks)):
        return -1.0
    lead = theirs.cost - ours.cost
    spare: list[list[Any]] = []
    for weight, cap, at in ours.pulls:
        free = min(cap, *map(sub, their_clocks, at))
        lead += weight * free
        if cap > free:
            spare.append([weight, cap - free, free, at])
    for unmatched, their_cap, their_at in theirs.pulls:
        if lead < -EPSILON:
            break
        for pull in spare:
            weight, room, free, at = pull
            if weight and unmatched:
                behind = max(0, their_cap - room)
                for own, other, clock in zip(at, their_at, their_clocks, strict=True):
                    if own + free - other > behind and own + free + their_cap - clock > behind:
                        behind = min(own + free - other, own + free + their_cap - clock)
                if behind < their_cap:
                    matched = min(weight, unmatched)
                    lead, unmatched, pull[0] = lead - matched * behind, unmatched - matched, weight - matched
        lead -= unmatched * their_cap
    return lead


def best_step(before: Timing, event: Event, limits: list[int]) -> int:
    """The best step for an event of positive weight, given how late each clock may be after it."""
    watcher = len(before.clocks)  # one more clock, which shows the event's step
    watched = Timing(
        before.cost, [*before.clocks, 0], [(weight, cap, [*at, UNUSED]) for weight, cap, at in before.pulls]
    )
    limits, choices = [*limits, NEVER], []
    for case in after(watched, event._replace(sets=(*event.sets, (watcher, 0, 0)))):
        if all(map(le, case.clocks, limits)):
            pulled = [(weight, min(cap, *map(sub, limits, at)), at) for weight, cap, at in case.pulls]
            step = max([case.clocks[watcher], *(at[watcher] + steps for _, steps, at in pulled)])
            choices.append((case.cost - sum(weight * steps for weight, steps, _ in pulled), step))
    return min(choices)[1]
