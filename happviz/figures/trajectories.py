"""Trajectories (Fig. 10), flat and in 3D."""

from typing import NamedTuple

from happviz.figures import theme as t
from happviz.figures.axes_3d import figure_3d, floor
from happviz.figures.day_paths import Stretch, hover_words, joined, stretches
from happviz.figures.map_paths import map_paths
from happviz.figures.play_controls import add_play_controls
from happviz.figures.row_diagram import step_as_x, window_bars
from happviz.figures.view import NO_PLAN, View
from happviz.scenario.episodes import Episode
from happviz.scenario.plan import Leg
from happviz.scenario.result import Result

_NOBODY_OUT = "Everyone stays home."


class _Stroke(NamedTuple):
    """The line for some kinds of episode, and what the note under the title says of it."""

    kinds: tuple[str, ...]
    width: float
    dash: str
    note: str = ""


_STROKES = (
    _Stroke(("drives", "rides", "goes to the door"), 3, "solid"),
    _Stroke(("travels",), 3, "dash", "Dashed: on one's own"),
    _Stroke(("waits",), 2.5, "dot", "Dotted: waiting"),
    _Stroke(("is at home",), 1, "solid"),
)


def _middle(stretch: Stretch) -> t.Point:
    """A point about halfway along a stretch, for its hover text."""
    if len(stretch.points) > 2:
        return stretch.points[len(stretch.points) // 2]
    return [(a + b) / 2 for a, b in zip(stretch.points[0], stretch.points[-1], strict=True)]


def _doing_words(view: View, doing: Episode) -> str:
    title = view.titles[str(doing.activity)]
    return t.short(f"{title}, together" if doing.company else f"{doing.person}: {title}", 28)


def _bar_label(view: View, doing: Episode, row: int) -> t.Spec:
    """On an activity's bar if it fits, and else on the side with more room. The row already names the activity."""
    (first, last), colour, text = view.shown_steps, view.colour(doing.person), _doing_words(view, doing)
    who, middle = "together" if doing.company else t.short(doing.person, 14), (doing.start + doing.end) / 2
    if not doing.company and (doing.end - doing.start) / (last - first) > 0.0105 * len(text):
        return t.label(middle, row, text, font={"color": "white", "size": 12}, bgcolor=colour, borderpad=0, name=who)
    font = {"color": t.GREY if doing.company else colour, "size": 12}
    if middle < (first + last) / 2:
        return t.label(doing.end, row, who, xanchor="left", xshift=8, font=font)
    return t.label(doing.start, row, who, xanchor="right", xshift=-8, font=font)


def _row_path(view: View, name: str, lane: float) -> list[Stretch]:
    """A person's day through the rows, a little to one side, so that people who travel together lie side by side."""
    rows = {place: (row + lane,) for place, row in view.place_rows.items()}

    def at_door(leg: Leg) -> t.Point:
        shared = len(view.plan.participants[str(leg.activity)]) > 1 if view.plan else False
        return (view.rows["activity", str(leg.activity)] + (lane if shared else 0),)

    return stretches(view.episodes[name], rows.get, at_door)


@t.Drawing
def trajectories(result: Result, household: str | None = None) -> t.Spec:
    """Each person's path through space and time. People in one vehicle run side by side."""
    view = View(result, household)
    if not view.episodes:
        return t.message("Trajectories", _NOBODY_OUT if view.plan else NO_PLAN)
    gap, (first, last) = min(0.2, 0.66 / len(view.episodes)), view.shown_steps
    paths = {
        name: _row_path(view, name, gap * (i - (len(view.episodes) - 1) / 2)) for i, name in enumerate(view.episodes)
    }
    data, words = [window_bars(view) | {"opacity": 0.55}], {}
    notes = ["Thick: an activity", "Gold: when it can lie"]
    for name, path in paths.items():
        colour = view.colour(name)
        for stroke in _STROKES:
            if pieces := [each.points for each in path if each.episode.kind in stroke.kinds]:
                data.append(t.lines(step_as_x(joined(pieces)), colour, stroke.width, stroke.dash))
                if stroke.note and stroke.note not in notes:
                    notes.append(stroke.note)
        data.append(
            t.hover_points(step_as_x([[*map(_middle, path)]])[0], [hover_words(each.episode, view) for each in path])
        )
        for doing, points in (each for each in path if each.episode.kind == "does"):
            row = view.rows["activity", str(doing.activity)]
            ends, hover = [(doing.start, points[0][0]), (doing.end, points[0][0])], hover_words(doing, view)
            data[1:1] = [
                t.lines([ends], colour, 5 if doing.company else 17),
                t.dots(
                    ends,
                    [hover] * 2,
                    symbol="line-ns",
                    size=4 if doing.company else 12,
                    line={"color": colour, "width": 3},
                ),
            ]
            words[row] = _bar_label(view, doing, row)
    axes = {"xaxis": t.time_axis(view.clock, first, last), "yaxis": t.row_axis(view.row_labels)}
    if any(tour.passengers for tour in view.tours):
        notes.append("Side by side: in one vehicle")
    note = ". ".join(notes)
    height = max(420, 210 + 29 * len(view.rows))
    spec = t.figure(
        data,
        "Trajectories",
        height,
        note,
        view.plan_in_words,
        annotations=list(words.values()),
        barmode="overlay",
        **axes,
    )
    keys = [t.legend_entry(t.short(name, 14), view.colour(name)) for name in paths]
    return add_play_controls(t.with_legend(spec, keys), view, paths, lambda point: (point[1], point[0]))


@t.Drawing
def trajectories_3d(result: Result, household: str | None = None) -> t.Spec:
    """Each person's path over the network, with time upward. People in one vehicle run side by side."""
    view = View(result, household)
    if not view.episodes:
        return t.message("Trajectories in 3D", _NOBODY_OUT if view.plan else NO_PLAN)
    first, last = view.shown_steps
    data, paths = floor(view, first, last), map_paths(view)
    xs, ys = zip(*view.positions.values(), strict=True)
    gap = 0.012 * (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
    crowded = view.plan is not None and len(view.plan.performed) > 4
    for lane, (name, path) in enumerate(paths.items()):
        colour, rise = view.colour(name), (last - first) * 0.006 * lane
        beside = [Stretch(episode, [(x + gap * lane, y, z + rise) for x, y, z in points]) for episode, points in path]
        data += [
            t.lines(joined([points for episode, points in beside if episode.moving]), colour, 6),
            t.lines([points for episode, points in beside if not episode.moving], colour, 2.5),
            t.dots(
                [*map(_middle, beside)],
                [hover_words(each.episode, view) for each in path],
                size=1.5,
                color=colour,
            ),
        ]
        for doing in (each for each in beside if each.episode.kind == "does"):
            episode, side = doing.episode, "middle left" if lane % 2 else "middle right"
            data.append(t.lines([doing.points], colour, 20))
            if not episode.company or name < min(episode.company):
                text = t.short(view.titles[str(episode.activity)], 16) if crowded else _doing_words(view, episode)
                data.append(
                    t.dots(
                        [_middle(doing)],
                        (),
                        [f"  {text}  "],
                        position=side,
                        font={"color": colour},
                        size=4,
                        color=colour,
                    )
                )
    note = "Sloped: travel. Thin and upright: waiting. Thick: an activity. Drag to turn"
    spec = figure_3d(view, data, "Trajectories in 3D", note, first, last, view.plan_in_words)
    return add_play_controls(spec, view, paths, lambda point: point)
