"""One street as a link, whichever file it came from."""

import math
from typing import Any

import numpy as np

from happviz.formats.networks import road_tags
from happviz.formats.networks.builder import GraphBuilder
from happviz.scenario.geography import KM_PER_DEGREE

_MAJOR_SPEED = 45  # km/h


def metres_along(degrees: Any) -> float:
    """The length of a line of longitudes and latitudes."""
    steps = np.diff(degrees, axis=0)
    return (
        float(np.hypot(steps[:, 0] * math.cos(math.radians(degrees[0][1])), steps[:, 1]).sum()) * KM_PER_DEGREE * 1000
    )


class Street:
    """What a street's tags say, worked out once."""

    def __init__(self, tags: road_tags.Tags, speed_unit: float) -> None:
        usual_speed, lane_capacity = road_tags.typical(tags)
        limit = road_tags.speed_limit(tags, speed_unit)
        self.assumed = math.isnan(limit)
        self.speed = usual_speed / 3.6 if self.assumed else limit
        self.major = usual_speed >= _MAJOR_SPEED or not road_tags.road_types(tags)
        self.motorway = road_tags.is_motorway(tags)
        lanes = road_tags.amount(tags, "lanes")
        both = road_tags.values(tags, "oneway")[:1] not in (["yes"], ["true"], ["1"], ["-1"])
        self.lanes = max(1.0, lanes / (1 + both)) if lanes > 0 else 1.0
        self.capacity = self.lanes * lane_capacity if road_tags.road_types(tags) else math.nan

    def add(
        self,
        builder: GraphBuilder,
        ends: tuple[int, int],
        metres: float,
        two_way: bool,
        shape: Any,
        seconds: float = math.nan,
    ) -> None:
        """Add it between two nodes. Without `seconds`, its time follows from its length and speed."""
        if math.isnan(seconds):
            builder.counted["had no speed and got one by road type"] += self.assumed
            seconds = metres / self.speed
        builder.link(
            *ends,
            seconds,
            two_way=two_way,
            capacity=self.capacity,
            lane_metres=metres * self.lanes,
            shape=shape,
            major=self.major,
            metres=metres,
            motorway=self.motorway,
        )
