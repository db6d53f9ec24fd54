"""The exceptions that users meet."""

from collections.abc import Collection, Iterable, Iterator
from difflib import get_close_matches
from typing import NamedTuple

Location = tuple[str | int, ...]
Fault = tuple[Location, str]  # where, and the cause
MOST_PROBLEMS_SHOWN = 12
_MOST_COMPARED = 500


class Problem(NamedTuple):
    """One fault in an input: a sentence, and the path of keys and row indices that leads to it."""

    message: str
    location: Location = ()


class HappvizError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(HappvizError):
    """A file, an edit or an argument is wrong."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [problem.message for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines)} more.")
        return "\n".join(lines)

    def within(self, source: str) -> "InputError":
        """The same problems, each naming the file that holds it."""
        return InputError(Problem(f"{source}, {p.message}", p.location) for p in self.problems)


class LimitError(HappvizError):
    """The problem is too large for what was asked."""


class PlanError(HappvizError):
    """A plan breaks a rule of the model."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists the known words when they are few."""
    choices = list(known)
    if len(choices) > _MOST_COMPARED:  # one typing error leaves the first or the last half of a word as it was
        half = max(1, (len(word) - 1) // 2)
        first, last = word[:half].lower(), word[-half:].lower()
        alike = [each for each in choices if (lower := each.lower()).startswith(first) or lower.endswith(last)]
        alike.sort(key=lambda each: len(set(each.lower()) ^ set(word.lower())) + abs(len(each) - len(word)))
        close = get_close_matches(word, alike[:_MOST_COMPARED], n=1, cutoff=0.6)
        close = [each for each in alike if each.lower() == word.lower()] or close
        return f' Did you mean "{close[0]}"?' if close else ""
    by_case = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower(), by_case, n=1, cutoff=0.6)
    if close:
        return f' Did you mean "{by_case[close[0]]}"?'
    return f" Choose from: {', '.join(choices)}." if 0 < len(choices) <= 14 else ""


def unknown(
    where: Location, names: Iterable[str | None], known: Collection[str], what: str, hint: bool = True
) -> Iterator[Fault]:
    """A fault for each name that is not known, with a `hint` at the nearest one that is."""
    for name in names:
        if name is not None and name not in known:
            yield where, f'{where[-1]} = "{name}" is not {what}.{suggest(name, known) if hint else ""}'
