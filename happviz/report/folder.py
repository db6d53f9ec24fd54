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
from happviz.formats.scenarios.saved_report import Claim, read_claim, read_comparison, read_kept_day, read_report
from happviz.formats.scenarios.share_link import is_link, read_link
from happviz.formats.source import Source, load
from happviz.report.answers import AnswerMark, Expected, mark_answer
from happviz.report.differences import differences
from happviz.report.hand_ins import MARKS, PAGES, HandIn, is_report
from happviz.report.html_parts import templates
from happviz.report.marking import Mark, check_claim
from happviz.report.page import report_html
from happviz.scenario.errors import HappvizError, InputError
from happviz.scenario.model import Scenario
from happviz.scenario.plan import amount
from happviz.scenario.result import Result

MARKING_SECONDS = 60
_LONGEST_STEM = 100  # of a page's name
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


def find_teacher(scenarios: Sequence[Path], against: Source | None = None) -> Teacher | None:
    """The scenario or link `against`, or else the one scenario file that has a question, and no answer to it."""
    if isinstance(against, str) and is_link(against):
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


def _entry(hand_in: HandIn, page: Path, index: Path, solve: Solve, teacher: Teacher | None) -> Entry:
    """Solve one source, write its report to `page`, and give its line of the index."""
    source, shown, problem = hand_in
    if problem:
        raise InputError(problem)
    text = decode(read_bytes(source), source.name) if is_report(source) else ""
    claim = read_claim(text)
    renamed = is_report(source) and source.suffix.lower() not in PAGES  # so `load` would not know it for a report
    day = Resolver()(read_report(text, source.name)) if renamed else source
    result = solve(day, claim)
    scenario = result.scenario
    kept = _kept_day(text, source.name, solve, claim)
    write_file(page, report_html(result, quote(index.name), kept, read_comparison(text)))
    mark = check_claim(claim, result) if is_report(source) else Mark("")
    if is_report(source) and scenario != load(day):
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
    sources: Sequence[HandIn],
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
    taken = {path.name.lower() for path, _, _ in sources if path.resolve().parent == index.resolve().parent}
    if index.name.lower() in taken:
        raise InputError(f"{index} was handed in, and would be written over. Choose another place with -o.")
    entries = []
    taken.add(index.name.lower())
    names: dict[str, Iterator[str]] = {}
    for source in sources:
        stem = source.path.stem.removesuffix(".html")[:_LONGEST_STEM]
        name = next(n for n in names.setdefault(stem, _names(stem)) if n.lower() not in taken)
        taken.add(name.lower())
        try:
            entries.append(_entry(source, index.with_name(name), index, solve, teacher))
        except Exception as error:  # one bad file must not cost a teacher the other twenty-nine
            entries.append(Entry(source.shown, "", "", str(error) if isinstance(error, HappvizError) else repr(error)))
    if expected:
        entries = [
            entry._replace(answer_mark=_answer_mark(entry, source.path, expected))
            for entry, source in zip(entries, sources, strict=True)
        ]
    signed = any(entry.author or entry.answer for entry in entries)
    marking = bool(teacher or expected) or signed or any(is_report(each.path) or each.problem for each in sources)
    if marking:
        write_file(index.with_name(MARKS), write_csv([entry.row() for entry in entries]))
    page = templates().get_template("index.html")
    write_file(index, page.render(entries=entries, marks=MARKS if marking else "", teacher=teacher, expected=expected))
    return index, entries
