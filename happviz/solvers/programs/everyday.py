"""The everyday rules as one 0-1 program: a flow for each person and each vehicle, and the rows that tie them.

It is the reference for the fast engine, with which it shares only the links of each mode and the writing of legs.
docs/everyday.md gives the equations, E1 to E8.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from happviz.runtime.deadline import Deadline
from happviz.scenario.days import plan_of_days
from happviz.scenario.errors import LimitError
from happviz.scenario.model import Household, Scenario
from happviz.scenario.plan import Day, HouseholdPlan
from happviz.solvers.everyday.leg_writer import LegWriter
from happviz.solvers.programs.program import Constraint, Program, Terms
from happviz.spacetime.arcs import MAX_ARCS
from happviz.spacetime.person_network import HOME, OUT, Arc, Layer, PersonNetwork, Vertex

_TOO_LARGE = f"The 0-1 program has over {MAX_ARCS:,} arcs. Lengthen step_seconds, or use the dp engine."


class Flow(NamedTuple):
    """The variables of one person's network."""

    network: PersonNetwork
    arcs: list[tuple[int, Arc]]


@dataclass(kw_only=True)
class EverydayProgram(Program):
    """E1 is its costs. `flows` lists each household's people."""

    scenario: Scenario
    flows: list[list[Flow]] = field(default_factory=list)

    def plans(self, chosen: Collection[int]) -> tuple[HouseholdPlan, ...]:
        """Each person's path, as legs."""
        households = zip(self.scenario.households, self.flows, strict=True)
        return tuple(plan_of_days(h, _read_days(flows, chosen)) for h, flows in households)


def build_everyday_program(scenario: Scenario, deadline: Deadline) -> Program:
    """Every household's flows and ties."""
    program = EverydayProgram(scenario=scenario)
    for household in scenario.households:
        flows = [add_person_flow(program, PersonNetwork(scenario, household, p), deadline) for p in household.people]
        program.flows.append(flows)
        program.most_effort += 2 * scenario.horizon * len(flows)
        with_vehicle = add_vehicle_flows(program, scenario, household, flows)
        add_passengers(program, household, flows, with_vehicle)
        add_stops_in_zones(program, flows)
        add_activity_rows(program, household, flows)
        deadline.check("building the 0-1 program")
    return program


def add_person_flow(program: Program, network: PersonNetwork, deadline: Deadline) -> Flow:
    """E2: one path from home at step 0 to home at the horizon."""
    entering: dict[Vertex, list[Arc]] = defaultdict(list)
    count = len(program.costs)
    for arcs in network.arcs():
        for arc in arcs:
            entering[arc.head].append(arc)
        if (count := count + len(arcs)) > MAX_ARCS:
            raise LimitError(_TOO_LARGE)
        deadline.check(f"building the 0-1 program: {count:,} arcs")
    alive, waiting, flow = {network.destination}, [network.destination], Flow(network, [])
    balance: dict[Vertex, Terms] = defaultdict(list)
    while waiting:
        for arc in entering[waiting.pop()]:
            flow.arcs.append((x := program.variable(arc.cost), arc))
            if arc.hop:
                program.effort[x] = 1 + (arc.tail[0] == HOME)
            if arc.tail != arc.head:
                balance[arc.tail].append((x, -1))
                balance[arc.head].append((x, 1))
            if arc.tail not in alive:
                alive.add(arc.tail)
                waiting.append(arc.tail)
    for vertex, terms in balance.items():
        ends = (vertex == network.destination) - (vertex == network.origin)
        program.constraints.append(Constraint("A person's flow (E2)", terms, "=", ends))
    _add_instant_activities(program, flow)
    return flow


