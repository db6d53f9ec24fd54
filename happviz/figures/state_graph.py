"""The state-transition graph (Figs. 5, 8 and 12)."""

import itertools
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from happviz.figures import theme as t
from happviz.figures.rule_sets import NO_STATES
from happviz.figures.view import Subject, View
from happviz.scenario.errors import LimitError
from happviz.spacetime import states
from happviz.spacetime.crews import Crew, Task
from happviz.spacetime.states import State, state_text

_MOST_STATES_DRAWN = 130


class StateSpace(NamedTuple):
    """The states of a driver's car, over the slots of their widest crew, that lie on a feasible day.

    `tasks` are the slots, `kept` the states, `moves` the transitions, and `ends` the states in which a tour may end.
    """

    crew: Crew
    tasks: list[Task]
    kept: set[State]
    moves: set[tuple[State, State]]
    ends: set[State]

    def of(self, tasks: Iterable[Task], state: State) -> State:
        """Another crew's state in these slots."""
        status = dict(zip(tasks, state, strict=True))
        return tuple(status.get(task, 0) for task in self.tasks)

    def legend(self, titles: Mapping[str, str]) -> str:
        """What each slot stands for. `titles` has what each activity is called."""
        shared = len({task.activity for task in self.tasks}) < len(self.tasks)
        slots = (f"{k.person}: {titles[k.activity]}" if shared else titles[k.activity] for k in self.tasks)
        return f"[{', '.join(map(t.short, slots))}]"


def state_space(view: View, driver: str) -> StateSpace | None:
    """The states of a driver's car, or None if there is nothing to do from it. Raises LimitError for too many."""
    crews = [crew for crew in view.prisms.roster.crews if crew.driver == driver and crew.tasks]
    if not crews:
        return None
    everything = tuple(dict.fromkeys(task for crew in crews for task in crew.tasks))
    crew = max(crews, key=lambda crew: crew.seats)._replace(tasks=everything)
    space = StateSpace(crew, [crew.tasks[slot] for slot in states.shown_slots(crew)], set(), set(), set())
    for prism in view.prisms_of(driver):
        cut = {state: space.of(prism.crew.tasks, state) for state in {spot.state for spot in prism.spans}}
        space.kept.update(cut.values())
        space.ends.update(cut[end.state] for end in prism.ends)
        space.moves.update((cut[a.state], cut[b.state]) for a, _, b in prism.moves if cut[a.state] != cut[b.state])
    return space


def visited_states(view: View, driver: str, space: StateSpace) -> list[State]:
    """The states along the driver's tour."""
    tour = view.tour_of(driver)
    path: list[State] = [(0,) * len(space.tasks)] if tour else []
    slots = {(task.activity, task.person): slot for slot, task in enumerate(space.tasks)}
    for leg in tour.stops if tour else ():
        if (slot := slots.get((str(leg.activity), str(leg.person)))) is not None:
            path.append((*path[-1][:slot], 1 if leg.kind == "drop_off" else 2, *path[-1][slot + 1 :]))
    return path


