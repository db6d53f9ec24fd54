"""Checks that every dependency has a wheel for Windows and both kinds of Mac, so that nobody needs a compiler."""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

PLATFORMS = ("win_amd64", "macosx_14_0_arm64", "macosx_13_0_x86_64")

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for platform in PLATFORMS:
    for python in sys.argv[1:] or ["3.12"]:
        with tempfile.TemporaryDirectory() as folder:
            target = ["--only-binary", ":all:", "--platform", platform, "--python-version", python, "--dest", folder]
            subprocess.check_call([sys.executable, "-m", "pip", "download", "-q", *target, *project["dependencies"]])
            print(f"{platform}, Python {python}: {len(list(Path(folder).iterdir()))} wheels", flush=True)
