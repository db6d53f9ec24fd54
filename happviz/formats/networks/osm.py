"""Streets from OpenStreetMap. Files and downloads go through the same rules.

osmnx does not build these graphs: it refuses ways that are cut at an extract's edge, keeps the outlines of buildings,
and drops access tags, barriers and relations. A graph that a user has made with osmnx is read by graphml.py.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from happviz.formats.networks import access, road_tags
from happviz.formats.networks.builder import GraphBuilder
from happviz.formats.networks.osm_files import Extract, Member, RoadCheck, read_osm_file, read_overpass
from happviz.formats.networks.readers import stamp
from happviz.formats.networks.squares import crossings
from happviz.formats.networks.street_links import Street, Streets, metres_along, metres_between
from happviz.formats.networks.units import unit
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR, Network

DOWNLOADED = ".overpass.json.gz"
_OFF_THE_MAP_METRES = 20_000
Way = tuple[str, list[str], Street]  # its id, its nodes, and what its tags say


def read_osm(path: Path, network: Network, mode: str = CAR) -> RoadGraph:
    """The ways open to a mode. Every node of a file is kept, for scenarios to name; of a download, only junctions."""
    downloaded = path.name.lower().endswith(DOWNLOADED)
    builder = GraphBuilder("The downloaded streets" if downloaded else path.name, mode)
    return _graph(_extract(path, stamp(path)), builder, network, junctions_only=downloaded)


@lru_cache(maxsize=1)
def _extract(path: Path, _stamp: object) -> Extract:
    """The last file is kept, since each mode's ways are made from it in turn."""
    if path.name.lower().endswith(DOWNLOADED):
        return read_overpass(path)
    return read_osm_file(path, _size_check(GraphBuilder(path.name)))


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


def _runs(extract: Extract, nodes: list[str]) -> list[list[str]]:
    """The stretches of a way whose nodes the extract holds, with no node twice in a row."""
    runs = ([node for node, _ in groupby(run)] for known, run in groupby(nodes, extract.nodes.__contains__) if known)
    return [run for run in runs if len(run) > 1]


def _lines(extract: Extract, nodes: list[str]) -> list[list[tuple[float, float]]]:
    """The same stretches, as points."""
    return [[extract.nodes[node] for node in run] for run in _runs(extract, nodes)]


def _metres(extract: Extract, nodes: list[str]) -> float:
    return sum(metres_along(np.array(line)) for line in _lines(extract, nodes))


def _tagged_ways(extract: Extract) -> dict[str, tuple[list[str], dict[str, str]]]:
    """Every way, with what a ferry's route says of its own: its tags, and a share of its duration by length."""
    ways = dict(extract.ways)
    for names, tags in extract.ferry_routes:
        afloat = {
            name: _metres(extract, extract.members[name])
            for name in names
            if name in extract.members and (name not in ways or road_tags.is_ferry(ways[name][1]))
        }
        minutes_a_metre = road_tags.duration(tags) / 60 / (sum(afloat.values()) or 1)
        for name, metres in afloat.items():
            own = ways[name][1] if name in ways else {}
            ways[name] = extract.members[name], tags | {"duration": f"{minutes_a_metre * metres:.4f}"} | own
    return ways


def _without_far_ferries(extract: Extract, ways: list[Way], builder: GraphBuilder) -> list[Way]:
    """Extracts hold whole ways, so a port's ferries may lead to another country, and would stretch every map."""
    if not any(street.ferry for _, _, street in ways):
        return ways
    xy = extract.nodes
    land = np.array([xy[node] for _, nodes, street in ways if not street.ferry for node in nodes if node in xy])
    if not len(land):
        return ways
    low, high = land.min(axis=0), land.max(axis=0)

    def leads_away(nodes: list[str]) -> bool:
        ends = [xy[node] for node in (*nodes[:1], *nodes[-1:]) if node in xy]
        return any(metres_between(end, np.clip(end, low, high)) > _OFF_THE_MAP_METRES for end in ends)

    kept = [way for way in ways if not (way[2].ferry and leads_away(way[1]))]
    builder.counted["by ferry to far beyond the streets were left out"] += len(ways) - len(kept)
    return kept


def _squares(extract: Extract, streets: Streets) -> Iterator[tuple[list[list[str]], Street]]:
    """The outline of each square that is drawn as a relation, and open to the mode."""
    for names, tags in extract.squares:
        if street := streets.of(tags):
            yield [extract.members[name] for name in names if name in extract.members], street


def _graph(extract: Extract, builder: GraphBuilder, network: Network, junctions_only: bool) -> RoadGraph:
    streets, xy = Streets(builder, unit("speed", network.speed_unit or "km/h")), extract.nodes
    ways: list[Way] = []
    for name, (nodes, tags) in _tagged_ways(extract).items():
        if street := streets.of(tags):
            ways.append((name, nodes, street))
        elif road_tags.is_ferry(tags):
            builder.closed_landings += [line[end] for line in _lines(extract, nodes) for end in (0, -1)]
    ways = _without_far_ferries(extract, ways, builder)
    squares = list(_squares(extract, streets))
    loops = [([nodes], street) for _, nodes, street in ways if street.area and nodes[:1] == nodes[-1:]]
    ways += [("", nodes, street) for outline, street in squares for nodes in outline]
    uses = Counter(node for _, nodes, _ in ways for node in (*nodes, *extract.barriers.keys() & nodes))
    for outline, street in (*squares, *loops):
        ways += [("", pair, street) for pair in _across(extract, outline, uses)]
    links: dict[str, range] = {}
    for name, nodes, street in ways:
        builder.counted["are cut off at the edge of the extract"] += not all(node in xy for node in nodes)
        first = len(builder.links)
        pace = street.crossing_seconds / (_metres(extract, nodes) or 1) if street.ferry else math.nan
        for run in _runs(extract, nodes):
            inner = (i for i in range(1, len(run) - 1) if not (junctions_only or street.ferry) or uses[run[i]] > 1)
            for a, b in pairwise([0, *inner, len(run) - 1]):
                ends = builder.node(run[a], *xy[run[a]]), builder.node(run[b], *xy[run[b]])
                shape = np.array([xy[node] for node in run[a : b + 1]]) if b > a + 1 else None
                metres = metres_between(xy[run[a]], xy[run[b]]) if shape is None else metres_along(shape)
                street.add(builder, ends, metres, shape, pace * metres)
        links[name] = range(first, len(builder.links))
    for name, tags in extract.barriers.items():
        if name in builder.index:
            streets.barrier(builder.index[name], tags)
    shores = (extract.members.get(name, []) for water in extract.waters for name in water.ways)
    builder.rivers += [line for nodes in (*extract.rivers, *shores) for line in _lines(extract, nodes)]
    if builder.mode == CAR:
        _restrict(builder, extract, links)
    builder.notes += extract.notes
    return builder.build("4326", road_tags.OSM_CREDIT)


def _across(extract: Extract, outline: list[list[str]], uses: Counter[str]) -> list[list[str]]:
    """The pairs of nodes between which a square is crossed. They are added to the `uses` of nodes, as junctions."""
    own = Counter(node for nodes in outline for node in nodes if node in extract.nodes)
    names = {extract.nodes[node]: node for node in own}
    entrances = {extract.nodes[node] for node, count in own.items() if uses[node] > count}
    lines = [line for nodes in outline for line in _lines(extract, nodes)]
    pairs = [[names[a], names[b]] for a, b in crossings(lines, entrances)]
    uses.update(node for pair in pairs for node in pair)
    return pairs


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
