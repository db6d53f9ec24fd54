"""Days laid out over the map, along real streets where the scenario has them."""

from happviz.figures import theme as t
from happviz.figures.day_paths import Stretch, stretches
from happviz.figures.view import View


def _along_streets(view: View, stretch: Stretch) -> Stretch:
    """A trip with the bends of the streets that it takes. Any other stretch, or one with no streets, is unchanged."""
    geography = view.scenario.geography
    if not stretch.episode.moving or geography is None or view.streets is None:
        return stretch
    line: list[t.Point] = []
    for leg in stretch.episode.legs:
        points, shares = geography.path(leg.origin, leg.destination, leg.mode)
        steps = (leg.start + shares * (leg.end - leg.start)).round(3).tolist()
        line += [
            (x, y, step) for (x, y), step in zip(geography.graph.plane(points).round(4).tolist(), steps, strict=True)
        ]
    return stretch._replace(points=line)


def map_paths(view: View) -> dict[str, list[Stretch]]:
    """Each person's day as points (x, y, step)."""
    return {
        name: [
            _along_streets(view, each)
            for each in stretches(day, view.positions.get, lambda leg: view.positions[leg.origin])
        ]
        for name, day in view.episodes.items()
    }
