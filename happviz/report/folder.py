"""Linked reports for a folder of scenarios, with an index."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from happviz.formats.files import write_file
from happviz.formats.source import csv_tables_in
from happviz.report.assets import templates
from happviz.report.page import report_html
from happviz.scenario.errors import HappvizError
from happviz.scenario.result import Result


class Entry(NamedTuple):
    """A line of the index. Without a `link`, `words` say what is wrong with the file."""

    source: str
    link: str
    title: str
    words: str


def scenarios_in(folder: Path) -> list[Path]:
    """The scenario files and CSV folders in a folder; none if it is not a folder, or is one scenario's tables."""
    if not folder.is_dir() or csv_tables_in(folder):
        return []
    visible = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    return [
        path
        for path in visible
        if (csv_tables_in(path) if path.is_dir() else path.suffix.lower() in (".toml", ".xlsx"))
    ]


def write_reports(sources: Sequence[Path], output: Path, solve: Callable[[Path], Result]) -> tuple[Path, list[Entry]]:
    """Write a report for each source, and the index: `output` if it ends in .html, else index.html inside it."""
    index = output if output.suffix.lower() == ".html" else output / "index.html"
    entries, taken = [], {index.name.lower()}
    for source in sources:
        name = next(
            n for n in (f"{source.stem}{'_' * k}.html" for k in range(len(sources) + 1)) if n.lower() not in taken
        )
        taken.add(name.lower())
        try:
            result = solve(source)
            write_file(index.with_name(name), report_html(result, quote(index.name)))
            entries.append(Entry(source.name, quote(name), result.scenario.name, result.headline))
        except Exception as error:  # one bad file must not cost a teacher the other twenty-nine
            entries.append(Entry(source.name, "", "", str(error) if isinstance(error, HappvizError) else repr(error)))
    write_file(index, templates().get_template("index.html").render(entries=entries))
    return index, entries
