"""An imported road network with exact times, and how a scenario lies on it."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from happviz.scenario.router import Router

    Floats = NDArray[np.float64]
    Indices = NDArray[np.int64]

KM_PER_DEGREE = 111.195
WALKING_SPEED = 4.8  # km/h


@dataclass(frozen=True, eq=False)
class _SharedShapes(Sequence[Any]):
    """The shapes of some of another graph's links, reversed after the first `ahead`. Few are ever looked at."""

    shapes: Sequence[Any]
    links: Indices
    ahead: int

    def __len__(self) -> int:
        return len(self.links)

    def __getitem__(self, link: Any) -> Any:
        points = self.shapes[self.links[link]]
        return points if points is None or link < self.ahead else points[::-1]


class _KnownTimes(NamedTuple):
    """The least seconds between some spots. `rows` has each spot's row and column."""

    rows: dict[Hashable, int]
    seconds: Floats


@dataclass(frozen=True, eq=False)
class RoadGraph:
    """Directed links between numbered nodes. What a file does not give is NaN.

    Coordinates are longitude and latitude if `geographic`, else the file's own. Figures use `plane` coordinates.
    """

    names: list[str]
    xy: Floats
    through: NDArray[np.bool_]  # False for a zone, where trips may only start and end
    tail: Indices
    head: Indices
    seconds: Floats
    capacity: Floats  # vehicles an hour
    lane_metres: Floats
    shapes: Sequence[Any]  # for each link, its points from tail to head, or None if it is straight
    major: NDArray[np.bool_]
    metres: Floats
    motorway: NDArray[np.bool_]
    no_stopping: NDArray[np.bool_]  # motorways, ramps, bridges, tunnels and ferries
    pushed: NDArray[np.bool_]  # where a cyclist must walk
    ferry: NDArray[np.bool_]
    mode: str = "car"  # whose ways these are
    geographic: bool = False
    credit: str = ""
    notes: tuple[str, ...] = ()
    zones: dict[str, int] = field(default_factory=dict)  # the node where each zone's demand starts and ends
    bans: tuple[tuple[int, ...], ...] = ()  # runs of links that no car may follow, such as the two of a banned turn
    rivers: tuple[Floats, ...] = ()  # lines that no place is snapped across
    closed_landings: tuple[tuple[float, float], ...] = ()  # the ends of the ferries that do not take its mode
    mode_notes: tuple[str, ...] = ()  # the part of `notes` that is worth telling for each mode
    timed_modes: tuple[str, ...] = ()  # the modes for which its file, a table, has times of their own
    has_paths: bool = False  # whether its file has other ways for walking or cycling than these
    uncut: RoadGraph | None = field(default=None, repr=False)  # the graph before links were cut at places
    _slower: dict[tuple[float, bool], RoadGraph] = field(default_factory=dict, repr=False, init=False)
    OF_A_STREET: ClassVar = ("lane_metres", "major", "metres", "motorway", "no_stopping", "pushed", "ferry")

    def __getstate__(self) -> dict[str, Any]:
        """What was cached stays behind when a graph is sent to another process."""
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"_slower": {}}

    def __eq__(self, other: object) -> bool:
        """Graphs are equal if they are cut from the same one, so that a moved place does not redraw the streets."""
        return isinstance(other, RoadGraph) and (self.uncut or self) is (other.uncut or other)

    def __hash__(self) -> int:
        return id(self.uncut or self)

    def at_speed(self, km_an_hour: float, both_ways: bool) -> RoadGraph:
        """The streets for one who goes by length, off motorways, and with `both_ways` against one-way streets.

        A ferry keeps its own time, and a bicycle is pushed no faster than one walks.
        """
        import numpy as np

        key = (km_an_hour, both_ways)
        if (graph := self._slower.get(key)) is None:
            kept = np.flatnonzero(~self.motorway)
            back = kept if both_ways else kept[:0]
            links = np.concatenate([kept, back])
            speeds = np.where(self.pushed[links], min(km_an_hour, WALKING_SPEED), km_an_hour)
            if len(self._slower) > 4:
                self._slower.clear()
            graph = self._slower[key] = replace(
                self,
                tail=np.concatenate([self.tail[kept], self.head[back]]),
                head=np.concatenate([self.head[kept], self.tail[back]]),
                seconds=np.where(self.ferry[links], self.seconds[links], self.metres[links] * 3.6 / speeds),
                capacity=np.full(len(links), np.nan),
                shapes=_SharedShapes(self.shapes, links, len(kept)),
                bans=(),
                uncut=self.uncut.at_speed(*key) if self.uncut else None,
                **{name: getattr(self, name)[links] for name in self.OF_A_STREET},
            )
        return graph

    @cached_property
    def digest(self) -> bytes:
        """The same for graphs with the same nodes, links, times and bans, wherever they were read from."""
        digest = hashlib.sha256(repr((self.names, self.bans, self.geographic, self.credit)).encode())
        for values in (self.xy, self.through, self.tail, self.head, self.seconds, self.metres, self.major):
            digest.update(values.tobytes())
        return digest.digest()

    @cached_property
    def index(self) -> dict[str, int]:
        """Each node's number by its name."""
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def located(self) -> bool:
        """Whether every node has coordinates."""
        return not math.isnan(self.xy.sum())

    @cached_property
    def _frame(self) -> tuple[Floats, Floats]:
        import numpy as np

        if not self.geographic:
            return np.zeros(2), np.ones(2)
        centre = np.nanmedian((self.uncut or self).xy, axis=0)
        return centre, KM_PER_DEGREE * np.array([math.cos(math.radians(centre[1])), 1])

    def plane(self, xy: Any) -> Floats:
        """Coordinates for drawing: on a map, kilometres east and north of the centre."""
        centre, scale = self._frame
        return (xy - centre) * scale  # type: ignore[no-any-return]

    def unplane(self, xy: Any) -> Floats:
        """The reverse of `plane`."""
        centre, scale = self._frame
        return xy / scale + centre  # type: ignore[no-any-return]

    @cached_property
    def _router(self) -> Router:
        from happviz.scenario.router import Router

        return Router(self.tail, self.head, self.seconds, self.through, self.bans)

    def seconds_from(self, node: int, inward: bool = False) -> Floats:
        """The least time from a node to every other, or with `inward` from every other to it."""
        times: Floats = self._router.seconds(node, inward)
        return times

    @cached_property
    def _last_times(self) -> list[_KnownTimes]:
        """What `seconds_between` last found on any cut of this graph, if anything."""
        return []

    def seconds_between(self, nodes: Sequence[int]) -> Floats:
        """The least time from each of some nodes to each other.

        Cutting a street changes no time between other spots. So when one place moves, the last answer serves again,
        with one search from that place and one to it. With banned turns nothing is kept: a cut is a place to turn.
        """
        import numpy as np

        whole, nodes = self.uncut or self, list(nodes)
        spots: list[Hashable] = [node if node < len(whole.names) else tuple(self.xy[node].tolist()) for node in nodes]
        last = None if self.bans else next(iter(whole._last_times), None)
        new = [row for row, spot in enumerate(spots) if last is None or spot not in last.rows]
        if last is None or 2 * len(new) >= len(nodes):
            seconds = np.array([self.seconds_from(node)[nodes] for node in nodes])
        else:
            known = [last.rows.get(spot, 0) for spot in spots]
            seconds = last.seconds[np.ix_(known, known)]
            for row in new:
                seconds[:, row] = self.seconds_from(nodes[row], inward=True)[nodes]
                seconds[row] = self.seconds_from(nodes[row])[nodes]
        whole._last_times[:] = [_KnownTimes({spot: row for row, spot in enumerate(spots)}, seconds.copy())]
        return seconds

    def route(self, origin: int, destination: int) -> list[int]:
        """The links of the fastest route."""
        return self._router.route(origin, destination)

    def shape(self, link: int) -> Floats:
        """A link's points, from tail to head."""
        points: Floats | None = self.shapes[link]
        return self.xy[[self.tail[link], self.head[link]]] if points is None else points

    @cached_property
    def parts(self) -> Any:
        """A number for each node, shared by those that can all reach each other."""
        import numpy as np
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        kept, count = self.through[self.head], len(self.names)
        ends = self.tail[kept].astype(np.int32), self.head[kept].astype(np.int32)
        return connected_components(csr_array((np.ones(kept.sum()), ends), (count, count)), connection="strong")[1]

    @cached_property
    def connected(self) -> Indices:
        """The nodes of the largest such part."""
        import numpy as np

        return np.flatnonzero(self.parts == np.bincount(self.parts).argmax())

    def nearest(self, x: float, y: float) -> tuple[int, float]:
        """The nearest node of the connected part, and its distance in `plane` units."""
        import numpy as np

        gaps = np.hypot(*(self.plane(self.xy[self.connected]) - self.plane(np.array([x, y]))).T)
        return int(self.connected[np.nanargmin(gaps)]), float(np.nanmin(gaps))


