"""The modified network (Figs. 2b, 4b, 9b and 11b), in columns from the origins to the activities."""

from happviz.figures import theme as t
from happviz.figures.view import Subject, View
from happviz.scenario.model import Activity
from happviz.scenario.plan import amount
from happviz.spacetime.roads import build_roads, reduce_roads

_ORIGIN, _VEHICLE, _HOME, _PLACE, _BEGIN, _END = 0.0, 1.0, 2.0, 3.5, 4.9, 6.5
_ASPECT = 0.7
_MOST_ROWS = 10  # beyond this, an activity that a driver or a passenger may do is drawn once


def _column(names: list[str], x: float, rows: int) -> dict[str, t.Point]:
    """Points for some names, one above the other at `x`, in the middle of a figure of so many rows."""
    gap = min(1.0, rows / max(1, len(names)))
    return {name: (x, (rows - 1) / 2 + gap * (i - (len(names) - 1) / 2)) for i, name in enumerate(names)}


def _roles(view: View, activity: Activity) -> list[bool]:
    """How an activity is drawn: True for as a driver's own, False for as a passenger's. Both, if both may do it."""
    people = [p for p in view.household.people if activity.who is None or p.name in activity.who]
    rides = any(person.rides_with for person in people)
    if not rides:
        return [True]
    return [True, False] if any(person.drives for person in people) else [False]


def _home_side(view: View, places: dict[str, t.Point], rows: int) -> list[t.Spec]:
    """Origin, vehicle and destination nodes, and the vehicle selection links."""
    household = view.household
    origins = _column(view.drivers, _ORIGIN, rows)
    cars = _column([vehicle.name for vehicle in household.vehicles], _VEHICLE, rows)
    finish = (_VEHICLE, max([(rows - 1) / 2, *(p[1] for p in (*cars.values(), *origins.values()))]) + 0.9)
    homes = {vehicle.name: places[vehicle.home or household.home] for vehicle in household.vehicles}
    plain = [t.curve(cars[name], home) for name, home in homes.items()]
    plain += [t.curve(home, finish) for home in {tuple(home) for home in homes.values()}]
    data = [t.lines(plain, t.GREY, 1.5), t.arrowheads(plain, t.GREY)]
    for person in (person for person in household.people if person.drives):
        colour, costs = view.colour(person.name), dict(person.vehicle_cost)
        paths = [t.curve(origins[person.name], cars[name]) for name in person.drives]
        words = [t.safe(f"{person.name} takes {name}: cost {amount(costs.get(name, 0))}") for name in person.drives]
        stay = t.curve(origins[person.name], finish)
        data += [
            t.lines(paths, colour, 1.5),
            t.arrowheads(paths, colour),
            t.lines([stay], t.tint(colour, 0.5), 1, "dot"),
        ]
        data.append(
            t.hover_points([path[4] for path in (*paths, stay)], [*words, t.safe(f"{person.name} stays home: cost 0")])
        )
    for nodes, symbol, what in ((origins, "circle", "origin node"), (cars, "diamond", "vehicle node")):
        colours = [view.colour(name) if nodes is origins else t.GREY for name in nodes]
        hover, names = [t.safe(f"{name}: {what}") for name in nodes], [t.short(name, 12) for name in nodes]
        data.append(t.dots(list(nodes.values()), hover, names, size=15, symbol=symbol, color=colours))
    return [
        *data,
        t.dots([finish], ["the day ends here"], ["destination"], position="bottom center", size=13, color=t.GREY),
    ]


def _activity_marks(
    view: View, activity: Activity, own: bool, row: int, places: dict[str, t.Point]
) -> tuple[list[t.Spec], list[t.Spec]]:
    """Traces and labels of an activity link between its two nodes, or of a passenger's drop-off and pick-up nodes."""
    colour, begin, end = view.activity_colour(activity.name), (_BEGIN, row), (_END, row)
    back = places[activity.at if own else activity.pickup_at or activity.at]
    going, returning = t.curve(places[activity.at], begin), t.curve(end, back, 0.075, _ASPECT)
    heads = [going, returning] if own else [going, going[::-1], returning, returning[::-1]]
    windows = [view.clock.window(view.scenario.window(window)) for window in (activity.start, activity.end)]
    roles = ("begins", "ends") if own else ("drop-off", "pick-up")
    hover = [
        t.safe(f"{view.titles[activity.name]} {role}: {window}") for role, window in zip(roles, windows, strict=True)
    ]
    data = [
        t.lines([going, returning], t.tint(colour, 0.5), 1.2),
        t.arrowheads(heads, t.tint(colour, 0.7), size=8),
        t.lines([[begin, end]], colour, 4 if own else 1.2, "solid" if own else "dot"),
        t.dots(
            [begin, end], hover, size=14, color=colour, symbol="circle" if own else ["triangle-down", "triangle-up"]
        ),
    ]
    facts = f"({activity.duration}, {amount(-activity.benefit)})".replace("-", "\N{MINUS SIGN}")
    text = f"<b>{t.short(view.titles[activity.name], 16)}</b> {facts}"
    return data, [
        t.label((_BEGIN + _END) / 2, row, text, yanchor="bottom", yshift=3, font={"color": colour, "size": 12})
    ]


