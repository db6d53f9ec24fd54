"""The chosen arcs as the paper lists them (Tables 5 and 8)."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from happviz.analysis.titles import retitled_legs
from happviz.figures.view import View
from happviz.scenario.plan import Leg, Tour, tidy
from happviz.scenario.result import Result
from happviz.scenario.words import phrase
from happviz.spacetime.crews import build_roster
from happviz.spacetime.states import state_text

if TYPE_CHECKING:
    import pandas as pd

Record = dict[str, str | int | float]
_NODES_AT_DOOR = {  # what the two ends of each kind of leg are called in the modified network
    "activity": ("start", "end"),
    "stay": ("end", "end"),
    "drop_off": ("drop-off", "drop-off"),
    "pick_up": ("pick-up", "pick-up"),
}


def _door_nodes(leg: Leg) -> tuple[str, str]:
    tail, head = _NODES_AT_DOOR[leg.kind]
    return f"{leg.activity} {tail}", f"{leg.activity} {head}"


def _modified_nodes(tour: Tour, index: int) -> tuple[str, str]:
    """The nodes of the modified network that a tour's leg joins."""
    leg = tour.legs[index]
    if leg.kind in _NODES_AT_DOOR:
        return _door_nodes(leg)
    if leg.kind == "access":
        if (following := tour.legs[index + 1]).activity:
            door, _ = _door_nodes(following)
            return leg.origin, door
        _, door = _door_nodes(tour.legs[index - 1])
        return door, leg.origin
    if leg.kind == "leave":
        return f"{tour.driver} origin, {tour.vehicle}", leg.origin
    return leg.origin, "destination" if leg.kind == "park" else leg.destination


def _paper_columns(view: View, tour: Tour) -> Iterator[Record]:
    """For each leg: its nodes in the modified network and, if anyone rides, the states w before and w' after it."""
    crews = [crew for crew in build_roster(view.scenario, view.household).crews if crew.driver == tour.driver]
    state = {(task.activity, task.person): 0 for crew in crews for task in crew.tasks if not task.own}
    for index, leg in enumerate(tour.legs):
        before = state_text(list(state.values()))
        if leg.kind in ("drop_off", "pick_up"):
            state[str(leg.activity), str(leg.person)] += 1
        i, j = _modified_nodes(tour, index)
        columns: Record = {"i": i, "j": j}
        if any(each.passengers for each in view.tours):
            columns |= {"w": before, "w'": state_text(list(state.values()))}
        if index == 0:
            columns["cost"] = tidy(leg.cost + tour.vehicle_cost)
        yield columns


def arc_rows(result: Result, household: str | None = None) -> list[Record]:
    """A record for each leg of whoever bears its cost: from node i at step t to node j at step s."""
    view = View(result, household)
    rows: list[Record] = []
    for name, payer in view.plan.payers.items() if view.plan else ():
        own: list[Record] = [
            {view.rules.payer_word: name, "i": leg.origin, "j": leg.destination, "t": leg.start, "s": leg.end}
            for leg in payer.legs
        ]
        if isinstance(payer, Tour):
            own = [row | columns for row, columns in zip(own, _paper_columns(view, payer), strict=True)]
        for row, leg in zip(own, retitled_legs(payer.legs, view.titles), strict=True):
            row.setdefault("cost", tidy(leg.cost))
            rows.append(row | {"remark": phrase(leg)})
    return rows


def arc_table(result: Result, household: str | None = None) -> "pd.DataFrame":
    """The arcs with x = 1, as (i, j, t, s) or (i, j, t, s, w, w'), with their costs. It needs pandas."""
    import pandas as pd

    return pd.DataFrame(arc_rows(result, household))
