"""Finds the format of whatever the user names, and loads it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from happviz.formats.agent_plus import AGENT_FILE, read_agent_plus
from happviz.formats.files import check_size, decode, read_bytes
from happviz.formats.report import read_report
from happviz.formats.samples import samples
from happviz.formats.toml import read_toml
from happviz.scenario.edit import change
from happviz.scenario.errors import InputError, suggest
from happviz.scenario.model import Scenario
from happviz.scenario.validate import Document, parse

Source = str | os.PathLike[str] | Mapping[str, Any] | Scenario


def load(source: Source, changes: Mapping[str, Any] | None = None) -> Scenario:
    """A scenario from a file, a folder, a sample's name or a dictionary, with `changes` like `{"a3.benefit": 17}`."""
    if isinstance(source, Scenario):
        scenario = source
    elif isinstance(source, Mapping):
        scenario = parse(source)
    else:
        scenario = _load_path(_find(source))
    return change(scenario, changes) if changes else scenario


def _find(source: str | os.PathLike[str]) -> Path:
    path = Path(source)
    if os.path.exists(path):
        return path
    if str(source) in samples():
        return samples()[str(source)]
    raise InputError(f'"{source}" is not a file, a folder or a sample.{suggest(str(source), samples())}')


def _load_path(path: Path) -> Scenario:
    if (path / AGENT_FILE).is_file():
        path /= AGENT_FILE
    elif path.is_dir():
        found = sorted(path.glob("*.toml"))
        if len(found) != 1:
            raise InputError(f"The folder {path} holds {len(found)} scenario files. Name one file.")
        path = found[0]
    if path.suffix.lower() == ".csv":
        return _named(read_agent_plus(path), path.name)
    return load_upload(path.name, read_bytes(path))


def load_upload(name: str, data: bytes) -> Scenario:
    """A scenario from the content of one file. Nothing is read from disk."""
    check_size(len(data), name)
    reader = read_report if name.lower().endswith((".html", ".htm")) else read_toml
    return _named(reader(decode(data, name), name), name)


def _named(document: Document, name: str) -> Scenario:
    try:
        return parse(document)
    except InputError as error:
        raise error.within(name) from None
