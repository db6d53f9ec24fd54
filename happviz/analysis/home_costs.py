"""The cost of a household's day from each possible home.

The day is solved from a few homes. Each plan is then priced from every junction, with its trips from and to home
rerouted and each outing moved within its windows if it must be, and the cheapest plan that still fits counts. That is
an estimate between the solved homes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from happviz.formats.source import load
from happviz.runtime.deadline import Deadline
from happviz.scenario.activity_times import door_times
from happviz.scenario.document import to_document
from happviz.scenario.edit import replaced
from happviz.scenario.geography import Geography, RoadGraph
from happviz.scenario.model import Scenario
from happviz.scenario.plan import MOVES, STOPS, Leg
from happviz.scenario.result import Result
from happviz.solvers.engines import run_engine

_MOST_PLACES_TRIED, _DISTRICTS = 4, 3
_SECONDS_A_HOME = 2.0  # after the first; a good plan is enough for an estimate, and its proof may take far longer


@dataclass(frozen=True, eq=False)
class HomeCosts:
    """`costs` has one estimate for each node of `graph`, infinite where no plan fits. `solved` maps nodes to costs."""

    graph: RoadGraph
    costs: Any
    solved: dict[int, float]

    @property
    def best(self) -> int:
        """The cheapest of the homes that were solved, with or without a proof."""
        return min(self.solved, key=self.solved.__getitem__)


def can_move(scenario: Scenario) -> bool:
    """Whether the first household's home is a point on a map, with trips routed from it."""
    geography, home = scenario.geography, scenario.households[0].home
    located = any(node.name == home and node.x is not None for node in scenario.nodes)
    return bool(
        geography
        and geography.by_trip
        and geography.graph.located
        and scenario.network
        and not scenario.network.crs
        and located
    )


def moved(scenario: Scenario, x: float, y: float) -> Scenario:
    """The scenario with the first household's home at a point of its network's map."""
    home = scenario.households[0].home
    return load(scenario, {f"{home}.x": x, f"{home}.y": y})


def wherever(scenario: Scenario) -> object:
    """A key that is equal for scenarios that differ only in where the home is."""
    home = scenario.households[0].home
    document = to_document(scenario)
    return document | {"nodes": [node for node in document.get("nodes", ()) if node["name"] != home]}


def _nearest(graph: RoadGraph, xy: Any) -> Any:
    """The connected node of a graph that is nearest to each of some points."""
    from scipy.spatial import KDTree

    return graph.connected[KDTree(graph.plane(graph.xy[graph.connected])).query(graph.plane(xy))[1]]


def _added_steps(scenario: Scenario, geography: Geography, leg: Leg, home: str) -> Any:
    """The steps that a trip from or to home would gain with the home at each node. A listed link gains none."""
    if leg.link is None or leg.link < geography.listed:
        return 0
    (graph, nodes), outward = geography.ways_of(leg.mode), leg.origin == home
    seconds = graph.seconds_from(nodes[leg.destination if outward else leg.origin], inward=outward)
    rush = [1.0, *(factor for since, factor in sorted(geography.factors) if since <= leg.start)][-1]
    steps = np.maximum(1, np.ceil(seconds * (rush if graph is geography.graph else 1) / scenario.step_seconds - 1e-6))
    longer = np.minimum(steps, 10 * scenario.horizon) - steps[nodes[home]]
    return longer if nodes is geography.nodes else longer[_nearest(graph, geography.graph.xy)]


def _outings(legs: Sequence[Leg], home: str) -> Iterator[list[Leg]]:
    """Each run of legs from leaving home to being back."""
    outing: list[Leg] = []
    for leg in legs:
        if outing or (leg.kind in MOVES and leg.origin == home):
            outing.append(leg)
        if outing and leg.kind in MOVES and leg.destination == home:
            yield outing
            outing = []


