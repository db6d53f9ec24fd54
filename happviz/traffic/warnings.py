"""What may make a simulation's index misleading, in sentences."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from happviz.traffic.loading import Loading
from happviz.traffic.network import UNLIMITED, QueueNetwork
from happviz.traffic.trips import Trips

_ORIGINS_SAMPLED = 12
_MOST_DISTORTION = 0.10
_PLACEHOLDER = 10  # vehicles an hour, or fewer


def _rounding_warnings(network: QueueNetwork, trips: Trips, free_flow: Any) -> Iterator[str]:
    """Compares the free-flow steps of the trips from a few origins with their exact times."""
    origins = np.unique(trips.origin[free_flow > 0])
    exact = error = 0.0
    for origin in origins[:: max(1, -(-len(origins) // _ORIGINS_SAMPLED))].tolist():
        leaving = (trips.origin == origin) & (free_flow > 0)
        seconds = network.graph.seconds_from(origin)[trips.destination[leaving]]
        exact, error = exact + seconds.sum(), error + np.abs(free_flow[leaving] * network.step_seconds - seconds).sum()
    if exact >= 1 and error > _MOST_DISTORTION * exact:
        advice = "Use a smaller --step-seconds." if network.step_seconds > 1 else "Join the shortest links."
        yield (
            f"Each link is rounded to whole steps of {network.step_seconds} s, and at least one. That changes trip "
            f"times by {error / exact:.0%}, so routes and the index may be wrong. {advice}"
        )


def _capacity_warnings(network: QueueNetwork, loading: Loading) -> Iterator[str]:
    used, capacity = loading.reached.sum(axis=0), network.graph.capacity
    if tiny := int(((used > 0) & (capacity <= _PLACEHOLDER)).sum()):
        yield (
            f"A capacity of {_PLACEHOLDER} vehicles an hour or fewer is on {tiny:,} of the links in use. "
            "If that is a placeholder, their queues and the index mean nothing."
        )
    if closed := int((capacity == 0).sum()):
        yield f"A capacity of 0 closes {closed:,} of the links."
    limited = (used > 0) & (network.rate < UNLIMITED)
    if network.scale < 1 and limited.any():
        # Random arrivals wait rho / (2 - 2 rho) headways, and scaling down stretches the headway.
        busy = np.minimum(used[limited] / network.rate[limited] / max(1, loading.last_step), 0.9)
        waits = busy / (2 - 2 * busy) * (1 - network.scale) / network.rate[limited]
        if (share := (waits * used[limited]).sum() / (used * network.time).sum()) > _MOST_DISTORTION:
            yield (
                f"At a scale of {network.scale:g}, links let vehicles through so seldom that chance queues may add "
                f"about {share:.1f} to the index. Use a larger --scale."
            )


def simulation_warnings(
    network: QueueNetwork, trips: Trips, free_flow: Any, loading: Loading, most_steps: int
) -> list[str]:
    """The warnings on a finished `loading`. `free_flow` has each vehicle's steps on empty roads, 0 with no route."""
    notes = [*trips.notes, *_rounding_warnings(network, trips, free_flow), *_capacity_warnings(network, loading)]
    if network.graph.bans:
        notes.append("The simulation does not follow turn restrictions.")
    if stuck := int(((loading.arrival < 0) & (free_flow > 0)).sum()):
        cause = "in gridlock" if loading.last_step < most_steps else "still on the road when the time ran out"
        run = most_steps * network.step_seconds / 3600
        notes.append(
            f"{stuck:,} of the vehicles were {cause}. They count until hour {run:,.0f}, so the index is too low."
        )
    if (hours := int(free_flow.max()) * network.step_seconds / 3600) > 12:
        notes.append(f"The longest trip takes {hours:,.0f} h on empty roads. Is the network's unit of time right?")
    return notes
