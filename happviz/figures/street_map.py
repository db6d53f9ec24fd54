"""The day on a map: routes along real streets, and the potential path area."""

from typing import TYPE_CHECKING, Any

from happviz.figures import theme as t
from happviz.figures.day_paths import hover_words, joined
from happviz.figures.map_paths import map_paths
from happviz.figures.network import map_axes, place_dots
from happviz.figures.view import Subject, View
from happviz.scenario.words import listing, way_words

if TYPE_CHECKING:
    from happviz.analysis.reach import Reach

_SHADES = [[0, "rgba(255,226,140,0.45)"], [0.5, "rgba(230,159,0,0.55)"], [1, "rgba(150,70,0,0.65)"]]


def shading(xs: Any, ys: Any, values: Any) -> t.Spec:
    """A grid as a heatmap of whole numbers, with gaps for NaN."""
    cells = [[None if value != value else round(value) for value in row] for row in values.tolist()]
    return {"type": "heatmap", "x": xs.round(4).tolist(), "y": ys.round(4).tolist(), "z": cells, "hoverongaps": False}


def between_words(view: View, area: "Reach") -> str:
    """Such as "between work (16:00) and dinner (18:30)"."""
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
    from happviz.figures.street_backdrop import backdrop, credit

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
        opening = "Shaded: within" if (area.minutes >= 0).any() else "Nothing is within"
        note = f"{opening} reach {between_words(view, area)}"
    routes = {  # a passenger's is their driver's
        (name, kind): own
        for name, path in map_paths(view).items()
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
        words = [hover_words(each.episode, view) for each in own]
        data += [
            t.lines(lines, colour, width, dash),
            t.hover_points([each.points[len(each.points) // 2][:2] for each in own], words),
        ]
        modes = listing(list(dict.fromkeys(way_words(each.episode.legs[0]) for each in own)))
        keys.append(t.legend_entry(t.short(f"{name} {modes}", 36), colour, 3, dash))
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
        alt=t.plain_text(note) or view.plan_in_words or "The household's places on the streets",
        images=[backdrop(graph)],
        annotations=credit(graph),
        dragmode="pan",
        uirevision=str(len((graph.uncut or graph).names)),
        **axes,
    )
    return t.with_legend(spec, keys)
