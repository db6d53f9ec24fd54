"""The space-time prism (Fig. 3), flat and in 3D."""

from collections.abc import Callable
from typing import NamedTuple

from happviz.figures import theme as t
from happviz.figures.axes_3d import figure_3d, floor
from happviz.figures.day_paths import AtDoor, AtPlace, joined, stretches
from happviz.figures.prism_gap import gap_3d, gap_flat
from happviz.figures.prism_shape import region, walls
from happviz.figures.row_diagram import row_figure, step_as_x, window_bars, windows
from happviz.figures.view import Subject, View
from happviz.scenario.episodes import Episode
from happviz.scenario.errors import LimitError
from happviz.scenario.words import listing
from happviz.spacetime.arcs import spans_by_move, steps_in
from happviz.spacetime.moves import Move, road_moves, stop_move
from happviz.spacetime.outline import Outline, crew_outline, person_outline
from happviz.spacetime.person_prism import person_prism
from happviz.spacetime.reach_gap import Gap, find_gap

_MOST_STEPS_WITH_ARCS, _MOST_ARCS_DRAWN = 60, 250  # beyond these, single arcs cannot be told apart


class PrismShape(NamedTuple):
    """What is drawn of someone's prism. `arcs` are its trips, as (place, step) twice, if they can be told apart."""

    outline: Outline
    title: str
    note: str
    arcs: tuple[tuple[str, int, str, int], ...] = ()


def _all_arcs(view: View, driver: str) -> int:
    """The number of a driver's arcs before the cut to the prism."""
    scenario, horizon, out = view.scenario, view.scenario.horizon, view.prisms.roads.out
    drives = (move for roads in out.values() for road in roads for move in road_moves(road))
    tasks = {task for crew in view.prisms.roster.crews if crew.driver == driver for task in crew.tasks}
    stops = [stop_move(scenario, task) for task in tasks]
    stops += [stop_move(scenario, task, pick_up=True) for task in tasks if not task.own]
    return (
        len(out) * horizon
        + sum(max(0, min(move.last, horizon - move.time) - move.first + 1) for move in drives)
        + sum(max(0, horizon - stop.time + 1) for stop in stops)
    )


def _exact_shape(view: View, driver: str) -> PrismShape | None:
    """A driver's prism over their car's states. None if there is no day, no states, or too many to track."""
    if view.exact_prisms is None or view.no_day:
        return None
    inside: dict[tuple[str, Move | None], list[tuple[int, int]]] = {}
    for each in view.prisms_of(driver):
        for (tail, how, _), spans in spans_by_move(each).items():
            inside.setdefault((tail.place, how), []).extend(spans)
    kept = [(place, move, step) for (place, move), spans in inside.items() for step in steps_in(spans)]
    bound = "" if all(each.exact for each in view.prisms.prisms) else "at most "
    note = f"Of {_all_arcs(view, driver):,} arcs, {bound}{len(kept):,} lie on a feasible day"
    trips = tuple((place, step, move.head, step + move.time) for place, move, step in kept if move and move.road)
    legible = view.small and view.scenario.horizon <= _MOST_STEPS_WITH_ARCS and len(trips) <= _MOST_ARCS_DRAWN
    outline = crew_outline(view.scenario, view.prisms_of(driver))
    return PrismShape(outline, f"The prism of {t.short(driver)}", note, trips if legible else ())


def _outer_shape(view: View, name: str) -> PrismShape:
    """The outer bound that a person's own duties give. Under the paper's rules it stands in for the exact prism."""
    if not view.household.one_home:
        raise LimitError("There is no feasible day, or the prism has too many states to draw.")
    found = person_prism(view.scenario, view.household, view.person(name))
    if view.no_day or not found.feasible:
        note = "No feasible day, so no prism. The conflict is not in this person's own duties"
        note = note if found.feasible else "No feasible day. Their own duties cannot all be met"
        return PrismShape(person_outline(found), f"What {t.short(name)} could reach alone", note)
    note = "Where they can be and still meet their own duties"
    note += view.rules.own_duties_note
    return PrismShape(person_outline(found), f"The prism of {t.short(name)}", note)


