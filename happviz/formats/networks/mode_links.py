"""The links of each mode on an imported network. Walking and cycling go by length, and not by a car's time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from happviz.formats.networks.builder import NoWaysError
from happviz.formats.networks.snapping import Point, Snapped, snap
from happviz.scenario.errors import InputError
from happviz.scenario.geography import WALKING_SPEED, Geography, RoadGraph
from happviz.scenario.model import CAR, ON_FOOT, Link, Mode, Network, Scenario
from happviz.scenario.words import listing

Rounding = Callable[[Scenario, Network, Geography], list[Link]]
Reader = Callable[[str], RoadGraph]  # from a kind of ways, or a mode of a table of times, to its graph


def _used(scenario: Scenario) -> list[Mode]:
    """The modes of all people and vehicles."""
    names = {mode for h in scenario.households for person in h.people for mode in person.modes}
    names |= {vehicle.mode for household in scenario.households for vehicle in household.vehicles}
    return [scenario.mode(name) for name in sorted(names)]


def _own_ways(scenario: Scenario) -> list[str]:
    """The kinds of ways, other than the roads for cars, that someone uses."""
    modes = _used(scenario) if scenario.rule_set.has_modes else []
    return list(dict.fromkeys(mode.ways for mode in modes if mode.speed and mode.ways and mode.ways != CAR))


def main_graph(scenario: Scenario, read: Reader) -> RoadGraph:
    """The graph that maps show: the roads for cars, or where there are none, the ways of a mode that someone has."""
    try:
        graph = read(CAR)
    except NoWaysError:
        for ways in _own_ways(scenario):
            try:
                return read(ways).at_speed(scenario.mode(ways).speed or WALKING_SPEED, both_ways=False)
            except NoWaysError:
                continue
        raise
    if graph.mode != CAR and not scenario.rule_set.has_modes:
        raise InputError(
            f'it has times by {listing(graph.timed_modes or [graph.mode])}, and none by car. Set rules = "everyday".'
        )
    return graph


def nodes_off_the_roads(scenario: Scenario, read: Reader, whole: RoadGraph, names: list[str]) -> dict[str, Point]:
    """The coordinates of those of some nodes that lie only on the footways or cycleways that someone uses."""
    missing = [name for name in names if name not in whole.index]
    found: dict[str, Point] = {}
    for ways in _own_ways(scenario) if missing and whole.has_paths and whole.located else ():
        try:
            graph = read(ways)
        except NoWaysError:
            continue
        found |= {name: tuple(graph.xy[graph.index[name]].tolist()) for name in missing if name in graph.index}
    return found


def keeps_off_the_roads(scenario: Scenario, whole: RoadGraph) -> bool:
    """Whether everybody has ways of their own, so that it does not matter where a place lies on the roads for cars."""
    on_roads = (mode.ways == CAR and (mode.name == CAR or mode.speed or mode.factor) for mode in _used(scenario))
    return whole.has_paths and bool(_own_ways(scenario)) and not any(on_roads)


@dataclass(frozen=True)
class Paths:
    """Finds the places on each mode's own ways. They are `located` by coordinates, or `named` nodes of `whole`."""

    read: Reader
    whole: RoadGraph
    located: dict[str, Point]
    named: dict[str, int]

    def of(self, mode: Mode) -> Snapped | None:
        """A mode's ways with the places on them; None if the roads for cars serve. May raise NoWaysError."""
        whole = self.whole
        if not (whole.has_paths and mode.speed and mode.ways and mode.ways != CAR):
            return None
        ways = self.read(mode.ways)
        ways = ways.at_speed(mode.speed, both_ways=mode.ways in ON_FOOT and ways.mode == CAR)
        ids = {place: whole.names[node] for place, node in self.named.items()}
        same = {place: ways.index[name] for place, name in ids.items() if name in ways.index}
        if whole.located:  # a node that the file lists may have none of this mode's ways
            linked = np.isin(list(same.values()), np.concatenate([ways.tail, ways.head]))
            same = {place: node for (place, node), holds in zip(same.items(), linked, strict=True) if holds}
        if not len(ways.tail) or (len(same) < len(self.located) + len(self.named) and not whole.located):
            return None
        elsewhere = {place: tuple(whole.xy[node].tolist()) for place, node in self.named.items() if place not in same}
        found = snap(ways, self.located | elsewhere, same.values())
        known = same | found.nodes
        nodes = {place: known[place] for place in (*self.located, *self.named)}
        return Snapped(found.graph, nodes, (*found.notes, *ways.mode_notes))


