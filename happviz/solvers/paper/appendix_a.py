"""The paper's Appendix A: a label-correcting sweep over every (node, time, state) vertex.

It is written to be read, and to check the other engines against. It is far slower than `dp`.

It has no bound, and one rule of dominance: a vertex keeps only its cheapest path. That is valid because a `Vertex`
holds all that the rules need to know of the past. Large plain networks are first cut down to the fastest trips between
the household's places, which is exact for the reason given in travel.py.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import HouseholdPlan, Tour
from happviz.solvers.outcome import NO_PLAN_EXISTS, Outcome, best_of_all
from happviz.solvers.paper.combine import Option, combine, with_vehicles
from happviz.solvers.paper.tours import build_tour
from happviz.spacetime.crews import Crew, build_roster, union
from happviz.spacetime.moves import Move, road_moves, stop_move
from happviz.spacetime.roads import Roads, build_roads, reduce_roads
from happviz.spacetime.states import State, goals_met, riders, transitions

MAX_VERTICES = 400_000


class Vertex(NamedTuple):
    """The paper's (i, t, w), and what else the full rules need to remember."""

    place: str
    step: int
    state: State
    under_way: bool = False  # whether waiting at home is free yet
    ready: tuple[tuple[int, int], ...] = ()  # (slot, step) of each passenger whose least stay is not over
    driven: int = 0  # counted only against a travel budget
    must_stop: bool = False  # just driven into a zone


class Label(NamedTuple):
    """The least cost of reaching a vertex, and the arc that achieves it."""

    cost: float
    before: Vertex | None
    move: Move | None


def arcs_from(
    scenario: Scenario, roads: Roads, crew: Crew, here: Vertex
) -> Iterator[tuple[Vertex, float, Move | None]]:
    """The three kinds of arc in section 2.2, each as (head, cost, move)."""

    def head(place: str, step: int, state: State, driven: int = 0, dropped: tuple[tuple[int, int], ...] = ()) -> Vertex:
        ready = tuple(sorted((slot, at) for slot, at in (*here.ready, *dropped) if at > step))
        return Vertex(place, step, state, True, ready, 0 if crew.budget is None else here.driven + driven)

    # Waiting arcs.
    free = here.under_way and here.place == crew.home
    yield (
        head(here.place, here.step + 1, here.state)._replace(under_way=here.under_way, must_stop=here.must_stop),
        0 if free else scenario.waiting_cost,
        None,
    )

    # Travelling arcs.
    for road in () if here.must_stop else roads.out[here.place]:
        zone = road.head in roads.zones and road.head != crew.home
        for move in road_moves(road):
            if move.first <= here.step <= move.last:
                yield (
                    head(move.head, here.step + move.time, here.state, driven=move.time)._replace(must_stop=zone),
                    move.cost,
                    move,
                )

    # Service arcs, which change the state.
    for slot, state in transitions(crew.tasks, crew.seats, here.state):
        task = crew.tasks[slot]
        if here.place not in (task.place, task.pickup_at) or not task.possible or slot in dict(here.ready):
            continue
        move = stop_move(scenario, task, pick_up=here.state[slot] == 1)
        if move.head == here.place and move.first <= here.step <= move.last:
            stay = max(0, move.not_before - here.step - move.time)
            dropped = ((slot, here.step + task.duration),) if move.kind == "drop_off" and task.duration_binds else ()
            cost = move.cost + stay * scenario.waiting_cost
            yield head(here.place, here.step + move.time + stay, state, dropped=dropped), cost, move


def sweep(
    scenario: Scenario, roads: Roads, crew: Crew, deadline: Deadline, limit: int = MAX_VERTICES
) -> dict[Vertex, Label]:
    """The label of every vertex that the crew can reach."""
    back_by = crew.home_by - crew.park_time
    labels: dict[Vertex, Label] = {}
    waiting_list: list[list[Vertex]] = [[] for _ in range(back_by + 1)]

    for step in range(crew.depart[0] + crew.leave_time, min(crew.depart[1] + crew.leave_time, back_by) + 1):
        origin = Vertex(crew.home, step, (0,) * len(crew.tasks))
        labels[origin] = Label(crew.leave_time * scenario.travel_cost, None, None)
        waiting_list[step].append(origin)

    for step in range(back_by + 1):
        # An arc that takes no time may correct a label of this same step. That vertex then joins the list again.
        for here in waiting_list[step]:
            for there, cost, move in arcs_from(scenario, roads, crew, here):
                if there.step > back_by or (crew.budget is not None and there.driven > crew.budget):
                    continue
                if there not in labels or labels[here].cost + cost < labels[there].cost - 1e-9:
                    if there not in labels or there.step == step:
                        waiting_list[there.step].append(there)
                    labels[there] = Label(labels[here].cost + cost, here, move)
            deadline.check(f"{crew.driver}: step {step}, {len(labels):,} labels")
            if len(labels) > limit:
                raise LimitError(f"Appendix A's sweep needs over {limit:,} labels here. Use the dp engine.")
    return labels


def path_to(labels: dict[Vertex, Label], end: Vertex) -> list[Vertex]:
    """Follow the predecessors back to the origin."""
    path = [end]
    while (before := labels[path[-1]].before) is not None:
        path.append(before)
    return path[::-1]


def _tour(scenario: Scenario, crew: Crew, vehicle: str, labels: dict[Vertex, Label], end: Vertex) -> Tour:
    path = path_to(labels, end)
    moves = [(tail.step, move) for tail, head in itertools.pairwise(path) if (move := labels[head].move)]
    return build_tour(scenario, crew, vehicle, path[0].step, moves)


def solve_appendix_a(scenario: Scenario, household: Household, deadline: Deadline) -> Outcome:
    """Sweep for each crew, then combine the tours that end at home with every passenger picked up."""
    roster, roads = build_roster(scenario, household), reduce_roads(scenario, build_roads(scenario), household)
    options: list[Option] = []
    for crew in roster.crews:
        labels = sweep(scenario, roads, crew, deadline)
        for end, label in labels.items():
            if (
                (end.place, end.step) == (crew.home, crew.home_by - crew.park_time)
                and any(end.state)
                and 1 not in end.state
            ):
                mask = goals_met(crew.tasks, end.state) | union(
                    roster.people[name] for name in riders(crew.tasks, end.state)
                )
                options += with_vehicles(
                    roster, crew, label.cost + crew.park_time * scenario.travel_cost, mask, (labels, end)
                )
    chosen = combine(options, roster.required, deadline)
    if chosen is None:
        return NO_PLAN_EXISTS
    tours = tuple(_tour(scenario, option.crew, option.vehicle, *option.trace) for option in chosen)
    cost = sum(option.cost for option in chosen)
    return best_of_all((HouseholdPlan(household.name, tours),), cost)
