"""Reads the widgets' scripts and styles."""

from importlib.resources import files


def read_static(*paths: str) -> str:
    """The text of some files under `static/`, joined in order.

    A widget's script must be one module. So its files import nothing, and each may use what the others define.
    """
    folder = files("happviz.widgets") / "static"
    return "\n".join((folder / path).read_text(encoding="utf-8") for path in paths)
