"""Timings against brute force over every schedule of some random events."""

import itertools
import math
import random

import pytest

from happviz.solvers.everyday.schedule import schedule
from happviz.solvers.everyday.timing import Event, Timing, after, lead_over, least_cost, split_among, summable

LAST = 9
START = Timing(0.0, [0, 0], [])


def random_events(rng, count):
    events = []
    for _ in range(count):
        clocks, weight = rng.choice([(0,), (1,), (0, 1)]), rng.choice([-2, -1, -0.5, 0, 0.5, 1, 2.5])
        first, lead = rng.randint(0, 4), 0 if weight < 0 else rng.randint(0, 1)
        sets = tuple((clock, rng.randint(0, 1), 0) for clock in clocks)
        events.append(Event(clocks, rng.randint(first, LAST), lead, first, sets, weight))
    return events


def timings(events, start=START):
    found = [start]
    for event in events:
        found = [later for timing in found for later in after(timing, event)]
    return found


def brute_force(events, clocks):
    if not events:
        return 0
    event, costs = events[0], [math.inf]
    for ready in range(max(clocks[clock] for clock in event.reads), event.due + 1):
        step = max(ready + event.lead, event.first)
        later = clocks | {clock: step + delay for clock, delay, _ in event.sets}
        costs.append(event.weight * step + brute_force(events[1:], later))
    return min(costs)


def best(events, start=START):
    return min(map(least_cost, timings(events, start)), default=math.inf)


@pytest.mark.parametrize("seed", range(150))
def test_pulls_hold_the_cheapest_schedule_and_it_is_found_again(seed):
    events = random_events(random.Random(seed), 4)
    assert best(events) == brute_force(events, {0: 0, 1: 0})
    if found := timings(events):
        timed = schedule(min(found, key=least_cost))
        assert sum(event.weight * step for event, _, step in timed) == best(events)
        assert all(ready <= event.due for event, ready, _ in timed)


def test_a_timing_that_leads_is_never_dearer_however_the_day_goes_on():
    rng, compared = random.Random(0), 0
    pasts = [timing for _ in range(60) for timing in timings(random_events(rng, 2))]
    futures = [random_events(rng, 2) for _ in range(25)]
    ends = [[best(future, past) for future in futures] for past in pasts]
    for (ours, our_ends), (theirs, their_ends) in itertools.permutations(zip(pasts, ends, strict=True), 2):
        if (lead := lead_over(ours, theirs)) >= 0:
            compared += bool(theirs.pulls)
            assert all(own + lead <= other for own, other in zip(our_ends, their_ends, strict=True))
    assert compared > 50


@pytest.mark.parametrize("seed", range(60))
def test_untying_people_never_raises_the_cost_of_getting_home(seed):
    rng = random.Random(seed)
    for timing in timings(random_events(rng, 3)):
        cost, readiness = split_among(timing, [0, 1], 1.0)
        for ready in readiness:
            step, at, cap = (ready, 0, 0) if isinstance(ready, int) else ready
            cost += min(max(step, at + pulled) - pulled for pulled in range(cap + 1))
        assert cost <= best([Event((clock,), 99, 0, 0, (), 1.0) for clock in (0, 1)], timing)


def test_rates_add_up_exactly():
    tenth, third = summable([0.1, 1 / 3])
    assert (tenth + tenth + tenth) - tenth - tenth == tenth == pytest.approx(0.1, abs=1e-13)
    assert (third + tenth) - third == tenth
