"""A town's outline from its name. osmnx asks Nominatim, with its pause of a second and its cache.

Its settings belong to the whole process, and its pause to one thread. So names are looked up one at a time, with the
settings put back afterwards. It would retry a busy server without end, so we take such an answer away from it.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from happviz.formats.networks.servers import Pause, Server, holding
from happviz.scenario.geography import KM_PER_DEGREE

AROUND_KM = 3  # each way from a town that has no outline
_ANSWER_SECONDS = 30
_one_at_a_time = threading.Lock()


class Town(NamedTuple):
    """The area that a name stands for, and the words that say which it is."""

    area: Any
    taken: str


@contextmanager
def _osmnx_settings(**wanted: object) -> Iterator[None]:
    from osmnx import settings

    before = {name: getattr(settings, name) for name in wanted}
    vars(settings).update(wanted)
    try:
        yield
    finally:
        vars(settings).update(before)


def find_town(name: str, address: str, server: Server, cache: Path, agent: str, pause: Pause) -> Town | None:
    """Nominatim's best match for a name, or None. Raises RefusedError, and whatever `requests` raises.

    A match that is only a point gets a box around it, and never gives way to a lesser match that has an outline.
    """
    import osmnx

    def check(answer: Any, **_: object) -> None:
        if answer.status_code != 200 and not answer.is_redirect:
            raise server.refusal(answer)

    with holding(_one_at_a_time, pause):
        server.wait_until_rested(pause)
        with _osmnx_settings(
            nominatim_url=address,
            cache_folder=cache,
            use_cache=True,
            http_user_agent=agent,
            requests_timeout=_ANSWER_SECONDS,
            requests_kwargs={**osmnx.settings.requests_kwargs, "hooks": {"response": check}},
        ):
            try:
                match = osmnx.geocode_to_gdf(name, which_result=1).iloc[0]
            except ValueError as error:
                if "returned 0 results" in str(error):
                    return None
                raise
    kind = str(match.get("addresstype") or match.get("type") or "").replace("_", " ")
    taken = f"{match.get('display_name', name)}{f' ({kind})' if kind else ''}"[:300]
    if "Polygon" in match.geometry.geom_type:
        return Town(match.geometry, taken)
    x, y, north = match["lon"], match["lat"], AROUND_KM / KM_PER_DEGREE
    east = north / math.cos(math.radians(y))
    around = (
        f"{taken}. It has no outline, so they reach {AROUND_KM} km each way from its centre; bbox sets another area"
    )
    return Town(shapely.box(x - east, y - north, x + east, y + north), around)