@dataclass(frozen=True, eq=False)
class Geography:
    """The node of each place. With `by_trip`, each of the scenario's links is a fastest route; else a graph's link."""

    graph: RoadGraph
    nodes: dict[str, int]
    by_trip: bool
    notes: tuple[str, ...]
    factors: tuple[tuple[int, float], ...] = ()  # the rush-hour profile
    listed: int = 0  # how many of the scenario's links, the first ones, are its own
    by_mode: dict[str, RoadGraph] = field(default_factory=dict)  # the streets of each mode that goes by length
    mode_nodes: dict[str, dict[str, int]] = field(default_factory=dict)  # its node for each place, where that differs

    def __eq__(self, other: object) -> bool:
        """It never tells two scenarios apart. What is kept for a scenario is keyed by `cache_key` too."""
        return other is None or isinstance(other, Geography)

    def __hash__(self) -> int:
        return 0

    @cached_property
    def cache_key(self) -> Hashable:
        """A value that does tell two geographies apart: each mode's streets, and where the places are on them."""
        ways = [(mode, *self.ways_of(mode)) for mode in ("", *self.by_mode)]
        placed = tuple(
            (mode, (graph.uncut or graph).digest, tuple(nodes.items()), graph.xy[list(nodes.values())].tobytes())
            for mode, graph, nodes in ways
        )
        return placed, self.zones, self.by_trip, self.factors, self.listed

    @cached_property
    def zones(self) -> frozenset[str]:
        """The places that cannot be driven through."""
        return frozenset(place for place, node in self.nodes.items() if not self.graph.through[node])

    def ways_of(self, mode: str | None) -> tuple[RoadGraph, dict[str, int]]:
        """The graph that a mode travels on, and each place's node in it."""
        return self.by_mode.get(mode or "", self.graph), self.mode_nodes.get(mode or "", self.nodes)

    def path(self, origin: str, destination: str, mode: str | None = None) -> tuple[Floats, Floats]:
        """The points of the way between two linked places, and the share of its time that has passed at each."""
        import numpy as np

        graph, nodes = self.ways_of(mode)
        ends = [nodes[origin], nodes[destination]]
        links = graph.route(*ends)
        if not links or (not self.by_trip and len(links) > 1):
            return graph.xy[ends], np.array([0.0, 1.0])
        shapes = [graph.shape(link) for link in links]
        marks = np.concatenate([[0], np.cumsum(graph.seconds[links] + 1e-6)])
        lasts = np.cumsum([0, *(len(shape) - 1 for shape in shapes)])
        shares = np.interp(np.arange(lasts[-1] + 1), lasts, marks / marks[-1])
        return np.concatenate([shapes[0][:1], *(s[1:] for s in shapes)]), shares
