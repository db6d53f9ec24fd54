"""Trajectories (Fig. 10), flat and in 3D."""

from collections.abc import Iterator

from happviz.figures import theme as t
from happviz.figures.episodes import Episode, Stretch, episodes, stretches
from happviz.figures.ground import ground_paths, joined
from happviz.figures.player import add_clock
from happviz.figures.prism import flat, window_bars
from happviz.figures.scene import floor, scene_figure
from happviz.figures.view import NO_PLAN, View
from happviz.scenario.plan import Tour
from happviz.scenario.result import Result

_NOBODY_OUT = "Everyone stays home."


def _person_parts(
    tour: Tour, path: list[Stretch]
) -> Iterator[tuple[int, str, list[list[t.Point]], list[list[t.Point]]]]:
    """For each seat, counted from the driver's, and each person who has it: where they move and where they wait."""
    for seat in range(1 + len(tour.passengers)):
        for person in (tour.driver, *tour.passengers):
            own = [s for s in path if s.aboard[seat : seat + 1] == (person,) and (seat or s.leg.kind != "activity")]
            waiting = [s.points for s in own if s.still or s.leg.kind == "activity"]
            if own:
                yield seat, person, [s.points for s in own if not s.still and s.leg.kind != "activity"], waiting


def _hover(view: View, path: list[Stretch], days: list[Episode]) -> tuple[list[t.Point], list[str]]:
    points, words = [], []
    for stretch in path:
        a, b = stretch.points[0], stretch.points[-1]
        halfway = stretch.points[len(stretch.points) // 2]
        middle = halfway if len(stretch.points) > 2 else [(p + q) / 2 for p, q in zip(a, b, strict=True)]
        for episode in days:
            if episode.person == stretch.aboard[0] and episode.start < middle[-1] < episode.end:
                points.append(middle)
                words.append(episode.words(view.clock))
    return list(points), words


def _activities(view: View) -> list[Episode]:
    return [episode for tour in view.tours for episode in episodes(tour) if episode.kind == "does"]


@t.Drawing
def trajectories(result: Result, household: str | None = None) -> t.Spec:
    """Each person's path through space and time. People in one car are strands of one line."""
    view = View(result, household)
    if not view.tours:
        return t.message("Trajectories", _NOBODY_OUT if view.plan else NO_PLAN)
    data, paths, words = [window_bars(view) | {"opacity": 0.55}], [], []
    for number, tour in enumerate(view.tours):
        shift = 0.16 * (number - (len(view.tours) - 1) / 2)
        rows = {name: (row + shift,) for (kind, name), row in view.rows.items() if kind == "place"}
        path = stretches(tour, rows.get, lambda leg: (view.rows["activity", str(leg.activity)],))
        paths.append(path)
        for seat, person, moving, waiting in reversed(list(_person_parts(tour, path))):
            strands = flat(joined(moving))
            dotted = [[(x, y + 0.13 * seat) for x, y in line] for line in flat(waiting)]
            data += [
                t.lines(strands, view.colour(person), 3 + 5.5 * seat),
                t.lines(dotted, view.colour(person), 2.5, "dot"),
            ]
        points, phrases = _hover(view, path, episodes(tour))
        data.append(t.hints([(x, y) for y, x in points], phrases))
    first, last = view.hours
    for doing in _activities(view):
        row, colour = view.rows["activity", str(doing.activity)], view.colour(doing.person)
        ends = [(doing.start, row), (doing.end, row)]
        data[1:1] = [
            t.lines([ends], colour, 17),
            t.dots(ends, [doing.words(view.clock)] * 2, symbol="line-ns", size=12, line={"color": colour, "width": 3}),
        ]
        text = t.short(f"{doing.person}: {doing.activity}", 28)
        if (doing.end - doing.start) / (last - first) > 0.0095 * len(text):
            words.append(t.label((doing.start + doing.end) / 2, row, text, font={"color": "white", "size": 12}))
        else:
            words.append(
                t.label(doing.start, row, text, xanchor="right", xshift=-8, font={"color": colour, "size": 12})
            )
    axes = {"xaxis": t.time_axis(view.clock, first, last), "yaxis": t.row_axis(view.row_labels)}
    note = "People in one car are strands of one line" if any(tour.passengers for tour in view.tours) else ""
    spec = t.figure(
        data, "Trajectories", max(420, 210 + 29 * len(view.rows)), note, annotations=words, barmode="overlay", **axes
    )
    people = [
        t.key(t.short(name, 14), view.colour(name)) for tour in view.tours for name in (tour.driver, *tour.passengers)
    ]
    kinds = [
        t.key("travel", t.GREY),
        t.key("waiting", t.GREY, 2.5, "dot"),
        t.key("activity", t.GREY, 10),
        t.key("window", t.tint(t.GOLD, 0.45), 10),
    ]
    return add_clock(t.with_legend(spec, people + kinds), view, paths, lambda point: (point[1], point[0]))


@t.Drawing
def trajectories_3d(result: Result, household: str | None = None) -> t.Spec:
    """Each person's path over the network, with time upward. People in one car run side by side."""
    view = View(result, household)
    if not view.tours:
        return t.message("Trajectories in 3D", _NOBODY_OUT if view.plan else NO_PLAN)
    first, last = view.hours
    data, paths = floor(view, first, last), ground_paths(view)
    xs, ys = zip(*view.positions.values(), strict=True)
    gap = 0.012 * (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
    lane = {name: i for i, name in enumerate(name for tour in view.tours for name in (tour.driver, *tour.passengers))}

    def beside(person: str, line: list[t.Point]) -> list[t.Point]:
        return [(x + gap * lane[person], y, z + (last - first) * 0.006 * lane[person]) for x, y, z in line]

    for tour, path in zip(view.tours, paths, strict=True):
        for _, person, moving, waiting in _person_parts(tour, path):
            data.append(t.lines([beside(person, line) for line in joined(moving)], view.colour(person), 6))
            data.append(t.lines([beside(person, line) for line in waiting], view.colour(person), 2.5))
        data.append(t.dots(*_hover(view, path, episodes(tour)), size=1.5, color=view.colour(tour.driver)))
    for doing in _activities(view):
        a, b = (*view.positions[doing.origin], doing.start), (*view.positions[doing.destination], doing.end)
        line, colour = beside(doing.person, [a, b]), view.colour(doing.person)
        middle = [(p + q) / 2 for p, q in zip(*line, strict=True)]
        text = [f"  {t.short(f'{doing.person}: {doing.activity}', 28)}  "]
        data += [
            t.lines([line], colour, 20),
            t.dots(
                [middle],
                [doing.words(view.clock)],
                text,
                position="middle left" if lane[doing.person] % 2 else "middle right",
                font={"color": colour},
                size=4,
                color=colour,
            ),
        ]
    note = "Sloped: travel. Thin and upright: waiting. Thick: an activity. Drag to turn"
    return add_clock(
        scene_figure(view, data, "Trajectories in 3D", note, first, last), view, paths, lambda point: point
    )
