"""Stands in for pyodide-http on a site. It lets notebooks make requests, and the lessons make none."""


def patch_all() -> None:
    """Leave urllib as it is."""
