"""Streets as one picture. Map tiles would need a network, and 20,000 lines would slow every redraw.

All cuts of a graph are equal, so what is kept is drawn from the uncut one, whichever cut asks first.
"""

import base64
import io
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from happviz.figures import theme as t
from happviz.scenario.geography import RoadGraph

_PIXELS = 2000
_MOST_LINES_IN_3D = 2500


def _one_way_each(graph: RoadGraph) -> list[int]:
    """One link for each pair of joined nodes, so that a two-way street is drawn once."""
    pairs = zip(graph.tail.tolist(), graph.head.tolist(), strict=True)
    return list({frozenset(pair): link for link, pair in enumerate(pairs)}.values())


def backdrop(graph: RoadGraph) -> t.Spec:
    """A layout image of every street, main roads stronger."""
    return dict(_backdrop(graph.uncut or graph))


@lru_cache(maxsize=4)
def _backdrop(graph: RoadGraph) -> t.Spec:
    points = graph.plane(graph.xy)
    pad = 0.01 * (np.ptp(points, axis=0).max() or 1)
    low, high = points.min(axis=0) - pad, points.max(axis=0) + pad
    scale = _PIXELS / (high - low).max()
    size = np.ceil((high - low) * scale).astype(int)
    picture = Image.new("P", (int(size[0]), int(size[1])))
    picture.putpalette([125, 135, 147] * 3)
    pen, thinnest = ImageDraw.Draw(picture), 2 if len(graph.tail) < 3000 else 1
    for link in sorted(_one_way_each(graph), key=graph.major.tolist().__getitem__):
        line = (graph.plane(graph.shape(link)) - (low[0], high[1])) * (scale, -scale)
        shade, width = (2, 2 * thinnest) if graph.major[link] else (1, thinnest)
        pen.line(line.ravel().tolist(), fill=shade, width=width)
    picture.save(out := io.BytesIO(), "PNG", transparency=bytes([0, 150, 215]), bits=2)
    place = {"xref": "x", "yref": "y", "x": low[0], "y": high[1], "sizex": size[0] / scale, "sizey": size[1] / scale}
    source = "data:image/png;base64," + base64.b64encode(out.getvalue()).decode()
    return {key: value if isinstance(value, str) else float(value) for key, value in place.items()} | {
        "source": source,
        "sizing": "stretch",
        "layer": "below",
    }


def main_roads(graph: RoadGraph) -> list[list[t.Point]]:
    """The main roads as few polylines, for the floor of a 3D figure."""
    return [list(line) for line in _main_roads(graph.uncut or graph)]


@lru_cache(maxsize=4)
def _main_roads(graph: RoadGraph) -> list[list[t.Point]]:
    import shapely

    links = _one_way_each(graph)
    links = [link for link in links if graph.major[link]] if len(links) > _MOST_LINES_IN_3D else links
    merged = shapely.get_parts(
        shapely.line_merge(shapely.MultiLineString([graph.plane(graph.shape(link)) for link in links]))
    )
    longest = sorted(merged, key=lambda line: -line.length)[:_MOST_LINES_IN_3D]
    tolerance = float(np.ptp(graph.plane(graph.xy), axis=0).max()) / 800
    lines = [shapely.get_coordinates(line.simplify(tolerance)).round(4).tolist() for line in longest]
    return [[(x, y) for x, y in line] for line in lines]


def credit(graph: RoadGraph) -> list[t.Spec]:
    """The data's credit, in a figure's corner."""
    corner = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "bottom"}
    return [t.label(1, 0, t.safe(graph.credit), font={"size": 11, "color": t.GREY}, **corner)] if graph.credit else []
