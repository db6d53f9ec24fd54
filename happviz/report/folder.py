"""Linked reports for a folder of scenarios and handed-in reports, with an index and a table of marks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from happviz.formats.delimited import write_csv
from happviz.formats.files import decode, read_bytes, write_file
from happviz.formats.resolve import Resolver
from happviz.formats.scenarios.saved_report import Claim, read_claim, read_comparison, read_kept_day
from happviz.formats.scenarios.share_link import MARK, read_link
from happviz.formats.source import Source, csv_tables_in, load
from happviz.report.answers import AnswerMark, Expected, mark_answer
from happviz.report.differences import differences
from happviz.report.html_parts import templates
from happviz.report.marking import Mark, check_claim
from happviz.report.page import report_html
from happviz.scenario.errors import HappvizError, InputError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Result

MARKS = "marks.csv"
MARKING_SECONDS = 60
_PAGES, _UNREADABLE = (".html", ".htm"), (".pdf", ".doc", ".docx", ".odt", ".zip", ".mhtml", ".webarchive")
_OUR_OWN = (b'">All reports</a>', b"<title>Reports</title>\n<style>")  # pages that an earlier run wrote
# Solves a file, or the kept day of a report. What was handed in comes with its claim, if it makes one.
Solve = Callable[[Path | Scenario, Claim | None], Result]


class Teacher(NamedTuple):
    """The scenario that was handed out, and where it was read."""

    scenario: Scenario
    source: str


class Entry(NamedTuple):
    """A line of the index. Without a `link`, `words` say what is wrong with the file."""

    source: str
    link: str
    title: str
    words: str
    author: str = ""
    answer: str = ""
    cost: str = ""
    stated: str = ""
    mark: Mark = Mark("")
    differs: Sequence[str] = ()
    answer_mark: AnswerMark | None = None  # None if no answer is expected

    def row(self) -> dict[str, object]:
        """Its line of the CSV file. The answer's mark comes last, so that the other columns never move."""
        row: dict[str, object] = {
            "file": self.source,
            "name": self.author,
            "answer": self.answer,
            "cost": self.cost,
            "stated cost": self.stated,
            "stated cost is true": self.mark.true,
            "differs from the teacher's": "; ".join(self.differs),
            "result": f"{self.words} {self.mark.why}".strip() if self.link else f"Not solved. {self.words}",
        }
        if self.answer_mark is not None:
            row |= {"mark for the answer": self.answer_mark.verdict, "answer was read as": self.answer_mark.read_as}
        return row


def _visible(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))


def is_report(path: Path) -> bool:
    """Whether a file has the suffix of a web page."""
    return path.suffix.lower() in _PAGES


def scenarios_in(folder: Path) -> list[Path]:
    """The scenario files and CSV folders in a folder; none if it is not a folder, or is one scenario's tables."""
    if not folder.is_dir() or csv_tables_in(folder):
        return []
    return [
        path
        for path in _visible(folder)
        if (csv_tables_in(path) if path.is_dir() else path.suffix.lower() in (".toml", ".xlsx"))
    ]


