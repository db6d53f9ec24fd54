"""Individual vehicles: from a trip table, from solved household plans, or generated."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.geography import RoadGraph
from happviz.scenario.model import CAR
from happviz.scenario.result import Result

MAX_VEHICLES = 10_000_000
_DECAY_MINUTES = 7  # of generated trips: each so many minutes farther, a destination is e times less likely
_ZONES_CHOSEN = 150


class Trips(NamedTuple):
    """One entry a vehicle, in order of departure. Trips that start and end on one node never reach a road."""

    origin: Any
    destination: Any
    seconds: Any
    intrazonal: int


def _trips(origin: Any, destination: Any, seconds: Any) -> Trips:
    moving = np.flatnonzero(origin != destination)
    order = moving[np.argsort(seconds[moving], kind="stable")]
    return Trips(
        origin[order].astype(np.int32), destination[order].astype(np.int32), seconds[order], len(origin) - len(order)
    )


def _check_count(count: float) -> None:
    if not count <= MAX_VEHICLES:
        raise LimitError(
            f"{count:,.0f} vehicles are over the limit of {MAX_VEHICLES:,}. Simulate a sample with --scale."
        )


def from_table(rows: Sequence[tuple[int, int, float]], minutes: float, scale: float, seed: int) -> Trips:
    """Whole vehicles that keep the table's total, leaving at random over the period."""
    table = np.array(rows, dtype=float).reshape(-1, 3)
    table = table[np.argsort(table[:, 0] == table[:, 1], kind="stable")]  # so that the total on the roads is kept too
    _check_count(table[:, 2].sum() * scale)
    counts = np.diff(np.floor(np.cumsum(table[:, 2] * scale) + 0.5), prepend=0).astype(np.int64)
    origin, destination = (np.repeat(table[:, column].astype(np.int32), counts) for column in (0, 1))
    return _trips(origin, destination, np.random.default_rng(seed).random(len(origin)) * minutes * 60)


def from_plans(result: Result, nodes: Mapping[str, int]) -> Trips:
    """A vehicle for each trip of each tour, leaving when it is planned to. The simulation routes it anew."""
    rows = [
        (nodes[legs[0].origin], nodes[legs[-1].destination], legs[0].start * result.scenario.step_seconds)
        for plan in result.households
        for tour in plan.tours
        for legs in tour.trips
        if legs[0].mode in (None, CAR)
    ]
    return _trips(*np.array(rows, dtype=np.int64).reshape(-1, 3).T)


def generated(graph: RoadGraph, count: int, minutes: float, seed: int) -> Trips:
    """A gravity model with zones of equal size: nearer destinations are likelier."""
    _check_count(count)
    random = np.random.default_rng(seed)
    zones = (
        np.array(sorted(set(graph.zones.values())))
        if graph.zones
        else random.permutation(graph.connected)[:_ZONES_CHOSEN]
    )
    if len(zones) < 2:
        raise InputError("Generating trips needs at least two zones that reach each other.")
    leaving, ends = random.multinomial(count, np.full(len(zones), 1 / len(zones))), []
    for zone, trips in zip(zones.tolist(), leaving, strict=True):
        pull = np.where(zones == zone, 0, np.exp(-graph.seconds_from(zone)[zones] / 60 / _DECAY_MINUTES) + 1e-300)
        ends.append(random.choice(zones, trips, p=pull / pull.sum()))
    return _trips(np.repeat(zones, leaving), np.concatenate(ends), random.random(count) * minutes * 60)
