"""Fetches a town's streets from OpenStreetMap, once for all who ask, and keeps only a complete answer.

osmnx finds the town, and names the servers. The query to Overpass is our own, because osmnx takes a partial answer for
a whole one, retries without end, and drops access tags and turn restrictions.
"""

import gzip
import hashlib
import json
import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from happviz.formats.files import check_size, write_file
from happviz.formats.networks.geocoding import find_town
from happviz.formats.networks.osm import DOWNLOADED
from happviz.formats.networks.osm_files import NOTE, from_overpass
from happviz.formats.networks.servers import RefusedError, server_at
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.geography import KM_PER_DEGREE
from happviz.scenario.model import Network

T = TypeVar("T")
MAX_DOWNLOAD_KM = 100  # across
DEADLINE_SECONDS = 180  # for everything
RETRY_SECONDS = (2, 5, 15, 30)  # the pauses after each "busy". After a 429, the server's rest is longer
_BUSY = (429, 502, 503, 504)
_MARGIN_DEGREES = 0.005  # round a town, for the streets along its edge
_WALKED = ("highway", "railway=platform", "public_transport=platform", "man_made=pier")


def _query(area: str, seconds: int) -> str:
    """Asks for the ways that can be travelled, the relations that join or restrict them, and the edges of water."""
    ways = "".join(f"way[{tag}]({area});" for tag in (*_WALKED, "route=ferry"))
    groups = "".join(f"rel[type=multipolygon][{tag}]({area});" for tag in _WALKED) + f"rel[route=ferry]({area});"
    water = f'way[waterway~"^(river|canal)$"]({area});way[natural~"^(coastline|water)$"]({area});'
    return (
        f"[out:json][timeout:{seconds}];({ways})->.ways;({groups})->.groups;rel[natural=water]({area})->.lakes;"
        f"(.ways;way(r.groups);way(r.lakes)({area});{water})->.lines;"
        '(.lines;node(w.lines);.groups;.lakes;rel(bw.ways)[type~"^restriction"];);out body;'
    )


def _check_width(area: Any) -> None:
    west, south, east, north = area.bounds
    widest = 0 if south < 0 < north else min(abs(south), abs(north))
    if max((east - west) * math.cos(math.radians(widest)), north - south) * KM_PER_DEGREE > MAX_DOWNLOAD_KM:
        raise LimitError(f"That area is over {MAX_DOWNLOAD_KM} km across. Name a town, or give a smaller bbox.")