def _for_mode(links: list[Link], mode: str) -> list[Link]:
    return [link.model_copy(update={"mode": mode}) for link in links]


def _by_factor(streets: list[Link], mode: Mode) -> list[Link]:
    factor, plain = Fraction(str(mode.factor)), {"mode": mode.name, "times": (), "capacity": None}
    return [link.model_copy(update=plain | {"time": math.ceil(factor * link.time)}) for link in streets]


def mode_links(
    scenario: Scenario, network: Network, geography: Geography, rounding: Rounding, paths: Paths
) -> tuple[list[Link], Geography]:
    """Every link, each for one mode, and the geography with the streets of each mode."""
    graph = geography.graph
    streets = rounding(scenario, network, geography) if graph.mode == CAR else []
    if graph.timed_modes:
        return _timed_links(scenario, geography, streets, rounding, paths.read)
    if np.isnan(graph.metres).any():
        note = "The network gives no lengths, so walking and cycling take their factor times a car's time."
        return streets, replace(geography, notes=(*geography.notes, note))
    links, by_mode, mode_nodes, notes = _for_mode(streets, CAR), {}, {}, []
    used = {mode.name for mode in _used(scenario)} - {CAR}
    for mode in map(scenario.mode, sorted(used | {"walk"})):  # a repair may offer walking
        if not mode.speed:
            links += _by_factor(streets, mode) if mode.factor else []
            continue
        try:
            found = paths.of(mode) if geography.by_trip else None
        except NoWaysError as error:
            notes += [f"By {mode.name}: {error}"] if mode.name in used else []
            continue
        if found:
            by_mode[mode.name], mode_nodes[mode.name] = found.graph, found.nodes
            said = [f"By {mode.name}: {note}" for note in found.notes if note not in geography.notes]
        else:
            by_mode[mode.name] = graph.at_speed(mode.speed, both_ways=mode.ways in ON_FOOT)
            said = list(_why_on_roads(mode, geography))
        notes += said if mode.name in used else []
        ground = replace(geography, graph=by_mode[mode.name], nodes=mode_nodes.get(mode.name, geography.nodes))
        links += _for_mode(rounding(scenario, Network(), ground), mode.name)
    ignored = [mode.name for mode in scenario.modes if mode.factor and mode.name in by_mode]
    notes += [f"On imported streets {name} goes by its speed, so its factor does not apply." for name in ignored]
    return links, replace(
        geography, by_mode=by_mode, mode_nodes=mode_nodes, notes=(*geography.notes, *dict.fromkeys(notes))
    )


def _why_on_roads(mode: Mode, geography: Geography) -> Iterator[str]:
    """The note for a mode that goes by length, but not on ways of its own."""
    graph = geography.graph
    if graph.mode != CAR:
        if graph.mode != mode.ways:
            yield f"The network has no road for cars, so {mode.name} takes the same ways as {graph.mode}."
    elif mode.ways == CAR:
        yield (
            f"The mode {mode.name} keeps to the roads for cars, off motorways. "
            'For footways or cycleways, give it ways = "walk", "wheelchair" or "bike".'
        )
    elif not graph.has_paths:
        yield "Walking and cycling follow the roads for cars: the network has no footways or cycleways."
    elif not geography.by_trip:
        yield 'Walking and cycling follow the roads for cars: rounding = "link" reads no footways or cycleways.'
    else:
        yield f"The mode {mode.name} follows the roads for cars: its own ways do not reach every place."


def _timed_links(
    scenario: Scenario, geography: Geography, streets: list[Link], rounding: Rounding, read: Reader
) -> tuple[list[Link], Geography]:
    """The links of a table that has times for each mode. A mode that it lacks takes its factor times a car's time."""
    used, timed = {mode.name for mode in _used(scenario)} - {CAR}, geography.graph.timed_modes
    spelled = {name.lower(): name for name in (*scenario.mode_names, *sorted(used))}
    by_mode = {spelled.get(name, name): read(name) for name in timed if name != CAR}
    links, notes = _for_mode(streets, CAR), []
    for name, graph in by_mode.items():
        links += _for_mode(rounding(scenario, Network(), replace(geography, graph=graph)), name)
    for mode in map(scenario.mode, sorted((used | {"walk"}) - by_mode.keys())):
        if mode.factor and streets:
            links += _by_factor(streets, mode)
            if mode.name in used:
                notes.append(f"The table has no times by {mode.name}, which takes {mode.factor:g} times a car's.")
    return links, replace(geography, by_mode=by_mode, notes=(*geography.notes, *notes))
