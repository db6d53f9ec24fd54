"""What the browser widgets share."""

from importlib.resources import files


def static(*names: str) -> str:
    """Files of `static/`, joined. A widget's script must be one module."""
    return "\n".join(files("happviz.widgets").joinpath("static", name).read_text(encoding="utf-8") for name in names)
