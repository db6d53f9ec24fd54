"""Collects what a network reader finds into a RoadGraph."""

import json
import math
import re
from collections import Counter
from collections.abc import Hashable
from functools import lru_cache
from typing import Any

import numpy as np

from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.fields import composed
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR

MAX_LINKS = 1_000_000
MAX_NODES = 500_000
TRAVELLERS = {CAR: "cars", "walk": "walkers", "bike": "cyclists", "wheelchair": "wheelchairs"}


class NoWaysError(InputError):
    """A network holds nothing that a mode may use."""


@lru_cache(maxsize=4)
def _transformer(crs: Any) -> Any:
    import pyproj

    system = pyproj.CRS.from_user_input(int(crs) if str(crs).isdigit() else crs)
    return pyproj.Transformer.from_crs(system, 4326, always_xy=True)


def to_degrees(xy: Any, crs: Any, where: str) -> Any:
    """Points in any coordinate reference system as longitude and latitude."""
    points = np.asarray(xy, dtype=float).reshape(-1, 2)
    if isinstance(crs, str) and crs.upper() in ("4326", "EPSG:4326"):
        return points
    try:
        transformer = _transformer(crs if isinstance(crs, Hashable) else json.dumps(crs))
    except RuntimeError:  # pyproj's errors
        raise InputError(
            f'{where}: "{crs}" is not a coordinate reference system. Give one such as "EPSG:32719".'
        ) from None
    return np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))


def shape_of(geometry: Any, start: Any, end: Any, crs: Any, source: str) -> Any:
    """A line's points in degrees, turned to begin at `start`. None if it is no line, or lies somewhere else."""
    if not crs or not geometry:
        return None
    import shapely

    line = shapely.from_wkt(geometry, on_invalid="ignore") if isinstance(geometry, str) else geometry
    points: Any = shapely.get_coordinates(line) if isinstance(line, shapely.Geometry) else ()
    if len(points) < 2:
        return None
    if math.dist(points[-1], start) < math.dist(points[0], start):
        points = points[::-1]
    fits = math.dist(points[0], start) + math.dist(points[-1], end) <= line.length
    return to_degrees(points, crs, source) if fits else None


def look_like_degrees(xy: Any) -> bool:
    """Whether undeclared coordinates are longitude and latitude: in range, and no wider than a region."""
    known = xy[~np.isnan(xy).any(axis=1)]
    return bool(
        len(known)
        and (np.abs(known) <= (180, 90)).all()
        and np.ptp(known, axis=0).max() < 5
        and np.abs(known).max() > 5
        and (known % 1).any()
    )


def _counted(count: int, what: str) -> str:
    """Such as "2 links have no capacity." or "1 link has no capacity."."""
    if count == 1:
        singular = {
            "have": "has",
            "are": "is",
            "were": "was",
            "do": "does",
            "they": "it",
            "change": "changes",
            "take": "takes",
        }
        what = re.sub(r"(?<!which )\b[a-z]+\b", lambda word: singular.get(word[0], word[0]), what)
    return f"{count:,} {'link' if count == 1 else 'links'} {what}."


