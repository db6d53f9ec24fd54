"""Finds what a class handed in: at any depth of a folder, and inside .zip files. What cannot be read is listed too."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from happviz.formats.archive import Unpacker
from happviz.formats.source import csv_tables_in, load
from happviz.scenario.errors import HappvizError
from happviz.scenario.model import Scenario

MARKS = "marks.csv"
PAGES = (".html", ".htm")
_SCENARIOS = (".toml", ".xlsx", ".xlsm")
_MOST_NESTED = 3  # archives within each other
_LITTER = ("__macosx", "thumbs.db", "desktop.ini")
_OUR_INDEX, _OUR_PAGE = b"<title>Reports</title>\n<style>", b'">All reports</a>'
_EMPTY = "The folder holds nothing that can be read."
_ASK = "Ask for the .html file that Report downloads."


class HandIn(NamedTuple):
    """A file or a folder of CSV tables, what the index calls it, and why it cannot be read, if that is known."""

    path: Path
    shown: str
    problem: str = ""


class Found(NamedTuple):
    """What there is to solve. It is `handed_in` if it comes from a class, and is not just someone's own scenarios."""

    sources: list[HandIn]
    handed_in: bool

    @property
    def top_scenarios(self) -> list[Path]:
        """The scenario files that lie in no student's folder, and so may be the teacher's."""
        return [path for path, shown, problem in self.sources if not (problem or "/" in shown or is_report(path))]


def _suffix(path: Path) -> str:
    """A file's suffix, without the .txt that mail programs and editors add."""
    return Path(path.name.lower().removesuffix(".txt")).suffix or path.suffix.lower()


def is_report(path: Path) -> bool:
    """Whether a file has the suffix of a web page."""
    return _suffix(path) in PAGES


def is_archive(path: Path) -> bool:
    """Whether it is a .zip file."""
    return path.suffix.lower() == ".zip" and path.is_file()


def default_output(source: Path) -> Path:
    """Where the marks of a folder go, or of an archive, as if it had been unpacked where it lies."""
    return (source.with_suffix("") if is_archive(source) else source) / "marked"


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def _visible(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not _is_litter(path.name))


def scenarios_in(folder: Path) -> list[Path]:
    """The scenario files and CSV folders in a folder; none if it is not a folder, or is one scenario's tables."""
    if not folder.is_dir() or csv_tables_in(folder):
        return []
    return [path for path in _visible(folder) if (_tables(path) if path.is_dir() else _suffix(path) in _SCENARIOS)]


def _tables(folder: Path) -> list[Path]:
    with suppress(OSError):
        return csv_tables_in(folder)
    return []


