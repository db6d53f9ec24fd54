"""Streets from OpenStreetMap. Files and downloads go through the same rules."""

from collections import Counter, defaultdict
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from happviz.formats.networks import access, road_tags
from happviz.formats.networks.builder import GraphBuilder
from happviz.formats.networks.osm_files import Extract, Member, RoadCheck, read_osm_xml, read_overpass
from happviz.formats.networks.osm_pbf import read_pbf
from happviz.formats.networks.street_links import Streets, metres_along, metres_between
from happviz.formats.networks.units import unit
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, Network

DOWNLOADED = ".overpass.json.gz"


def read_osm(path: Path, network: Network, mode: str = CAR) -> RoadGraph:
    """The ways open to a mode. Every node of a file is kept, for scenarios to name; of a download, only junctions."""
    name = path.name.lower()
    if name.endswith(DOWNLOADED):
        return _graph(read_overpass(path), GraphBuilder("The downloaded streets", mode), network, junctions_only=True)
    extract = (read_pbf if name.endswith(".pbf") else read_osm_xml)(path, _size_check(GraphBuilder(path.name, mode)))
    return _graph(extract, GraphBuilder(path.name, mode), network, junctions_only=False)


def _size_check(builder: GraphBuilder) -> RoadCheck:
    """Counts the nodes and links that the roads will make, long before they are made."""
    streets, used, links = Streets(builder, 1.0), set[str](), 0

    def check(nodes: list[str], tags: dict[str, str]) -> None:
        nonlocal links
        if street := streets.of(tags):
            used.update(nodes)
            links += (len(nodes) - 1) * sum(map(bool, street.sides))
            builder.check_size(len(used), links)

    return check


def _graph(extract: Extract, builder: GraphBuilder, network: Network, junctions_only: bool) -> RoadGraph:
    streets, xy = Streets(builder, unit("speed", network.speed_unit or "km/h")), extract.nodes
    ways = [(name, nodes, street) for name, (nodes, tags) in extract.ways.items() if (street := streets.of(tags))]
    uses = Counter(node for _, nodes, _ in ways for node in (*nodes, *extract.barriers.keys() & nodes))
    links: dict[str, range] = {}
    for name, nodes, street in ways:
        runs: list[list[str]] = [[]]
        for before, node in pairwise([None, *nodes]):
            if node not in xy:
                runs.append([])
            elif node != before:
                runs[-1].append(node)
        builder.counted["are cut off at the edge of the extract"] += len(runs) > 1
        first = len(builder.links)
        for run in (run for run in runs if len(run) > 1):
            inner = (i for i in range(1, len(run) - 1) if not junctions_only or uses[run[i]] > 1)
            for a, b in pairwise([0, *inner, len(run) - 1]):
                ends = builder.node(run[a], *xy[run[a]]), builder.node(run[b], *xy[run[b]])
                shape = np.array([xy[node] for node in run[a : b + 1]]) if b > a + 1 else None
                metres = metres_between(xy[run[a]], xy[run[b]]) if shape is None else metres_along(shape)
                street.add(builder, ends, metres, shape)
        links[name] = range(first, len(builder.links))
    for name, tags in extract.barriers.items():
        if name in builder.index:
            streets.barrier(builder.index[name], tags)
    for river in extract.rivers:
        builder.rivers += [[xy[node] for node in run] for known, run in groupby(river, xy.__contains__) if known]
    if builder.mode == CAR:
        _restrict(builder, extract, links)
    if extract.ferries:
        builder.notes.append(f"ferries are not used; it has {extract.ferries:,}.")
    return builder.build("4326", road_tags.OSM_CREDIT)


def _approaches(builder: GraphBuilder, members: list[Member], links: dict[str, range]) -> list[tuple[int, ...]]:
    """The runs of links along a restriction's `from` way, and on through its `via`."""
    starts = [link for kind, name, role in members if (kind, role) == ("way", "from") for link in links.get(name, ())]
    runs: list[tuple[int, ...]] = [(link,) for link in starts]
    via = [(kind, name) for kind, name, role in members if role == "via"]
    if not via or via[0][0] == "node":
        return [run for run in runs if via and builder.links[run[0]][1] == builder.index.get(via[0][1])]
    waiting, finished = [(run, frozenset(name for _, name in via)) for run in runs], []
    while waiting:
        run, left = waiting.pop()
        if not left:
            finished.append(run)
        for name in left:
            way = links.get(name, range(0))
            ahead, node = [], builder.links[run[-1]][1]
            seen = {builder.links[run[-1]][0], node}
            while step := [
                link for link in way if builder.links[link][0] == node and builder.links[link][1] not in seen
            ]:
                ahead.append(step[0])
                seen.add(node := builder.links[step[0]][1])
            if ahead:
                waiting.append(((*run, *ahead), left - {name}))
    return finished


def _restrict(builder: GraphBuilder, extract: Extract, links: dict[str, range]) -> None:
    """Ban the turns that restrictions forbid to cars."""
    out: dict[int, list[int]] = defaultdict(list)
    for number, link in enumerate(builder.links if extract.restrictions else ()):
        out[link[0]].append(number)
    timed = unclear = 0
    for members, tags in extract.restrictions:
        rule = access.restriction(tags)
        timed += any(key.endswith(":conditional") or key in ("hour_on", "day_on") for key in tags)
        if not rule or any(kind == "way" and role == "from" and name not in links for kind, name, role in members):
            continue
        named = {name for kind, name, role in members if (kind, role) == ("way", "to")}
        same_way = any(role == "from" and name in named for _, name, role in members)
        onward, found = {link for name in named for link in links.get(name, ())}, False
        for run in _approaches(builder, members, links):
            tail, head = builder.links[run[-1]][:2]
            turns = [link for link in out[head] if link in onward]
            if same_way and len(run) == 1:
                turns = [link for link in turns if (builder.links[link][1] == tail) == rule.endswith("u_turn")]
            found |= bool(turns)
            if turns and rule.startswith("no_"):
                builder.bans += [(*run, link) for link in turns]
            elif turns:
                for n in range(1, len(run) + 1):
                    allowed = run[n : n + 1] or turns
                    builder.bans += [
                        (*run[:n], link) for link in out[builder.links[run[n - 1]][1]] if link not in allowed
                    ]
        unclear += not found and named <= links.keys()
    if timed:
        builder.notes.append(f"the hours of turn restrictions are not read ({timed:,}); conditional ones are ignored.")
    if unclear:
        builder.notes.append(f"turn restrictions that fit no turn on its roads were ignored ({unclear:,}).")
