"""Where the shipped notebooks and samples are."""

import os
from pathlib import Path

OWN_SAMPLES = "HAPPVIZ_SAMPLES"  # an environment variable
_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(folder: str) -> Path:
    """`notebooks` or `sample_data`: inside the package in a wheel, beside it in a checkout."""
    inside = _PACKAGE / folder
    return inside if inside.is_dir() else _PACKAGE.parent / folder


def samples() -> dict[str, Path]:
    """The sample scenarios by name. Under `happviz edit`, the user's copies and additions come first."""
    folders = [shipped("sample_data"), *map(Path, filter(None, [os.environ.get(OWN_SAMPLES)]))]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.toml"))}
