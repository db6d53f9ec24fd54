"""Collects what a network reader finds into a RoadGraph."""

import math
from collections import Counter
from typing import Any

import numpy as np

from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.geography import RoadGraph

MAX_LINKS = 1_000_000
MAX_NODES = 500_000


def to_degrees(xy: Any, crs: Any, where: str) -> Any:
    """Points in any coordinate reference system as longitude and latitude."""
    import pyproj

    try:
        system = pyproj.CRS.from_user_input(int(crs) if str(crs).isdigit() else crs)
        transformer = pyproj.Transformer.from_crs(system, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f'{where}: "{crs}" is not a coordinate reference system. Give one such as "EPSG:32719".'
        ) from None
    points = np.asarray(xy, dtype=float).reshape(-1, 2)
    return np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))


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


class GraphBuilder:
    """Add nodes and links, count what was assumed or left out, then `build`."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.index: dict[str, int] = {}
        self.xy: list[tuple[float, float]] = []
        self.zones: dict[str, int] = {}
        self.closed_nodes: set[int] = set()
        self.links: list[tuple[int, int, float, float, float, bool, float, bool]] = []
        self.shapes: list[Any] = []
        self.notes: list[str] = []
        self.counted = Counter[str]()

    def node(self, name: str, x: float = math.nan, y: float = math.nan) -> int:
        """A node's number, adding it if it is new."""
        if name not in self.index:
            if len(self.xy) >= MAX_NODES:
                raise LimitError(f"{self.source} has over {MAX_NODES:,} nodes. Cut it down to the study area.")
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
    ) -> None:
        """Add a link, and with `two_way` its reverse."""
        if len(self.links) >= MAX_LINKS:
            raise LimitError(f"{self.source} has over {MAX_LINKS:,} links. Cut it down to the study area.")
        self.links.append((tail, head, seconds, capacity, lane_metres, major, metres, motorway))
        self.shapes.append(shape)
        if two_way:
            self.links.append((head, tail, *self.links[-1][2:]))
            self.shapes.append(None if shape is None else shape[::-1])

    def build(self, crs: Any = None, credit: str = "") -> RoadGraph:
        """The graph, with its nodes in degrees if their `crs` is known. Shapes must be in degrees already."""
        if not self.links:
            raise InputError(f"{self.source} holds no road that a car may use.")
        xy = np.array(self.xy, dtype=float)
        if crs and str(crs).upper() not in ("4326", "EPSG:4326"):
            xy = to_degrees(xy, crs, self.source)
        if crs and (np.abs(xy) > (180, 90)).any():
            raise InputError(
                f"{self.source}: its coordinates do not fit the reference system {crs}. Set the right crs."
            )
        columns = np.array(self.links, dtype=float).T
        through = np.ones(len(xy), dtype=bool)
        through[list(self.closed_nodes)] = False
        counted = [f"{count:,} link{'s' * (count != 1)} {what}." for what, count in self.counted.items() if count]
        return RoadGraph(
            names=list(self.index),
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
            geographic=bool(crs) or look_like_degrees(xy),
            credit=credit,
            notes=tuple(f"{self.source}: {note}" for note in (*self.notes, *counted)),
            zones=self.zones,
        )
