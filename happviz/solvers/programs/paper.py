"""The paper's Models 1 and 2 as one 0-1 program."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import HouseholdPlan, Tour
from happviz.solvers.paper.tours import build_tour
from happviz.solvers.programs.program import Constraint, Program, Terms
from happviz.spacetime.arcs import MAX_ARCS, Arc, Network, Vertex, expand, model_slots
from happviz.spacetime.capacity import Cells
from happviz.spacetime.crews import Roster, Task
from happviz.spacetime.prism import build_prisms
from happviz.spacetime.roads import build_roads
from happviz.spacetime.states import riders


class Flow(NamedTuple):
    """The variables of one crew's network."""

    network: Network
    vehicles: dict[str, int]
    starts: dict[Vertex, int]
    arcs: list[tuple[int, Arc]]
    ends: dict[Vertex, int]


@dataclass(kw_only=True)
class PaperProgram(Program):
    """Eqs. 1 and 7 are its costs. `flows` lists each household's crews."""

    scenario: Scenario
    flows: dict[str, list[Flow]] = field(default_factory=dict)

    def plans(self, chosen: Collection[int]) -> tuple[HouseholdPlan, ...]:
        """The tour of each vehicle that is taken."""
        return tuple(
            HouseholdPlan(
                name,
                tuple(
                    _read_tour(self.scenario, flow, vehicle, chosen)
                    for flow in flows
                    for vehicle, x in flow.vehicles.items()
                    if x in chosen
                ),
            )
            for name, flows in self.flows.items()
        )


def build_paper_program(
    scenario: Scenario, deadline: Deadline | None = None, room: Sequence[int] | None = None
) -> Program:
    """Model 1 for each solo driver and Model 2 for each car with passengers, on networks cut to the prisms."""
    program, roads = PaperProgram(scenario=scenario), build_roads(scenario)

    def tick() -> None:
        if deadline:
            deadline.check(f"building the 0-1 program: {len(program.costs):,} arcs")

    for household in scenario.households:
        prisms = build_prisms(scenario, household, roads, tick=tick)
        flows = program.flows[household.name] = []
        for prism in prisms.prisms if prisms.feasible else []:
            flows.append(add_flow(program, scenario, expand(scenario, prism, model_slots(scenario, prism))))
            if len(program.costs) > MAX_ARCS:
                raise LimitError(
                    f"The 0-1 program has over {MAX_ARCS:,} arcs. "
                    "Narrow the windows, lengthen step_seconds, or use the dp or lagrangian engine."
                )
            tick()
        program.most_effort += scenario.horizon * len({flow.network.prism.crew.driver for flow in flows})
        add_vehicle_selection(program, prisms.roster, flows)
        add_one_role_each(program, prisms.roster, flows)
        add_activity_participation(program, prisms.roster, flows)
    add_link_capacity(program, Cells(scenario), room)
    return program


def add_flow(program: Program, scenario: Scenario, network: Network) -> Flow:
    """A crew's variables, and the constraints that concern it alone."""
    crew = network.prism.crew
    flow = Flow(
        network,
        {name: program.variable(cost) for name, cost in crew.vehicles},
        {vertex: program.variable(crew.leave_time * scenario.travel_cost) for vertex in network.starts},
        [(program.variable(arc.cost), arc) for arc in network.arcs],
        {vertex: program.variable(crew.park_time * scenario.travel_cost) for vertex in network.ends},
    )
    program.effort |= {x: arc.move.time for x, arc in flow.arcs if arc.move and arc.move.road}
    add_flow_balance(program, flow)
    add_least_stays(program, flow)
    if crew.budget is not None:
        driven: Terms = [(x, arc.move.time) for x, arc in flow.arcs if arc.move and arc.move.road]
        program.constraints.append(Constraint("Travel budget", driven, "<=", crew.budget))
    return flow


def add_flow_balance(program: Program, flow: Flow) -> None:
    """Eqs. 2 and 8: what enters a vertex leaves it. Choosing no vehicle is staying home.

    A stop that takes no time is a loop on one vertex and cancels out of the balance, so it is tied to the flow
    that enters the vertex. Otherwise it could be performed where no tour passes.
    """
    family = "Flow balance (Eq. 8)" if flow.network.slots else "Flow balance (Eq. 2)"
    balance: dict[Vertex | None, Terms] = defaultdict(list)
    balance[None] = [*((x, 1) for x in flow.vehicles.values()), *((x, -1) for x in flow.starts.values())]
    for vertex, x in flow.starts.items():
        balance[vertex].append((x, 1))
    for vertex, x in flow.ends.items():
        balance[vertex].append((x, -1))
    loops = []
    for x, arc in flow.arcs:
        if arc.tail == arc.head:
            loops.append((x, arc.tail))
        else:
            balance[arc.tail].append((x, -1))
            balance[arc.head].append((x, 1))
    program.constraints += [Constraint(family, terms, "=", 0) for terms in balance.values()]
    for x, vertex in loops:
        entering: Terms = [(y, -1) for y, sign in balance.get(vertex, ()) if sign > 0]
        program.constraints.append(Constraint("Instant stops lie on the tour", [(x, 1), *entering], "<=", 0))


