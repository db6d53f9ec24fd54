"""Runs a notebook's heavy call beside the page, so that it shows progress and can be stopped."""

import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import anywidget
import marimo as mo
import traitlets

from happviz.solvers.outcome import Progress, Watch
from happviz.ui.job import TIME_LIMIT, Job
from happviz.ui.widget import static

T = TypeVar("T")
Action = tuple[str, Callable[[], None]]
_PATIENCE_SECONDS = 0.7  # a job that ends sooner never shows progress


class Worker(anywidget.AnyWidget):
    """A box of words about one job at a time."""

    _esm = static("dom.js", "verdict.js")
    _css = static("widgets.css")
    words: Any = traitlets.Dict().tag(sync=True)
    page_css = traitlets.Unicode(static("page.css")).tag(sync=True)  # here, since every lesson has a Worker
    finished = traitlets.Int(0).tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self._job: Job | None = None
        self._jobs = 0
        self._actions: list[Callable[[], None]] = []
        self.on_msg(self._answer)

    def say(
        self,
        title: str,
        *lines: str,
        tone: str = "good",
        small: str = "",
        action: Action | None = None,
        actions: Sequence[Action] = (),
    ) -> None:
        """Show a title and sentences, as plain text. `tone` is "good", "unsure" or "bad". Each action is a button."""
        buttons = [*filter(None, [action]), *actions]
        self._actions = [call for _, call in buttons]
        self.words = {
            "title": title,
            "lines": [line for line in lines if line],
            "tone": tone,
            "small": small,
            "buttons": [label for label, _ in buttons],
        }

    def run(self, key: object, call: Callable[[Progress], T], shared: bool = False) -> T | None:
        """The value of `call(progress)`, computed once for each `key`, and if `shared`, for all visitors.

        None means that the box shows an error, or progress. In that case the cell runs again when the job ends.
        """
        if self._job is None or self._job.key != key:
            if self._job:
                self._job.stopped = True
            self._job, self._jobs = Job(key, call, shared), self._jobs + 1
            self._job.start()
            self._job.join(_PATIENCE_SECONDS)
        if self._job.is_alive():
            self._show_progress(self._job)
            return None
        if self._job.error:
            self.say("Not solved", self._job.error, tone="bad")
        value: T | None = self._job.value
        return value

    def compute(self, key: object, call: Callable[[Watch], T]) -> T | None:
        """As `run`, within the notebooks' time limit, for a box that shows only progress and errors."""
        value = self.run(key, lambda progress: call(Watch(TIME_LIMIT, progress)))
        if self._job and not self._job.is_alive() and not self._job.error:
            self.words = {}
        return value

    def _show_progress(self, job: Job) -> None:
        job.polled = time.monotonic()
        title = f"Working, {job.seconds:.0f} s"
        self.words = {"title": title, "lines": [job.progress], "tone": "unsure", "busy": True}

    def _answer(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        if content.get("want") == "action" and content.get("index") in range(len(self._actions)):
            self._actions[content["index"]]()
        if self._job is None or content.get("want") == "action":
            return
        self._job.stopped |= content.get("want") == "stop"
        if self._job.is_alive():
            self._show_progress(self._job)
        else:
            self.send({"finished": self._jobs})


def worker() -> Any:
    """A reactive Worker."""
    return mo.ui.anywidget(Worker())
