"""marimo's part of a site: its scripts, and a page for each notebook. Like marimo_internals.py, it leans on what
marimo does not document, but mostly of the one version that web/pins.py names.
"""

import re
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from marimo._ast.load import load_app
from marimo._config.config import merge_default_config
from marimo._templates import wasm_notebook_template

from happviz.formats.files import decode, read_bytes, write_file, write_files
from happviz.formats.samples import OWN_SAMPLES
from happviz.runtime.stored_values import RECORD_TO
from happviz.scenario.errors import HappvizError, InputError
from happviz.ui.marimo_internals import without_preloads
from happviz.web import pins, programs
from happviz.web.downloads import Files, files_of

_STATIC = "marimo/_static/"
_STARTS_PYODIDE = re.compile(rb"await [\w$]+(?=\(\{packages:\[`micropip`)")
_LINKS_NOT_COPIED = re.compile(r'<link [^>]*rel="(manifest|apple-touch-icon|icon)"[^>]*>')
_SETTINGS = {"display": {"theme": "system"}, "runtime": {"auto_instantiate": True}, "save": {"autosave": "off"}}


def assets(start_script: str) -> Files:
    """marimo's scripts and styles, by their path on the site. Its worker starts Python by way of `start_script`."""
    found = files_of(pins.MARIMO, lambda path: path.startswith(f"{_STATIC}assets/"))
    contents = {
        path.removeprefix(_STATIC): text.replace(b"`./favicon.ico`", b"`data:,`") for path, text in found.items()
    }
    [worker] = [path for path in contents if path.startswith("assets/worker-")]
    script, count = _STARTS_PYODIDE.subn(b"await startSitePython", contents[worker])
    if count != 1:
        raise HappvizError(f"marimo {pins.MARIMO.version} starts Pyodide in a way that happviz does not know.")
    contents[worker] = f'import {{ startSitePython }} from "../{start_script}";\n'.encode() + script
    return contents


def _text_of(path: Path) -> str:
    """A file's code without the byte-order mark of some Windows editors, which marimo refuses."""
    return decode(read_bytes(path), path.name)


def _finished(page: str, head: str) -> str:
    """A page with `head` before all that it fetches, and without the tags for files that it can do without."""
    page = _LINKS_NOT_COPIED.sub("", without_preloads(page.encode()).decode())
    start = re.search(r'<meta charset="utf-8"[^>]*>', page)
    assert start
    return f'{page[: start.end()]}\n<link rel="icon" href="data:,">\n{head}{page[start.end() :]}'


def live_page(notebook: Path, head: str) -> str:
    """The page that runs a notebook in the browser, from a folder beside `assets`."""
    with tempfile.TemporaryDirectory() as folder:
        write_file(copy := Path(folder, notebook.name), _text_of(notebook))
        try:
            app = load_app(str(copy))
        except Exception as error:
            raise InputError(f"{notebook} cannot be read as a marimo notebook: {error}") from None
    if app is None:
        raise InputError(f"{notebook} is empty.")
    [template] = files_of(pins.MARIMO, f"{_STATIC}index.html".__eq__).values()
    page = wasm_notebook_template(
        html=template.decode(),
        version=pins.MARIMO.version,
        filename=notebook.name,
        user_config=merge_default_config(_SETTINGS),
        config_overrides={},
        app_config=app._config,
        mode="run",
        code=_text_of(notebook),
        show_code=False,
        asset_url="..",
    )
    return _finished(page, head)


class Run(NamedTuple):
    """What a notebook left, when it was run here with its defaults."""

    page: str  # its outputs, as marimo exports them
    stored_values: bytes  # see runtime/stored_values.py


def run_here(notebook: Path, samples: Path) -> Run:
    """Run a notebook to its end on this machine, with a folder of the course's own samples."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        page, values = folder / "page.html", folder / "values"
        # The user's own marimo settings play no part, and nothing is written beside their notebook.
        (folder / ".marimo.toml").write_text('[display]\ntheme = "system"\n')
        write_files({folder / path.name: _text_of(path) for path in notebook.parent.glob("*.py")})
        if version("marimo") != pins.MARIMO.version:  # the page must fit the site's scripts; -m looks here first
            wheel = files_of(pins.MARIMO, lambda path: not path.startswith("marimo/_lsp/"))
            write_files({folder / path: content for path, content in wheel.items()})
        command = [
            sys.executable,
            "-m",
            "marimo",
            "export",
            "html",
            "--no-sandbox",
            "--no-include-code",
            "-o",
            page.name,
        ]
        try:
            programs.run([*command, notebook.name], folder, {RECORD_TO: str(values), OWN_SAMPLES: str(samples)})
        except programs.ProgramError as error:
            raise InputError(f"{notebook} does not run to its end:\n{error}") from None
        return Run(page.read_text(encoding="utf-8"), values.read_bytes() if values.exists() else b"")


def stored_page(run: Run, head: str) -> str:
    """The page that shows what a notebook computed here, from a folder beside `assets`."""
    elsewhere = re.compile(rf'(?<=")https://[^"<>]*/frontend@{re.escape(pins.MARIMO.version)}/dist(?=/)')
    return _finished(elsewhere.sub("..", run.page), head)
