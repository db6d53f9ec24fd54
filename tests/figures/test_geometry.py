"""The plain-Python geometry, against shapely and against networkx's layout."""

import itertools
import math
import random

import networkx as nx
import pytest
import shapely

from happviz.figures import trapezoids
from happviz.figures.graph_layout import lay_out
from happviz.figures.trapezoids import Trapezoid


def random_trapezoid(rng):
    low, high = sorted(rng.choices(range(6), k=2))
    low_left, high_left = rng.randrange(30), rng.randrange(30)
    low_width, high_width = rng.choices([0, 0, 1, 2, 9], k=2)
    return Trapezoid(low, high, low_left, low_left + low_width, high_left, high_left + high_width)


def grown_by_shapely(shape, dx, dy):
    corners = [(shape.low_left, shape.low), (shape.low_right, shape.low)]
    corners += [(shape.high_left, shape.high), (shape.high_right, shape.high)]
    return shapely.MultiPoint([(x + a, y + b) for x, y in corners for a in (-dx, dx) for b in (-dy, dy)]).convex_hull


def signed_area(ring):
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in itertools.pairwise(ring)) / 2


@pytest.mark.parametrize("seed", range(60))
def test_a_union_has_the_area_and_the_outline_that_shapely_finds(seed):
    rng = random.Random(seed)
    shapes = [random_trapezoid(rng) for _ in range(1 + seed // 2)]
    expected = shapely.union_all([grown_by_shapely(shape, 0.13, 0.07) for shape in shapes])
    parts = trapezoids.union(part for shape in trapezoids.fewer(shapes) for part in trapezoids.grown(shape, 0.13, 0.07))
    triangles = [shapely.Polygon(corners) for corners in trapezoids.triangles(parts)]
    rings = trapezoids.outline(parts)
    assert sum(triangle.area for triangle in triangles) == pytest.approx(expected.area, rel=1e-6)
    assert sum(map(signed_area, rings)) == pytest.approx(expected.area, rel=1e-3)  # so holes wind the other way
    assert shapely.hausdorff_distance(shapely.MultiLineString(rings), expected.boundary) < 0.01


def stress(graph, at):
    """The mean squared error of the drawn distances, as a share of the distances in links, at the best scale."""
    links = dict(nx.all_pairs_shortest_path_length(graph))
    ratios = [math.dist(at[a], at[b]) / links[a][b] for a, b in itertools.combinations(graph, 2)]
    scale = sum(ratios) / sum(ratio**2 for ratio in ratios)
    return sum((scale * ratio - 1) ** 2 for ratio in ratios) / len(ratios)


GRAPHS = {
    "pair": nx.path_graph(2),
    "path": nx.path_graph(6),
    "long path": nx.path_graph(40),
    "star": nx.star_graph(6),
    "large star": nx.star_graph(30),
    "complete": nx.complete_graph(6),
    "large complete": nx.complete_graph(18),
    "ring": nx.cycle_graph(9),
    "tree": nx.balanced_tree(2, 4),
    "small grid": nx.grid_2d_graph(3, 4),
    "grid": nx.grid_2d_graph(10, 10),
    "large grid": nx.grid_2d_graph(11, 15),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_a_layout_is_about_as_true_as_kamada_and_kawais(name):
    graph = nx.relabel_nodes(GRAPHS[name], str)
    at = lay_out(tuple(graph), tuple(graph.edges))
    assert stress(graph, at) <= 1.2 * stress(graph, nx.kamada_kawai_layout(graph)) + 0.01
    assert min(math.dist(a, b) for a, b in itertools.combinations(at.values(), 2)) > 0.1


def test_places_with_no_link_between_them_are_laid_out_apart():
    assert len(set(lay_out(("a", "b", "c", "d"), (("a", "b"),)).values())) == 4
