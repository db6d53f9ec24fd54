"""The chosen arcs as the paper lists them (Tables 5 and 8)."""

from typing import TYPE_CHECKING

from happviz.figures.view import View
from happviz.scenario.plan import Leg, Tour, tidy
from happviz.scenario.result import Result
from happviz.scenario.words import phrase
from happviz.spacetime.crews import build_roster
from happviz.spacetime.states import state_text

if TYPE_CHECKING:
    import pandas as pd

Record = dict[str, str | int | float]
_DOORS = {
    "activity": ("start", "end"),
    "stay": ("end", "end"),
    "drop_off": ("drop-off",) * 2,
    "pick_up": ("pick-up",) * 2,
}


def _door(leg: Leg, side: int) -> str:
    return f"{leg.activity} {_DOORS[leg.kind][side]}"


def _ends(tour: Tour, index: int) -> tuple[str, str]:
    leg = tour.legs[index]
    if leg.kind in _DOORS:
        return _door(leg, 0), _door(leg, 1)
    if leg.kind == "access":
        following = tour.legs[index + 1]
        return (leg.origin, _door(following, 0)) if following.activity else (_door(tour.legs[index - 1], 1), leg.origin)
    if leg.kind == "leave":
        return f"{tour.driver} origin, {tour.vehicle}", leg.origin
    return leg.origin, "destination" if leg.kind == "park" else leg.destination


def arc_rows(result: Result, household: str | None = None) -> list[Record]:
    """One record an arc. The states w and w' appear when someone rides."""
    view = View(result, household)
    if view.scenario.everyday:
        return [
            {
                "person": day.name,
                "i": leg.origin,
                "j": leg.destination,
                "t": leg.start,
                "s": leg.end,
                "cost": tidy(leg.cost),
                "remark": phrase(leg),
            }
            for day in view.days
            for leg in day.legs
        ]
    crews = build_roster(view.scenario, view.household).crews
    rows: list[Record] = []
    for tour in view.tours:
        state = {
            (k.activity, k.person): 0 for crew in crews if crew.driver == tour.driver for k in crew.tasks if not k.own
        }
        for index, leg in enumerate(tour.legs):
            before = state_text(list(state.values()))
            if leg.kind in ("drop_off", "pick_up"):
                state[str(leg.activity), str(leg.person)] += 1
            i, j = _ends(tour, index)
            row: Record = {"driver": tour.driver, "i": i, "j": j, "t": leg.start, "s": leg.end}
            if any(each.passengers for each in view.tours):
                row |= {"w": before, "w'": state_text(list(state.values()))}
            rows.append(row | {"cost": tidy(leg.cost + (0 if index else tour.vehicle_cost)), "remark": phrase(leg)})
    return rows


def arc_table(result: Result, household: str | None = None) -> "pd.DataFrame":
    """The arcs with x = 1, as (i, j, t, s) or (i, j, t, s, w, w'), with their costs."""
    import pandas as pd

    return pd.DataFrame(arc_rows(result, household))
