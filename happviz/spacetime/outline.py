"""A prism as a shape: when each place, road and door is within reach, whatever the state."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from happviz.scenario.model import Scenario
from happviz.spacetime.arcs import spans_by_move
from happviz.spacetime.person_prism import PersonPrism, Span
from happviz.spacetime.prism import Prism


class Band(NamedTuple):
    """The crossings of a road: the steps at which one may leave `tail`, and those at which one then reaches `head`."""

    tail: str
    head: str
    leaves: Span
    arrives: Span


class StopSpans(NamedTuple):
    """A stop that may leave its place's node at the steps `goes`, and be back on it at the steps `returns`."""

    activity: str
    place: str
    goes: Span
    returns: Span
    access: int

    @property
    def at_door(self) -> Span:
        """The first and the last step at the door."""
        return self.goes[0] + self.access, self.returns[1] - self.access


@dataclass
class Outline:
    """The places, roads (`bands`) and doors (`stops`) within reach.

    `phases` holds the span at each place, once for each state or set of duties done.
    """

    phases: list[dict[str, Span]] = field(default_factory=list)
    bands: list[Band] = field(default_factory=list)
    stops: list[StopSpans] = field(default_factory=list)

    def presence(self, place: str) -> list[Span]:
        """When one can be at a place."""
        return merged(phase[place] for phase in self.phases if place in phase)


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same steps, with spans that overlap joined and empty ones left out."""
    found: list[Span] = []
    for first, last in sorted(span for span in spans if span[0] <= span[1]):
        if found and first <= found[-1][1]:
            found[-1] = found[-1][0], max(last, found[-1][1])
        else:
            found.append((first, last))
    return found


def crew_outline(scenario: Scenario, prisms: Iterable[Prism]) -> Outline:
    """The outline of a driver's prisms under the paper's rules."""
    outline = Outline()
    for prism in prisms:
        phases: dict[object, dict[str, Span]] = {}
        for spot, span in prism.spans.items():
            phases.setdefault(spot._replace(place=""), {})[spot.place] = span
        outline.phases += phases.values()
        for (tail, move, _), spans in spans_by_move(prism).items():
            if move is None:
                continue
            for first, last in merged(spans):
                ends = max(first + move.time, move.not_before), max(last + move.time, move.not_before)
                if move.task:
                    outline.stops.append(
                        StopSpans(move.task.activity, move.head, (first, last), ends, scenario.access_time)
                    )
                else:
                    outline.bands.append(Band(tail.place, move.head, (first, last), ends))
    return outline


def person_outline(prism: PersonPrism) -> Outline:
    """The outline of a person's prism. A timetabled link is one band, from its first departure to its last."""
    outline = Outline([spans for phase in prism.phases if (spans := phase.spans)])
    for spans in outline.phases:
        crossings: dict[tuple[str, str], list[Span]] = {}
        for hop in (hop for place in spans for hop in prism.hops[place] if hop.head in spans):
            first, last = max(hop.first, spans[hop.tail][0]), min(hop.last, spans[hop.head][1] - hop.time)
            if first <= last:
                crossings.setdefault((hop.tail, hop.head), []).extend((step, step + hop.time) for step in (first, last))
        for (tail, head), steps in crossings.items():
            leaves, arrives = zip(*steps, strict=True)
            outline.bands.append(Band(tail, head, (min(leaves), max(leaves)), (min(arrives), max(arrives))))
    for (activity, times), (first, last) in prism.begins:
        returns = times.back(first), times.back(last)
        outline.stops.append(StopSpans(activity.name, activity.at, (first, last), returns, times.access))
    return outline
