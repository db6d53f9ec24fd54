"""The physical network (Figs. 2a, 4a, 9a and 11a)."""

import math
from collections import Counter

from happviz.figures import theme as t
from happviz.figures.positions import joined_places
from happviz.figures.transit_lines import line_description, line_marks, stop_to_stop
from happviz.figures.view import Subject, View
from happviz.scenario.model import CAR, Link
from happviz.scenario.plan import amount
from happviz.spacetime.roads import places_of

_MOST_LINKS_LABELLED = 30
_MOST_LINKS_SPOKEN = 10
_SIDES = {  # where a label may go, as an angle in radians
    "top center": 1.57,
    "bottom center": -1.57,
    "top left": 2.5,
    "top right": 0.64,
    "bottom left": -2.5,
    "bottom right": -0.64,
}


def link_words(view: View, link: Link) -> str:
    """The hover phrase of a link."""
    words = f"{link.origin} {'and' if link.two_way else 'to'} {link.destination}: {view.clock.span(link.time)}"
    words += "".join(f", {view.clock.span(time)} from {view.clock.time(step)}" for step, time in link.times[:4])
    if link.mode:
        words += f" by {link.mode}"
    if link.every:
        words += f", every {view.clock.span(link.every)}"
    if link.departs:
        words += f", at {', '.join(map(view.clock.time, link.departs[:8]))}"
    if link.fare:
        words += f", fare {amount(link.fare)}"
    if link.cost is not None:
        words += f", costs {amount(link.cost)}"
    if link.inferred:
        words += " (inferred, not printed in the paper)"
    return t.safe(words)


def link_paths(view: View) -> list[list[t.Point]]:
    """A curve for each of `joined_places`, bowed where several join the same two places."""
    ends = joined_places(view.scenario)
    pairs = [tuple(sorted(pair)) for pair in ends]
    totals, seen, paths = Counter(pairs), Counter[tuple[str, ...]](), []
    for (origin, destination), pair in zip(ends, pairs, strict=True):
        bend = 0.3 * (seen[pair] - (totals[pair] - 1) / 2) * (1 if origin == pair[0] else -1)
        seen[pair] += 1
        paths.append(t.curve(view.positions[origin], view.positions[destination], bend))
    return paths


def road_shapes(view: View) -> list[list[t.Point]]:
    """The roads and lines as plain polylines, for a backdrop."""
    if view.streets:
        from happviz.figures.street_backdrop import main_roads

        return main_roads(view.streets)
    pairs = dict.fromkeys(tuple(sorted(pair)) for pair in joined_places(view.scenario))
    return [[view.positions[a], view.positions[b]] for a, b in pairs]


def _free_side(view: View, place: str) -> str:
    """The side of a place that points farthest from its roads, or in a large network from the other places."""
    ends = [set(pair) for pair in joined_places(view.scenario)] if view.small else [set(view.places)]
    x, y = view.positions[place]
    others = [view.positions[other] for pair in ends if place in pair for other in pair - {place}]
    angles = [math.atan2(b - y, a - x) for a, b in others]
    return min(
        _SIDES,
        key=lambda side: (
            max((math.cos(_SIDES[side] - a) for a in angles), default=0) + (0 if "center" in side else 0.15)
        ),
    )


def place_dots(view: View) -> t.Spec:
    """The named places, each with its activities."""
    here = {place: [a.name for a in view.household.activities if a.at == place] for place in view.places}
    gap = "<br>" if view.small and len(view.scenario.links) > 12 else " "
    texts = [
        f"<b>{view.place_label(place)}</b>"
        + "".join(
            f"{gap}<span style='color:{view.activity_colour(n)}'>"
            f"{t.short(view.titles[n].removeprefix(f'{place} '), 16)}</span>"
            for n in names[:3]
            if n != place
        )
        for place, names in here.items()
    ]
    home = [place == view.household.home for place in here]
    return t.dots(
        [view.positions[place] for place in here],
        [
            t.safe(place + (": " + ", ".join(view.titles[n] for n in names) if names else ""))
            for place, names in here.items()
        ],
        texts,
        position=[_free_side(view, place) for place in here],
        size=[18 if is_home else 14 if names else 9 for is_home, names in zip(home, here.values(), strict=True)],
        symbol=["square" if is_home else "circle" for is_home in home],
        color=[view.activity_colour(names[0]) if names else t.GREY for names in here.values()],
        line={"color": "white", "width": 1.5},
    )


