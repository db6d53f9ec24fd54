"""Finds the format of whatever the user names, and loads or saves it."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from happviz.formats.files import check_size, decode, read_bytes, write_file, write_files
from happviz.formats.networks.readers import GMNS_FILES, SUFFIXES
from happviz.formats.resolve import ANY_NODE, Resolver, is_shipped, self_contained
from happviz.formats.samples import samples
from happviz.formats.scenarios.agent_plus import AGENT_FILE, read_agent_plus
from happviz.formats.scenarios.csv_folder import read_csv_tables, write_csv_tables
from happviz.formats.scenarios.saved_report import read_report
from happviz.formats.scenarios.toml import read_toml, write_toml
from happviz.scenario.edit import change, replaced
from happviz.scenario.errors import InputError, suggest
from happviz.scenario.model import Network, Scenario
from happviz.scenario.schema import Document

Source = str | os.PathLike[str] | Mapping[str, Any] | Scenario


def load(
    source: Source,
    changes: Mapping[str, Any] | None = None,
    *,
    graph: Any = None,
    progress: Callable[[str], None] | None = None,
) -> Scenario:
    """A scenario from a file, a folder, a sample's name or a dictionary, with `changes` like `{"a3.benefit": 17}`.

    `graph` is a networkx graph to use in place of `links`. `progress` hears about a download of streets.
    """
    path = None if isinstance(source, Scenario | Mapping) else _find(source)
    settings = {  # they apply before the network is read, since it may not be readable without them
        key: value
        for name, value in (changes or {}).items()
        if (key := name.strip().removeprefix("network.")) != name.strip() and key in Network.model_fields
    }
    folder = Path.cwd() if path is None else path if path.is_dir() else path.parent
    build = Resolver(folder, graph, progress, settings)
    if isinstance(source, Scenario):
        scenario = source
    else:
        scenario = build(source) if isinstance(source, Mapping) else _load_path(path or Path(), build)
    return change(scenario, changes, Resolver(build.folder, None, progress)) if changes else scenario


def _find(source: str | os.PathLike[str]) -> Path:
    if os.path.exists(source):
        return Path(source)
    if str(source) in samples():
        return samples()[str(source)]
    raise InputError(f'"{source}" is not a file, a folder or a sample.{suggest(str(source), samples())}')


def csv_tables_in(folder: Path) -> list[Path]:
    """The CSV files of a folder that holds a scenario's tables; none if it has no settings.csv."""
    files = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".csv" and not path.name.startswith("."))
    return files if any(path.stem.strip().lower() == "settings" for path in files) else []


def _scenario_file(folder: Path) -> Path:
    """The file that stands for a folder."""
    found = (
        [*folder.glob(AGENT_FILE)]
        or csv_tables_in(folder)[:1]
        or [*folder.glob("*.toml")]
        or [path for path in folder.iterdir() if path.name.lower() == "link.csv"]
    )
    if len(found) != 1:
        raise InputError(f"The folder {folder} holds {len(found)} .toml files and no settings.csv. Name one file.")
    return found[0]


def is_network(path: Path) -> bool:
    """Whether a file or folder holds roads alone."""
    path = _scenario_file(path) if path.is_dir() else path
    if path.suffix.lower() in (*SUFFIXES, ".zip") or path.name.lower() in GMNS_FILES:
        return True
    if path.suffix.lower() not in (".csv", ".tsv") or not path.is_file() or csv_tables_in(path.parent):
        return False
    from happviz.formats.networks.matrix import is_matrix

    return is_matrix(path)


def on_network(path: Path) -> Document:
    """A morning on every link of a network file, with one household that has nothing to do."""
    return {
        "name": f"Example households on {path.name}",
        "horizon": 120,
        "waiting_cost": 0.5,
        "capacity_period": 5,
        "network": {"file": str(path), "rounding": "link"},
        "households": [{"name": "H1", "home": ANY_NODE}],
    }


def _load_path(path: Path, build: Resolver) -> Scenario:
    path = _scenario_file(path) if path.is_dir() else path
    if is_network(path):
        raise InputError(f"{path} is a network, with no household. Name it in a scenario, as network.file.")
    if path.suffix.lower() != ".csv":
        return _load_bytes(path.name, read_bytes(path), build)
    if tables := csv_tables_in(path.parent):
        return read_csv_tables({file.name: read_bytes(file) for file in tables}, str(path.parent), build)
    return _named(read_agent_plus(path), path.name, build)


def load_upload(files: Mapping[str, bytes]) -> Scenario:
    """A scenario from the content of one file, or of its CSV tables. It can name no file but a shipped one."""
    check_size(sum(map(len, files.values())), "The upload")
    if all(name.lower().endswith(".csv") for name in files):
        return read_csv_tables(files, "the upload", Resolver())
    if len(files) > 1:
        raise InputError("Open one file, or all the CSV tables of one scenario.")
    return _load_bytes(*next(iter(files.items())), Resolver())


def _load_bytes(name: str, data: bytes, build: Resolver) -> Scenario:
    if name.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods")):
        from happviz.formats.scenarios.excel import read_workbook

        return read_workbook(data, name, build)
    if name.lower().endswith((".html", ".htm")):
        return _named(read_report(decode(data, name), name), name, Resolver())  # a mailed file is a stranger's
    return _named(read_toml(decode(data, name), name), name, build)


def _named(document: Document, name: str, build: Resolver) -> Scenario:
    try:
        return build(document)
    except InputError as error:
        raise error.within(name) from None


def save(scenario: Scenario, path: str | os.PathLike[str], *, embed_network: bool = False) -> None:
    """Write a .toml file, an .xlsx workbook or, with no suffix, a folder of CSV tables. No file is left half-written.

    A network file is named relative to the new place, unless `embed_network` writes its trips out as links.
    """
    target, suffix = Path(path), Path(path).suffix.lower()
    if suffix not in (".toml", ".xlsx", ""):
        raise InputError(
            f"{target.name}: a scenario is saved as .toml, as .xlsx, or with no suffix as a folder of CSV tables."
        )
    scenario = self_contained(scenario) if embed_network else scenario
    for key in ("file", "places"):
        if (name := getattr(scenario.network, key, None)) and not is_shipped(name):
            try:
                name = Path(os.path.relpath(name, (target.parent if suffix else target).resolve())).as_posix()
            except ValueError:  # on another drive
                continue
            scenario = replaced(scenario, ("network", key), name)
    if suffix == ".xlsx":
        from happviz.formats.scenarios.excel import write_workbook

        write_file(target, write_workbook(scenario))
    elif suffix:
        write_file(target, write_toml(scenario))
    else:
        write_files({target / name: text for name, text in write_csv_tables(scenario).items()})
