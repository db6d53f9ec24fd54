"""Prints each dependency pinned to its lower bound, as a requirements file."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for dependency in project["dependencies"]:
    name, version = re.match(r"([\w-]+)>=([\d.]+)", dependency).groups()
    print(f"{name}=={version}" + ".*" * (name == "ortools"))  # its releases end in a build number