class _Download:
    """A download and the number of its `visitors`. It runs in a thread, until it ends, is `stopped` or is overdue."""

    def __init__(self, what: str, saved: Path) -> None:
        self.what, self.saved, self.visitors = what, saved, 0
        self.stopped, self.done, self.began = threading.Event(), Future[None](), time.monotonic()
        self._agent = f"happviz/{version('happviz')} (household activity patterns, for teaching)"

    @property
    def left(self) -> float:
        return self.began + DEADLINE_SECONDS - time.monotonic()

    def failure(self, cause: str, advice: str = "Try again later, or name a file.") -> InputError:
        return InputError(f"The streets of {self.what} cannot be downloaded: {cause}. {advice}")

    def check(self) -> None:
        if self.stopped.is_set() or self.left <= 0:
            raise self.failure(f"there was no full answer within {DEADLINE_SECONDS} s")

    def _pause(self, seconds: float) -> None:
        if seconds > max(0, self.left):
            raise self.failure(f"the server is busy for another {seconds:.0f} s")
        self.stopped.wait(seconds)
        self.check()

    def _with_retries(self, ask: Callable[[], T]) -> T:
        """What a request gives, once the server is not busy."""
        import requests

        pauses = list(RETRY_SECONDS)
        while True:
            self.check()
            try:
                return ask()
            except RefusedError as error:
                if error.status not in _BUSY or not pauses:
                    state = "is busy" if error.status in _BUSY else "refused"
                    raise self.failure(f"the server {state} (HTTP {error.status})") from None
                self._pause(pauses.pop(0))
            except requests.exceptions.ChunkedEncodingError:
                raise self.failure("the answer was cut short") from None
            except requests.RequestException:
                self.check()
                raise self.failure("OpenStreetMap is out of reach", "Go online, or name a file.") from None

    def _ask_overpass(self, address: str, area: str) -> Any:
        """The JSON of the streets in an area, asked for in a slot that is free."""
        import requests

        server, headers, body = server_at(address), {"User-Agent": self._agent}, bytearray()

        def status() -> str:
            with suppress(requests.ReadTimeout, requests.ConnectionError):  # the query will tell what is wrong
                answer = requests.get(f"{address}/status", headers=headers, timeout=10)
                if answer.status_code == 429:
                    raise server.refusal(answer)
                return answer.text
            return ""

        with server.slot(status, self._pause):
            self.check()
            query, limits = {"data": _query(area, max(1, int(self.left) - 10))}, (10, max(0.1, self.left))
            with requests.post(f"{address}/interpreter", query, headers=headers, timeout=limits, stream=True) as answer:
                if answer.status_code != 200:
                    raise server.refusal(answer)
                for chunk in answer.iter_content(1 << 16):
                    self.check()
                    body += chunk
                    check_size(len(body), f"The download of {self.what}")
        return json.loads(body)

    def _area(self, network: Network, nominatim: str) -> tuple[str, str]:
        """A box or the outline of a town, as Overpass takes it, and a note on which town that is."""
        import shapely

        if network.bbox:
            _check_width(shapely.box(*network.bbox))
            west, south, east, north = network.bbox
            return f"{south:.7f},{west:.7f},{north:.7f},{east:.7f}", ""
        name, server, cache = str(network.place), server_at(nominatim), self.saved.parent / "nominatim"
        town = self._with_retries(lambda: find_town(name, nominatim, server, cache, self._agent, self._pause))
        if town is None:
            raise InputError(f"No streets were found for {self.what}: no place has that name. Add the country.")
        try:
            _check_width(town.area)
        except LimitError as error:
            raise LimitError(f"{self.what} was taken as {town.taken}. {error}") from None
        outline = town.area.convex_hull.buffer(_MARGIN_DEGREES).simplify(_MARGIN_DEGREES / 2).exterior.coords
        points = " ".join(f"{y:.6f} {x:.6f}" for x, y in outline)
        return f'poly:"{points}"', f"{self.what} was taken as {town.taken}."

    def _fetch(self, network: Network) -> bytes:
        """Overpass's answer, compressed."""
        from osmnx import settings

        overpass = os.environ.get("HAPPVIZ_OVERPASS_URL", settings.overpass_url).rstrip("/")
        try:
            area, note = self._area(network, os.environ.get("HAPPVIZ_NOMINATIM_URL", settings.nominatim_url))
            answer = self._with_retries(lambda: self._ask_overpass(overpass, area))
            if remark := answer.get("remark"):
                raise self.failure(f"the answer is partial ({str(remark)[:200]})", "Try again, or ask for less.")
            extract = from_overpass(answer)
        except (ValueError, LookupError, TypeError, AttributeError):
            raise self.failure("the answer is cut short, or is not a map") from None
        except OSError as error:
            raise self.failure(f"{self.saved.parent} cannot be used ({error.strerror})", "Set HAPPVIZ_CACHE.") from None
        if not extract.ways:
            raise InputError(f"No streets were found for {self.what}. {note}".strip())
        if any(node not in extract.nodes for nodes, _ in extract.ways.values() for node in nodes):
            raise self.failure("the answer is partial (some streets lack their nodes)")
        return gzip.compress(json.dumps(answer | {NOTE: note}, separators=(",", ":")).encode(), 3)

    def run(self, network: Network) -> None:
        """Fetch the streets and save them. `done` gets the outcome."""
        try:
            write_file(self.saved, self._fetch(network))
            self.done.set_result(None)
        except Exception as error:
            self.done.set_exception(error)


_under_way: dict[Path, _Download] = {}
_joining = threading.Lock()


def _join(what: str, saved: Path, network: Network) -> _Download | None:
    """The download into a file, begun now unless it is under way; None if the file is there."""
    with _joining:
        if saved.exists():
            return None
        if (job := _under_way.get(saved)) is None or job.done.done():
            job = _under_way[saved] = _Download(what, saved)
            threading.Thread(target=job.run, args=(network,), daemon=True).start()
        job.visitors += 1
        return job


def _leave(job: _Download) -> None:
    """The last visitor to leave a download stops it."""
    with _joining:
        job.visitors -= 1
        if not job.visitors:
            job.stopped.set()
            if _under_way.get(job.saved) is job:
                del _under_way[job.saved]


def download(network: Network, progress: Callable[[str], None] | None) -> Path:
    """The file of a place's or a box's streets, fetched once and then kept. If `progress` raises, the wait ends.

    Where fetching fails, a GraphML file that an earlier version kept will do.
    """
    what = f'"{network.place}"' if network.place else f"the box {list(network.bbox or ())}"
    folder = Path(os.environ.get("HAPPVIZ_CACHE") or platformdirs.user_cache_dir("happviz"))
    stem = hashlib.sha256(what.lower().encode()).hexdigest()[:20]
    if (job := _join(what, saved := folder / f"{stem}{DOWNLOADED}", network)) is None:
        return saved
    try:
        while True:
            if progress:
                progress(f"downloading the streets of {what}: {time.monotonic() - job.began:.0f} s")
            if wait([job.done], 0.25).done:
                break
            job.check()
        job.done.result()
    except InputError:
        if (older := folder / f"{stem}.graphml").exists():
            return older
        raise
    finally:
        _leave(job)
    return saved