def _draw(
    view: View,
    driver: str | None,
    of_shape: Callable[[View, str, PrismShape], t.Spec],
    of_gap: Callable[[View, str, Gap], t.Spec],
) -> t.Spec:
    """The prism of `driver`, drawn by `of_shape`; or, with no plan, the first gap found, drawn by `of_gap`."""
    if (name := view.driver(driver)) is None:
        return t.message("Prism", "Nobody may drive, so there is no prism.")
    if view.plan is None:
        for person in [view.person(driver)] if driver else view.household.people:
            if gap := find_gap(view.scenario, view.household, person):
                return of_gap(view, person.name, gap)
    try:
        return of_shape(view, name, _exact_shape(view, name) or _outer_shape(view, name))
    except LimitError as error:
        return t.message("Prism", str(error))


def _plan_lines(view: View, name: str, at_place: AtPlace, at_door: AtDoor) -> list[list[t.Point]]:
    """The plan inside someone's prism. A car's prism holds its passengers' doors, so its line goes to them too."""
    day = view.episodes.get(name, [])
    if view.rules.has_states:
        day = [Episode(name, "drives", tour.legs)] if (tour := view.tour_of(name)) else []
    return joined([each.points for each in stretches(day, at_place, at_door)])


def _alt(view: View, name: str, shape: PrismShape) -> str:
    """The prism in words, for those who cannot see it."""
    reach = [
        f"at {place} from {listing([view.clock.window(span) for span in spans[:3]])}"
        for place in view.places[:6]
        if (spans := shape.outline.presence(place))
    ]
    return f"{shape.note}. {name} can be {'; '.join(reach) or 'nowhere but at home'}"


def _draw_flat(view: View, name: str, shape: PrismShape) -> t.Spec:
    colour, rows = view.colour(name), {place: (row,) for place, row in view.place_rows.items()}
    trips = [[(*rows[a], leaves), (*rows[b], arrives)] for a, leaves, b, arrives in shape.arcs]
    data = [*region(view, shape.outline, colour, name), t.lines(step_as_x(trips), t.tint(colour, 0.4), 0.8)]
    keys = [t.legend_entry("within reach", t.tint(colour, 0.3), 9)]
    if trips:
        keys.append(t.legend_entry("one arc", t.tint(colour, 0.6), 1))
    keys.append(t.legend_entry("window", t.tint(t.GOLD, 0.6), 9))
    if line := step_as_x(_plan_lines(view, name, rows.get, lambda leg: (view.rows["activity", str(leg.activity)],))):
        data += [t.lines(line, "rgba(255,255,255,0.85)", 6), t.lines(line, colour, 3.5)]
        keys.append(t.legend_entry(view.plan_word, colour, 3.5))
    spec = row_figure(view, [window_bars(view), *data], shape.title, shape.note, _alt(view, name, shape))
    return t.with_legend(spec, keys)


def _draw_3d(view: View, name: str, shape: PrismShape) -> t.Spec:
    colour, at, horizon = view.colour(name), view.positions, view.scenario.horizon
    sides, thinned = walls(view, shape.outline, colour)
    own = {stop.activity for stop in shape.outline.stops}
    shown = [window for window in windows(view) if window.activity in own]
    bars = [[(*at[p], first - horizon / 300), (*at[p], last + horizon / 300)] for _, p, (first, last), _ in shown]
    spans = [(place, span) for place in view.places for span in shape.outline.presence(place)]
    spans += [(stop.place, stop.at_door) for stop in shape.outline.stops]
    data = [
        *floor(view, 0, horizon),
        *sides,
        t.lines([[(*at[place], step) for step in span] for place, span in spans], colour, 3, opacity=0.6),
        t.lines(bars, t.GOLD, 16),
        t.dots([bar[0] for bar in bars], [window.hover for window in shown], size=2, color=t.GOLD),
        t.lines(_plan_lines(view, name, at.get, lambda leg: at[leg.origin]), colour, 9),
    ]
    note = "Shaded: within reach, on the shortest roads only. " if thinned else "Shaded: within reach. "
    if view.plan:
        note += f"Thick: the {view.plan_word}. "
    note += "Gold: windows. Drag to turn"
    return figure_3d(view, data, f"{shape.title} in 3D", note, 0, horizon, _alt(view, name, shape))


@t.Drawing
def prism(subject: Subject, driver: str | None = None, household: str | None = None) -> t.Spec:
    """When each place and road is within a driver's reach, with the plan on top. With no feasible day, why not.

    Under everyday rules `driver` may be anyone.
    """
    return _draw(View(subject, household), driver, _draw_flat, gap_flat)


@t.Drawing
def prism_3d(subject: Subject, driver: str | None = None, household: str | None = None) -> t.Spec:
    """The prism over the network, with time upward."""
    return _draw(View(subject, household), driver, _draw_3d, gap_3d)
