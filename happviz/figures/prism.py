"""The space-time prism (Fig. 3), flat and in 3D."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from happviz.figures import theme as t
from happviz.figures.paths import tour_line
from happviz.figures.person_prism import flat_prism, solid_prism
from happviz.figures.scene import floor, scene_figure
from happviz.figures.view import Subject, View
from happviz.scenario.errors import LimitError
from happviz.spacetime.arcs import spans_by_move, steps_in
from happviz.spacetime.moves import Move, road_moves, stop_move

_MOST_ARCS_DRAWN = 4000
_NO_DRIVER = "Nobody may drive, so there is no prism."

Bundle = dict[tuple[str, Move | None], list[int]]  # the steps at which each move (None: waiting) leaves a place


class Arcs(NamedTuple):
    """A driver's arcs in the plane of space and time, before and after the cut to the prism."""

    before: Bundle
    after: Bundle
    note: str


def prism_arcs(view: View, driver: str) -> Arcs:
    """All arcs of the day, and those on a feasible day."""
    scenario, prisms, horizon = view.scenario, view.prisms_of(driver), view.scenario.horizon
    inside: dict[tuple[str, Move | None], list[tuple[int, int]]] = {}
    for each in prisms:
        for (tail, how, _), spans in spans_by_move(each).items():
            inside.setdefault((tail.place, how), []).extend(spans)
    after = {key: list(steps_in(spans)) for key, spans in inside.items()}
    before: Bundle = {}
    for place, roads in view.prisms.roads.out.items():
        before[place, None] = list(range(horizon))
        for move in (move for road in roads for move in road_moves(road)):
            before[place, move] = list(range(move.first, min(move.last, horizon - move.time) + 1))
    for task in {task: None for crew in view.prisms.roster.crews if crew.driver == driver for task in crew.tasks}:
        for pick_up in (False,) if task.own else (False, True):
            stop = stop_move(scenario, task, pick_up)
            before[stop.head, stop] = list(range(horizon - stop.time + 1))
    total, kept = (sum(map(len, bundle.values())) for bundle in (before, after))
    if not view.prisms.feasible:
        note = f"No feasible day. Of {total:,} arcs, {kept:,} are in reach when nothing is required"
    elif all(each.exact for each in view.prisms.prisms):
        note = f"Of {total:,} arcs, {kept:,} lie on a feasible day"
    else:
        note = f"Of {total:,} arcs, at most {kept:,} lie on a feasible day"
    return Arcs(before, after, note + " (a sample is drawn)" * (_stride(before) > 1))


def _stride(bundle: Bundle) -> int:
    """Draw the arcs of one step in so many."""
    return 1 + sum(len(steps) for (_, move), steps in bundle.items() if move) // _MOST_ARCS_DRAWN


def _paths(
    view: View, bundle: Bundle, at: Callable[[str, Move | None], t.Point | None], stops: bool = True
) -> Iterable[Sequence[t.Point]]:
    """Each arc as points that end with their step. `at` places a node, or with a move, the door of its stop."""
    access, stride = view.scenario.access_time, _stride(bundle)
    for (place, move), steps in bundle.items():
        tail, head = at(place, None), at(move.head if move else place, None)
        if tail is None or head is None or not steps:
            continue
        if move is None:
            ends = [(a, b) for a, b in itertools.pairwise(steps) if b > a + 1]
            edges = [steps[0], *(step for a, b in ends for step in (a + 1, b)), steps[-1] + 1]
            yield from ([(*tail, a), (*tail, b)] for a, b in zip(edges[::2], edges[1::2], strict=True))
        elif move.road:
            yield from ([(*tail, s), (*head, s + move.time)] for s in steps[::stride])
        elif stops and (door := at(place, move)):
            for s in steps[::stride]:
                end = max(s + move.time, move.not_before)
                yield [(*tail, s), (*door, s + access), (*door, end - access), (*head, end)]


def flat(paths: Iterable[Sequence[t.Point]]) -> list[list[t.Point]]:
    """(row, step) points as (x, y)."""
    return [[(point[1], point[0]) for point in path] for path in paths]


def windows(view: View) -> list[tuple[str, str, tuple[int, int], str]]:
    """Each window that is set, as (activity, place, steps, hover phrase)."""
    found = []
    for a in view.household.activities:
        for window, place, word in ((a.start, a.at, "begin"), (a.end, a.pickup_at or a.at, "end")):
            if window and window[0] <= view.scenario.horizon:
                steps = view.scenario.window(window)
                found.append((a.name, place, steps, t.safe(f"{a.name} may {word} from {view.clock.window(steps)}")))
    return found


