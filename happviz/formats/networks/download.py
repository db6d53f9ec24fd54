"""Fetches a town's streets from OpenStreetMap, and keeps only a complete answer.

osmnx names the servers. The requests are our own, because it takes a partial answer for a whole one, retries without
end, drops access tags and turn restrictions, and can be steered only through settings that every thread shares.
"""

import gzip
import hashlib
import json
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from importlib.metadata import version
from pathlib import Path
from typing import Any

import platformdirs

from happviz.formats.files import check_size, write_file
from happviz.formats.networks.osm import DOWNLOADED
from happviz.formats.networks.osm_files import from_overpass
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.geography import KM_PER_DEGREE
from happviz.scenario.model import Network

MAX_DOWNLOAD_KM = 100  # across
DEADLINE_SECONDS = 180  # for everything
RETRY_SECONDS = (2, 5, 15, 30)  # the pauses after each "busy"
_BUSY = (429, 502, 503, 504)
_MARGIN_DEGREES = 0.005  # round a town, for the streets along its edge
_QUERY = (
    "[out:json][timeout:{seconds}];way[highway]({area})->.ways;"
    'way[waterway~"^(river|canal)$"]({area})->.rivers;'
    '(.ways;.rivers;node(w.ways);node(w.rivers);rel(bw.ways)[type~"^restriction"];);out body;'
)


class _Download:
    """One visitor's download. It runs in a thread, until it ends, is `stopped` or passes its deadline."""

    def __init__(self, what: str) -> None:
        self.what, self.stopped, self.began = what, threading.Event(), time.monotonic()

    @property
    def left(self) -> float:
        return self.began + DEADLINE_SECONDS - time.monotonic()

    def failure(self, cause: str, advice: str = "Try again later, or name a file.") -> InputError:
        return InputError(f"The streets of {self.what} cannot be downloaded: {cause}. {advice}")

    def check(self) -> None:
        if self.stopped.is_set() or self.left <= 0:
            raise self.failure(f"there was no full answer within {DEADLINE_SECONDS} s")

    def ask(self, method: str, url: str, **content: Any) -> Any:
        """The JSON that a server answers with."""
        import requests

        headers = {"User-Agent": f"happviz/{version('happviz')} (household activity patterns, for teaching)"}
        for pause in (*RETRY_SECONDS, None):
            self.check()
            body, limits = bytearray(), (10, max(0.1, self.left))
            try:
                with requests.request(method, url, headers=headers, timeout=limits, stream=True, **content) as answer:
                    for chunk in answer.iter_content(1 << 16) if answer.status_code == 200 else ():
                        self.check()
                        body += chunk
                        check_size(len(body), f"The download of {self.what}")
            except requests.exceptions.ChunkedEncodingError:
                raise self.failure("the answer was cut short") from None
            except requests.RequestException:
                self.check()
                raise self.failure("OpenStreetMap is out of reach", "Go online, or name a file.") from None
            if answer.status_code == 200:
                return json.loads(body)
            asked = answer.headers.get("Retry-After", "")
            if answer.status_code not in _BUSY or pause is None:
                break
            if (pause := max(pause, int(asked) if asked.isdecimal() else 0)) > self.left:
                break
            self.stopped.wait(pause)
        state = "is busy" if answer.status_code in _BUSY else "refused"
        raise self.failure(f"the server {state} (HTTP {answer.status_code})")

    def _area(self, network: Network, nominatim: str) -> str:
        """A box, or the outline of a town, as Overpass takes it."""
        import shapely

        if network.bbox:
            area = shapely.box(*network.bbox)
        else:
            search = {"q": network.place, "format": "json", "polygon_geojson": 1, "limit": 20}
            found = self.ask("GET", f"{nominatim.rstrip('/')}/search", params=search)
            outlines = [each["geojson"] for each in found if "Polygon" in each.get("geojson", {}).get("type", "")]
            if not outlines:
                raise InputError(f"No streets were found for {self.what}: no area has that name. Add the country.")
            area = shapely.geometry.shape(outlines[0])
        west, south, east, north = area.bounds
        if max(east - west, north - south) * KM_PER_DEGREE > MAX_DOWNLOAD_KM:
            raise LimitError(f"That area is over {MAX_DOWNLOAD_KM} km across. Name a town, or give a smaller bbox.")
        if network.bbox:
            return f"{south:.7f},{west:.7f},{north:.7f},{east:.7f}"
        outline = area.convex_hull.buffer(_MARGIN_DEGREES).simplify(_MARGIN_DEGREES / 2).exterior.coords
        return 'poly:"{}"'.format(" ".join(f"{y:.6f} {x:.6f}" for x, y in outline))

    def fetch(self, network: Network) -> bytes:
        """Overpass's answer, compressed."""
        from osmnx import settings

        overpass = os.environ.get("HAPPVIZ_OVERPASS_URL", settings.overpass_url).rstrip("/")
        try:
            area = self._area(network, os.environ.get("HAPPVIZ_NOMINATIM_URL", settings.nominatim_url))
            query = _QUERY.format(seconds=max(1, int(self.left) - 10), area=area)
            answer = self.ask("POST", f"{overpass}/interpreter", data={"data": query})
            if remark := answer.get("remark"):
                raise self.failure(f"the answer is partial ({str(remark)[:200]})", "Try again, or ask for less.")
            extract = from_overpass(answer)
        except (ValueError, LookupError, TypeError, AttributeError):
            raise self.failure("the answer is cut short, or is not a map") from None
        if not extract.ways:
            raise InputError(f"No streets were found for {self.what}.")
        if any(node not in extract.nodes for nodes, _ in extract.ways.values() for node in nodes):
            raise self.failure("the answer is partial (some streets lack their nodes)")
        return gzip.compress(json.dumps(answer, separators=(",", ":")).encode(), 3)


def download(network: Network, progress: Callable[[str], None] | None) -> Path:
    """The file of a place's or a box's streets, fetched once and then kept. If `progress` raises, fetching stops.

    Where that fails, a GraphML file that an earlier version kept will do.
    """
    what = f'"{network.place}"' if network.place else f"the box {list(network.bbox or ())}"
    folder = Path(os.environ.get("HAPPVIZ_CACHE") or platformdirs.user_cache_dir("happviz"))
    stem = hashlib.sha256(what.lower().encode()).hexdigest()[:20]
    if (saved := folder / f"{stem}{DOWNLOADED}").exists():
        return saved
    job, fetched = _Download(what), Future[bytes]()

    def run() -> None:
        try:
            fetched.set_result(job.fetch(network))
        except Exception as error:
            fetched.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        while True:
            if progress:
                progress(f"downloading the streets of {what}: {time.monotonic() - job.began:.0f} s")
            if wait([fetched], 0.25).done:
                break
            job.check()
        content = fetched.result()
    except InputError:
        if (older := folder / f"{stem}.graphml").exists():
            return older
        raise
    finally:
        job.stopped.set()
    write_file(saved, content)
    return saved
