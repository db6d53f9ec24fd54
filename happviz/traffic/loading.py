"""One loading: every vehicle follows its path through the queues, step by step.

A vehicle that enters a link at step t reaches its end at t + time, and leaves, first in first out, when the link's
exit has capacity and the next link has room. A vehicle that cannot enter its first link waits at its origin.
"""

from typing import Any, NamedTuple

import numpy as np

from happviz.runtime.compiled import compiled, inlined
from happviz.traffic.network import QueueNetwork

_NEVER = 2**30
_READY, _BEHIND, _AT, _END = range(4)  # of a vehicle: when it may leave its link, who follows it, and its path
_FRONT, _BACK, _COUNT, _SERVED = range(4)  # of a link: its first and last vehicle, how many, and its last service


class Paths(NamedTuple):
    """Vehicle v's links are `links[firsts[v] : firsts[v + 1]]`. One with no route has none."""

    links: Any
    firsts: Any


class Loading(NamedTuple):
    """Each vehicle's arrival step (-1 for none), and counts by [bin, link] of reaching a link's end and leaving it."""

    arrival: Any
    reached: Any
    left: Any
    bin_steps: int
    last_step: int


@inlined
def _enter(
    vehicle: int, link: int, step: int, time: Any, cars: Any, queues: Any, due: Any, reached: Any, bin_steps: int
) -> None:
    ready = step + time[link]
    cars[vehicle, _READY], cars[vehicle, _BEHIND] = ready, -1
    if queues[link, _COUNT]:
        cars[queues[link, _BACK], _BEHIND] = vehicle
    else:
        queues[link, _FRONT], due[link] = vehicle, ready
    queues[link, _BACK] = vehicle
    queues[link, _COUNT] += 1
    reached[min(ready // bin_steps, len(reached) - 1), link] += 1


@compiled
def _load(
    time: Any, rate: Any, storage: Any, depart: Any, path: Any, firsts: Any, bin_steps: int, reached: Any, left: Any
) -> Any:
    links, vehicles = len(time), len(depart)
    cars, arrival = np.empty((vehicles, 4), np.int32), np.full(vehicles, -1, np.int32)
    queues, due, tokens = np.zeros((links, 4), np.int32), np.full(links, _NEVER, np.int32), np.ones(links)
    outside, outside_back = np.full(links, -1, np.int32), np.empty(links, np.int32)  # waiting to enter a first link
    queues[:, _SERVED] = -1
    released = on_roads = held = last_move = step = 0
    patience = time.max() + 1 / rate[rate > 0].min() + 2  # with no move for longer, the rest are in gridlock
    for step in range((len(left) - 1) * bin_steps):
        row = left[step // bin_steps]
        for link in range(links):
            if due[link] > step:
                continue
            # Capacity that went unused is lost, but for the fraction of a vehicle that lets the next one through.
            allowed = min(tokens[link] + rate[link] * (step - queues[link, _SERVED] - 1), 0.999999) + rate[link]
            while allowed >= 1 and due[link] <= step:
                vehicle = queues[link, _FRONT]
                at = cars[vehicle, _AT] + 1
                onward = path[at] if at < cars[vehicle, _END] else -1
                if onward >= 0 and queues[onward, _COUNT] >= storage[onward]:
                    break
                allowed -= 1
                row[link] += 1
                last_move = step
                queues[link, _COUNT] -= 1
                queues[link, _FRONT] = cars[vehicle, _BEHIND]
                due[link] = cars[queues[link, _FRONT], _READY] if queues[link, _COUNT] else _NEVER
                if onward < 0:
                    arrival[vehicle] = step
                    on_roads -= 1
                else:
                    cars[vehicle, _AT] = at
                    _enter(vehicle, onward, step, time, cars, queues, due, reached, bin_steps)
            tokens[link], queues[link, _SERVED] = allowed, step
        for link in range(links if held else 0):
            while outside[link] >= 0 and queues[link, _COUNT] < storage[link]:
                vehicle = outside[link]
                outside[link], held, last_move = cars[vehicle, _BEHIND], held - 1, step
                _enter(vehicle, link, step, time, cars, queues, due, reached, bin_steps)
        while released < vehicles and depart[released] <= step:
            vehicle, released = released, released + 1
            if firsts[vehicle] == firsts[vehicle + 1]:
                continue
            cars[vehicle, _AT], cars[vehicle, _END], link = firsts[vehicle], firsts[vehicle + 1], path[firsts[vehicle]]
            on_roads, last_move = on_roads + 1, step
            if queues[link, _COUNT] < storage[link]:
                _enter(vehicle, link, step, time, cars, queues, due, reached, bin_steps)
                continue
            if outside[link] < 0:
                outside[link] = vehicle
            else:
                cars[outside_back[link], _BEHIND] = vehicle
            cars[vehicle, _BEHIND], outside_back[link], held = -1, vehicle, held + 1
        if released == vehicles and (on_roads == 0 or step - last_move > patience):
            break
    return arrival, step


def load_network(network: QueueNetwork, depart: Any, paths: Paths, bin_steps: int, most_steps: int) -> Loading:
    """Run until every vehicle has arrived, the rest are in gridlock, or `most_steps` have passed."""
    reached, left = (np.zeros((most_steps // bin_steps + 2, len(network.time)), np.int32) for _ in range(2))
    arrival, last = _load(
        network.time, network.rate, network.storage, depart, paths.links, paths.firsts, bin_steps, reached, left
    )
    bins = last // bin_steps + 1
    return Loading(arrival, reached[:bins], left[:bins], bin_steps, last)


@compiled
def link_delays(reached: Any, left: Any, bin_steps: int, last_step: int, stuck_delay: float) -> Any:
    """By [bin, link], for a vehicle that reaches the link's end as the bin begins: its delay, and its marginal delay.

    The delay is the gap between the cumulative curves. One more vehicle also holds up everyone behind it by one
    headway until the queue clears, so its marginal delay is the time until then (Ghali and Smith, 1995).
    """
    bins, links = reached.shape
    delays = np.zeros((bins + 1, links, 2), np.float32)
    arrived, gone = np.zeros(bins + 1, np.int64), np.zeros(bins + 1, np.int64)
    for link in range(links):
        arrived[1:], gone[1:] = np.cumsum(reached[:, link]), np.cumsum(left[:, link])
        leaving = 0
        for now in range(bins + 1):
            if arrived[now] > gone[now]:
                while leaving <= bins and gone[leaving] < arrived[now]:
                    leaving += 1
                if leaving > bins:
                    delays[now, link, 0] = max(0, last_step - now * bin_steps) + stuck_delay
                else:
                    share = (arrived[now] - gone[leaving - 1]) / (gone[leaving] - gone[leaving - 1])
                    delays[now, link, 0] = (leaving - 1 + share - now) * bin_steps
        for now in range(bins, -1, -1):
            own = delays[now, link, 0]
            if own > 0:
                # A queue of a vehicle or two at both ends of a bin has most likely cleared in between.
                lasts = now < bins and delays[now + 1, link, 0] > 0 and own + delays[now + 1, link, 0] > bin_steps / 2
                delays[now, link, 1] = max(own, bin_steps + delays[now + 1, link, 1]) if lasts else own
    return delays