def _layered(shown: list[State], edges: list[tuple[State, State]], tasks: list[Task]) -> dict[State, t.Point]:
    """Each state's (x, y): a column for each number of stops made, and level with the states that lead to it."""
    layers: dict[int, list[State]] = {}
    for state in shown:
        stops_made = sum(status // 2 if task.own else status for task, status in zip(tasks, state, strict=True))
        layers.setdefault(stops_made, []).append(state)
    parents: dict[State, list[State]] = {state: [] for state in shown}
    for tail, head in edges:
        parents[head].append(tail)
    at: dict[State, t.Point] = {}
    for depth, layer in sorted(layers.items()):
        level = {s: sum(at[p][1] for p in parents[s]) / max(1, len(parents[s])) for s in layer}
        at |= {s: (depth, i - (len(layer) - 1) / 2) for i, s in enumerate(sorted(layer, key=level.__getitem__))}
    return at


def _virtual_arc(at: dict[State, t.Point], state: State, finish: t.Point) -> list[t.Point]:
    """From a final state to the virtual end, under the layers in between."""
    x, y = at[state]
    lane = max((b for a, b in at.values() if a > x), default=None)
    return (
        [(x, y), finish] if lane is None else [(x, y), (x + 0.55, lane + 0.6), (finish[0] - 0.55, lane + 0.6), finish]
    )


def _meaning(space: StateSpace, state: State, titles: Mapping[str, str]) -> str:
    """A state in words, for its hover text."""
    parts = [
        f"{task.person} {'is at' if status == 1 else 'has done'} {titles[task.activity]}"
        for task, status in zip(space.tasks, state, strict=True)
        if status
    ]
    return t.safe(", ".join(parts) or "nothing has begun") + ("" if state in space.kept else " (on no feasible day)")


@t.Drawing
def state_graph(subject: Subject, driver: str | None = None, household: str | None = None) -> t.Spec:
    """A car's states in layers, greyed where no feasible day passes, with the plan's path marked."""
    view, title = View(subject, household), "State transitions"
    if not view.rules.has_states:
        return t.message(title, NO_STATES)
    try:
        name = view.driver(driver)
        if name is None or (space := state_space(view, name)) is None:
            return t.message(title, "This car has no activity to serve, so it has one state.")
    except LimitError:
        return t.message(title, "There are too many states to draw.")
    reach = "lie on a feasible day" if view.prisms.feasible else "are in reach (no day is feasible)"
    if not all(prism.exact for prism in view.prisms.prisms):
        reach = f"may {reach.replace('are', 'be')}"
    try:
        graph = states.state_graph(space.crew, _MOST_STATES_DRAWN)
        shown, edges = graph.states, [(tail, head) for tail, _, head in graph.transitions]
        note = f"Of {len(shown)} states, {len(space.kept)} {reach}"
    except LimitError:
        shown, edges = sorted(space.kept), sorted(space.moves)
        note = f"Only the {len(shown):,} states that {reach} are drawn"
        if not 1 < len(shown) <= _MOST_STATES_DRAWN:
            return t.message(title, "There are too many states to draw. Narrow the windows, or name who does what.")
    at, path, colour = _layered(shown, edges, space.tasks), visited_states(view, name, space), view.colour(name)
    path = path if all(state in at for state in path) else []
    finish = (max(point[0] for point in at.values()) + 1, 0)
    lowest = max(point[1] for point in at.values())
    virtual = {s: _virtual_arc(at, s, finish) for s in sorted(space.ends)}
    taken = [t.curve(at[a], at[b]) for a, b in itertools.pairwise(path)]
    usable = [t.curve(at[a], at[b]) for a, b in edges if (a, b) in space.moves]
    data = [
        t.lines([[at[a], at[b]] for a, b in edges if (a, b) not in space.moves], t.FAINT, 1),
        t.lines(usable, t.GREY, 1.8),
        t.arrowheads(usable, t.GREY, at=5),
        t.lines(virtual.values(), t.GREY, 1.5, "dash"),
        t.lines(taken, colour, 4),
        t.arrowheads(taken, colour, at=5, size=14),
        t.lines([virtual[state] for state in path[-1:] if state in virtual], colour, 3, "dash"),
    ]
    compact = len(space.tasks) * finish[0] > 40
    size = 10 if compact else 12
    boxes = [
        t.label(
            *finish,
            "virtual<br>end",
            bgcolor="#eef1f4",
            bordercolor=t.GREY,
            borderpad=4,
            font={"color": "#24303d", "size": size},
        )
    ]
    for state, (x, y) in at.items():
        if state in path:
            fill, ink = colour, "white"
        elif state in space.kept:
            fill, ink = "#dbe6f0", "#24303d"
        else:
            fill, ink = "#f1f2f4", "#9aa2ab"
        text = "".join(map(str, state)) if compact else state_text(state)
        edge = t.GREY if state in space.kept else t.CLEAR
        font = {"color": ink, "size": size}
        boxes.append(
            t.label(
                x,
                y,
                text,
                bgcolor=fill,
                bordercolor=edge,
                borderpad=3,
                font=font,
                hovertext=_meaning(space, state, view.titles),
            )
        )
    axes = {
        "xaxis": t.hidden_axis(range=[-0.45, finish[0] + 0.4]),
        "yaxis": t.hidden_axis(range=[lowest + 0.8, -lowest - 0.7]),
    }
    legend = space.legend(view.titles)
    note += f". Slots {legend if len(legend) < 60 else '(hover to read)'}: 0 not begun, "
    note += "2 done" if space.tasks[0].own else "1 dropped off, 2 picked up"
    alt = t.plain_text(note)
    if path:
        alt += f". The plan passes {', '.join(map(state_text, path))}"
    spec = t.figure(
        data,
        "The states of my car" if name in ("me", "I") else f"The states of {t.short(name)}'s car",
        int(max(280, 170 + 76 * lowest)),
        note,
        alt,
        annotations=boxes,
        **axes,
    )
    keys = [
        t.legend_entry("ruled out", t.FAINT, 2),
        t.legend_entry("possible", t.GREY, 2),
        t.legend_entry("virtual arc", t.GREY, 2, "dash"),
    ]
    if path:
        keys.append(t.legend_entry(view.plan_word, colour, 4))
    return t.with_legend(spec, keys)
