"""Time-dependent least-cost paths for the vehicles chosen to reroute, on all cores."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from happviz.runtime.compiled import compiled, inlined
from happviz.runtime.deadline import Deadline
from happviz.runtime.jobs import cores
from happviz.scenario.errors import LimitError
from happviz.traffic.loading import Paths
from happviz.traffic.network import QueueNetwork

OWN, MARGINAL = 0, 1  # which delay a path's cost counts
_TREE_NODES_A_CHUNK = 4_000_000
_MAX_PATH_LINKS = 500_000_000


@inlined
def _cross(link: int, clock: float, time: Any, delays: Any, bin_steps: int, kind: int) -> tuple[float, float]:
    """The steps that a link entered at some moment takes, and its cost."""
    position = min((clock + time[link]) / bin_steps, len(delays) - 1)
    early = int(position)
    late, share = min(early + 1, len(delays) - 1), position - early
    delay = delays[early, link, 0] + share * (delays[late, link, 0] - delays[early, link, 0])
    counted = delays[early, link, kind] + share * (delays[late, link, kind] - delays[early, link, kind])
    return time[link] + delay, time[link] + counted


@compiled
def _grow(
    root: int, leave: float, pending: int, wanted: Any, roads: Any, delays: Any, bin_steps: int, kind: int, tree: Any
) -> None:
    """Dijkstra's search from a node, until the `pending` nodes that are `wanted` are settled."""
    links, firsts, head, time, through = roads
    cost, clock, via, keys, heap = tree
    cost[:], via[:] = np.inf, -1
    cost[root], clock[root], keys[0], heap[0], size = 0.0, leave, 0.0, root, 1
    while size and pending:
        key, node = keys[0], heap[0]
        size -= 1
        hole, moved_key, moved = 0, keys[size], heap[size]
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            if child + 1 < size and keys[child + 1] < keys[child]:
                child += 1
            if keys[child] >= moved_key:
                break
            keys[hole], heap[hole], hole = keys[child], heap[child], child
        keys[hole], heap[hole] = moved_key, moved
        if key > cost[node]:
            continue
        pending -= wanted[node]
        for index in range(firsts[node], firsts[node + 1] if through[node] or node == root else 0):
            link = links[index]
            there = head[link]
            if key + time[link] >= cost[there]:
                continue
            steps, price = _cross(link, clock[node], time, delays, bin_steps, kind)
            if key + price < cost[there]:
                cost[there], clock[there], via[there] = key + price, clock[node] + steps, link
                hole, size = size, size + 1
                while hole and keys[(hole - 1) // 2] > key + price:
                    keys[hole], heap[hole], hole = keys[(hole - 1) // 2], heap[(hole - 1) // 2], (hole - 1) // 2
                keys[hole], heap[hole] = key + price, there


@compiled
def _path_cost(path: Any, leave: float, time: Any, delays: Any, bin_steps: int, kind: int) -> float:
    total = 0.0
    for link in path:
        steps, price = _cross(link, leave, time, delays, bin_steps, kind)
        leave, total = leave + steps, total + price
    return total


@compiled
def _reroute(
    chosen: Any,
    groups: Any,
    trips: Any,
    roads: Any,
    tail: Any,
    delays: Any,
    bin_steps: int,
    kind: int,
    old: Any,
    old_firsts: Any,
) -> Any:
    """New paths for groups of vehicles that share a tree. Length 0 keeps the old path, where that is as cheap."""
    origin, destination, depart = trips
    nodes, time = len(roads[4]), roads[3]
    tree = (
        np.empty(nodes),
        np.empty(nodes),
        np.empty(nodes, np.int32),
        np.empty(len(time) + 1),
        np.empty(len(time) + 1, np.int32),
    )
    wanted, lengths = np.zeros(nodes, np.int32), np.zeros(groups[-1] - groups[0], np.int32)
    found, used = np.empty(4 * nodes + 32 * len(lengths), np.int32), 0
    for group in range(len(groups) - 1):
        members = chosen[groups[group] : groups[group + 1]]
        wanted[:] = 0
        for vehicle in members:
            wanted[destination[vehicle]] = 1
        _grow(origin[members[0]], depart[members].mean(), wanted.sum(), wanted, roads, delays, bin_steps, kind, tree)
        for number, vehicle in enumerate(members):
            if used + nodes > len(found):
                found = np.concatenate((found, np.empty(len(found), np.int32)))
            node, length = destination[vehicle], 0
            while tree[2][node] >= 0:
                found[used + length], node, length = tree[2][node], tail[tree[2][node]], length + 1
            new, held = found[used : used + length], old[old_firsts[vehicle] : old_firsts[vehicle + 1]]
            new[:] = new[::-1].copy()
            leave = float(depart[vehicle])
            if (
                not len(held)
                or _path_cost(new, leave, time, delays, bin_steps, kind)
                < _path_cost(held, leave, time, delays, bin_steps, kind) - 1e-6
            ):
                lengths[groups[group] - groups[0] + number], used = length, used + length
    return found[:used].copy(), lengths


@compiled
def _merged(old: Any, old_firsts: Any, new: Any, new_firsts: Any, new_lengths: Any, firsts: Any) -> Any:
    links = np.empty(firsts[-1], np.int32)
    for vehicle in range(len(new_lengths)):
        source, start = (new, new_firsts[vehicle]) if new_lengths[vehicle] else (old, old_firsts[vehicle])
        for offset in range(firsts[vehicle + 1] - firsts[vehicle]):
            links[firsts[vehicle] + offset] = source[start + offset]
    return links


def reroute(
    network: QueueNetwork,
    trips: tuple[Any, Any, Any],
    paths: Paths,
    chosen: Any,
    group: Any,
    delays: Any,
    bin_steps: int,
    kind: int,
    deadline: Deadline,
) -> Paths:
    """The paths after the `chosen` vehicles have looked for better ones. Those of one `group` share a search.

    The work is cut into chunks that do not depend on the number of cores, so neither does the result.
    """
    graph = network.graph
    chosen = chosen[np.argsort(group[chosen], kind="stable")].astype(np.int32)
    if not len(chosen):
        return paths
    groups = np.append(np.flatnonzero(np.diff(group[chosen], prepend=-1)), len(chosen))
    roads = (*network.star, graph.head.astype(np.int32), network.time, graph.through)
    size, tail = min(200, max(1, _TREE_NODES_A_CHUNK // len(graph.names))), graph.tail.astype(np.int32)
    parts: list[Any] = []
    with ThreadPoolExecutor(cores()) as pool:
        jobs = [
            pool.submit(_reroute, chosen, groups[i : i + size + 1], trips, roads, tail, delays, bin_steps, kind, *paths)
            for i in range(0, len(groups) - 1, size)
        ]
        try:
            for job in jobs:
                deadline.report(f"routing: {len(parts) / len(jobs):.0%}")
                parts.append(job.result())
        finally:
            pool.shutdown(cancel_futures=True)
    found = np.concatenate([lengths for _, lengths in parts])
    lengths, starts = np.zeros(len(group), np.int64), np.zeros(len(group), np.int64)
    lengths[chosen], starts[chosen] = found, np.cumsum(found, dtype=np.int64) - found
    firsts = np.append(0, np.cumsum(np.where(lengths > 0, lengths, np.diff(paths.firsts))))
    if firsts[-1] > _MAX_PATH_LINKS:
        raise LimitError(f"The vehicles' paths hold over {_MAX_PATH_LINKS:,} links. Simulate a sample with --scale.")
    return Paths(_merged(*paths, np.concatenate([links for links, _ in parts]), starts, lengths, firsts), firsts)


@compiled
def free_flow_steps(links: Any, firsts: Any, time: Any) -> Any:
    """The steps that each vehicle's path takes with no queue."""
    steps = np.zeros(len(firsts) - 1, np.int64)
    for vehicle in range(len(steps)):
        for index in range(firsts[vehicle], firsts[vehicle + 1]):
            steps[vehicle] += time[links[index]]
    return steps
