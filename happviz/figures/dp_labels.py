"""The labels of Appendix A's dynamic program: the least cost of reaching each place, step and state."""

from happviz.figures import theme as t
from happviz.figures.view import Subject, View
from happviz.runtime.deadline import Deadline
from happviz.scenario.cache_keys import kept_by_scenario
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.solvers.paper.appendix_a import Label, Vertex, sweep
from happviz.spacetime.crews import Crew, build_roster
from happviz.spacetime.roads import build_roads, reduce_roads
from happviz.spacetime.states import State, state_text

_MOST_VERTICES = 25_000
_MOST_ROWS = 160


@kept_by_scenario(8)
def _labels(scenario: Scenario, crew: Crew) -> dict[Vertex, Label]:
    """Every label of one crew of the first household. Raises LimitError when there are too many to draw."""
    roads = reduce_roads(scenario, build_roads(scenario), scenario.households[0])
    return sweep(scenario, roads, crew, Deadline(), _MOST_VERTICES)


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
    band = len(places) + 1
    if not crew or not found or len(states) * band > _MOST_ROWS:
        return t.message(title, "There are too many states to draw." if found else "No car can set out.")
    row = {(state, place): s * band + p for s, state in enumerate(states) for p, place in enumerate(places)}
    horizon = view.scenario.horizon
    grid: list[list[float | None]] = [[None] * (horizon + 1) for _ in range(len(states) * band)]
    arcs, known = [], 0
    for vertex, label in found.items():
        if vertex.step <= step:
            y, known = row[vertex.state, vertex.place], known + 1
            held = grid[y][vertex.step]
            grid[y][vertex.step] = round(label.cost if held is None else min(held, label.cost), 2)
            if vertex.step == step and label.before and label.before.state != vertex.state:
                arcs.append(t.curve((label.before.step, row[label.before.state, label.before.place]), (step, y)))
    names = {y: t.safe(f"{place} in state {state_text(state)}") for (state, place), y in row.items()}
    costs = [label.cost for label in found.values()]
    heat = {
        "type": "heatmap",
        "z": grid,
        "zmin": min(costs),
        "zmax": max(costs),
        "text": [[names.get(y, "")] * (horizon + 1) for y in range(len(grid))],
        "hovertemplate": "%{text} at step %{x}: least cost %{z}<extra></extra>",
        "hoverongaps": False,
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": "least cost"}, "thickness": 12, "outlinewidth": 0},
    }
    data = [
        heat,
        t.lines([[(step + 0.5, -1), (step + 0.5, len(grid))]], t.GREY, 1.5),
        t.lines(arcs, t.PALETTE[1], 1.5),
        t.arrowheads(arcs, t.PALETTE[1], 8),
    ]
    ticks = {
        "tickvals": [s * band + (band - 2) / 2 for s in range(len(states))],
        "ticktext": list(map(state_text, states)),
    }
    slots = ", ".join(t.short(task.activity, 10) for task in crew.tasks[:6])
    note = f"{known:,} of {len(found):,} vertices have a label by step {step}"
    note += ". Each state has a row for each place. Arrows: stops that end now"
    yaxis = t.axis(f"state [{slots}]", range=[len(grid) - 1, -1], showgrid=False, tickfont={"size": 11}, **ticks)
    return t.figure(
        data, title, max(430, 110 + 16 * len(states)), note, xaxis=t.time_axis(view.clock, 0, horizon), yaxis=yaxis
    )
