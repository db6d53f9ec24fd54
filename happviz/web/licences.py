"""The licences of the programs that a live report or a site carries."""

import re
from collections.abc import Iterable
from importlib.metadata import distribution

from happviz.web import pins
from happviz.web.downloads import files_of

_LICENCE_FILE = re.compile(
    r"([^/]+\.dist-info/(licenses/.*|(LICEN[CS]E|COPYING|AUTHORS)[^/]*)|LICENSE|marimo/third_party.*)$"
)
# Pyodide's package holds no licence file.
_PYODIDE = f"""Pyodide is under the Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/
It is unchanged but for its Python files being compiled. Its source is at https://github.com/pyodide/pyodide
under the tag {pins.PYODIDE.version}, with the sources and licences of the C libraries that are linked into it.

It holds Python {pins.PYTHON_VERSION}, copyright the Python Software Foundation. That is under the PSF licence, whose
text stands below, under typing_extensions. It was built with Emscripten, which is under the MIT licence."""


def _plotly() -> str:
    own = distribution("plotly").files or []
    texts = [path.read_text(encoding="utf-8") for path in own if _LICENCE_FILE.match(path.as_posix())]
    return "\n".join(["plotly.js is under the MIT licence, as is the Python package that ships it.\n", *texts])


def licences_text(libraries: Iterable[pins.Pin]) -> str:
    """The licences of Pyodide, plotly.js, HiGHS and some fetched libraries, each under its name."""
    texts = {f"pyodide {pins.PYODIDE.version}": _PYODIDE, "plotly.js": _plotly()}
    for pin in (pins.HIGHS, *libraries):
        found = files_of(pin, _LICENCE_FILE.match).values()
        texts[f"{pin.name} {pin.version}"] = "\n".join(text.decode(errors="replace") for text in found)
    return "\n\n".join(f"==== {name} ====\n\n{text.strip()}" for name, text in texts.items()) + "\n"
