"""Writes a solver's moves out as a Tour on the scenario's own links."""

from collections.abc import Iterable

from happviz.scenario.model import Scenario
from happviz.scenario.plan import Leg, LegKind, Tour
from happviz.spacetime.crews import Crew
from happviz.spacetime.moves import Move
from happviz.spacetime.roads import link_periods


def build_tour(scenario: Scenario, crew: Crew, vehicle: str, on_node: int, moves: Iterable[tuple[int, Move]]) -> Tour:
    """The tour that is on the home node at step `on_node`, begins each move at its step and waits in between."""
    travel, waiting, access = scenario.travel_cost, scenario.waiting_cost, scenario.access_time
    legs = [Leg("leave", on_node - crew.leave_time, on_node, crew.home, crew.home, crew.leave_time * travel)]

    def add(kind: LegKind, steps: int, cost: float, activity: str | None = None, person: str | None = None) -> None:
        now, here = legs[-1].end, legs[-1].destination
        legs.append(Leg(kind, now, now + steps, here, here, cost + 0.0, None, activity, person))

    for begin, move in moves:
        if (idle := begin - legs[-1].end) > 0:
            add("wait", idle, 0 if len(legs) > 1 and legs[-1].destination == crew.home else idle * waiting)
        if move.road:
            for index in move.road.links:
                legs.append(_drive(scenario, index, legs[-1].destination, legs[-1].end))
        elif task := move.task:
            add("access", access, access * travel)
            benefit = 0 if move.kind == "pick_up" else task.benefit
            add(move.kind, task.duration if task.own else 0, -benefit, task.activity, task.person)
            if task.own and (stay := task.end[0] - legs[-1].end) > 0:
                add("stay", stay, stay * waiting, task.activity, task.person)
            add("access", access, access * travel)
    add("park", crew.park_time, crew.park_time * travel)
    dropped = {leg.person for leg in legs if leg.kind == "drop_off"}
    passengers = tuple(name for name in crew.passengers if name in dropped)
    return Tour(crew.driver, vehicle, passengers, tuple(legs), dict(crew.vehicles)[vehicle])


def _drive(scenario: Scenario, index: int, here: str, now: int) -> Leg:
    link = scenario.links[index]
    for period in link_periods(scenario, link):
        if now <= period.last:
            break
    there = link.destination if here == link.origin else link.origin
    return Leg("drive", now, now + period.time, here, there, period.cost, index)
