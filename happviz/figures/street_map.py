"""The day on a map: routes along real streets, and the potential path area."""

from typing import TYPE_CHECKING, Any

from happviz.figures import theme as t
from happviz.figures.ground import ground_paths
from happviz.figures.network import map_axes, place_dots
from happviz.figures.paths import hover_words, joined
from happviz.figures.scene import floor, scene_figure
from happviz.figures.view import Subject, View
from happviz.scenario.words import listing, way_words

if TYPE_CHECKING:
    from happviz.analysis.reach import Reach

_SHADES = [[0, "rgba(255,226,140,0.45)"], [0.5, "rgba(230,159,0,0.55)"], [1, "rgba(150,70,0,0.65)"]]


def shading(xs: Any, ys: Any, values: Any) -> t.Spec:
    """A grid as a heatmap of whole numbers, with gaps for NaN."""
    cells = [[None if value != value else round(value) for value in row] for row in values.tolist()]
    return {"type": "heatmap", "x": xs.round(4).tolist(), "y": ys.round(4).tolist(), "z": cells, "hoverongaps": False}


def _gap_words(view: View, area: "Reach") -> str:
    (_, leave), (_, due) = area.ends
    return (
        f"between {t.short(area.after)} ({view.clock.time(leave)}) and {t.short(area.before)} ({view.clock.time(due)})"
    )


@t.Drawing
def street_map(subject: Subject, area: "Reach | None" = None, household: str | None = None) -> t.Spec:
    """Places and routes over the streets. With an `area`, each spot is shaded by the minutes one could spend there."""
    view = View(subject, household)
    if (graph := view.streets) is None:
        return t.message("The map", "This scenario's network has no coordinates.")
    from happviz.figures.streets import backdrop, credit

    data, keys, note = [], [], ""
    if area:
        shade = shading(*area.grid(area.minutes)) | {"zmin": 0}
        scale = {"title": {"text": "minutes<br>there"}, "thickness": 12, "len": 0.5, "outlinewidth": 0}
        data.append(
            shade
            | {
                "colorscale": _SHADES,
                "colorbar": scale,
                "hovertemplate": "one could stay %{z} min here<extra></extra>",
            }
        )
        note = (
            f"{'Shaded: within' if (area.minutes >= 0).any() else 'Nothing is within'} reach {_gap_words(view, area)}"
        )
    routes = {  # a passenger's is their driver's
        (name, kind): own
        for name, path in ground_paths(view).items()
        for kind in ("drives", "travels")
        if (own := [each for each in path if each.episode.kind == kind])
    }
    for number, ((name, kind), own) in enumerate(routes.items()):
        colour, width, dash = (
            view.colour(name),
            2.5 + 2 * (len(routes) - 1 - number),
            "solid" if kind == "drives" else "dot",
        )
        lines = [[point[:2] for point in line] for line in joined([each.points for each in own])]
        words = [hover_words(each.episode, view.clock) for each in own]
        data += [
            t.lines(lines, colour, width, dash),
            t.hints([each.points[len(each.points) // 2][:2] for each in own], words),
        ]
        ways = listing(list(dict.fromkeys(way_words(each.episode.legs[0]) for each in own)))
        keys.append(t.key(t.short(f"{name} {ways}", 36), colour, 3, dash))
    others = [node.name for node in view.scenario.nodes if node.name not in view.places][:40]
    stays = {str(row["place"]): row["minutes there"] for row in area.candidates()} if area else {}
    hover = [
        t.safe(name) + ("" if not area else ": out of reach" if stays[name] == "" else f": {stays[name]} min there")
        for name in others
    ]
    symbols = ["x-thin-open" if stays.get(name) == "" else "circle-open" for name in others]
    spots = [view.positions[name] for name in others]
    data += [
        t.dots(
            spots,
            hover,
            [t.short(name) for name in others],
            font={"size": 11},
            size=9,
            symbol=symbols,
            color=t.GREY,
            line={"width": 2},
        ),
        place_dots(view),
    ]
    axes = map_axes([view.positions[place] for place in (*view.places, *others)], 0.08)
    spec = t.figure(
        data,
        "The map",
        490,
        note,
        alt=t.spoken(note) or view.story or "The household's places on the streets",
        images=[backdrop(graph)],
        annotations=credit(graph),
        dragmode="pan",
        uirevision=str(len((graph.uncut or graph).names)),
        **axes,
    )
    return t.with_legend(spec, keys)


def _surface(points: Any, longest: float, colour: str) -> t.Spec:
    """A sheet through points (x, y, step), with no triangle across a gap in the streets wider than `longest`."""
    import numpy as np
    from scipy.spatial import Delaunay, QhullError

    try:
        faces = Delaunay(points[:, :2]).simplices
    except QhullError:  # too few points, or all in a line
        return t.dots(points.tolist(), size=4, color=colour)
    sides = np.linalg.norm(points[faces, :2] - points[np.roll(faces, 1, axis=1), :2], axis=2)
    mesh = {"type": "mesh3d", "color": colour, "opacity": 0.62, "lighting": {"ambient": 0.7, "specular": 0.1}}
    columns = [*points.round(3).T.tolist(), *faces[sides.max(axis=1) <= longest].T.tolist()]
    return mesh | dict(zip("xyzijk", columns, strict=True))


@t.Drawing
def street_prism(subject: Subject, area: "Reach | None") -> t.Spec:
    """The prism over the streets: its underside is the earliest arrival at each spot, its lid the latest departure."""
    import numpy as np

    if area is None:
        return t.message("The prism over the streets", "This needs streets, and two activities.")
    view, ((origin, leave), (destination, due)) = View(subject), area.ends
    if not (area.minutes >= 0).any():
        return t.message("The prism over the streets", f"Nothing is within reach {_gap_words(view, area)}.")
    first, last = leave - max(1, (due - leave) // 4), due + max(1, (due - leave) // 8)
    data = floor(view, first, last)
    for values, pick, colour, words in (
        (area.earliest, np.fmin, t.PALETTE[0], "earliest arrival"),
        (area.latest, np.fmax, t.GOLD, "latest departure"),
    ):
        xs, ys, steps = area.grid(values, pick, 44)
        j, i = np.nonzero(~np.isnan(steps))
        hover = [f"{words} {view.clock.time(step)}" for step in steps[j, i].tolist()]
        sheet = _surface(np.column_stack([xs[i], ys[j], steps[j, i]]), 4.5 * (xs[1] - xs[0]), colour)
        data.append(sheet | {"hovertext": hover, "hoverinfo": "text"})
    poles = [
        [(*view.positions[origin], first), (*view.positions[origin], leave)],
        [(*view.positions[destination], due), (*view.positions[destination], last)],
    ]
    data += [
        t.lines(poles, t.PALETTE[1], 12),
        t.dots(
            [poles[0][1], poles[1][0]], text=[t.short(area.after), t.short(area.before)], size=5, color=t.PALETTE[1]
        ),
    ]
    return scene_figure(
        view,
        data,
        "The prism over the streets",
        "Blue: earliest arrival. Gold: latest departure. Drag to turn",
        first,
        last,
        f"Two surfaces enclose all that is within reach {t.spoken(_gap_words(view, area))}",
    )
