"""The arcs at one activity node (Fig. 6): waiting keeps the state, service changes it."""

from happviz.figures import theme as t
from happviz.figures.rule_sets import NO_STATES
from happviz.figures.state_graph import state_space, visited_states
from happviz.figures.view import Subject, View
from happviz.scenario.errors import InputError, LimitError, suggest
from happviz.spacetime import states

_MOST_STATES_LISTED = 800
_MOST_TRANSITIONS = 8


@t.Drawing
def node_arcs(
    subject: Subject, activity: str | None = None, driver: str | None = None, household: str | None = None
) -> t.Spec:
    """The waiting and service arcs at the node where an activity begins."""
    view, title = View(subject, household), "Arcs at one node"
    names = [each.name for each in view.household.activities]
    if activity is not None and activity not in names:
        raise InputError(f'No activity is called "{activity}".{suggest(activity, names)}')
    if not view.rules.has_states:
        return t.message(title, NO_STATES)
    try:
        name = view.driver(driver)
        space = state_space(view, name) if name else None
        slots = (
            [s for s, task in enumerate(space.tasks) if activity in (None, task.activity) and task.possible]
            if space
            else []
        )
        if not (name and space and slots):
            return t.message(title, "No state of this car changes there. Pick another activity or driver.")
        graph = states.state_graph(space.crew, _MOST_STATES_LISTED)
    except LimitError:
        return t.message(title, "There are too many states to draw.")
    task = space.tasks[slots[0]]
    pairs = [(a, b) for a, slot, b in graph.transitions if slot == slots[0] and a[slot] == 0]
    pairs = sorted(pairs, key=lambda pair: pair not in space.moves)[:_MOST_TRANSITIONS]
    rows = {state: row for row, state in enumerate(state for pair in pairs for state in pair)}
    usable: set[tuple[states.State, int]] = set()
    for prism in view.prisms_of(name):
        for tail, move, head in prism.moves:
            if move.task == task and move.kind != "pick_up":
                begins = range(
                    max(move.first, prism.spans[tail][0]), min(move.last, prism.spans[head][1] - move.time) + 1
                )
                usable |= {(space.of(prism.crew.tasks, tail.state), s + view.scenario.access_time) for s in begins}
    first, last = task.start
    stride = max(1, (last - first) // 20)
    lasts = task.duration if task.own else 0
    left, right = max(0, first - 3 * stride), min(view.scenario.horizon, last + lasts + 3 * stride)
    arcs = {
        (a, step): t.curve((step, rows[a]), (task.at_door.over(step) if task.own else step, rows[b]))
        for a, b in pairs
        for step in range(first, last + 1, stride)
    }
    colour, feasible_arcs = view.colour(task.person), [path for key, path in arcs.items() if key in usable]
    other_arcs = [path for key, path in arcs.items() if key not in usable]
    tour, path = view.tour_of(name), visited_states(view, name, space)
    begun = [
        leg.start for leg in (tour.stops if tour else ()) if (leg.activity, leg.person) == (task.activity, task.person)
    ]
    before = [state for state in path if state[slots[0]] == 0]
    chosen = [arcs[before[-1], begun[0]]] if begun and (before[-1], begun[0]) in arcs else []
    data = [
        t.lines([[(left, row), (right, row)] for row in rows.values()], t.FAINT, 1.5),
        t.dots(
            [(s, row) for row in rows.values() for s in range(left, right + 1, max(stride, (right - left) // 60))],
            size=4,
            color=t.GREY,
        ),
        t.lines(other_arcs, t.tint(t.GREY, 0.55), 1.2),
        t.arrowheads(other_arcs, t.tint(t.GREY, 0.7), at=8, size=8),
        t.lines(feasible_arcs, colour, 2),
        t.lines(chosen, colour, 5),
        t.arrowheads(feasible_arcs, colour, at=8, size=12),
    ]
    band = {"type": "rect", "x0": first - 0.3, "x1": last + 0.3, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    spec = t.figure(
        data,
        f"Arcs at the {'start' if task.own else 'drop-off'} node of {t.short(view.titles[task.activity])}",
        max(280, 150 + 24 * len(rows)),
        f"The state {space.legend(view.titles)} may change only inside the window, {view.clock.window(task.start)}",
        xaxis=t.time_axis(view.clock, left, right, showgrid=False),
        yaxis=t.row_axis([states.state_text(state) for state in rows], showgrid=False),
        shapes=[band | {"fillcolor": t.tint(t.GOLD, 0.16), "line": {"width": 0}}],
    )
    keys = [
        t.legend_entry("waiting arcs", t.FAINT, 2),
        t.legend_entry("service arc", t.GREY, 1.2),
        t.legend_entry("on a feasible day", colour, 2),
    ]
    if chosen:
        keys.append(t.legend_entry(view.plan_word, colour, 5))
    return t.with_legend(spec, keys)