def add_vehicle_selection(program: Program, roster: Roster, flows: list[Flow]) -> None:
    """Eq. 3: a vehicle has at most one driver."""
    for name in roster.vehicles:
        program.limit("Vehicle selection (Eq. 3)", (f.vehicles[name] for f in flows if name in f.vehicles), "<=")


def add_one_role_each(program: Program, roster: Roster, flows: list[Flow]) -> None:
    """A person drives one vehicle, rides with one driver, or stays home. This joins Models 1 and 2."""
    roles: dict[str, list[int]] = {name: [] for name in roster.people}
    for flow in flows:
        crew = flow.network.prism.crew
        roles[crew.driver] += flow.vehicles.values()
        for (spot, _), x in flow.ends.items():
            for name in riders([crew.tasks[slot] for slot in flow.network.slots], spot.state):
                roles[name].append(x)
    for variables in roles.values():
        program.limit("One role a person", variables, "<=")


def add_activity_participation(program: Program, roster: Roster, flows: list[Flow]) -> None:
    """Eqs. 4 and 9 (mandatory), Eq. 5 (one of several candidates) and Eq. 6 (discretionary)."""
    serving: dict[int, list[int]] = {goal: [] for goal in roster.goals}
    for flow in flows:
        for x, arc in flow.arcs:
            if arc.move and arc.move.task and arc.move.kind != "pick_up":
                serving[arc.move.task.goal].append(x)
    for goal, variables in serving.items():
        if not goal & roster.required:
            program.limit("Discretionary activity (Eq. 6)", variables, "<=")
        elif len(roster.goals[goal]) > 1:
            program.limit("One of several candidates (Eq. 5)", variables, "=")
        else:
            program.limit("Mandatory activity (Eqs. 4 and 9)", variables, "=")


def add_least_stays(program: Program, flow: Flow) -> None:
    """A passenger who is picked up by step t was dropped off by t - duration."""
    stops: dict[tuple[Task, str], list[tuple[int, int]]] = defaultdict(list)
    for x, arc in flow.arcs:
        if arc.move and arc.move.task and arc.move.task.duration_binds:
            stops[arc.move.task, arc.move.kind].append((x, arc.tail[1]))
    for task in dict.fromkeys(task for task, _ in stops):
        drops, picks = stops[task, "drop_off"], stops[task, "pick_up"]
        for step in sorted({t for _, t in picks}):
            late = [x for x, t in drops if t > step - task.duration]
            if late:
                program.limit("Passenger's least stay", [*late, *(x for x, t in picks if t <= step)], "<=")


def add_link_capacity(program: PaperProgram, cells: Cells, room: Sequence[int] | None) -> None:
    """Eqs. 10 and 11, with all states of a link counted together, and storage for queue spillback.

    `room` stands in for the cells' own, when other households have taken some.
    """
    entering: dict[int, list[int]] = defaultdict(list)
    staying: dict[int, list[int]] = defaultdict(list)
    for flow in (flow for flows in program.flows.values() for flow in flows if cells.room):
        for x, ((spot, start), (_, end), _, move) in flow.arcs:
            ways = spot.queue if move is None else [(move.road.links[0], spot.place)] if move.road else []
            for way in ways:
                for cell in cells.entering(way, start) if move else ():
                    entering[cell].append(x)
                for cell in cells.staying(way, start, end):
                    staying[cell].append(x)
    for family, rows in (("Link capacity (Eqs. 10 and 11)", entering), ("Link storage", staying)):
        for cell, variables in rows.items():
            program.limit(family, variables, "<=", (cells.room if room is None else room)[cell])


def _read_tour(scenario: Scenario, flow: Flow, vehicle: str, chosen: Collection[int]) -> Tour:
    leaving: dict[Vertex, list[Arc]] = defaultdict(list)
    for x, arc in flow.arcs:
        if x in chosen:
            leaving[arc.tail].append(arc)
    start = vertex = next(vertex for vertex, x in flow.starts.items() if x in chosen)
    moves = []
    while vertex in leaving:
        for arc in sorted(leaving.pop(vertex), key=lambda arc: arc.tail != arc.head):
            if arc.move:
                moves.append((arc.tail[1], arc.move))
            vertex = arc.head
    return build_tour(scenario, flow.network.prism.crew, vehicle, start[1], moves)
