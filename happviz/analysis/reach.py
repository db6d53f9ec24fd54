"""The potential path area: where one could stop between two fixed activities, and for how long."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from happviz.scenario.activity_times import door_times
from happviz.scenario.errors import InputError, suggest
from happviz.scenario.geography import Geography, RoadGraph
from happviz.scenario.model import Scenario

HOME = "(home)"
_CELLS_ACROSS = 110


def on_grid(graph: RoadGraph, values: Any, counted: Any, pick: Any, across: int) -> tuple[Any, Any, Any]:
    """Cell centres x and y, and the `pick` of the values of the `counted` nodes in each cell (NaN with none)."""
    points = graph.plane(graph.xy)
    low, size = np.nanmin(points, axis=0), np.ptp(points[np.isfinite(points[:, 0])], axis=0)
    cell = max(size.max() / across, 1.6 * math.sqrt(size.prod() / len(points))) or 1.0
    inside = counted & np.isfinite(points[:, 0])
    columns, rows = ((points[inside] - low) // cell).astype(int).T
    cells = np.full((size[::-1] // cell).astype(int) + 2, np.nan)
    pick.at(cells, (rows, columns), values[inside])
    return low[0] + cell * (np.arange(cells.shape[1]) + 0.5), low[1] + cell * (np.arange(cells.shape[0]) + 0.5), cells


@dataclass(frozen=True, eq=False)
class Reach:
    """For each node of the streets, the earliest step at its door and the latest at which one must leave."""

    scenario: Scenario
    geography: Geography
    after: str
    before: str
    ends: tuple[tuple[str, int], tuple[str, int]]  # the place and step of leaving, and of being due
    earliest: Any
    latest: Any

    @property
    def minutes(self) -> Any:
        """How long one could stay at each node; negative where it is out of reach."""
        return (self.latest - self.earliest) * self.scenario.step_seconds / 60

    def grid(self, values: Any, pick: Any = np.fmax, across: int = _CELLS_ACROSS) -> tuple[Any, Any, Any]:
        """The values of the nodes in reach, `on_grid`."""
        return on_grid(self.geography.graph, values, self.minutes >= 0, pick, across)

    def candidates(self) -> list[dict[str, object]]:
        """Each named place, longest stay first."""
        named = (
            [node.name for node in self.scenario.nodes] if not self.geography.by_trip else list(self.geography.nodes)
        )
        minutes = self.minutes
        stays = sorted(((float(minutes[self.geography.nodes[name]]), name) for name in named), reverse=True)
        return [
            {
                "place": name,
                "within reach": "yes" if stay >= 0 else "no",
                "minutes there": int(stay) if stay >= 0 else "",
            }
            for stay, name in stays
        ]


def anchors(scenario: Scenario) -> list[str]:
    """What a gap may lie between: home, and the first household's activities by their earliest start."""
    activities = sorted(scenario.households[0].activities, key=lambda activity: scenario.window(activity.start))
    return [HOME, *(activity.name for activity in activities)]


def _gap(scenario: Scenario, after: str, before: str) -> tuple[tuple[str, int], tuple[str, int]]:
    """The place and first step of leaving `after`, and the place and last step of reaching `before`."""
    household, access = scenario.households[0], scenario.access_time
    named = {activity.name: activity for activity in household.activities}
    for name in (after, before):
        if name != HOME and name not in named:
            raise InputError(f'No activity is called "{name}".{suggest(name, anchors(scenario))}')
    drivers = [person for person in household.people if person.drives]
    leaving = household.home, min((scenario.window(person.depart)[0] for person in drivers), default=0)
    due = (
        household.home,
        max((scenario.window((0, p.home_by or scenario.horizon))[1] for p in drivers), default=scenario.horizon),
    )
    if first := named.get(after):
        leaving = first.pickup_at or first.at, door_times(scenario, first).first_over + access
    if second := named.get(before):
        due = second.at, door_times(scenario, second).last_begin - access
    return leaving, due


def reach(scenario: Scenario, after: str, before: str) -> Reach:
    """From the earliest end of one activity to the latest start of another, by car. Either may be `HOME`."""
    if (geography := scenario.geography) is None or not geography.graph.located:
        raise InputError("This needs a scenario on a network with coordinates, such as the sample city.")
    (origin, leave), (destination, due) = ends = _gap(scenario, after, before)
    graph, step = geography.graph, scenario.step_seconds
    out, back = (
        graph.seconds_from(geography.nodes[origin]),
        graph.seconds_from(geography.nodes[destination], inward=True),
    )
    changes = sorted(dict([(0, 1.0), *geography.factors]).items())
    earliest, latest = np.full(len(out), np.inf), np.full(len(out), -np.inf)
    for (first, factor), (until, _) in zip(changes, [*changes[1:], (math.inf, 0)], strict=True):
        going, coming = (np.ceil(seconds * factor / step - 1e-6) for seconds in (out, back))
        if leave < until:
            earliest = np.minimum(earliest, max(leave, first) + going)
        setting_off = np.minimum(due - coming, until - 1)
        latest = np.maximum(latest, np.where(setting_off >= first, setting_off, -np.inf))
    return Reach(
        scenario, geography, after, before, ends, earliest + scenario.access_time, latest - scenario.access_time
    )
