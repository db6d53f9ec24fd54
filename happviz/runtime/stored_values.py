"""Values of jobs that a browser cannot compute. A site carries those of its lessons' defaults.

While a site is built, a lesson runs once on the builder's machine with `RECORD_TO` set. Each job that passes
`needs_compiler` is written there, with its key. In the browser the same job fails at that point, and its value is
looked up. The file is a pickle, and is only ever read from the site's own runtime.
"""

import os
import pickle
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

from happviz.runtime.in_browser import IN_BROWSER, BrowserLimitError

RECORD_TO = "HAPPVIZ_RECORD_TO"  # an environment variable, which names a file
STORED_FOLDER = "/stored"
_HOW = "For the live one, install happviz and run: happviz app"
STORED_NOTE = f"This is the default result, computed when the site was built, since a browser cannot. {_HOW}"

_needed_compiler = ContextVar("needed_compiler", default=False)
_recorded: list[tuple[object, Any]] = []


def is_recording() -> bool:
    """Whether this is a lesson's run for a site."""
    return RECORD_TO in os.environ


def needs_compiler(work: str) -> tuple[str, ...]:
    """Say that some `work` needs numba, which raises BrowserLimitError in a browser. Returns the notes on it."""
    if IN_BROWSER:
        raise BrowserLimitError(f"{work} needs a compiler, which a browser does not have. {_HOW}")
    if not is_recording():
        return ()
    _needed_compiler.set(True)
    return (STORED_NOTE,)


def record_if_needed(key: object, value: Any) -> None:
    """Keep the value of the job that has just ended on this thread, if it needed the compiler."""
    if _needed_compiler.get():
        _needed_compiler.set(False)
        _recorded.append((key, value))
        # As one pickle, so that a value that is part of a later key is still the same object.
        Path(os.environ[RECORD_TO]).write_bytes(pickle.dumps(_recorded))


@cache
def _stored() -> list[tuple[object, Any]]:
    return [pair for path in sorted(Path(STORED_FOLDER).glob("*")) for pair in pickle.loads(path.read_bytes())]


def stored_value(key: object) -> Any:
    """In a browser, the value that the site carries for a job's key, or None."""
    return next((value for each, value in _stored() if each == key), None)
