"""The scenario inside a saved report."""

import json
import re

from happviz.formats.scenarios.toml import read_toml
from happviz.scenario.errors import InputError
from happviz.scenario.validate import Document

_EMBEDDED = re.compile(r'<script[^<>]{0,200}\bid="happviz-scenario"[^<>]{0,200}>([^<]*)</script>')


def read_report(text: str, name: str) -> Document:
    """A report holds its scenario as TOML text in a JSON string."""
    match = _EMBEDDED.search(text)
    try:
        toml = json.loads(match[1]) if match else None
    except ValueError:
        toml = None
    if not isinstance(toml, str):
        raise InputError(f"{name} is not a happviz report: it holds no scenario.")
    return read_toml(toml, name)
