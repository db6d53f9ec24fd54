"""Routes, places and potential path areas as map layers."""

from typing import Any

import numpy as np
import shapely

from happviz.analysis.reach import Reach
from happviz.formats.networks.layers import write_layers
from happviz.scenario.errors import InputError
from happviz.scenario.plan import Tour
from happviz.scenario.result import Result

_STAY_MINUTES = (0, 5, 10, 15, 30, 45, 60, 90, 120, 180, 240)


def _areas(area: Reach) -> list[dict[str, Any]]:
    xs, ys, minutes = area.grid(area.minutes)
    half, graph, rows = (xs[1] - xs[0]) / 2 * 1.0001, area.geography.graph, []
    for least in _STAY_MINUTES:
        j, i = np.nonzero(minutes >= least)
        if len(i):
            cells = shapely.union_all(shapely.box(xs[i] - half, ys[j] - half, xs[i] + half, ys[j] + half))
            rows.append(
                {
                    "after": area.after,
                    "before": area.before,
                    "minutes_at_least": least,
                    "geometry": shapely.transform(cells, graph.unplane),
                }
            )
    return rows


def map_layers(result: Result, suffix: str, area: Reach | None = None) -> bytes:
    """A .geojson or .gpkg file with the places, each trip along its streets, and an area by the time one could stay."""
    scenario, geography = result.scenario, result.scenario.geography
    if geography is None or not geography.graph.geographic:
        raise InputError("Map layers need a scenario on streets with a known position. Export .csv instead.")
    routes = []
    for plan in result.households:
        for name, payer in plan.payers.items():
            for legs in payer.trips:
                line = shapely.LineString(
                    np.concatenate([geography.path(leg.origin, leg.destination, leg.mode)[0] for leg in legs])
                )
                who: dict[str, Any] = {"household": plan.name}
                if isinstance(payer, Tour):
                    who |= {"driver": payer.driver, "vehicle": payer.vehicle}
                else:
                    who |= {"driver": legs[0].driver, "vehicle": legs[0].vehicle, "person": name, "mode": legs[0].mode}
                when = {"start": scenario.clock.time(legs[0].start), "end": scenario.clock.time(legs[-1].end)}
                routes.append({**who, "from": legs[0].origin, "to": legs[-1].destination, **when, "geometry": line})
    places = [
        {"name": name, "geometry": shapely.Point(geography.graph.xy[node])} for name, node in geography.nodes.items()
    ]
    return write_layers(
        {"routes": routes, "places": places, "areas": _areas(area) if area else []}, suffix, geography.graph.credit
    )
