"""The scenario inside a saved report, and the cost that it states."""

import json
import re
from typing import NamedTuple

from happviz.formats.scenarios.toml import read_toml
from happviz.scenario.errors import InputError
from happviz.scenario.schema import Document

_EMBEDDED = re.compile(r'<script[^<>]{0,200}\bid="happviz-scenario"[^<>]{0,200}>([^<]*)</script>')
_HEADLINE = re.compile(r'<div class="verdict[^<>]{0,200}>\s*<strong>([^<]{0,500})</strong>')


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


class Claim(NamedTuple):
    """What a report's headline tells its reader. `kind` is "optimal", "feasible" or "infeasible"."""

    kind: str
    cost: float | None = None
    congestion: str = "optimal"


def read_claim(text: str) -> Claim | None:
    """The headline as it is shown, since that is what a marker would believe; None if it states no outcome."""
    match = _HEADLINE.search(text)
    headline = match[1].strip() if match else ""
    if headline.startswith("No feasible day"):
        return Claim("infeasible")
    if not (cost := re.match(r"Cost (-?\d{1,15}(?:\.\d+)?(?:e[+-]?\d{1,2})?)", headline)):
        return None
    congestion = "equilibrium" if "equilibrium" in headline else "ignore" if "ignored" in headline else "optimal"
    return Claim("optimal" if ", proven optimal" in headline else "feasible", float(cost[1]), congestion)