def _is_our_own(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        top = file.read(2_000_000)
        return any(mark in top for mark in _OUR_OWN)
    return False


def handed_in(folder: Path) -> list[Path]:
    """The reports in a folder and in its folders, as course sites pack them, and what was handed in in their place."""
    if not folder.is_dir() or csv_tables_in(folder):
        return []
    files = [file for path in _visible(folder) for file in (_visible(path) if path.is_dir() else [path])]
    reports = [file for file in files if is_report(file) and not _is_our_own(file)]
    return sorted(reports + [file for file in files if reports and file.suffix.lower() in _UNREADABLE])


def find_teacher(scenarios: Sequence[Path], against: Source | None = None) -> Teacher | None:
    """The scenario or link `against`, or else the one scenario file that has a question, and no answer to it."""
    if isinstance(against, str) and MARK in against:
        return Teacher(read_link(against), "the teacher's link")
    if against:
        named = Path(against).name if isinstance(against, str | Path) else "the teacher's scenario"
        return Teacher(load(against), named)
    found = []
    for path in scenarios:
        with suppress(Exception):  # its line of the index will say what is wrong with it
            if (scenario := load(path)).question and not scenario.answer:
                found.append(Teacher(scenario, path.name))
    return found[0] if len(found) == 1 else None


def _names(stem: str) -> Iterator[str]:
    """File names to try in turn, for the report of a source with this stem."""
    yield from (f"{stem}.html", f"{stem}_.html")
    yield from (f"{stem}_{number}.html" for number in count(2))


def _kept_day(text: str, name: str, solve: Solve, claim: Claim | None) -> Result | None:
    """A new solve of the day that a report is compared with; None if it holds none that can be read."""
    with suppress(HappvizError):  # the comparison is then quoted, and the report is still marked
        if document := read_kept_day(text, name):
            return solve(Resolver()(document), claim)
    return None


def _answer_mark(entry: Entry, source: Path, expected: Expected) -> AnswerMark:
    """The mark of an entry's answer. A scenario file without a name or an answer is no student's, and has none."""
    if not entry.link:
        return AnswerMark("unread")
    return mark_answer(entry.answer, expected) if is_report(source) or entry.author or entry.answer else AnswerMark("")


def _entry(source: Path, shown: str, page: Path, index: Path, solve: Solve, teacher: Teacher | None) -> Entry:
    """Solve one source, write its report to `page`, and give its line of the index, where it is called `shown`."""
    if source.suffix.lower() in _UNREADABLE:
        raise InputError(f"A {source.suffix} file cannot be solved. Ask for the .html file that Report downloads.")
    text = decode(read_bytes(source), source.name) if is_report(source) else ""
    claim = read_claim(text)
    result = solve(source, claim)
    scenario = result.scenario
    kept = _kept_day(text, source.name, solve, claim)
    write_file(page, report_html(result, quote(index.name), kept, read_comparison(text)))
    mark = check_claim(claim, result) if is_report(source) else Mark("")
    if is_report(source) and scenario != load(source):
        mark = Mark("unproven", "The scenario was changed before it was solved again.")
    return Entry(
        shown,
        quote(page.name),
        scenario.name,
        result.headline,
        author=scenario.author,
        answer=scenario.answer,
        cost="" if result.cost is None else amount(result.cost),
        stated="" if claim is None else "no feasible day" if claim.cost is None else amount(claim.cost),
        mark=mark,
        differs=(differences(teacher.scenario, scenario) or ["nothing"]) if teacher else (),
    )


def write_reports(
    folder: Path,
    sources: Sequence[Path],
    output: Path,
    solve: Solve,
    teacher: Teacher | None = None,
    expected: Expected | None = None,
) -> tuple[Path, list[Entry]]:
    """Write a report for each source, and the index: `output` if it ends in .html, else index.html inside it.

    An assignment also gets `MARKS` beside the index. Nothing that was handed in is written over. The
    `expected` answer is shown in the index alone, since a report may go back to its student.
    """
    index = output if output.suffix.lower() == ".html" else output / "index.html"
    taken = {source.name.lower() for source in sources if source.resolve().parent == index.resolve().parent}
    if index.name.lower() in taken:
        raise InputError(f"{index} was handed in, and would be written over. Choose another place with -o.")
    entries = []
    taken.add(index.name.lower())
    for source in sources:
        name, shown = (
            next(n for n in _names(source.stem) if n.lower() not in taken),
            source.relative_to(folder).as_posix(),
        )
        taken.add(name.lower())
        try:
            entries.append(_entry(source, shown, index.with_name(name), index, solve, teacher))
        except Exception as error:  # one bad file must not cost a teacher the other twenty-nine
            entries.append(Entry(shown, "", "", str(error) if isinstance(error, HappvizError) else repr(error)))
    if expected:
        entries = [
            entry._replace(answer_mark=_answer_mark(entry, source, expected))
            for entry, source in zip(entries, sources, strict=True)
        ]
    marking = (
        bool(teacher or expected) or any(map(is_report, sources)) or any(each.author or each.answer for each in entries)
    )
    if marking:
        write_file(index.with_name(MARKS), write_csv([entry.row() for entry in entries]))
    page = templates().get_template("index.html")
    write_file(index, page.render(entries=entries, marks=MARKS if marking else "", teacher=teacher, expected=expected))
    return index, entries