def _add_instant_activities(program: Program, flow: Flow) -> None:
    """An activity that takes no time can close a loop, which balances by itself. So the path must come to its tail."""
    arriving: dict[Vertex, Terms] = defaultdict(list)
    for x, arc in flow.arcs:
        if arc.tail[0] != OUT or arc.tail[2] < arc.head[2]:
            arriving[arc.head] += [(x, -1)] * (arc.tail != arc.head)
    for x, arc in flow.arcs:
        if arc.activity and arc.tail[2] == arc.head[2] and arc.tail != flow.network.origin:
            program.constraints.append(
                Constraint("Instant activities lie on the path", [(x, 1), *arriving[arc.tail]], "<=", 0)
            )


def add_vehicle_flows(
    program: Program, scenario: Scenario, household: Household, flows: list[Flow]
) -> dict[object, int]:
    """E3: a vehicle is a path too, and its links are its drivers' own variables. Gives the variable of each arc."""
    with_vehicle: dict[object, int] = {}
    for vehicle in household.vehicles:
        balance: dict[Vertex, Terms] = defaultdict(list)
        for flow in flows:
            for x, arc in flow.arcs:
                if arc.hop and arc.seat and arc.seat[1:3] == (vehicle.name, flow.network.person.name):
                    with_vehicle[arc.seat, arc.hop, arc.tail[2]] = x
                    for (_, place, step), sign in ((arc.tail, -1), (arc.head, 1)):
                        balance[HOME if place == household.home else arc.seat, place, step].append((x, sign))
        steps: dict[tuple[Layer, str], list[int]] = {(HOME, household.home): [0, scenario.horizon]}
        for layer, place, step in balance:
            steps.setdefault((layer, place), []).append(step)
        for (layer, place), visits in steps.items():
            for step in range(min(visits), max(visits)):
                standing = with_vehicle[layer, place, step] = program.variable(0.0)
                balance[layer, place, step].append((standing, -1))
                balance[layer, place, step + 1].append((standing, 1))
        for (layer, _, step), terms in balance.items():
            ends = ((step == scenario.horizon) - (step == 0)) * (layer == HOME)
            program.constraints.append(Constraint("A vehicle's flow (E3)", terms, "=", ends))
    return with_vehicle


def add_passengers(program: Program, household: Household, flows: list[Flow], with_vehicle: dict[object, int]) -> None:
    """E4: a passenger moves and stands only with the vehicle. E5: no more of them than seats."""
    aboard: dict[tuple[Layer, object, int], Terms] = defaultdict(list)
    for flow in flows:
        for x, arc in flow.arcs:
            if arc.seat and arc.seat.driver != flow.network.person.name:
                aboard[arc.seat, arc.hop or arc.tail[1], arc.tail[2]].append((x, 1))
    seats = {vehicle.name: vehicle.seats for vehicle in household.vehicles}
    for key, riders in aboard.items():
        there = [with_vehicle[key]] if key in with_vehicle else []
        for rider in riders:
            program.constraints.append(Constraint("Riding (E4)", [rider, *((y, -1) for y in there)], "<=", 0))
        if len(riders) > (most := seats[key[0].name]):
            program.constraints.append(Constraint("Seats (E5)", [*riders, *((y, -most) for y in there)], "<=", 0))


def _needs_a_passengers_stop(arc: Arc) -> bool:
    """Whether the arc frees a driver to go on from a zone, with no activity of their own there."""
    return arc.tail[0].must_stop and not (arc.activity or arc.head[0].must_stop)


def add_stops_in_zones(program: Program, flows: list[Flow]) -> None:
    """A driver who has no activity in a zone goes on from it only once a passenger has got in or out there."""
    doors: dict[Vertex, Terms] = defaultdict(list)
    for flow in flows:
        for x, arc in flow.arcs:
            if not arc.seat and (seat := arc.tail if arc.activity else arc.head)[0].driver not in (
                "",
                flow.network.person.name,
            ):
                doors[seat].append((x, -1))
    for flow in flows:
        for x, arc in flow.arcs:
            if _needs_a_passengers_stop(arc):
                program.constraints.append(Constraint("Stops in zones", [(x, 1), *doors[arc.head]], "<=", 0))


