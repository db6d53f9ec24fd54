"""Each person's day as a bar."""

import math
from collections.abc import Sequence
from textwrap import wrap
from typing import NamedTuple

from happviz.figures import theme as t
from happviz.figures.day_paths import hover_words
from happviz.figures.label_lanes import LabelLanes
from happviz.figures.preferred_times import preferred_marks, preferred_times
from happviz.figures.view import NO_PLAN, View
from happviz.scenario.result import Result
from happviz.scenario.words import roles


class _Bar(NamedTuple):
    """How a kind of episode is drawn. Its `height` is in rows."""

    opacity: float
    height: float


_LETTER = 0.0128  # its width in a label, as a share of the time axis in half a laptop's screen
_BARS = {
    "does": _Bar(1.0, 0.62),
    "drives": _Bar(0.5, 0.3),
    "rides": _Bar(0.25, 0.3),
    "travels": _Bar(0.3, 0.3),
    "goes to the door": _Bar(0.25, 0.14),
    "waits": _Bar(0.0, 0.3),
    "is at home": _Bar(0.2, 0.06),
}


def _travel_words(view: View) -> dict[str, list[str]]:
    """How each person travels, in a line or two."""
    told = roles(view.household, view.plan) if view.plan else {}
    return {name: [*map(t.safe, wrap(words, 26, max_lines=2, placeholder="…"))] for name, words in told.items()}


def _shown_steps(view: View) -> tuple[int, int]:
    """The first and last step to show: the plan, and each preferred time that it misses, if that is within the day."""
    missed = [min(each.nearest, view.scenario.horizon) for each in preferred_times(view)]
    steps = [*view.shown_steps, *missed]
    return min(steps), max(steps)


@t.Drawing
def timeline(result: Result, household: str | None = None, beside: Sequence[Result] = ()) -> t.Spec:
    """Who drives, rides, waits and does what, and when. Days drawn `beside` each other share one time axis."""
    view = View(result, household)
    if view.plan is None or not view.household.people:
        return t.message("The day", NO_PLAN)
    rows = {person.name: row for row, person in enumerate(view.household.people)}
    episodes = [episode for day in view.episodes.values() for episode in day]
    others = [other for other in map(View, beside) if other.episodes]
    spans = [_shown_steps(each) for each in (view, *others) if each.clock == view.clock]
    first, last = min(first for first, _ in spans), max(last for _, last in spans)
    if others and view.clock.start is not None:  # whole half spans, so that the axis holds still through small edits
        half_hour = max(1, 1800 // view.clock.step_seconds)
        first, last = first // half_hour * half_hour, math.ceil(last / half_hour) * half_hour
    thinnest = (last - first) / 250
    colours = [view.colour(episode.person) for episode in episodes]
    punctuality = {each.doing: f"<br>{each.words(view)}" for each in preferred_times(view)}
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [rows[episode.person] for episode in episodes],
        "base": [episode.start for episode in episodes],
        "x": [max(episode.end - episode.start, thinnest) for episode in episodes],
        "width": [_BARS[episode.kind].height for episode in episodes],
        "marker": {
            "color": [
                t.tint(colour, _BARS[episode.kind].opacity) for episode, colour in zip(episodes, colours, strict=True)
            ],
            "line": {"color": colours, "width": [1 if episode.kind == "waits" else 0 for episode in episodes]},
            "pattern": {
                "shape": ["/" if episode.kind == "travels" else "" for episode in episodes],
                "fgcolor": colours,
                "fillmode": "overlay",
                "size": 5,
            },
        },
        "hovertext": [hover_words(episode, view) + punctuality.get(episode, "") for episode in episodes],
        "hoverinfo": "text",
    }
    words, lanes, letter = [], LabelLanes(first, last), _LETTER * (last - first)
    for doing in (episode for episode in episodes if episode.kind == "does"):
        name, middle, row = t.short(view.titles[str(doing.activity)]), (doing.start + doing.end) / 2, rows[doing.person]
        plain = view.titles[str(doing.activity)] == doing.activity != doing.origin and not doing.origin.isdigit()
        texts = [f"{name} at {t.short(doing.origin)}", name] if plain else [name]
        fitting = [text for text in texts if doing.end - doing.start > letter * len(text)]
        if fitting:
            words.append(
                t.label(
                    middle,
                    row,
                    fitting[0],
                    font={"color": "white", "size": 12},
                    bgcolor=view.colour(doing.person),
                    name=name,
                )
            )
        else:
            spot = lanes.place(row, middle, letter * (len(name) + 1))
            busy = sum(each.kind == "does" for each in view.episodes[doing.person]) > 3  # no room on a phone
            font = {"color": view.colour(doing.person), "size": 11}
            height = row + (-0.45 if spot.above else 0.45)
            words.append(t.label(spot.middle, height, name, font=font, name=" " if busy else name))
    travel_words = _travel_words(view)
    labels = [
        f"<b><span style='color:{view.colour(name)}'>{t.short(name)}</span></b><br>"
        f"<span style='font-size:11px'>{'<br>'.join(travel_words[name])}</span>"
        for name in rows
    ]
    axes = {
        "xaxis": t.time_axis(view.clock, first, last),
        "yaxis": t.row_axis(labels, showgrid=False, ticklabelstandoff=6),
    }
    if others:  # an unseen label, the same on each day, makes their axes begin at the same place on the page
        lines = {line for each in (view, *others) for lines in _travel_words(each).values() for line in lines}
        widest = "<br>".join(sorted(lines, key=lambda line: (-len(line), line))[:3])
        axes["yaxis"]["tickvals"].append((len(rows) - 1) / 2 + 0.01)
        axes["yaxis"]["ticktext"].append(f"<span style='font-size:11px;visibility:hidden'>{widest}</span>")
    note = "Solid: an activity. Pale: on the road. Outlined: waiting"
    if any(episode.kind == "travels" for episode in episodes):
        note += ". Hatched: on one's own"
    if marks := preferred_marks(view, rows, first, last):
        note += ". \N{WHITE DOWN-POINTING TRIANGLE} preferred time"
    return t.figure(
        [bars, *marks],
        "The day",
        120 + 54 * len(rows),
        note,
        view.plan_in_words,
        annotations=words,
        barmode="overlay",
        **axes,
    )
