"""The labels of Appendix A's dynamic program: the least cost of reaching each place, step and state."""

import math
from typing import NamedTuple

from happviz.figures import theme as t
from happviz.figures.view import Subject, View
from happviz.runtime.deadline import Deadline
from happviz.scenario.cache_keys import kept_by_scenario
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.words import listing
from happviz.solvers.paper.appendix_a import Label, Vertex, sweep
from happviz.spacetime.crews import Crew, build_roster
from happviz.spacetime.roads import build_roads, reduce_roads
from happviz.spacetime.states import State, state_text

_MOST_VERTICES = 25_000
_MOST_ROWS = 160
_ROWS_ON_SCREEN, _MOST_COLUMNS, _ROW_PIXELS = 26, 4, 15
_HEADING_ROWS = 2  # above each panel, for its state


@kept_by_scenario(8)
def _labels(scenario: Scenario, crew: Crew) -> dict[Vertex, Label]:
    """Every label of one crew of the first household. Raises LimitError when there are too many to draw."""
    roads = reduce_roads(scenario, build_roads(scenario), scenario.households[0])
    return sweep(scenario, roads, crew, Deadline(), _MOST_VERTICES)


class _Panels(NamedTuple):
    """A panel for each state, in reading order on one pair of axes. Each has a row a place and a cell a step."""

    states: list[State]
    places: list[str]
    horizon: int

    @property
    def columns(self) -> int:
        return min(_MOST_COLUMNS, math.ceil(len(self.states) * self.height / _ROWS_ON_SCREEN))

    @property
    def rows(self) -> int:
        return math.ceil(len(self.states) / self.columns)

    @property
    def width(self) -> int:
        """A panel's cells across, with the gap after it."""
        return self.horizon + 2 + self.horizon // 15

    @property
    def height(self) -> int:
        """A panel's cells down, with its heading."""
        return len(self.places) + _HEADING_ROWS

    def corner(self, state: State) -> tuple[int, int]:
        """The cell of a state's first place at step 0."""
        row, column = divmod(self.states.index(state), self.columns)
        return column * self.width, row * self.height + _HEADING_ROWS

    def cell(self, vertex: Vertex) -> tuple[int, int]:
        left, top = self.corner(vertex.state)
        return left + vertex.step, top + self.places.index(vertex.place)

    def frame(self, state: State, last_step: int) -> list[t.Point]:
        """The outline of a state's panel, from step 0 to `last_step`."""
        left, top = (edge - 0.5 for edge in self.corner(state))
        right, bottom = left + last_step + 1, top + len(self.places)
        return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def _axes(view: View, panels: _Panels) -> t.Spec:
    """Times under each column of panels, and the places' names beside each row of them."""
    clock = view.clock
    steps = sorted({panels.horizon * part // 4 for part in range(4)})
    xaxis = t.axis(
        "time (steps)" if clock.start is None else "time of day",
        range=[-1, (panels.columns - 1) * panels.width + panels.horizon + 1],
        tickvals=[column * panels.width + step for column in range(panels.columns) for step in steps],
        ticktext=[clock.time(step) for step in steps] * panels.columns,
        showgrid=False,
    )
    yaxis = t.axis(
        range=[panels.rows * panels.height - 0.3, 0],
        tickvals=[y for y in range(panels.rows * panels.height) if y % panels.height >= _HEADING_ROWS],
        ticktext=[view.place_label(place) for place in panels.places] * panels.rows,
        tickfont={"size": 11},
        showgrid=False,
    )
    return {"xaxis": xaxis, "yaxis": yaxis}


def _heatmap(view: View, panels: _Panels, found: dict[Vertex, Label], step: int) -> t.Spec:
    """The least label in each cell up to a step, on the scale of the whole day's."""
    across, down = panels.columns * panels.width, panels.rows * panels.height
    costs: list[list[float | None]] = [[None] * across for _ in range(down)]
    words = [[""] * across for _ in range(down)]
    for vertex, label in found.items():
        if vertex.step <= step:
            x, y = panels.cell(vertex)
            held = costs[y][x]
            costs[y][x] = round(label.cost if held is None else min(held, label.cost), 2)
            where = f"{view.place_label(vertex.place)} at {view.clock.time(vertex.step)}"
            words[y][x] = f"{where} in state {state_text(vertex.state)}"
    return {
        "type": "heatmap",
        "z": costs,
        "zmin": min(label.cost for label in found.values()),
        "zmax": max(label.cost for label in found.values()),
        "text": words,
        "ygap": 1,
        "hovertemplate": "%{text}: least cost %{z}<extra></extra>",
        "hoverongaps": False,
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": "least<br>cost"}, "thickness": 12, "outlinewidth": 0},
    }


@t.Drawing
def labels(subject: Subject, step: int) -> t.Spec:
    """The label of each (node, time, state) vertex up to a step, and the arcs that set that step's labels."""
    view, title = View(subject), "Labels over space, time and state"
    crew = max(build_roster(view.scenario, view.household).crews, key=lambda each: len(each.tasks), default=None)
    try:
        found = _labels(view.scenario, crew) if crew else {}
    except LimitError:
        return t.message(title, "There are too many vertices to draw. Shorten the horizon or drop an activity.")
    states: list[State] = sorted({vertex.state for vertex in found}, key=lambda state: (sum(state), state))
    places = list(dict.fromkeys(vertex.place for vertex in found))
    if not crew or not found or len(states) * (len(places) + 1) > _MOST_ROWS:
        return t.message(title, "There are too many states to draw." if found else "No car can set out.")
    panels = _Panels(states, places, view.scenario.horizon)
    stops = [
        t.curve(panels.cell(label.before), panels.cell(vertex))
        for vertex, label in found.items()
        if vertex.step == step and label.before and label.before.state != vertex.state
    ]
    data = [
        _heatmap(view, panels, found, step),
        t.lines([panels.frame(state, panels.horizon) for state in states], t.tint(t.GREY, 0.45), 1),
        t.lines([panels.frame(state, step)[1:3] for state in states], t.GREY, 1.5),
        t.lines(stops, t.PALETTE[1], 1.5),
        t.arrowheads(stops, t.PALETTE[1], 8),
    ]
    style = {"xanchor": "left", "yanchor": "bottom", "borderpad": 0, "font": {"size": 11}}
    corners = {state_text(state): panels.frame(state, 0)[0] for state in states}
    headings = [t.label(x, y, f"<b>state {text}</b>", name=text, **style) for text, (x, y) in corners.items()]
    slots = listing([t.short(view.titles[task.activity]) for task in crew.tasks[:6]]) or "no activity"
    note = f"{sum(vertex.step <= step for vertex in found):,} of {len(found):,} vertices have a label by step {step}"
    note += f". A state lists {slots}. Arrows: stops that end now"
    height = 105 + max(160, _ROW_PIXELS * panels.rows * panels.height)
    return t.figure(data, title, height, note, annotations=headings, **_axes(view, panels))
