"""`happviz site`: the landing page and the lessons as static files, which run in the visitor's browser."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from happviz.formats.files import write_files
from happviz.formats.samples import shipped
from happviz.report.html_parts import templates
from happviz.report.plotly_script import plotly_js
from happviz.runtime.deadline import Progress
from happviz.runtime.stored_values import STORED_FOLDER
from happviz.scenario.errors import InputError
from happviz.ui import marimo_site
from happviz.ui.site_lessons import SiteLesson, is_notebook, site_lessons
from happviz.web import archives, contents, downloads, pins
from happviz.web.downloads import Files
from happviz.web.licences import licences_text
from happviz.web.live_report import START_PYTHON, read_scripts

_LIST_OF_FILES = "happviz-site.json"  # what was written, so that the next build replaces that and nothing else
_START_SCRIPT = "runtime/start.js"
_START_SECONDS = 60  # for which the question and the picture may stand in for a lesson


def _versioned(address: str, content: bytes) -> str:
    """An address that changes with the content, so that no browser mixes two builds from its cache."""
    return f"{address}?v={hashlib.sha256(content).hexdigest()[:12]}"


def _runtime(packed: dict[str, bytes]) -> Files:
    """The archives, plotly.js, marimo's scripts, and the script that starts Python from them."""
    plotly = plotly_js().encode()
    addresses = {
        "plotly": "../plotly.js",
        "archives": {name: _versioned(f"{name}.bin", archive) for name, archive in packed.items()},
        "bytes": sum(map(len, packed.values())),
    }
    start = f"const ADDRESSES = {json.dumps(addresses)};\n{read_scripts(*START_PYTHON, 'site_worker.js')}".encode()
    return {
        **{f"runtime/{name}.bin": archive for name, archive in packed.items()},
        **marimo_site.assets(_versioned(_START_SCRIPT, start)),
        _START_SCRIPT: start,
        "plotly.js": plotly,
    }


def _head(each: SiteLesson, pictures: Files) -> str:
    template, pictured = templates("happviz.ui").get_template, f"{each.lesson.name}.png" in pictures
    opening = template("opening.html").render(
        lesson=each.lesson, cookie="", root="../", pictured=pictured, patience=_START_SECONDS
    )
    return opening + template("site_lesson.html").render(lesson=each.lesson, stored=each.stored)


def _lesson_pages(
    lessons: Sequence[SiteLesson], samples: Path, pictures: Files, progress: Progress
) -> tuple[Files, Files]:
    """Each lesson's page by its path on the site, and the stored values by their path in the browser."""
    pages, values = {}, {}
    for each in lessons:
        name, head = each.lesson.name, _head(each, pictures)
        if each.stored or each.needs_stored_values:
            progress(f"computing what a browser cannot: {name}")
            run = marimo_site.run_here(each.notebook, samples)
        page = marimo_site.stored_page(run, head) if each.stored else marimo_site.live_page(each.notebook, head)
        pages[f"{name}/index.html"] = page.encode()
        if each.needs_stored_values and not each.stored and run.stored_values:
            values[f"{STORED_FOLDER}/{name}"] = run.stored_values
    return pages, values


def _written_before(folder: Path) -> set[str]:
    with suppress(OSError, ValueError, TypeError):
        listed = json.loads((folder / _LIST_OF_FILES).read_bytes())
        return {path for path in listed if folder.resolve() in (folder / path).resolve().parents}
    return set()


def _check_free(folder: Path, paths: Sequence[str]) -> None:
    """Refuse to write over a file that no earlier build wrote."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the site.")
    ours = _written_before(folder)
    for path in paths:
        if path not in ours and (folder / path).exists():
            raise InputError(f"{folder / path} is in the way, and happviz did not write it. Choose another folder.")


def _write(folder: Path, site: Files) -> None:
    _check_free(folder, list(site))
    stale = _written_before(folder) - set(site)
    # GitHub Pages would otherwise leave out marimo's files that begin with an underscore.
    marks = {_LIST_OF_FILES: json.dumps(sorted(site), indent=0).encode(), ".nojekyll": b""}
    write_files({folder / path: content for path, content in (site | marks).items()})
    for path in stale:
        with suppress(OSError):
            (folder / path).unlink()
            (folder / path).parent.rmdir()  # if that was its last file


def build_site(folder: Path, course: Path | None, progress: Progress) -> list[SiteLesson]:
    """Write the site, from the shipped notebooks or from a `course` that `happviz edit` made. Returns its lessons."""
    notebooks, samples = (course / name if course else shipped(name) for name in ("notebooks", "sample_data"))
    if not notebooks.is_dir():
        raise InputError(f'{course} has no folder "notebooks". Give --course the folder that happviz edit made.')
    _check_free(folder, ["index.html"])
    downloads.fetch(progress)
    wanted = contents.live_contents() | {"notebooks": contents.notebook_contents()}
    lessons = site_lessons(notebooks, contents.packages_in(wanted.values()))
    pictures = contents.files_in(Path(__file__).parent / "static" / "pictures")
    pages, values = _lesson_pages(lessons, samples.resolve(), pictures, progress)
    modules = {f"/course/{path.name}": path.read_bytes() for path in notebooks.glob("*.py") if not is_notebook(path)}
    wanted["course"] = values | modules | contents.samples_in(samples)  # last, so that its samples win
    landing = templates("happviz.ui").get_template("landing.html")
    pictured = [Path(name).stem for name in pictures]
    site = {
        **_runtime(archives.packed(wanted, progress)),
        **pages,
        **{f"pictures/{name}": picture for name, picture in pictures.items()},
        "index.html": landing.render(lessons=[each.lesson for each in lessons], site_pictures=pictured).encode(),
        "licences.txt": licences_text((*pins.CORE_LIBRARIES, *pins.NOTEBOOK_LIBRARIES)).encode(),
    }
    _write(folder, site)
    return lessons
