"""Builds a scenario whose roads come from a network: reads it, finds the places on it, and makes the links."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from happviz.formats.networks.readers import read_network
from happviz.formats.samples import shipped
from happviz.scenario.edit import replaced
from happviz.scenario.errors import InputError, Problem
from happviz.scenario.fields import plain_id
from happviz.scenario.geography import Geography, RoadGraph
from happviz.scenario.model import Network, Node, Scenario
from happviz.scenario.validate import parse

Located = dict[str, tuple[float, float]]
ANY_NODE = "(any node)"  # as the home of a household that only stands in for others to come


def is_shipped(name: str) -> bool:
    """Whether a file name is that of a file in `sample_data`."""
    return name in {path.name for path in shipped("sample_data").iterdir()}


@dataclass(frozen=True)
class Resolver:
    """Files are looked for in `folder`. Without one, as for an upload, only shipped files are read."""

    folder: Path | None = None
    graph: Any = None  # a networkx graph or a RoadGraph, in place of a file
    progress: Callable[[str], None] | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)  # keys that replace those of the network table

    def __call__(self, document: Mapping[str, Any]) -> Scenario:
        """Validate a document, and give it its links if it names a network."""
        if self.settings and isinstance(network := document.get("network"), Mapping):
            changed = {key: value for key, value in {**network, **self.settings}.items() if value is not None}
            document = {**document, "network": changed}
        return parse({"network": {}, **document} if self.graph is not None else document, self._attach)

    def _find(self, key: str, name: str) -> tuple[Path, str]:
        """A file, and how the scenario keeps its name: bare if it is shipped, else in full."""
        if self.folder is not None:
            path = (self.folder / name).resolve()
            if path.parent != shipped("sample_data") and (path.exists() or not is_shipped(name)):
                return path, str(path)
            name = path.name
        if not is_shipped(name):
            raise InputError(
                f'{key} = "{name}" cannot be read: an uploaded or edited scenario may only name a shipped sample. '
                "Run happviz convert with --embed-network first."
            )
        return shipped("sample_data") / name, name

    def _reader(self, network: Network) -> tuple[Callable[[str], RoadGraph], Network]:
        """A function from a mode to its ways."""
        if sum(source is not None for source in (network.file, network.place, network.bbox, self.graph)) != 1:
            raise InputError("give exactly one of file, place and bbox.")
        if isinstance(self.graph, RoadGraph):
            return lambda _: self.graph.uncut or self.graph, network
        if self.graph is not None:
            from happviz.formats.networks.graphml import from_networkx

            return cache(lambda mode: from_networkx(self.graph, network, mode=mode)), network
        if network.file:
            path, name = self._find("file", network.file)
            return partial(read_network, path, network), network.model_copy(update={"file": name})
        from happviz.formats.networks.download import download

        return partial(read_network, download(network, self.progress), network), network

    def _located(self, scenario: Scenario, graph: RoadGraph, network: Network) -> tuple[Located, Network]:
        """The places that have coordinates, from the nodes table and the layer of places."""
        located = _in_graph_coordinates(scenario.nodes, graph, network)
        if not network.places:
            return located, network
        from happviz.formats.networks.layers import read_places

        path, name = self._find("places", network.places)
        if not graph.geographic:
            raise InputError(f"the places of {path.name} cannot be found: the network is not on a map. Set its crs.")
        features: dict[str, int] = {}
        for number, place in enumerate(read_places(path, network), 1):
            if (called := place["name"]) in features:
                raise InputError(
                    f'{path.name}: features {features[called]} and {number} are both called "{called}". Rename one.'
                )
            if called in located:
                raise InputError(f'{path.name}, feature {number}: "{called}" is in the nodes table too. Keep one.')
            located[called], features[called] = (place["x"], place["y"]), number
        return located, network.model_copy(update={"places": name})

    def _attach(self, scenario: Scenario) -> Scenario:
        """The scenario with the links of its network added, and its places found on it."""
        from happviz.formats.networks.mode_links import (
            Paths,
            keeps_off_the_roads,
            main_graph,
            mode_links,
            nodes_off_the_roads,
        )
        from happviz.formats.networks.rounding import check_trip_places, distortion_note, graph_links, trip_links
        from happviz.formats.networks.snapping import snap

        has_modes = scenario.rule_set.has_modes
        try:
            if scenario.network is None or not all(link.mode for link in scenario.links):
                also = " Only lines, and links with a mode, may stand beside it." if has_modes else ""
                raise InputError(f"give either links or a network, not both.{also}")
            read, network = self._reader(scenario.network)
            whole, by_trip = main_graph(scenario, read), network.rounding == "trip"
            if scenario.households and scenario.households[0].home == ANY_NODE:
                scenario = replaced(scenario, ("households", 0, "home"), whole.names[0])
            located, network = self._located(scenario, whole, network)
            unlocated = [name for name in _place_names(scenario) if name not in located]
            located |= nodes_off_the_roads(scenario, read, whole, unlocated)
            named = _named_nodes(scenario, whole, located)
            if by_trip:
                check_trip_places(len(located) + len(named))
            graph, nodes, notes = snap(whole, located, named.values())
        except InputError as error:
            raise InputError(
                Problem(f"network: {p.message.removeprefix('network: ')}", ("network",)) for p in error.problems
            ) from None
        nodes = nodes | named
        notes += _turn_notes(graph, nodes, by_trip)
        if by_trip and keeps_off_the_roads(scenario, whole):
            notes = ()
        if not by_trip:
            notes += distortion_note(scenario, graph, nodes.values())
            taken = set(nodes.values())
            nodes |= {
                name if name not in nodes else f"node {name}": i for i, name in enumerate(graph.names) if i not in taken
            }

        geography = Geography(graph, nodes, by_trip, (*graph.notes, *notes), network.rush_hour, len(scenario.links))
        rounding = trip_links if by_trip else graph_links
        if has_modes:
            links, geography = mode_links(scenario, network, geography, rounding, Paths(read, whole, located, named))
        else:
            links = rounding(scenario, network, geography)
        attached = scenario.model_copy(update={"links": (*scenario.links, *links), "network": network}).on(geography)
        return attached if self.graph is None else self_contained(attached).on(geography)


def _in_graph_coordinates(nodes: tuple[Node, ...], graph: RoadGraph, network: Network) -> Located:
    located = {node.name: (node.x, node.y) for node in nodes if node.x is not None and node.y is not None}
    if located and network.crs and graph.geographic:
        from happviz.formats.networks.builder import to_degrees

        return dict(
            zip(located, map(tuple, to_degrees(list(located.values()), network.crs, "crs").tolist()), strict=True)
        )
    return located


def _listed_places(scenario: Scenario) -> list[str]:
    """The places in the tables of nodes, links and lines."""
    ends = [end for link in scenario.links for end in (link.origin, link.destination)]
    return [*(node.name for node in scenario.nodes), *ends, *(stop for line in scenario.lines for stop in line.stops)]


def _place_names(scenario: Scenario) -> list[str]:
    """Those, and the places that households name."""
    names = _listed_places(scenario)
    for household in scenario.households:
        names += [household.home, *(v.home or household.home for v in household.vehicles)]
        names += [place for activity in household.activities for place in (activity.at, activity.pickup_at) if place]
    return names


def _named_nodes(scenario: Scenario, graph: RoadGraph, located: Located) -> dict[str, int]:
    """The node of each place that has no coordinates: the one of that name."""
    wanted = _place_names(scenario)
    ids = {name: name if name in graph.index else plain_id(name) for name in wanted if name not in located}
    nodes = {name: graph.index[id_] for name, id_ in ids.items() if id_ in graph.index}
    for name in _listed_places(scenario):
        if name not in nodes and name not in located:
            raise InputError(f'place "{name}" is not a node of the network. Give it an x and a y.')
    return nodes


def _turn_notes(graph: RoadGraph, nodes: Mapping[str, int], by_trip: bool) -> tuple[str, ...]:
    """Where banned turns can still be made."""
    if graph.bans and not by_trip:
        return ('Turn restrictions are not followed with rounding = "link". They are with rounding = "trip".',)
    junctions = {int(graph.head[link]) for ban in graph.bans for link in ban[:-1]}
    return tuple(
        f'The place "{place}" lies at a restricted turn. A car that passes by way of it may leave in any direction.'
        for place, node in nodes.items()
        if node in junctions
    )


def self_contained(scenario: Scenario) -> Scenario:
    """The same scenario with its links written out, so that it needs no other file."""
    if scenario.network is None or (geography := scenario.geography) is None:
        return scenario
    graph, zones = geography.graph, scenario.zones
    points = graph.plane(graph.xy[list(geography.nodes.values())]).round(4).tolist()
    nodes = tuple(
        Node(name=name, through=name not in zones, **({} if math.isnan(x + y) else {"x": x, "y": y}))
        for name, (x, y) in zip(geography.nodes, points, strict=True)
    )
    credit = f" Streets {graph.credit}." if graph.credit and graph.credit not in scenario.description else ""
    return scenario.model_copy(
        update={"network": None, "nodes": nodes, "description": (scenario.description + credit).strip()}
    ).on(None)


def portable(scenario: Scenario) -> Scenario:
    """A scenario that opens on any machine: as it is if it names only shipped files, else self-contained."""
    network = scenario.network
    anywhere = network is None or (
        network.file and all(is_shipped(name) for name in (network.file, network.places) if name)
    )
    return scenario if anywhere else self_contained(scenario)
