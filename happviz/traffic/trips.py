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
    notes: tuple[str, ...] = ()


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


def _whole(origin: Any, destination: Any, trips: Any, random: np.random.Generator) -> Any:
    """Whole numbers of trips that keep the total, each origin's within one, and each destination's as nearly as can be.

    An origin's spare vehicles go to the destinations that rounding has left furthest behind so far.
    """
    counts = np.floor(trips + 1e-9).astype(np.int64)
    spare, behind = np.maximum(0, trips - counts), np.zeros(destination.max(initial=0) + 1)
    cells = np.flatnonzero(spare > 1e-9)
    cells = cells[np.argsort(origin[cells], kind="stable")]
    rows, owed = np.split(cells, np.flatnonzero(np.diff(origin[cells])) + 1), 0.5
    for row in (rows[index] for index in random.permutation(len(rows))):
        np.add.at(behind, destination[row], spare[row])
        owed += spare[row].sum()
        need = behind[destination[row]] + np.log(spare[row] / random.exponential(size=len(row))) / 4
        chosen = row[np.argsort(-need)[: int(owed + 1e-9)]]
        counts[chosen] += 1
        np.subtract.at(behind, destination[chosen], 1)
        owed -= len(chosen)
    return counts


def from_table(rows: Sequence[tuple[int, int, float]], minutes: float, scale: float, seed: int) -> Trips:
    """Whole vehicles that keep the table's totals, leaving at random over the period."""
    table = np.array(rows, dtype=float).reshape(-1, 3)
    table = table[np.argsort(table[:, 0] == table[:, 1], kind="stable")]
    _check_count(table[:, 2].sum() * scale)
    origin, destination, random = (
        table[:, 0].astype(np.int32),
        table[:, 1].astype(np.int32),
        np.random.default_rng([seed, 2]),
    )
    counts = np.zeros(len(table), np.int64)
    for part in (origin != destination, origin == destination):  # so that the total on the roads is kept too
        counts[part] = _whole(origin[part], destination[part], table[part, 2] * scale, random)
    seconds = np.random.default_rng(seed).random(counts.sum()) * minutes * 60
    return _trips(np.repeat(origin, counts), np.repeat(destination, counts), seconds)


def from_plans(result: Result, nodes: Mapping[str, int]) -> Trips:
    """A vehicle for each trip of each tour, leaving when it is planned to. The simulation routes it anew."""
    rows = [
        (nodes[legs[0].origin], nodes[legs[-1].destination], legs[0].start * result.scenario.step_seconds)
        for plan in result.households or result.partial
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
        if len(graph.zones) > 1
        else random.permutation(graph.connected)[:_ZONES_CHOSEN]
    )
    if len(zones) < 2:
        raise InputError("Generating trips needs at least two zones that reach each other.")
    leaving, ends = random.multinomial(count, np.full(len(zones), 1 / len(zones))), []
    for zone, trips in zip(zones[leaving > 0].tolist(), leaving[leaving > 0], strict=True):
        pull = np.where(zones == zone, 0, np.exp(-graph.seconds_from(zone)[zones] / 60 / _DECAY_MINUTES) + 1e-300)
        ends.append(random.choice(zones, trips, p=pull / pull.sum()))
    return _trips(np.repeat(zones, leaving), np.concatenate([zones[:0], *ends]), random.random(count) * minutes * 60)
