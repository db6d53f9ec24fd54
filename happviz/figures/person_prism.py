"""A person's prism under everyday rules, as a shape: flat and in 3D."""

from collections.abc import Callable, Iterator

from happviz.figures import theme as t
from happviz.figures.paths import joined, stretches
from happviz.figures.scene import floor, scene_figure
from happviz.figures.view import View
from happviz.spacetime.person_prism import PersonPrism, person_prism


def _prism(view: View, name: str) -> PersonPrism:
    return person_prism(view.scenario, view.household, next(p for p in view.household.people if p.name == name))


def _note(prism: PersonPrism) -> str:
    if not prism.feasible:
        return "Their own required activities cannot all be reached in time"
    return "Where they can be and still meet their own duties, if a vehicle or a lift is there when wanted"


def _roads(prism: PersonPrism, at: Callable[[str], t.Point | None]) -> Iterator[list[t.Point]]:
    """For each phase and pair of linked places, the region between the first and the last way across."""
    for spans in (phase.spans for phase in prism.phases):
        crossings: dict[tuple[str, str], list[tuple[int, int]]] = {}
        for hop in (hop for place in spans for hop in prism.hops[place] if hop.head in spans):
            first, last = max(hop.first, spans[hop.tail][0]), min(hop.last, spans[hop.head][1] - hop.time)
            if first <= last:
                crossings.setdefault((hop.tail, hop.head), []).extend(
                    [(first, first + hop.time), (last, last + hop.time)]
                )
        for (tail, head), steps in crossings.items():
            if (a := at(tail)) and (b := at(head)):
                leaves, arrives = zip(*steps, strict=True)
                yield [(*a, min(leaves)), (*b, min(arrives)), (*b, max(arrives)), (*a, max(leaves)), (*a, min(leaves))]


def _presence(view: View, prism: PersonPrism) -> list[tuple[str, int, int]]:
    """When each place that is drawn is within reach, with spans that touch joined."""
    found: list[tuple[str, int, int]] = []
    for place in view.places:
        for first, last in sorted(spans[place] for phase in prism.phases if place in (spans := phase.spans)):
            if found and found[-1][0] == place and first <= found[-1][2]:
                found[-1] = place, found[-1][1], max(last, found[-1][2])
            else:
                found.append((place, first, last))
    return found


def flat_prism(view: View, name: str, windows: t.Spec) -> t.Spec:
    """Each place and road while it is within reach, and the plan on top."""
    prism, colour = _prism(view, name), view.colour(name)
    rows = {place: (row,) for (kind, place), row in view.rows.items() if kind == "place"}
    regions = [[(step, row) for row, step in region] for region in _roads(prism, rows.get)]
    bars = [(rows[place][0], first, last, f"{name} can be at {place}") for place, first, last in _presence(view, prism)]
    bars += [
        (view.rows["activity", a], first, last, f"{name} may be at {a}") for a, (first, last) in prism.stays.items()
    ]
    shade = t.tint(colour, max(0.02, 0.16 / (1 + len(regions) / 12)))
    data = [
        *(t.lines([region], t.CLEAR, 0, fill="toself", fillcolor=shade) for region in regions[:400]),
        windows,
        t.lines([[(first, row), (last, row)] for row, first, last, _ in bars], t.tint(colour, 0.45), 9),
        t.hints(
            [((a + b) / 2, row) for row, a, b, _ in bars],
            [t.safe(f"{w} from {view.clock.window((a, b))}") for _, a, b, w in bars],
        ),
    ]
    keys = [t.key("within reach", t.tint(colour, 0.45), 9), t.key("window", t.tint(t.GOLD, 0.6), 9)]
    if path := stretches(
        view.episodes.get(name, []), rows.get, lambda leg: (view.rows["activity", str(leg.activity)],)
    ):
        line = [[(step, row) for row, step in piece] for piece in joined([each.points for each in path])]
        data += [t.lines(line, "rgba(255,255,255,0.85)", 6), t.lines(line, colour, 3)]
        keys.append(t.key(view.plan_word, colour, 3))
    axes = {
        "xaxis": t.time_axis(view.clock, 0, view.scenario.horizon, showgrid=False),
        "yaxis": t.row_axis(view.row_labels),
    }
    height = max(380, 150 + 28 * len(view.rows))
    return t.with_legend(
        t.figure(data, f"The prism of {t.short(name)}", height, _note(prism), "", barmode="overlay", **axes), keys
    )


def solid_prism(view: View, name: str) -> t.Spec:
    """The same over the network, with time upward."""
    prism, colour, at, horizon = _prism(view, name), view.colour(name), view.positions, view.scenario.horizon
    regions = list(_roads(prism, lambda place: at[place] if place in view.places else None))
    corners = [point for region in regions for point in region[:4]]
    faces = [(4 * i, 4 * i + second, 4 * i + second + 1) for i in range(len(regions)) for second in (1, 2)]
    mesh = {"type": "mesh3d", "color": colour, "opacity": 0.13, "hoverinfo": "skip"}
    mesh |= {axis: [point[i] for point in corners] for i, axis in enumerate("xyz")}
    mesh |= {axis: [face[i] for face in faces] for i, axis in enumerate("ijk")}
    poles = [[(*at[place], first), (*at[place], last)] for place, first, last in _presence(view, prism)]
    path = stretches(view.episodes.get(name, []), at.get, lambda leg: at[leg.origin])
    data = [
        *floor(view, 0, horizon),
        mesh,
        t.lines(poles, colour, 5, opacity=0.5),
        t.lines([each.points for each in path], colour, 10),
    ]
    note = f"Shaded: the prism. Thick: the {view.plan_word}. Drag to turn"
    return scene_figure(view, data, f"The prism of {t.short(name)} in 3D", note, 0, horizon)
