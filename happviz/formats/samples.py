"""Where the shipped notebooks and samples are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(folder: str) -> Path:
    """`notebooks` or `sample_data`: inside the package in a wheel, beside it in a checkout."""
    inside = _PACKAGE / folder
    return inside if inside.is_dir() else _PACKAGE.parent / folder


def samples() -> dict[str, Path]:
    """The sample scenarios by name."""
    return {path.stem: path for path in sorted(shipped("sample_data").glob("*.toml"))}
