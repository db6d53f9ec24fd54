"""The scenario inside a saved report, the cost that it states, and the day that it is compared with."""

import html
import json
import re
from typing import NamedTuple

from happviz.formats.scenarios.toml import read_toml
from happviz.scenario.errors import InputError
from happviz.scenario.schema import Document

_COMPARISON = re.compile(r"<h2>Compared with the kept day</h2>\s*(<p>[^<]*</p>\s*<ul>(?:\s*<li>[^<]*</li>)*)")
_HEADLINE = re.compile(r'<div class="verdict[^<>]{0,200}>\s*<strong>([^<]{0,500})</strong>')


def _embedded(text: str, element: str) -> str | None:
    """The TOML text that the script element with this id holds as a JSON string."""
    match = re.search(rf'<script[^<>]{{0,200}}\bid="{element}"[^<>]{{0,200}}>([^<]*)</script>', text)
    try:
        toml = json.loads(match[1]) if match else None
    except ValueError:
        toml = None
    return toml if isinstance(toml, str) else None


def read_report(text: str, name: str) -> Document:
    """The scenario of a report."""
    if (toml := _embedded(text, "happviz-scenario")) is None:
        raise InputError(f"{name} is not a happviz report: it holds no scenario.")
    return read_toml(toml, name)


def read_kept_day(text: str, name: str) -> Document | None:
    """The scenario of the day that a report is compared with. Reports of earlier releases hold none."""
    toml = _embedded(text, "happviz-kept")
    return None if toml is None else read_toml(toml, name)


def read_comparison(text: str) -> list[str]:
    """The sentences of a report's comparison, as plain text; none if it has no comparison."""
    match = _COMPARISON.search(text)
    return [html.unescape(words) for words in re.findall(r"<(?:p|li)>([^<]*)", match[1])] if match else []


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
