"""The arcs of the modified network before time is added: roads, and stops with their windows."""

from typing import NamedTuple

from happviz.scenario.model import Scenario
from happviz.scenario.plan import LegKind
from happviz.spacetime.crews import Task
from happviz.spacetime.roads import Road


class Move(NamedTuple):
    """Begun on the node at a step t from `first` to `last`, it ends on `head` at max(t + time, not_before)."""

    kind: LegKind
    head: str
    first: int
    last: int
    time: int
    cost: float
    not_before: int = 0
    road: Road | None = None
    task: Task | None = None


def road_moves(road: Road) -> list[Move]:
    """A road's moves, one for each period of the day."""
    return [Move("drive", road.head, *period, road=road) for period in road.periods]


def stop_move(scenario: Scenario, task: Task, pick_up: bool = False) -> Move:
    """A task's activity, drop-off or pick-up, from the node to the door and back.

    The cost leaves out a stay that `not_before` forces.
    """
    access, door = scenario.access_time, task.at_door
    cost = 2 * access * scenario.travel_cost
    if pick_up:
        first, last = door.first_over - access, door.last_leave - access
        return Move("pick_up", task.pickup_at, first, last, 2 * access, cost, task=task)
    node, cost = door.on_node(access), cost - task.benefit
    if not task.own:
        return Move("drop_off", task.place, node.opens, node.closes, 2 * access, cost, task=task)
    return Move("activity", task.place, node.opens, node.closes, node.length, cost, node.not_before, task=task)
