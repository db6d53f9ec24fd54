"""The links of each mode on an imported network. Walking and cycling go by length, and not by a car's time."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from happviz.formats.networks.snapping import Snapped
from happviz.scenario.geography import Geography
from happviz.scenario.model import CAR, Link, Mode, Network, Scenario

Rounding = Callable[[Scenario, Network, Geography], list[Link]]


def _used(scenario: Scenario) -> set[str]:
    names = {mode for h in scenario.households for person in h.people for mode in person.modes}
    return (names | {vehicle.mode for household in scenario.households for vehicle in household.vehicles}) - {CAR}


def mode_links(
    scenario: Scenario,
    network: Network,
    geography: Geography,
    rounding: Rounding,
    paths: Callable[[Mode], Snapped | None],
) -> tuple[list[Link], Geography]:
    """Every link, each for one mode, and the geography with the streets of each mode.

    `paths` gives the ways of a mode that has its own, such as footways, with the places on them.
    """
    graph, streets = geography.graph, rounding(scenario, network, geography)
    if np.isnan(graph.metres).any():
        note = "The network gives no lengths, so walking and cycling take their factor times a car's time."
        return streets, replace(geography, notes=(*geography.notes, note))
    links, by_mode, mode_nodes, notes = [link.model_copy(update={"mode": CAR}) for link in streets], {}, {}, []
    used = _used(scenario)
    for mode in map(scenario.mode, sorted(used | {"walk"})):  # a repair may offer walking
        if mode.speed:
            if found := paths(mode):
                by_mode[mode.name], mode_nodes[mode.name] = found.graph, found.nodes
                notes += [
                    f"By {mode.name}: {note}"
                    for note in found.notes
                    if note not in geography.notes and mode.name in used
                ]
            else:
                by_mode[mode.name] = graph.at_speed(mode.speed, both_ways=mode.name == "walk")
                why = 'rounding = "link" reads' if graph.has_paths and not geography.by_trip else "the network has"
                note = f"Walking and cycling follow the roads for cars: {why} no footways or cycleways."
                if mode.name in used:
                    notes.append(note)
            ground = replace(geography, graph=by_mode[mode.name], nodes=mode_nodes.get(mode.name, geography.nodes))
            own = rounding(scenario, Network(), ground)
            links += [link.model_copy(update={"mode": mode.name}) for link in own]
        elif mode.factor:
            factor, plain = Fraction(str(mode.factor)), {"mode": mode.name, "times": (), "capacity": None}
            links += [link.model_copy(update=plain | {"time": math.ceil(factor * link.time)}) for link in streets]
    ignored = [mode.name for mode in scenario.modes if mode.factor and mode.name in by_mode]
    notes += [f"On imported streets {name} goes by its speed, so its factor does not apply." for name in ignored]
    return links, replace(
        geography, by_mode=by_mode, mode_nodes=mode_nodes, notes=(*geography.notes, *dict.fromkeys(notes))
    )