def map_axes(points: list[t.Point], pad: float = 0.16) -> t.Spec:
    """Hidden axes at one scale that show some points with room for labels."""
    xs, ys = [p[0] for p in points], [p[1] for p in points]
    room = pad * (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
    return {
        "xaxis": t.hidden_axis(range=[min(xs) - room, max(xs) + room]),
        "yaxis": t.hidden_axis(range=[min(ys) - room * 0.7, max(ys) + room * 0.7], scaleanchor="x"),
    }


@t.Drawing
def network(subject: Subject, household: str | None = None) -> t.Spec:
    """The physical network: places, link times, lines, and where the household's activities are."""
    view = View(subject, household)
    links, note, images = view.scenario.links, "", []
    lines, in_full = view.scenario.lines, not view.streets and len(links) <= _MOST_LINKS_LABELLED
    paths = link_paths(view) if in_full else []
    words: list[t.Spec]
    if view.streets:
        from happviz.figures.street_backdrop import backdrop, credit

        data, words, images = [], credit(view.streets), [backdrop(view.streets)]
        note = f"{len(view.streets.names):,} nodes, {len(view.streets.tail):,} links"
    elif not in_full:
        data, words = [t.lines(road_shapes(view), t.tint(t.GREY, 0.45), 1)], []
        note = f"{len(view.positions):,} places, {len(links):,} links"
    else:
        drawn = list(zip(links, paths[: len(links)], strict=True))
        data = [
            t.lines([path for link, path in drawn if not link.inferred and link.mode in (None, CAR)], t.GREY, 2),
            t.lines(
                [path for link, path in drawn if not link.inferred and link.mode not in (None, CAR)], t.GOLD, 2, "dash"
            ),
            t.lines([path for link, path in drawn if link.inferred], t.GREY, 2, "dot"),
            t.arrowheads([path for link, path in drawn if not link.two_way], t.GREY, at=7, size=12),
        ]
        style = {"bgcolor": "#eef1f4", "borderpad": 2, "font": {"size": 12, "color": "#24303d"}}
        words = [
            t.label(
                path[4][0],
                path[4][1],
                t.short(f"{link.mode or ''} {link.time}{'~' if link.times else ''}".strip()),
                hovertext=link_words(view, link),
                **style,
            )
            for link, path in drawn
        ]
        note = "Times in steps"
        if any(link.inferred for link in links):
            note += "; dotted: inferred"
        if any(link.times for link in links):
            note += "; ~ varies"
    timed = in_full and len(paths) <= _MOST_LINKS_LABELLED
    traces, names = line_marks(view, paths[len(links) :] if in_full else stop_to_stop(view), timed)
    if lines:
        note += f"; thick: {'a line' if len(lines) == 1 else f'{len(lines)} lines'}"
    axes = map_axes(list(view.positions.values()), 0.2 if view.small else 0.04)
    alt = ""
    if not view.streets and len(links) + len(lines) <= _MOST_LINKS_SPOKEN:
        spoken = [*(link_words(view, link) for link in links), *(line_description(view, line) for line in lines)]
        alt = t.plain_text("; ".join(spoken))
    used = places_of(view.household)[:12]
    alt = alt or f"{len(view.positions):,} places and {len(links):,} links. The household uses {', '.join(used)}"
    return t.figure(
        [*data, *traces, place_dots(view)],
        "Physical network",
        560 if view.small and len(links) > 12 else 400,
        note,
        alt,
        annotations=words + names,
        images=images,
        **axes,
    )
