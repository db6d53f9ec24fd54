"""Writes town.osm.bz2."""

import bz2
from pathlib import Path

Path("town.osm.bz2").write_bytes(bz2.compress(Path("streets.osm").read_bytes()))
