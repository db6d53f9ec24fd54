"""Loading and rerouting in turn, toward the system optimum or the user equilibrium."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import InputError
from happviz.traffic.loading import Loading, Paths, link_delays, load_network
from happviz.traffic.network import QueueNetwork
from happviz.traffic.routing import MARGINAL, OWN, free_flow_steps, reroute
from happviz.traffic.trips import Trips
from happviz.traffic.warnings import simulation_warnings

OBJECTIVES = {"optimal": MARGINAL, "equilibrium": OWN}
EXTRA_HOURS = 12  # after the last arrival on empty roads; whoever is still out then counts as stuck
_MOST_DAYS = 7  # that are waited for such an arrival
_COUNTS_KEPT = 16_000_000  # bins times links
_TREE_NODES = 300_000_000  # an iteration, were every vehicle rerouted
_MANY_GROUPS = 4000
_SMOOTHING = 0.3  # the weight of the latest loading in the delay imposed on others
_PHASE_IN = 33  # iterations until that delay counts in full


@dataclass(frozen=True, eq=False)
class Simulation:
    """The trip time index of each iteration, and the last iteration's traffic.

    Every vehicle has arrived, is `unreachable` (no route exists) or is `stuck` (in gridlock, or out of time).
    The index is the time on the road over the free-flow time of the fastest routes; a stuck vehicle counts until
    the time runs out.
    """

    objective: str
    vehicles: int
    arrived: int
    unreachable: int
    stuck: int
    intrazonal: int
    trip_time_index: list[float]
    seconds: list[float]
    network: QueueNetwork = field(repr=False)
    loading: Loading = field(repr=False)

    @property
    def bin_minutes(self) -> float:
        """The length of a bin of the link counts."""
        return self.loading.bin_steps * self.network.step_seconds / 60

    def queues(self) -> Any:
        """The vehicles queued at the end of each link, by [bin, link]."""
        return np.cumsum(self.loading.reached - self.loading.left, axis=0, dtype=np.int32)

    def worst_links(self, count: int) -> list[int]:
        """The links on which the most time is lost."""
        worst: list[int] = np.argsort(-self.queues().sum(axis=0), kind="stable")[:count].tolist()
        return worst

    def to_dict(self) -> dict[str, Any]:
        """What `happviz simulate --json` prints."""
        names = ("vehicles", "arrived", "unreachable", "stuck", "intrazonal", "objective", "trip_time_index", "seconds")
        return {name: getattr(self, name) for name in names} | {"notes": list(self.network.graph.notes)}

    @property
    def headline(self) -> str:
        """Where every vehicle is."""
        others = {"have no route": self.unreachable, "are stuck": self.stuck}
        words = [
            f"{self.arrived:,} of {self.vehicles:,} vehicles arrived",
            *(f"{n:,} {what}" for what, n in others.items() if n),
        ]
        intrazonal = f" {self.intrazonal:,} more trips stay within their zone." if self.intrazonal else ""
        return f"{'; '.join(words)}.{intrazonal}"

    def summary(self) -> str:
        """What `happviz simulate` prints."""
        steps = zip(self.trip_time_index, self.seconds, strict=True)
        lines = [
            f"  iteration {i:>3}: trip time index {index:.3f} ({seconds:.1f} s)"
            for i, (index, seconds) in enumerate(steps, 1)
        ]
        return "\n".join([self.headline, *lines, *(f"Note: {note}" for note in self.network.graph.notes)])


def _choose(group: Any, share: float, random: np.random.Generator) -> Any:
    """About `share` of the vehicles. With many groups, whole ones are passed over, which saves their searches."""
    count = int(group.max()) + 1
    of_groups = math.sqrt(share) if count > _MANY_GROUPS else 1.0
    return np.flatnonzero((random.random(count) < of_groups)[group] & (random.random(len(group)) < share / of_groups))


def _price_delays(delays: Any, imposed_before: Any, iteration: int) -> Any:
    """Steady the marginal delays in place, and return their part that falls on others.

    That part jumps between nothing and a queue's whole life as the queue comes and goes, and the first loadings'
    queues are far from the final ones. Taken raw, it leaves traffic worse off than selfish routing does.
    """
    imposed = delays[..., MARGINAL] - delays[..., OWN]
    if imposed_before is not None:
        imposed *= _SMOOTHING
        imposed[: len(imposed_before)] += (1 - _SMOOTHING) * imposed_before[: len(imposed)]
    delays[..., MARGINAL] = delays[..., OWN] + min(1, iteration / _PHASE_IN) * imposed
    return imposed


def free_flow_paths(network: QueueNetwork, trips: Trips, deadline: Deadline) -> tuple[Any, Paths]:
    """Each vehicle's step of departure, and its fastest path on empty roads."""
    depart, count = (trips.seconds // network.step_seconds).astype(np.int32), len(trips.origin)
    none, no_delay = (
        Paths(np.empty(0, np.int32), np.zeros(count + 1, np.int64)),
        np.zeros((1, len(network.time), 2), np.float32),
    )
    return depart, reroute(
        network,
        (trips.origin, trips.destination, depart),
        none,
        np.arange(count),
        trips.origin,
        no_delay,
        1,
        OWN,
        deadline,
    )


def binning(network: QueueNetwork, depart: Any, ideal: Any = 0) -> tuple[int, int]:
    """The steps in a bin of the link counts (a minute, unless memory forbids), and the most steps to simulate."""
    most_steps = int((depart + np.minimum(ideal, _MOST_DAYS * 86_400 // network.step_seconds)).max())
    most_steps += EXTRA_HOURS * 3600 // network.step_seconds
    return max(1, round(60 / network.step_seconds), -(-most_steps * len(network.time) // _COUNTS_KEPT)), most_steps


def run_simulation(
    network: QueueNetwork, trips: Trips, iterations: int, objective: str, seed: int, deadline: Deadline
) -> Simulation:
    """The method of successive averages on single vehicles: after iteration k, one in k + 2 looks for a better path."""
    if not len(trips.origin) or not (network.rate > 0).any():
        raise InputError("There is nothing to simulate: no trip leaves its zone, or no link has capacity.")
    began, random = time.perf_counter(), np.random.default_rng([seed, 1])
    depart, paths = free_flow_paths(network, trips, deadline)
    ideal = free_flow_steps(*paths, network.time)
    routed, (bin_steps, most_steps) = ideal > 0, binning(network, depart, ideal)
    zones, origins = np.unique(trips.origin, return_inverse=True)
    slots = max(1, min(_TREE_NODES // (len(zones) * len(network.graph.names)), int(depart.max()) // bin_steps + 1))
    group = origins * slots + depart.astype(np.int64) * slots // (int(depart.max()) + 1)
    indices, seconds, imposed = [], [], None
    for iteration in range(1, iterations + 1):
        deadline.report(f"iteration {iteration} of {iterations}")
        loading = load_network(network, depart, paths, bin_steps, most_steps)
        spent = np.maximum(ideal, np.where(loading.arrival < 0, most_steps, loading.arrival) - depart)
        indices.append(round(float(spent[routed].sum() / ideal.sum()), 6) if routed.any() else 1.0)
        seconds.append(round(time.perf_counter() - began, 3))
        began = time.perf_counter()
        if iteration == iterations or deadline.left <= 0:
            break
        delays = link_delays(loading.reached, loading.left, bin_steps, loading.last_step, 3600.0 / network.step_seconds)
        imposed = _price_delays(delays, imposed, iteration)
        chosen = _choose(group, 1 / (iteration + 2), random)
        paths = reroute(
            network,
            (trips.origin, trips.destination, depart),
            paths,
            chosen[routed[chosen]],
            group,
            delays,
            bin_steps,
            OBJECTIVES[objective],
            deadline,
        )
    arrived, vehicles = int((loading.arrival >= 0).sum()), len(depart)
    unreachable = vehicles - int(routed.sum())
    notes = (*network.graph.notes, *simulation_warnings(network, trips, ideal, loading, most_steps))
    return Simulation(
        objective,
        vehicles=vehicles,
        arrived=arrived,
        unreachable=unreachable,
        stuck=vehicles - arrived - unreachable,
        intrazonal=trips.intrazonal,
        trip_time_index=indices,
        seconds=seconds,
        network=replace(network, graph=replace(network.graph, notes=notes, uncut=network.graph.uncut or network.graph)),
        loading=loading,
    )
