"""Tours laid out over the map, along real streets where the scenario has them."""

from happviz.figures import theme as t
from happviz.figures.episodes import Stretch, stretches
from happviz.figures.view import View


def joined(pieces: list[list[t.Point]]) -> list[list[t.Point]]:
    """Touching pieces as one line, so that corners are closed."""
    lines: list[list[t.Point]] = []
    for piece in pieces:
        if lines and tuple(lines[-1][-1]) == tuple(piece[0]):
            lines[-1] += piece[1:]
        else:
            lines.append(list(piece))
    return lines


def _along_streets(view: View, stretch: Stretch) -> Stretch:
    leg, geography = stretch.leg, view.scenario.geography
    if leg.kind != "drive" or geography is None or view.streets is None:
        return stretch
    points, shares = geography.path(leg.origin, leg.destination)
    steps = (leg.start + shares * (leg.end - leg.start)).round(3).tolist()
    return stretch._replace(
        points=[
            (x, y, step) for (x, y), step in zip(geography.graph.plane(points).round(4).tolist(), steps, strict=True)
        ]
    )


def ground_paths(view: View) -> list[list[Stretch]]:
    """Each tour as points (x, y, step)."""
    paths = [stretches(tour, view.positions.get, lambda leg: view.positions[leg.origin]) for tour in view.tours]
    return [[_along_streets(view, stretch) for stretch in path] for path in paths]