def _leeway(scenario: Scenario, outing: Sequence[Leg]) -> tuple[int, int]:
    """The least and the most steps by which a whole outing can be put off, within its activities' windows."""
    times = {activity.name: door_times(scenario, activity) for activity in scenario.households[0].activities}
    least, most = -scenario.horizon, scenario.horizon
    for leg in (leg for leg in outing if leg.kind in STOPS):
        own = times[str(leg.activity)]
        if leg.kind != "pick_up":
            least, most = max(least, own.first_begin - leg.start), min(most, own.last_begin - leg.start)
        if leg.kind != "drop_off":
            least, most = max(least, own.first_over - leg.end), min(most, own.last_leave - leg.end)
    return min(0, least), max(0, most)


def _cost_by_home(result: Result, geography: Geography) -> Any:
    """A plan's cost with the home at each node. It is infinite where the outings no longer fit, one after another."""
    scenario, plan, home = result.scenario, result.households[0], result.scenario.households[0].home
    costs = np.full(len(geography.graph.names), plan.cost, dtype=float)
    for payer in plan.payers.values():
        back = np.zeros(len(costs))  # the earliest step of being home from the outings so far
        for outing in _outings(payer.legs, home):
            there, home_again = (_added_steps(scenario, geography, leg, home) for leg in (outing[0], outing[-1]))
            for leg, longer in ((outing[0], there), (outing[-1], home_again)):
                costs += longer * (leg.cost - (leg.fare or 0)) / (leg.end - leg.start)
            least, most = _leeway(scenario, outing)
            delay = np.maximum(least, back - (outing[0].start - there))
            costs[delay > most] = np.inf
            back = outing[-1].end + delay + home_again
        costs[back > scenario.horizon] = np.inf
    return costs


def _first_homes(scenario: Scenario, geography: Geography, points: Any) -> Iterator[Any]:
    """Beside the required activities, where walking may pay, and in the middle of some districts."""
    household, graph = scenario.households[0], geography.graph
    places = dict.fromkeys(a.at for a in household.activities if a.required and a.at != household.home)
    yield from (graph.plane(graph.xy[geography.nodes[place]]) for place in list(places)[:_MOST_PLACES_TRIED])
    along = np.argsort(points[:, np.ptp(points, axis=0).argmax()])
    yield from (np.median(points[part], axis=0) for part in np.array_split(along, _DISTRICTS) if len(part))


def home_costs(scenario: Scenario, deadline: Deadline) -> HomeCosts | None:
    """The first household's cost from every home. None if its home cannot move, or no home tried has a day.

    At the deadline, the homes solved so far serve.
    """
    from scipy.spatial import KDTree

    if not can_move(scenario) or (geography := scenario.geography) is None:
        return None
    scenario, graph = replaced(scenario, ("households",), scenario.households[:1]), geography.graph
    nodes, solved = graph.connected, dict[int, float]()
    points, costs = graph.plane(graph.xy[nodes]), np.full(len(graph.names), np.inf)

    def attempt(node: int) -> None:
        if deadline.left <= 0:
            return
        progress = f"{len(solved)} homes solved"
        deadline.report(progress)
        seconds = max(0.1, min(deadline.left / 4, _SECONDS_A_HOME if solved else math.inf))
        there = moved(scenario, *graph.xy[node].tolist())
        result = run_engine(there, time_limit=seconds, progress=lambda _: deadline.report(progress))
        if result.cost is not None and (own := result.scenario.geography):
            # The moved scenario may number its nodes in another way.
            same = _nearest(own.graph, graph.xy[nodes])
            costs[nodes] = np.minimum(costs[nodes], _cost_by_home(result, own)[same])
            solved[node] = result.cost

    for node in dict.fromkeys(nodes[KDTree(points).query(list(_first_homes(scenario, geography, points)))[1]].tolist()):
        attempt(node)
    if solved and (cheapest := int(costs.argmin())) not in solved:
        attempt(cheapest)
    costs[list(solved)] = list(solved.values())
    return HomeCosts(graph, costs, solved) if solved else None
