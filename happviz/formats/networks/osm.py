"""Streets from OpenStreetMap through osmnx: an XML extract, or a download by place name or bounding box."""

import hashlib
import io
import os
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import osmnx as ox
import platformdirs

from happviz.formats.files import read_xml
from happviz.formats.networks import road_tags
from happviz.formats.networks.graphml import from_networkx
from happviz.scenario.errors import InputError, LimitError
from happviz.scenario.geography import KM_PER_DEGREE, RoadGraph
from happviz.scenario.model import Network

MAX_DOWNLOAD_KM = 100  # across
_downloading = threading.Lock()  # osmnx's settings are global


def read_osm(path: Path, network: Network) -> RoadGraph:
    """The drivable roads of an extract. osmnx would keep footways and buildings, and fail on ways cut at its edge."""
    try:
        root = ElementTree.parse(io.BytesIO(read_xml(path))).getroot()
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{path.name} is not valid OpenStreetMap XML: {error}.") from None
    nodes = {node.get("id"): node for node in root.iter("node") if node.get("action") != "delete"}
    ways: list[ElementTree.Element] = []
    for way in root.iter("way"):
        tags = {tag.get("k", ""): tag.get("v") for tag in way.iter("tag")}
        if "highway" not in tags or not road_tags.drivable(tags) or way.get("action") == "delete":
            continue
        runs: list[list[ElementTree.Element]] = [[]]
        for reference in way.iter("nd"):
            if reference.get("ref") in nodes:
                runs[-1].append(reference)
            else:
                runs.append([])
        for run in (run for run in runs if len(run) > 1):
            ways.append(ElementTree.Element("way", id=str(len(ways) + 1)))
            ways[-1].extend([*run, *way.iter("tag")])
            if "oneway" not in tags and road_tags.direction(tags):
                ElementTree.SubElement(ways[-1], "tag", k="oneway", v="yes")
    if not ways:
        raise InputError(f"{path.name} holds no road that a car may use.")
    clean = ElementTree.Element("osm", version="0.6")
    clean.extend(
        [*(nodes[ref] for ref in dict.fromkeys(nd.get("ref") for way in ways for nd in way.iter("nd"))), *ways]
    )
    with tempfile.TemporaryDirectory() as folder:
        ElementTree.ElementTree(clean).write(file := Path(folder, "roads.osm"), encoding="utf-8")
        try:
            graph = ox.graph_from_xml(file, simplify=False, retain_all=True)
        except (ValueError, KeyError) as error:
            raise InputError(f"{path.name} is not valid OpenStreetMap XML: {error}.") from None
    return from_networkx(graph, network, path.name)


def _cache_folder() -> Path:
    return Path(os.environ.get("HAPPVIZ_CACHE") or platformdirs.user_cache_dir("happviz"))


def _fetch(network: Network, saved: Path) -> None:
    ox.settings.use_cache, ox.settings.doh_url_template, ox.settings.requests_timeout = False, None, 120
    ox.settings.overpass_rate_limit = False  # its check waits a minute when offline; a busy server is still retried
    ox.settings.overpass_url = os.environ.get("HAPPVIZ_OVERPASS_URL", ox.settings.overpass_url)
    ox.settings.nominatim_url = os.environ.get("HAPPVIZ_NOMINATIM_URL", ox.settings.nominatim_url)
    area = (
        ox.geocode_to_gdf(network.place).union_all()
        if network.place
        else ox.utils_geo.bbox_to_poly(network.bbox or (0, 0, 0, 0))
    )
    west, south, east, north = area.bounds
    if max(east - west, north - south) * KM_PER_DEGREE > MAX_DOWNLOAD_KM:
        raise LimitError(f"That area is over {MAX_DOWNLOAD_KM} km across. Name a town, or give a smaller bbox.")
    graph = ox.graph_from_polygon(area, network_type="drive")
    ox.save_graphml(graph, scratch := saved.with_suffix(".part"))
    scratch.replace(saved)


def download(network: Network, progress: Callable[[str], None] | None) -> Path:
    """The GraphML file of a place's or a box's streets, fetched once and then kept in the cache folder."""
    what = f'"{network.place}"' if network.place else f"the box {list(network.bbox or ())}"
    saved = _cache_folder() / f"{hashlib.sha256(what.lower().encode()).hexdigest()[:20]}.graphml"
    failures: list[Any] = []

    def fetch() -> None:
        try:
            with _downloading:
                if not saved.exists():
                    _fetch(network, saved)
        except Exception as error:
            failures.append(error)

    began, thread = time.monotonic(), threading.Thread(target=fetch, daemon=True)
    if not saved.exists():
        thread.start()
    while thread.is_alive():
        if progress:
            progress(f"downloading the streets of {what}: {time.monotonic() - began:.0f} s")
        thread.join(0.25)
    for error in failures:
        if isinstance(error, LimitError):
            raise error
        if isinstance(error, OSError) and not error.filename:
            raise InputError(
                f"The streets of {what} cannot be downloaded: OpenStreetMap is out of reach. Go online, or name a file."
            )
        raise InputError(f"No streets were found for {what}: {error}")
    return saved
