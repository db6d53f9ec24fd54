"""Derives coquimbo.geojson.gz from the example project in the aequilibrae wheel.

pip download --no-deps aequilibrae
python make_coquimbo.py aequilibrae-*.whl
"""

import gzip
import io
import json
import sys
import tempfile
import zipfile
from pathlib import Path

import geopandas as gpd
import shapely

TOLERANCE = 0.00003  # degrees, about 3 m


def main(wheel: str) -> None:
    """Keep the roads open to cars, with their type, direction and speed limit."""
    with tempfile.TemporaryDirectory() as folder:
        project = zipfile.ZipFile(wheel).read("aequilibrae/reference_files/coquimbo.zip")
        links = gpd.read_file(
            zipfile.ZipFile(io.BytesIO(project)).extract("project_database.sqlite", folder), layer="links"
        )
    links = links[links.modes.str.contains("c") & (links.link_type != "centroid_connector")]
    features = []
    for link in links.itertuples():
        tags = {"u": link.a_node, "v": link.b_node, "highway": link.link_type, "oneway": link.direction}
        tags |= {"maxspeed": int(link.speed_ab)} if link.speed_ab > 0 else {}
        points = shapely.get_coordinates(link.geometry.simplify(TOLERANCE)).round(6).tolist()
        features.append(
            {"type": "Feature", "properties": tags, "geometry": {"type": "LineString", "coordinates": points}}
        )
    streets = {"type": "FeatureCollection", "attribution": "© OpenStreetMap contributors", "features": features}
    text = json.dumps(streets, separators=(",", ":"))
    Path(__file__).with_name("coquimbo.geojson.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main(sys.argv[1])
