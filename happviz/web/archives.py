"""Packs files into the archives that a page unpacks, with Python as bytecode.

An archive is gzip, which every browser can undo. Inside, the first line is a JSON list of [path, size], and the files
follow in that order. static/archives.js reads it.

Compiling in the browser would take half of its start. Bytecode must come from Pyodide's own Python, so that runs
here, in node. An archive is cached under the hash of what went into it.
"""

import gzip
import hashlib
import json
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from happviz.formats.files import write_file
from happviz.runtime.deadline import Progress
from happviz.scenario.errors import HappvizError
from happviz.web import pins, programs
from happviz.web.downloads import Files, cache_folder, files_of

_VERSIONS_KEPT = 4  # of each archive, for those who edit happviz or have several copies


def joined(contents: Files) -> bytes:
    """An archive's inside."""
    paths = sorted(contents)
    index = json.dumps([[path, len(contents[path])] for path in paths]).encode()
    return b"".join([index, b"\n", *(contents[path] for path in paths)])


def _compiler() -> Files:
    return {name: (files("happviz.web") / "static" / name).read_bytes() for name in ("compile.mjs", "compile.py")}


def _compiled(sources: Mapping[str, bytes]) -> dict[str, bytes]:
    """The insides of some archives, by name, with each .py file turned into a .pyc."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        inputs = files_of(pins.PYODIDE) | _compiler() | {f"{name}.in": inside for name, inside in sources.items()}
        for path, content in inputs.items():
            (folder / path).write_bytes(content)
        try:
            programs.run([*programs.node_command(), "compile.mjs", *sources], folder)
        except programs.ProgramError as error:
            raise HappvizError(f"The Python files could not be compiled for the browser:\n{error}") from None
        return {name: (folder / f"{name}.out").read_bytes() for name in sources}


def _forget_old_versions(name: str) -> None:
    with suppress(OSError):  # another build may be at it too
        versions = sorted((cache_folder() / "archives").glob(f"{name}-*.bin"), key=lambda path: path.stat().st_mtime)
        for path in versions[:-_VERSIONS_KEPT]:
            path.unlink()


def packed(contents: Mapping[str, Files], progress: Progress) -> dict[str, bytes]:
    """An archive for each name in `contents`. The pinned packages must have been fetched."""
    archives, missing, paths = {}, {}, {}
    recipe = pins.PYODIDE.sha256.encode() + joined(_compiler())
    for name, each in contents.items():
        inside = joined(each)
        paths[name] = cache_folder() / "archives" / f"{name}-{hashlib.sha256(recipe + inside).hexdigest()[:20]}.bin"
        try:
            archives[name] = paths[name].read_bytes()
            gzip.decompress(archives[name])
        except Exception:  # absent, or damaged in any of gzip's ways
            missing[name] = inside
    if missing:
        progress(f"compiling for the browser: {', '.join(missing)}")
        for name, inside in _compiled(missing).items():
            archives[name] = gzip.compress(inside, mtime=0)
            write_file(paths[name], archives[name])
            _forget_old_versions(name)
    return {name: archives[name] for name in contents}
