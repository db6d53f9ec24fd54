"""The household activity pattern problem: load a scenario, solve it, draw it."""

from happviz import figures, old_names
from happviz.api import (
    alternatives,
    chances,
    estimate,
    explain,
    export,
    generate,
    infer,
    mark,
    sensitivity,
    simulate,
    slack,
    solve,
    write_report,
)
from happviz.formats.source import load, save
from happviz.scenario.errors import HappvizError, InputError, LimitError
from happviz.scenario.model import Scenario
from happviz.scenario.result import Result

__all__ = [
    "HappvizError",
    "InputError",
    "LimitError",
    "Result",
    "Scenario",
    "alternatives",
    "chances",
    "estimate",
    "explain",
    "export",
    "figures",
    "generate",
    "infer",
    "load",
    "mark",
    "save",
    "sensitivity",
    "simulate",
    "slack",
    "solve",
    "write_report",
]

old_names.install()
