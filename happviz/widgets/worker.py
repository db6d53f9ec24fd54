"""Runs a notebook's heavy call beside the page, so that it shows progress and can be stopped."""

import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import anywidget
import marimo as mo
import traitlets

from happviz.runtime.deadline import Deadline, Progress
from happviz.widgets.job import TIME_LIMIT, Job
from happviz.widgets.static_files import static

T = TypeVar("T")
Action = tuple[str, Callable[[], None]]
_PATIENCE_SECONDS = 0.7  # a job that ends sooner never shows progress; a best value so far shows in half that
_REDRAW_SECONDS = 1.0  # between two such values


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
        self._runs, self._shown, self._shown_at = 0, None, 0.0
        self.working, self.error = False, ""  # as of the last `run`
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

        Until the job ends the box shows progress, and the value is the best that the job has offered, or None. The
        cell runs again when there is a better one. After an error it is the same, and the box shows the error.
        """
        if self._job is None or self._job.key != key:
            if self._job:
                self._job.stopped = True
            self._job = Job(key, call, shared)
            self._job.start()
            while self._job.is_alive() and self._job.seconds < _PATIENCE_SECONDS / (2 if self._job.so_far else 1):
                self._job.join(0.02)
        job, self._runs = self._job, self._runs + 1
        self._shown, self._shown_at = job.so_far, time.monotonic()
        if unfinished := job.is_alive():
            self._show_progress(job)
        elif job.error:
            self.say("Not solved", job.error, tone="bad")
        self.working, self.error = unfinished, "" if unfinished else job.error
        value: T | None = self._shown if unfinished or job.error else job.value
        return value

    def compute(self, key: object, call: Callable[[Deadline], T]) -> T | None:
        """As `run`, within the notebooks' time limit, for a box that shows only progress and errors."""
        value = self.run(key, lambda progress: call(Deadline(TIME_LIMIT, progress)))
        if self._job and not self._job.is_alive() and not self._job.error:
            self.words = {}
        return value

    def _show_progress(self, job: Job) -> None:
        job.polled = time.monotonic()
        title, lines = f"Working, {job.seconds:.0f} s", [job.progress]
        if self._shown is not None:
            title, lines = self._headline(self._shown), [f"{title}: {job.progress}"]
        self.words = {"title": title, "lines": lines, "tone": "unsure", "busy": True}

    def _headline(self, _so_far: Any) -> str:
        return "The best so far"

    def _answer(self, _widget: object, content: dict[str, Any], _buffers: object) -> None:
        if content.get("want") == "action" and content.get("index") in range(len(self._actions)):
            self._actions[content["index"]]()
        if self._job is None or content.get("want") == "action":
            return
        self._job.stopped |= content.get("want") == "stop"
        improved = self._job.so_far is not self._shown and time.monotonic() > self._shown_at + _REDRAW_SECONDS
        if self._job.is_alive():
            self._show_progress(self._job)
        if improved or not self._job.is_alive():
            self.send({"finished": self._runs})


def worker() -> Any:
    """A reactive Worker."""
    return mo.ui.anywidget(Worker())
