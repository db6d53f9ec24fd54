"""The controls that open a sample or a file in the editor."""

from collections.abc import Callable, Sequence
from typing import Any

import marimo as mo

from happviz.formats.files import MAX_UPLOAD_BYTES
from happviz.formats.samples import samples
from happviz.formats.source import load_upload
from happviz.scenario.model import Scenario
from happviz.widgets.editor import Editor
from happviz.widgets.error_message import error_message
from happviz.widgets.opener import NOTHING, starting_point
from happviz.widgets.verdict import Verdict


def sample_and_file_pickers(editor: Editor, notice: Verdict) -> tuple[mo.ui.dropdown, mo.ui.file]:
    """A sample picker and an upload button. Either replaces the tables as one edit, which Undo takes back.

    If a file cannot be opened, `notice` says why.
    """

    def open_with(read: Callable[[], Scenario]) -> None:
        try:
            editor.load_scenario(read())
            notice.clear()
        except Exception as error:
            notice.say(
                "That could not be opened",
                *error_message(error).splitlines(),
                tone="bad",
                footnote="Your tables are as they were.",
            )

    def pick(name: str | None) -> None:
        if name:
            open_with(lambda: starting_point(name))

    def upload(files: Sequence[Any]) -> None:
        if files:
            open_with(lambda: load_upload({file.name: file.contents for file in files}))

    picker = mo.ui.dropdown([NOTHING, *samples()], label="Start from", on_change=pick)
    return picker, mo.ui.file(label="Open a file", multiple=True, max_size=MAX_UPLOAD_BYTES, on_change=upload)
