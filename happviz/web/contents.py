"""Which files go into which archive. A path that starts with a slash is one on the disk that Pyodide makes up."""

import io
import re
import tomllib
import zipfile
from collections.abc import Iterable
from pathlib import Path

from happviz.formats.samples import shipped
from happviz.web import pins
from happviz.web.downloads import Files, files_of
from happviz.web.licences import licences_text

STANDARD_LIBRARY = f"/lib/python{pins.PYTHON_VERSION}"
SITE_PACKAGES = f"{STANDARD_LIBRARY}/site-packages"
LIVE_FOLDER = "/live"  # what only a live report imports
_PACKAGE = Path(__file__).parents[1]

# The parts of the standard library that are left out, and those that only a site has.
_NEVER_NEEDED = re.compile(
    r"(dbm|wsgiref|xmlrpc|ctypes/macholib)/"
    r"|(_pydatetime|_pydecimal|_pyio|doctest|ftplib|imaplib|mailbox|optparse|pickletools|plistlib|poplib"
    r"|cProfile|profile|pstats|smtplib|trace)\.py"
    r"|encodings/(cp(?!437|1252)|mac_|iso|koi|euc|gb|big5|shift|hp_|kz|pt|tis|palm)"
)
_ONLY_FOR_NOTEBOOKS = re.compile(
    r"(_pyrepl|http|multiprocessing|sqlite3|unittest|xml/dom|xml/sax)/|(bdb|cmd|pdb|pydoc|socketserver|tarfile)\.py"
)
# The parts of wheels that nothing in a browser uses: tests, types, programs, and code for libraries that are absent.
_UNUSED = re.compile(
    r".*(/tests?/|\.pyi$|\.data/|\.dist-info/(?!METADATA|entry_points)|linux-gnu\.so$|\.(c|h|a|pxd|pyx|map)$)"
    r"|pulp/solverdir/|pydantic/(v1/|mypy)|anywidget/(lab|nb)extension/|marimo/(_static|_lsp|_tutorials|_snippets/data)/"
    r"|numpy/(fft|ma/|polynomial|f2py|distutils|testing|_pyinstaller|random/_examples|typing/mypy)"
    r"|pymdownx/(gemoji|twemoji)_db\.py|narwhals/(_(arrow|dask|duckdb|ibis|pandas_like|polars|spark_like|sql)|testing)/"
    r"|marimo/(_mcp/|_server/api/|_cli/(cli\.py|config/|development/|export/|tools/))|packaging/(licenses/|pylock|metadata)"
    r"|pygments/lexers/(?!__init__|_mapping|python|special|configs|data\.|diff|shell)"
)


def _under(folder: str, contents: Files) -> Files:
    return {f"{folder}/{path}": content for path, content in contents.items()}


def files_in(folder: Path) -> Files:
    """The files in a folder and below it, but for hidden ones and Python's caches."""
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    return {name: path.read_bytes() for name, path in paths.items() if not re.search(r"(^|/)(\.|__\w+__/)", name)}


def _libraries(wheels: Iterable[pins.Pin]) -> Files:
    contents: Files = {}
    for pin in wheels:
        contents |= files_of(pin, lambda path: not _UNUSED.match(path))
    # Of the metadata only the head is read, for the version. The rest is a README.
    heads = {path: text.partition(b"\n\n")[0] for path, text in contents.items() if path.endswith("/METADATA")}
    return _under(SITE_PACKAGES, contents | heads)


def _standard_library(for_notebooks: bool) -> Files:
    [packed] = files_of(pins.PYODIDE, "python_stdlib.zip".__eq__).values()
    with zipfile.ZipFile(io.BytesIO(packed)) as library:
        needed = [path for path in library.namelist() if not path.endswith("/") and not _NEVER_NEEDED.match(path)]
        paths = [path for path in needed if bool(_ONLY_FOR_NOTEBOOKS.match(path)) == for_notebooks]
        return _under(STANDARD_LIBRARY, {path: library.read(path) for path in paths})


def samples_in(folder: Path) -> Files:
    """The sample scenarios of a folder that open in a browser, where `formats.samples` will look for them."""

    def names_a_network(text: bytes) -> bool:
        try:
            return "network" in tomllib.loads(text.decode("utf-8-sig"))
        except ValueError:  # whoever opens it is told what is wrong
            return False

    texts = {path.name: path.read_bytes() for path in folder.glob("*.toml")}
    usable = {name: text for name, text in texts.items() if not names_a_network(text)}
    return _under(f"{SITE_PACKAGES}/happviz/sample_data", usable)


def _happviz() -> Files:
    left_out = re.compile(r"(notebooks|sample_data|ui/static/pictures|web/stand_ins)/")
    own = {path: content for path, content in files_in(_PACKAGE).items() if not left_out.match(path)}
    return _under(f"{SITE_PACKAGES}/happviz", own) | samples_in(shipped("sample_data"))


def _stand_in(name: str) -> bytes:
    return (_PACKAGE / "web" / "stand_ins" / name).read_bytes()


def packages_in(archives: Iterable[Files]) -> set[str]:
    """The names that can be imported from some archives, beside the standard library's."""
    inside = re.compile(rf"{SITE_PACKAGES}/(\w+)(/|\.py$)")
    return {found[1] for contents in archives for path in contents if (found := inside.match(path))}


def live_contents() -> dict[str, Files]:
    """The archives of a live report, by name. A site has them all too."""
    licences = licences_text(pins.CORE_LIBRARIES).encode()
    return {
        "pyodide": files_of(pins.PYODIDE, {"pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm"}.__contains__),
        "highs": files_of(pins.HIGHS, {"build/highs.mjs", "build/highs.wasm"}.__contains__),
        "python": _standard_library(for_notebooks=False),
        "libraries": _libraries(pins.CORE_LIBRARIES),
        "happviz": _happviz(),
        "live": _under(LIVE_FOLDER, {"anywidget.py": _stand_in("anywidget.py"), "licences.txt": licences}),
    }


def notebook_contents() -> Files:
    """What a site needs beyond a live report's archives."""
    stand_ins = {"IPython.py": _stand_in("ipython.py"), "pyodide_http.py": _stand_in("pyodide_http.py")}
    stand_ins["jedi.py"] = b""  # marimo imports it at its start, but uses it only in its editor
    return (
        _standard_library(for_notebooks=True) | _libraries(pins.NOTEBOOK_LIBRARIES) | _under(SITE_PACKAGES, stand_ins)
    )