@t.Drawing
def modified_network(subject: Subject, household: str | None = None) -> t.Spec:
    """The network with its origin, vehicle, activity, drop-off and pick-up nodes."""
    view = View(subject, household)
    home = view.household.home
    slots: list[tuple[Activity, bool] | None] = []
    places: dict[str, t.Point] = {}
    crowded = sum(len(_roles(view, activity)) for activity in view.household.activities) > _MOST_ROWS
    away = [place for place in view.places if place != home]
    for place in (*away[: len(away) // 2], home, *away[len(away) // 2 :]):
        here = [
            (activity, own)
            for activity in view.household.activities
            if activity.at == place
            for own in _roles(view, activity)[: 1 if crowded else 2]
        ]
        places[place] = (_PLACE, len(slots) + max(0, len(here) - 1) / 2)
        slots += here or ([] if place == home else [None])
    rows = max(len(slots), 2)
    places[home] = (_HOME, (rows - 1) / 2)
    roads = reduce_roads(view.scenario, build_roads(view.scenario), view.household)
    pairs = {(road.tail, road.head) for place in places for road in roads.out.get(place, ()) if road.head in places}
    two_way, one_way = [], []
    for a, b in sorted(pairs):
        down = 1 if places[a][1] < places[b][1] else -1
        rise = abs(places[a][1] - places[b][1])
        bend = (
            0 if home in (a, b) else -down * min(0.22, 0.9 / max(rise, 1)) * (1 if (b, a) in pairs or down > 0 else 1.7)
        )
        if (b, a) not in pairs:
            one_way.append(t.curve(places[a], places[b], bend, _ASPECT))
        elif a < b:
            two_way.append(t.curve(places[a], places[b], bend, _ASPECT))
    data = [
        t.lines([*two_way, *one_way], t.tint(t.GREY, 0.75 if len(pairs) < 30 else 0.3), 1.8),
        t.arrowheads(one_way, t.GREY),
    ]
    words: list[t.Spec] = []
    for row, slot in enumerate(slots):
        if slot:
            traces, labels = _activity_marks(view, *slot, row, places)
            data, words = data + traces, words + labels
    data += _home_side(view, places, rows)
    names = [f"<b>{t.short(place, 14)}</b>" for place in places]
    symbols = ["square" if place == home else "circle" for place in places]
    data.append(
        t.dots(list(places.values()), [t.safe(p) for p in places], names, size=14, symbol=symbols, color=t.GREY)
    )
    columns = {
        "origins": _ORIGIN,
        "vehicles": _VEHICLE,
        "home": _HOME,
        "places": _PLACE,
        "activities": (_BEGIN + _END) / 2,
    }
    words += [
        t.label(x, 1, name, yref="paper", yanchor="top", font={"color": t.GREY, "size": 11})
        for name, x in columns.items()
    ]
    note = "Activities show (duration, cost)"
    if not all(own for _, own in filter(None, slots)):
        note += "; ▼ drop-off, ▲ pick-up"
    if crowded and any(len(_roles(view, activity)) > 1 for activity in view.household.activities):
        note += ". A driver's activity is not drawn again for them as a passenger"
    bottom = max(rows - 0.5, (rows + min(rows, max(len(view.drivers), len(view.household.vehicles)))) / 2 + 0.4)
    axes = {
        "xaxis": t.hidden_axis(range=[-0.4, _END + 0.5]),
        "yaxis": t.hidden_axis(range=[bottom, -0.75 - rows * 0.03]),
    }
    alt = f"The drivers' origins lead through the vehicles to home, then to {len(places) - 1} more places, "
    alt += f"and on to the nodes of {len(view.household.activities)} activities"
    return t.figure(data, "Modified network", max(400, 90 + 52 * rows), note, alt, annotations=words, **axes)