def _top(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(2_000_000)
    return b""


def _our_own(paths: list[Path]) -> set[Path]:
    """What an earlier run wrote among a folder's files. A page of ours with no index beside it was handed in."""
    indexes, pages = set(), {path for path in paths if path.name == MARKS}
    for path in (path for path in paths if path.suffix.lower() in PAGES and path.is_file()):
        if _OUR_INDEX in (top := _top(path)):
            indexes.add(path)
        elif _OUR_PAGE in top:
            pages.add(path)
    return indexes | pages if indexes else set()


class _Search:
    """Walks through folders and archives, which it unpacks into `scratch`. It passes over an empty `output` folder."""

    def __init__(self, scratch: Path, output: Path) -> None:
        self._places, self._unpacker = (scratch / str(number) for number in count()), Unpacker()
        self._output, self._seen = output.resolve(), set[Path]()

    def archive(self, path: Path, prefix: str, nested: int) -> list[HandIn]:
        (folder := next(self._places)).mkdir()
        failures = self._unpacker.unpack(path, folder)
        lost = [HandIn(path, prefix + name, why) for name, why in failures.items()]
        lost = [each for each in lost if not any(map(_is_litter, each.shown.split("/")))]
        emptied = {each.shown.rpartition("/")[0] for each in lost}  # such a folder is not listed a second time
        found = self.folder(folder, prefix, nested)
        return lost + [each for each in found if each.problem != _EMPTY or each.shown not in emptied]

    def folder(self, folder: Path, prefix: str, nested: int) -> list[HandIn]:
        if folder.resolve() in self._seen:  # a link that leads round in a circle
            return []
        self._seen.add(folder.resolve())
        paths, tables = _visible(folder), csv_tables_in(folder)
        found = [HandIn(folder, prefix.rstrip("/") or "tables")] if tables else []
        if prefix and not paths and folder.resolve() != self._output:
            return [HandIn(folder, prefix.rstrip("/"), _EMPTY)]
        saved_with_a_page = {folder / f"{path.stem}_files" for path in paths if is_report(path)}  # by a browser
        for path in sorted(set(paths) - _our_own(paths) - saved_with_a_page - set(tables)):
            try:
                found += self._within(path, prefix + path.name, nested)
            except HappvizError as error:
                found.append(HandIn(path, prefix + path.name, str(error)))
            except OSError as error:
                found.append(HandIn(path, prefix + path.name, f"It cannot be read: {error.strerror}."))
        return found

    def _within(self, path: Path, shown: str, nested: int) -> list[HandIn]:
        if path.is_dir():
            return self.folder(path, f"{shown}/", nested)
        if is_archive(path):
            if nested >= _MOST_NESTED:
                return [HandIn(path, shown, f"It lies within {_MOST_NESTED} other archives. Unpack it yourself.")]
            return self.archive(path, f"{shown}/", nested + 1)
        if _suffix(path) in (*PAGES, *_SCENARIOS):
            return [HandIn(path, shown)]
        kind = f"A {path.suffix} file" if path.suffix else "A file with no suffix"
        return [HandIn(path, shown, f"{kind} cannot be solved. {_ASK}")]


def _scenarios(sources: list[HandIn]) -> Iterator[Scenario]:
    for path in (each.path for each in sources if not each.problem and not is_report(each.path)):
        with suppress(Exception):  # its line of the index will say what is wrong with it
            yield load(path)


def _files_named(scenario: Scenario) -> Iterator[Path]:
    """A scenario's network and layer of places, each without its suffix, since it may have companions."""
    for name in (scenario.network.file, scenario.network.places) if scenario.network else ():
        if name:
            yield Path(name).with_suffix("")


def _sorted_out(sources: list[HandIn], handed_in: bool) -> Found:
    """Leave out the networks that scenarios name, and what cannot be read unless it may be a student's."""
    readable = [each for each in sources if not each.problem]
    handed_in |= any(is_report(each.path) for each in readable)
    named: set[Path] = set()
    for scenario in _scenarios(sources) if len(readable) < len(sources) or not handed_in else ():
        handed_in |= bool(scenario.question or scenario.author or scenario.answer)
        named.update(_files_named(scenario))

    def is_named(path: Path) -> bool:
        path = Path(os.path.realpath(path))
        return path.with_suffix("") in named or (path.suffix.lower() == ".csv" and path.parent in named)

    kept = [each for each in sources if not each.problem or (handed_in and not is_named(each.path))]
    return Found(sorted(kept, key=lambda each: each.shown.split("/")), handed_in)


@contextmanager
def hand_ins(source: Path, output: Path, marking: bool) -> Iterator[Found]:
    """All that is in a folder or a .zip file; nothing if it is neither, or is one scenario's tables.

    With `marking`, it is known to come from a class. What was unpacked is deleted afterwards.
    """
    with tempfile.TemporaryDirectory(prefix="happviz-") as scratch:
        search = _Search(Path(scratch), output)
        if is_archive(source):
            yield _sorted_out(search.archive(source, "", 1), handed_in=True)
        elif source.is_dir() and not csv_tables_in(source):
            yield _sorted_out(search.folder(source, "", 0), marking)
        else:
            yield Found([], handed_in=False)
