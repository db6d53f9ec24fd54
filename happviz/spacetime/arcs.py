"""The time-expanded network inside a prism: arcs (i, j, t, s) of Model 1 and (i, j, t, s, w, w') of Model 2."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from happviz.scenario.errors import LimitError
from happviz.scenario.model import Scenario
from happviz.spacetime.moves import Move
from happviz.spacetime.prism import Prism, Spot

MAX_ARCS = 400_000
_MAX_REPEATABLE = 6

Vertex = tuple[Spot, int]  # a spot at a step


class Arc(NamedTuple):
    """A travelling or service arc with its move, or a waiting arc without one."""

    tail: Vertex
    head: Vertex
    cost: float
    move: Move | None


class Network(NamedTuple):
    """A crew's arcs, the vertices where its tour may begin and end, and the task slots that its states keep."""

    prism: Prism
    slots: Sequence[int]
    arcs: list[Arc]
    starts: list[Vertex]
    ends: list[Vertex]


def model_slots(scenario: Scenario, prism: Prism) -> list[int]:
    """The slots that a 0-1 program keeps in its states.

    Passengers' tasks make it Model 2; with none it is Model 1. A driver's activity is added only when its window is
    wide enough to do it twice (the remark that closes section 3.2), since the relaxation is weak otherwise.
    """
    tasks = prism.crew.tasks
    repeatable = [
        slot
        for slot, task in enumerate(tasks)
        if task.own and task.start[1] - task.start[0] >= task.duration + 2 * scenario.access_time
    ]
    kept = repeatable if prism.tracks_own and len(repeatable) <= _MAX_REPEATABLE else []
    return [slot for slot, task in enumerate(tasks) if not task.own or slot in kept]


def steps_in(spans: Iterable[tuple[int, int]]) -> Iterable[int]:
    """The steps in any of some spans, each once."""
    done = -1
    for first, last in sorted(spans):
        yield from range(max(first, done + 1), last + 1)
        done = max(done, last)


def _cut(spot: Spot, slots: Sequence[int]) -> Spot:
    return Spot(spot.place, tuple([spot.state[slot] for slot in slots]), spot.under_way, spot.must_stop, spot.queue)


def spans_by_move(
    prism: Prism, slots: Sequence[int] = ()
) -> dict[tuple[Spot, Move | None, Spot], list[tuple[int, int]]]:
    """When each move (None: waiting) may begin inside a prism, with states cut down to `slots`.

    Keys are (from, move, to), and values are spans of steps that may overlap or be empty.
    """
    seen = {spot: _cut(spot, slots) for spot in prism.spans}
    begins: dict[tuple[Spot, Move | None, Spot], list[tuple[int, int]]] = {}
    for spot, (first, last) in prism.spans.items():
        begins.setdefault((seen[spot], None, seen[spot]), []).append((first, last - 1))
    for tail, move, head in prism.moves:
        span = max(move.first, prism.spans[tail][0]), min(move.last, prism.spans[head][1] - move.time)
        begins.setdefault((seen[tail], move, seen[head]), []).append(span)
    return begins


def expand(scenario: Scenario, prism: Prism, slots: Sequence[int], limit: int = MAX_ARCS) -> Network:
    """Every arc inside a prism, with states cut down to `slots`. Raises LimitError beyond `limit` arcs."""
    crew, waiting = prism.crew, scenario.waiting_cost
    arcs: list[Arc] = []
    for (tail, move, head), spans in spans_by_move(prism, slots).items():
        if move is None:
            cost = 0.0 if tail.under_way and tail.place == crew.home else waiting
            arcs += [Arc((tail, t), (head, t + 1), cost, None) for t in steps_in(spans)]
        else:
            for t in steps_in(spans):
                stay = max(0, move.not_before - t - move.time)
                arcs.append(Arc((tail, t), (head, t + move.time + stay), move.cost + stay * waiting, move))
        if len(arcs) > limit:
            raise LimitError(
                f"{crew.driver}'s network has over {limit:,} arcs. "
                "Narrow the windows, lengthen step_seconds, or use the dp engine."
            )
    first, last = prism.spans[prism.origin]
    starts = [(_cut(prism.origin, slots), t) for t in range(first, min(last, crew.depart[1] + crew.leave_time) + 1)]
    ends = [(spot, crew.home_by - crew.park_time) for spot in dict.fromkeys(_cut(end, slots) for end in prism.ends)]
    return Network(prism, slots, arcs, starts, ends)