class GraphBuilder:
    """Add nodes and links, count what was assumed or left out, then `build`."""

    def __init__(self, source: str, mode: str = CAR) -> None:
        self.source, self.mode, self.has_paths = source, mode, False
        self.barriers: set[int] = set()
        self.rivers: list[Any] = []
        self.closed_landings: list[tuple[float, float]] = []
        self.timed_modes: tuple[str, ...] = ()
        self.bans: list[tuple[int, ...]] = []
        self.index: dict[str, int] = {}
        self.xy: list[tuple[float, float]] = []
        self.zones: dict[str, int] = {}
        self.closed_nodes: set[int] = set()
        self.links: list[tuple[int, int, float, float, float, bool, float, bool, bool, bool, bool]] = []
        self.shapes: list[Any] = []
        self.notes: list[str] = []
        self.counted = Counter[str]()
        self.counted_for_mode = Counter[str]()  # what the notes on another mode's ways would not tell

    def check_size(self, nodes: int, links: int) -> None:
        """Refuse a network that is over a limit."""
        if nodes > MAX_NODES or links > MAX_LINKS:
            over = f"{MAX_NODES:,} nodes" if nodes > MAX_NODES else f"{MAX_LINKS:,} links"
            raise LimitError(f"{self.source} has over {over}. Cut it down to the study area.")

    def node(self, name: str, x: float = math.nan, y: float = math.nan) -> int:
        """A node's number, adding it if it is new."""
        if name not in self.index:
            self.check_size(len(self.xy) + 1, 0)
            self.index[name] = len(self.xy)
            self.xy.append((x, y))
        return self.index[name]

    def link(
        self,
        tail: int,
        head: int,
        seconds: float,
        *,
        two_way: bool = False,
        capacity: float = math.nan,
        lane_metres: float = math.nan,
        shape: Any = None,
        major: bool = True,
        metres: float = math.nan,
        motorway: bool = False,
        no_stopping: bool = False,
        pushed: bool = False,
        ferry: bool = False,
    ) -> None:
        """Add a link, and with `two_way` its reverse."""
        self.check_size(0, len(self.links) + 1)
        self.links.append(
            (tail, head, seconds, capacity, lane_metres, major, metres, motorway, no_stopping, pushed, ferry)
        )
        self.shapes.append(shape)
        if two_way:
            self.links.append((head, tail, *self.links[-1][2:]))
            self.shapes.append(None if shape is None else shape[::-1])

    def _cut_at_barriers(self) -> None:
        """Each street that meets a barrier ends on a node of its own."""
        names = list(self.index)
        sides: dict[int, dict[int, int]] = {barrier: {} for barrier in self.barriers}

        def end(node: int, neighbour: int) -> int:
            if (own := sides.get(node)) is None:
                return node
            if neighbour not in own:
                own[neighbour] = self.node(f"{names[node]}, side {len(own) + 1}", *self.xy[node]) if own else node
            return own[neighbour]

        self.links = [(end(link[0], link[1]), end(link[1], link[0]), *link[2:]) for link in self.links]
        points = "points" if len(sides) > 1 else "point"
        self.notes.append(f"{TRAVELLERS[self.mode]} are stopped by barriers at {len(sides):,} {points}.")

    def build(self, crs: Any = None, credit: str = "") -> RoadGraph:
        """The graph, with its nodes in degrees if their `crs` is known. Shapes must be in degrees already."""
        if not self.links:
            what = "road that a car" if self.mode == CAR else f"way that {TRAVELLERS.get(self.mode, self.mode)}"
            raise NoWaysError(f"{self.source} holds no {what} may use.")
        if self.barriers:
            self._cut_at_barriers()
        xy = np.array(self.xy, dtype=float)
        if crs:
            xy = to_degrees(xy, crs, self.source)
        if crs and (np.abs(xy) > (180, 90)).any():
            raise InputError(
                f"{self.source}: its coordinates do not fit the reference system {crs}. Set the right crs."
            )
        columns = np.array(self.links, dtype=float).T
        through = np.ones(len(xy), dtype=bool)
        through[list(self.closed_nodes)] = False
        counted = [_counted(count, what) for what, count in self.counted.items() if count]
        for_mode = [_counted(count, what) for what, count in self.counted_for_mode.items()]
        return RoadGraph(
            names=list(map(composed, self.index)),
            xy=xy,
            through=through,
            tail=columns[0].astype(np.int64),
            head=columns[1].astype(np.int64),
            seconds=columns[2].copy(),
            capacity=columns[3].copy(),
            lane_metres=columns[4].copy(),
            shapes=self.shapes,
            major=columns[5] > 0,
            metres=columns[6].copy(),
            motorway=columns[7] > 0,
            no_stopping=columns[8] > 0,
            pushed=columns[9] > 0,
            ferry=columns[10] > 0,
            mode=self.mode,
            closed_landings=tuple(self.closed_landings),
            mode_notes=tuple(for_mode),
            timed_modes=self.timed_modes,
            bans=tuple(dict.fromkeys(self.bans)),
            rivers=tuple(np.array(line) for line in self.rivers if len(line) > 1),
            has_paths=self.has_paths,
            geographic=bool(crs) or look_like_degrees(xy),
            credit=credit,
            notes=tuple(f"{self.source}: {note}" for note in (*self.notes, *counted, *for_mode)),
            zones=self.zones,
        )
