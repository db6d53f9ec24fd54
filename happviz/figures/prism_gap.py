"""Drawn in place of a prism on an infeasible day: the reach forward and the reach backward, which do not meet."""

from happviz.figures import theme as t
from happviz.figures.axes_3d import figure_3d, floor
from happviz.figures.row_diagram import row_figure, window_bars
from happviz.figures.view import View
from happviz.spacetime.reach_gap import Gap

_FORWARD, _BACKWARD = t.PALETTE[2], t.PALETTE[7]


def _ends(view: View, gap: Gap) -> tuple[str, str]:
    """The names of what comes before the gap and what comes after it."""
    after = view.titles[gap.met[-1].duty.activity.name] if gap.met else "home"
    return after, view.titles[gap.missed.activity.name] if gap.missed else "home"


def _gap_words(view: View, name: str, gap: Gap) -> str:
    """Such as "From work, p1 reaches shop at 22 at the earliest, but is due there at 20"."""
    after, before = _ends(view, gap)
    if gap.short is None:
        return f"No feasible day. From {after}, {name} has no way to {before}"
    if gap.short <= 0:
        return f"No feasible day. The windows of {before} leave no room for it"
    access = gap.missed.times.access if gap.missed else 0
    first, due = (view.clock.time(max(0, steps[gap.destination] + access)) for steps in (gap.earliest, gap.latest))
    return f"No feasible day. From {after}, {name} reaches {before} at {first} at best, but is due by {due}"


def gap_flat(view: View, name: str, gap: Gap) -> t.Spec:
    """All that can be reached from the last duty met, and all from which the next can be reached."""
    row = view.place_rows
    last = max(view.scenario.horizon, *(gap.earliest.get(place, 0) + 1 for place in (gap.origin, gap.destination)))
    data, words = [window_bars(view)], []
    for steps, limit, colour, verb in ((gap.earliest, last, _FORWARD, "from"), (gap.latest, 0, _BACKWARD, "until")):
        if places := [place for place in view.places if place in steps]:
            front = [(max(0, min(last, steps[place])), row[place]) for place in places]
            edge = [(front[0][0], front[0][1] - 0.3), *front, (front[-1][0], front[-1][1] + 0.3)]
            ring = [(limit, edge[0][1]), *edge, (limit, edge[-1][1])]
            hover = [t.safe(f"at {place} {verb} {view.clock.time(max(0, steps[place]))}") for place in places]
            data += [
                t.lines([ring], t.CLEAR, 0, fill="toself", fillcolor=t.tint(colour, 0.18)),
                t.lines([edge], colour, 2),
                t.dots(front, hover, size=6, color=colour),
            ]
    doors = [
        [(begin + duty.times.access, y := view.rows["activity", duty.activity.name]), (end - duty.times.access, y)]
        for duty, begin, end in gap.met
    ]
    data.append(t.lines(doors, view.colour(name), 8))
    if gap.short and gap.short > 0:
        y, due = row[gap.destination], max(0, gap.latest[gap.destination])
        data.append(t.lines([[(due, y), (gap.earliest[gap.destination], y)]], t.PALETTE[1], 5))
        text = f"<b>{view.clock.span(gap.short)} short</b>"
        style = {"bgcolor": "white", "borderpad": 2, "font": {"color": "#B04A00"}, "yshift": -16}
        words.append(t.label(due + gap.short / 2, y, text, **style))
    after, before = (t.short(each) for each in _ends(view, gap))
    keys = [
        t.legend_entry(f"reach forward from {after}", t.tint(_FORWARD, 0.5), 9),
        t.legend_entry(f"reach backward from {before}", t.tint(_BACKWARD, 0.5), 9),
    ]
    title, said = f"No prism for {t.short(name)}: the two reaches do not meet", _gap_words(view, name, gap)
    return t.with_legend(row_figure(view, data, title, t.safe(said), said, last, annotations=words), keys)


def gap_3d(view: View, name: str, gap: Gap) -> t.Spec:
    """The two reaches as poles over each place, with time upward."""
    at, last = view.positions, max(view.scenario.horizon, gap.earliest.get(gap.destination, 0) + 1)
    data = floor(view, 0, last)
    for steps, limit, colour in ((gap.earliest, last, _FORWARD), (gap.latest, 0, _BACKWARD)):
        poles = [[(*at[p], steps[p]), (*at[p], limit)] for p in view.places if 0 <= steps.get(p, -1) <= last]
        data.append(t.lines(poles, colour, 12))
    note = "No feasible day. Green: the reach forward. Violet: the reach backward. Drag to turn"
    return figure_3d(view, data, f"No prism for {t.short(name)}", note, 0, last, _gap_words(view, name, gap))
