"""Parses TOML, after refusing what would take the parser minutes or exhaust its stack."""

import re
import tomllib
from itertools import accumulate
from typing import Any

_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]++|\\.|"(?!""))*+(?:"{3,5})?|"(?:[^"\\\n]++|\\.)*+"?|'''
    r"""'''(?:[^']++|'(?!''))*+(?:'{3,5})?|'[^'\n]*+'?|#[^\n]*""",
    re.DOTALL,
)
_DEEPEST = 12  # a scenario needs 6
_DOTTED = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{_DEEPEST}}}")


def skeleton(text: str) -> str:
    """TOML with each string and comment cut down to a letter, and its lines kept."""
    return _TEXT_OR_COMMENT.sub(lambda found: "s" + "\n" * found[0].count("\n"), text)


def loads(text: str, bare: str | None = None) -> dict[str, Any]:
    """The values in a TOML text, whose `skeleton` may be given. Raises ValueError."""
    bare = skeleton(text) if bare is None else bare
    if dotted := _DOTTED.search(bare):
        line = bare.count("\n", 0, dotted.start()) + 1
        raise ValueError(f"a key has over {_DEEPEST} dotted parts (at line {line})")
    if max(accumulate(1 if mark in "[{" else -1 for mark in re.findall(r"[][{}]", bare)), default=0) > _DEEPEST:
        raise ValueError(f"brackets are left open, or are nested over {_DEEPEST} deep")
    return tomllib.loads(text)