def add_activity_rows(program: Program, household: Household, flows: list[Flow]) -> None:
    """E6: each goal at most once, or once. E7: a joint activity begins for all at one step. E8: `after`."""
    begins: dict[tuple[str, str], dict[tuple[int, int], list[int]]] = defaultdict(lambda: defaultdict(list))
    for flow in flows:
        for x, arc in flow.arcs:
            if arc.activity:
                when = flow.network.begin_and_over(arc.activity, arc.tail[2])
                begins[arc.activity.name, flow.network.person.name][when].append(x)
    done: dict[str, list[tuple[int, int, int]]] = {}  # (variable, begin, over)
    goals: dict[tuple[bool, str], list[str]] = defaultdict(list)
    for activity in household.activities:
        name, who = activity.name, household.who(activity)
        counted = who[:1] if activity.together else who
        done[name] = [(x, *when) for person in counted for when, xs in begins[name, person].items() for x in xs]
        goals[activity.group is None, activity.group or name].append(name)
        for other in who[len(counted) :]:
            first, theirs = begins[name, who[0]], begins[name, other]
            for when in sorted({*first, *theirs}):
                terms: Terms = [*((x, 1) for x in first[when]), *((x, -1) for x in theirs[when])]
                program.constraints.append(Constraint("Together (E7)", terms, "=", 0))
    required = {activity.name for activity in household.activities if activity.required}
    for names in goals.values():
        variables = [x for name in names for x, _, _ in done[name]]
        program.limit("Activities (E6)", variables, "=" if required.intersection(names) else "<=")
    for activity in household.activities:
        for name in activity.after:
            for step in sorted({begin for _, begin, _ in done[activity.name]}):
                if unfinished := [x for x, _, over in done[name] if over > step]:
                    begun = [x for x, begin, _ in done[activity.name] if begin <= step]
                    program.limit("After (E8)", [*begun, *unfinished], "<=")


def _read_days(flows: list[Flow], chosen: Collection[int]) -> list[Day]:
    stops_in_zones = {
        arc.head for flow in flows for x, arc in flow.arcs if x in chosen and _needs_a_passengers_stop(arc)
    }
    return [_read_day(flow, chosen, stops_in_zones) for flow in flows]


def _next_arc(leaving: list[Arc]) -> Arc:
    """Loops first, and then what takes no time."""
    return min(leaving, key=lambda arc: (arc.tail != arc.head, arc.head[2]))


def _read_day(flow: Flow, chosen: Collection[int], stops_in_zones: Collection[Vertex]) -> Day:
    """One person's path, as legs.

    E4 ties only a passenger's moving and standing to the vehicle. So between two activities a path may pass, in no
    time, through the layer of a vehicle that is elsewhere. That is read as going straight on, which costs the same,
    unless it is one of the `stops_in_zones`: there the driver is present, and needs it.
    """
    network = flow.network
    leaving: dict[Vertex, list[Arc]] = defaultdict(list)
    for x, arc in flow.arcs:
        if x in chosen:
            leaving[arc.tail].append(arc)
    writer, vertex = LegWriter(network.scenario, network.household, network.person), network.origin
    while leaving[vertex]:
        arc = _next_arc(leaving[vertex])
        leaving[vertex].remove(arc)
        seat = arc.seat if vertex[0] == HOME else arc.head[0] if vertex[0] == OUT else None
        if seat and seat.driver:
            gets_out_at_once = vertex[0] == OUT and _next_arc(leaving[arc.head]).activity is not None
            if not gets_out_at_once or arc.head in stops_in_zones:
                writer.board(network.vehicles[seat.name], seat.driver, vertex[2])
        if arc.hop:
            writer.hop(arc.hop, vertex[2])
        elif arc.activity:
            writer.begin(arc.activity, vertex[2])
        vertex = arc.head
    return writer.day()
