"""The prism between two activities over real streets, in 3D."""

from typing import TYPE_CHECKING, Any

from happviz.figures import theme as t
from happviz.figures.axes_3d import figure_3d, floor
from happviz.figures.street_map import between_words
from happviz.figures.view import Subject, View

if TYPE_CHECKING:
    from happviz.analysis.reach import Reach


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
        return t.message("The prism over the streets", f"Nothing is within reach {between_words(view, area)}.")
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
    return figure_3d(
        view,
        data,
        "The prism over the streets",
        "Blue: earliest arrival. Gold: latest departure. Drag to turn",
        first,
        last,
        f"Two surfaces enclose all that is within reach {t.plain_text(between_words(view, area))}",
    )
