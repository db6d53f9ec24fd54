"""A sentence as numbers, words, quoted names and signs, and a cursor that moves along them."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar

_TOKEN = re.compile(
    r"""
    (?P<quoted> "(?:[^"]|"")+" | \u201c[^\u201d]+\u201d )
  | (?P<number> [0-9]+ (?:[:.][0-9]+)* )
  | (?P<word>   [ap]\.m\b\.? | w/ | (?:st|dr|mr|mrs|ms|prof)\.
              | (?<=[0-9])[^\W\d]+                         # a unit: the "h" of "1h30"
              | [^\W\d] (?:[\w'\u2019+\#\u0300-\u036f\u0900-\u0dff] | [&./](?=[^\W\d]))* )
  | (?P<sign>   \S )
    """,
    re.VERBOSE | re.IGNORECASE,
)
_SPELLINGS = {
    "\u2013": "-",
    "\u2014": "-",
    "@": "at",
    "w/": "with",
    "a.m": "am",
    "a.m.": "am",
    "p.m": "pm",
    "p.m.": "pm",
}


class Token(NamedTuple):
    """One piece of a sentence, which lies at `sentence[begin:end]`."""

    kind: str  # "quoted", "number", "word" or "sign"; "end" beyond the sentence
    word: str  # in lower case and in one spelling
    begin: int
    end: int


class Cursor:
    """A position among the tokens of a sentence."""

    def __init__(self, sentence: str) -> None:
        self.sentence, self.position = sentence, 0
        self.tokens = []
        for found in _TOKEN.finditer(sentence):
            word = found[0].lower().replace("\u2019", "'")
            self.tokens.append(Token(found.lastgroup or "sign", _SPELLINGS.get(word, word), *found.span()))

    def peek(self, ahead: int = 0) -> Token:
        """The next token, or one that lies `ahead` of it."""
        index = self.position + ahead
        return self.tokens[index] if 0 <= index < len(self.tokens) else Token("end", "", -1, -1)

    def advance(self) -> Token:
        """Pass the next token, and return it."""
        self.position += 1
        return self.peek(-1)

    def touches(self, ahead: int = 0) -> bool:
        """Whether a token follows the one before it without a space."""
        return self.peek(ahead).begin == self.peek(ahead - 1).end != -1

    def take(self, phrases: str) -> str:
        """Pass the longest of some phrases, as in "until|up to", that comes next. Returns it, or "" if none does."""
        first = self.peek().word
        options = [phrase.split() for phrase in phrases.split("|") if first and phrase.startswith(first)]
        fitting = [words for words in options if all(self.peek(i).word == word for i, word in enumerate(words))]
        longest = max(fitting, key=len, default=[])
        self.position += len(longest)
        return " ".join(longest)

    def since(self, position: int) -> str:
        """What was typed from an earlier position up to here."""
        return self.sentence[self.tokens[position].begin : self.peek(-1).end] if position < self.position else ""


_Arguments = ParamSpec("_Arguments")
_Found = TypeVar("_Found")


def rule(read: Callable[Concatenate[Cursor, _Arguments], _Found]) -> Callable[Concatenate[Cursor, _Arguments], _Found]:
    """Makes a function a rule of the grammar: when it finds nothing, the cursor goes back to where it was."""

    @wraps(read)
    def attempt(cursor: Cursor, /, *arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Found:
        position = cursor.position
        found = read(cursor, *arguments, **options)
        if not found:
            cursor.position = position
        return found

    return attempt
