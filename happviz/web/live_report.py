"""A report with the solver inside: the usual page, and after it the archives from which Python starts in a worker."""

import base64
import secrets
import string
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from happviz.formats.resolve import self_contained
from happviz.formats.scenarios.toml import write_toml
from happviz.report.html_parts import templates
from happviz.report.page import report_html
from happviz.runtime.deadline import Progress
from happviz.runtime.in_browser import IN_BROWSER
from happviz.scenario.result import Result

START_PYTHON = ("archives.js", "highs.js", "start_python.js")
_LICENCES = "/live/licences.txt"
_LETTERS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "!#$%&()*+-;.=>?@^_`{|}~"
_AS_LINKS = (
    "A browser cannot route on an imported network, so the day that you can change has its trips as links. "
    "Their times can be edited, but moving a place does not change them."
)


class Runtime(NamedTuple):
    """What a live report carries."""

    archives: dict[str, bytes]
    licences: str


def read_scripts(*names: str) -> str:
    """Some files under `static/`, joined into one script."""
    return "\n".join((files("happviz.web") / "static" / name).read_text(encoding="utf-8") for name in names)


def as_text(archive: bytes) -> str:
    """In base 85, which saves a megabyte on base 64. A full stop stands for "<", so that the text holds no markup."""
    return base64.b85encode(archive).decode().replace("<", ".")


def live_runtime(progress: Progress) -> Runtime:
    """The runtime, fetched and compiled if it is not in the cache. A browser passes on the one that it runs on."""
    if IN_BROWSER:
        import happviz_page

        names = ("pyodide", "highs", "python", "libraries", "happviz", "live")
        return Runtime({name: happviz_page.archive(name).to_bytes() for name in names}, Path(_LICENCES).read_text())
    from happviz.web import archives, contents, downloads

    downloads.fetch(progress)
    wanted = contents.live_contents()
    return Runtime(archives.packed(wanted, progress), wanted["live"][_LICENCES].decode())


def live_report_html(result: Result, progress: Progress | None = None) -> str:
    """The HTML of a live report. Each one keeps its reader's work under a name of its own in the browser's storage."""
    runtime = live_runtime(progress or (lambda _: None))
    if result.scenario.network is not None:
        result = replace(result, notes=(*result.notes, _AS_LINKS))
    template = templates("happviz.web").get_template
    top = template("live_top.html").render(name=f"live-{secrets.token_hex(8)}")
    end = template("live_end.html").render(
        scenario=write_toml(self_contained(result.scenario)),
        licences=runtime.licences,
        archives={name: as_text(archive) for name, archive in runtime.archives.items()},
        letters=_LETTERS,
        worker=read_scripts(*START_PYTHON, "live_worker.js"),
        script=read_scripts("widget_host.js", "live_page.js"),
    )
    body, _, last = report_html(result).replace("<body>", f"<body>\n{top}", 1).rpartition("</body>")
    return f"{body}{end}\n</body>{last}"
