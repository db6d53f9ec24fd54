"""The links of each mode on an imported network. Walking and cycling go by length, and not by a car's time."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from happviz.scenario.geography import Geography
from happviz.scenario.model import CAR, Link, Mode, Network, Scenario

Rounding = Callable[[Scenario, Network, Geography], list[Link]]


def _modes(scenario: Scenario) -> list[Mode]:
    """Those that someone uses, and walking, which a repair may offer."""
    names = {"walk"} | {mode for h in scenario.households for person in h.people for mode in person.modes}
    names |= {vehicle.mode for household in scenario.households for vehicle in household.vehicles}
    return [scenario.mode(name) for name in sorted(names - {CAR})]


def mode_links(
    scenario: Scenario, network: Network, geography: Geography, rounding: Rounding
) -> tuple[list[Link], Geography]:
    """Every link, each for one mode, and the geography with the streets of each mode."""
    graph, streets = geography.graph, rounding(scenario, network, geography)
    if np.isnan(graph.metres).any():
        note = "The network gives no lengths, so walking and cycling take their factor times a car's time."
        return streets, replace(geography, notes=(*geography.notes, note))
    links, by_mode = [link.model_copy(update={"mode": CAR}) for link in streets], {}
    for mode in _modes(scenario):
        if mode.speed:
            by_mode[mode.name] = graph.at_speed(mode.speed, both_ways=mode.name == "walk")
            own = rounding(scenario, Network(), replace(geography, graph=by_mode[mode.name]))
            links += [link.model_copy(update={"mode": mode.name}) for link in own]
        elif mode.factor:
            factor, plain = Fraction(str(mode.factor)), {"mode": mode.name, "times": (), "capacity": None}
            links += [link.model_copy(update=plain | {"time": math.ceil(factor * link.time)}) for link in streets]
    ignored = [mode.name for mode in scenario.modes if mode.factor and mode.name in by_mode]
    notes = [f"On imported streets {name} goes by its speed, so its factor does not apply." for name in ignored]
    return links, replace(geography, by_mode=by_mode, notes=(*geography.notes, *notes))