def window_bars(view: View) -> t.Spec:
    """The windows as bars on their activities' rows."""
    found, pad = windows(view), view.scenario.horizon / 500
    return {
        "type": "bar",
        "orientation": "h",
        "y": [view.rows["activity", name] for name, *_ in found],
        "base": [first - pad for _, _, (first, _), _ in found],
        "x": [last - first + 2 * pad for _, _, (first, last), _ in found],
        "width": 0.62,
        "marker": {"color": t.tint(t.GOLD, 0.4), "line": {"color": t.GOLD, "width": 1}},
        "hovertext": [words for *_, words in found],
        "hoverinfo": "text",
    }


def _prepare(view: View, driver: str | None) -> tuple[str, Arcs] | str:
    if (name := view.driver(driver)) is None:
        return _NO_DRIVER
    try:
        return name, prism_arcs(view, name)
    except LimitError:
        return "This prism has too many states to draw. Narrow the windows, or name who does what."


def _of_person(view: View, person: str | None, draw: Callable[[str], t.Spec]) -> t.Spec:
    try:
        return draw(name) if (name := view.driver(person)) else t.message("Prism", "The household has no people.")
    except LimitError as error:
        return t.message("Prism", str(error))


@t.Drawing
def prism(subject: Subject, driver: str | None = None, household: str | None = None) -> t.Spec:
    """A driver's arcs: all of them faint, those on a feasible day strong, and the plan on top.

    Under everyday rules `driver` may be anyone.
    """
    view = View(subject, household)
    if view.scenario.everyday:
        return _of_person(view, driver, lambda name: flat_prism(view, name, window_bars(view)))
    if isinstance(prepared := _prepare(view, driver), str):
        return t.message("Prism", prepared)
    name, arcs = prepared
    colour = view.colour(name)

    def at(place: str, move: Move | None) -> t.Point | None:
        row = view.rows.get(("activity", move.task.activity) if move and move.task else ("place", place))
        return None if row is None else (row,)

    data = [
        t.lines(flat(_paths(view, arcs.before, at, stops=False)), t.tint(t.GREY, 0.2), 0.6),
        t.lines(
            flat(_paths(view, arcs.after, at)),
            t.tint(colour, 0.6 if sum(map(len, arcs.after.values())) < 500 else 0.3),
            1.2,
        ),
        window_bars(view),
    ]
    keys = [
        t.key("any arc", t.tint(t.GREY, 0.5), 1),
        t.key("in the prism", colour, 1.5),
        t.key("window", t.tint(t.GOLD, 0.6), 9),
    ]
    if tour := view.tour_of(name):
        line = flat(
            [tour_line(tour, lambda place: at(place, None), lambda leg: (view.rows["activity", str(leg.activity)],))]
        )
        data += [t.lines(line, "rgba(255,255,255,0.85)", 7), t.lines(line, colour, 4)]
        keys.append(t.key(view.plan_word, colour, 4))
    axes = {
        "xaxis": t.time_axis(view.clock, 0, view.scenario.horizon, showgrid=False),
        "yaxis": t.row_axis(view.row_labels),
    }
    height = max(380, 150 + 28 * len(view.rows))
    return t.with_legend(
        t.figure(data, f"The prism of {t.short(name)}", height, arcs.note, "", barmode="overlay", **axes), keys
    )


@t.Drawing
def prism_3d(subject: Subject, driver: str | None = None, household: str | None = None) -> t.Spec:
    """The prism over the network, with time upward."""
    view = View(subject, household)
    if view.scenario.everyday:
        return _of_person(view, driver, lambda name: solid_prism(view, name))
    if isinstance(prepared := _prepare(view, driver), str):
        return t.message("Prism in 3D", prepared)
    name, arcs = prepared
    colour, horizon = view.colour(name), view.scenario.horizon

    def at(place: str, _move: Move | None = None) -> t.Point:
        return view.positions[place]

    bars = [
        [(*at(place), first - horizon / 300), (*at(place), last + horizon / 300)]
        for _, place, (first, last), _ in windows(view)
    ]
    data = [
        *floor(view, 0, horizon),
        t.lines(_paths(view, arcs.before, at, stops=False), t.GREY, 1, opacity=0.14),
        t.lines(_paths(view, arcs.after, at), colour, 2, opacity=0.55),
        t.lines(bars, t.GOLD, 18),
        t.dots([bar[0] for bar in bars], [words for *_, words in windows(view)], size=2, color=t.GOLD),
    ]
    if tour := view.tour_of(name):
        data.append(t.lines([tour_line(tour, at, lambda leg: at(leg.origin))], colour, 10))
    note = f"Thin: the prism. Thick: the {view.plan_word}. Gold: windows. Drag to turn"
    return scene_figure(view, data, f"The prism of {t.short(name)} in 3D", note, 0, horizon)
